/* Dotted paths into a request, such as "geometry.level", "boundary.velocity.2" or
 * "boundary.velocity[2]". */
#ifndef SERVER_STUDY_PATH_H
#define SERVER_STUDY_PATH_H

#include "request/field/value.h"

/* The JSON pointer to the same place. False if the text is not a path. */
bool path_to_pointer(const char *path, char pointer[POINTER_SIZE]);
/* Whether `inner` points at `outer`, or into it. */
bool pointer_within(const char *inner, const char *outer);

/* NULL if there is nothing at that place. */
const json_t *pointer_get(const json_t *document, const char *pointer);
/* Puts a copy of the value there. What is missing on the way starts from its default. A refusal
 * has the pointer `blame`. */
bool pointer_put(json_t *document, const char *pointer, const json_t *value, const char *blame,
                 failure *why);
/* Removes the field if all it says is its default. */
bool pointer_drop_default(json_t *document, const char *pointer);

#endif
