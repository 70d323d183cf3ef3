/* Users' text: keeping it valid, and guessing what was meant. */
#ifndef SERVER_BASE_TEXT_H
#define SERVER_BASE_TEXT_H

#include <jansson.h>
#include <stddef.h>

/* A JSON string in which each byte that is not UTF-8 has become '?'. */
json_t *text_to_json(const char *text);
/* Appends that to an array, or gives up the array and returns NULL. */
json_t *text_list_add(json_t *array, const char *text);
/* Appends to the string in a buffer of `size` bytes, and cuts what does not fit. */
__attribute__((format(printf, 3, 4))) void text_append(char *text, size_t size, const char *format,
                                                       ...);

/* Finds the nearest of several names to a misspelt one: start with {.given = ...}, offer each. */
typedef struct {
    const char *given;
    const char *nearest; /* NULL while none is near enough to be meant */
    int distance;
    char all[384]; /* the names offered, with commas */
} text_guess;

void text_guess_offer(text_guess *guess, const char *name);

#endif
