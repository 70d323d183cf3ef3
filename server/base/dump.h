/* JSON as text, with each number in its shortest exact form, where jansson prints 17 digits. A real
 * keeps a point or an exponent, so that it reads back as a real. */
#ifndef SERVER_BASE_DUMP_H
#define SERVER_BASE_DUMP_H

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

typedef enum {
    DUMP_COMPACT,
    DUMP_SPACED,   /* on one line, with a blank after each comma and colon */
    DUMP_INDENTED, /* an item to a line */
    DUMP_EMBEDDED  /* compact, and without the outer brackets */
} dump_style;

/* Takes a value of any type. False for NULL, or if the file has an error. */
bool dump_to_file(const json_t *value, dump_style style, FILE *file);
/* To be freed. NULL for NULL, and when out of memory. */
char *dump_to_text(const json_t *value, dump_style style);

#endif
