/* Values in a JSON geometry, each with the pointer to blame. Names match in any letter case. */
#ifndef SERVER_GEOMETRY_JSON_VALUE_H
#define SERVER_GEOMETRY_JSON_VALUE_H

#include <jansson.h>

#include "hybem/build.h"

/* A place borrows its parent, so the pointer is only spelt out for an error. */
typedef struct place place;
struct place {
    json_t *value; /* NULL if it is absent or null */
    const place *parent;
    const char *name; /* NULL in an array */
    size_t index;
    hybem_error *err;
};

place place_member(const place *object, const char *name);
place place_item(const place *array, size_t index);

/* All of these return false once they have filled in the error. */
__attribute__((format(printf, 2, 3))) bool place_fail(const place *at, const char *format, ...);
/* Puts the pointer before the message of a call that failed. */
bool place_try(const place *at, hybem_status status);
/* An object with only these members, each once; the list ends with NULL. */
bool place_object(const place *at, const char *const *names);
/* An array of that length, or of any but 0 for a `count` of 0. */
bool place_array(const place *at, size_t count, const char *items);
bool place_numbers(const place *at, size_t count, double *out);
bool place_integer(const place *at, int least, int most, int *out);
/* The member "name", or NULL. */
bool place_name(const place *object, const char **out);

/* The forms. */
bool json_add_patches(const place *patches, hybem_builder *builder);
bool json_add_geomdl(const place *shape, hybem_builder *builder);
bool json_add_mesh(const place *root, hybem_builder *builder);

#endif
