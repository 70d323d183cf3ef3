/* RFC 4180 tables. Start with {.file = ...}, write each row's cells, then end the row. A failed
 * write shows in ferror(file). */
#ifndef SERVER_BASE_CSV_H
#define SERVER_BASE_CSV_H

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

typedef struct {
    FILE *file;
    bool in_row;
} csv_writer;

/* NULL is an empty cell. Text that a spreadsheet would take for a formula gets a ' before it. */
void csv_text(csv_writer *csv, const char *text);
/* Reads back as the same double. A number that is not finite is an empty cell. */
void csv_number(csv_writer *csv, double number);
/* NULL and null are empty cells; an array or an object is its JSON text. */
void csv_json(csv_writer *csv, const json_t *value);
void csv_end_row(csv_writer *csv);
/* A whole row of names, from a list that ends with NULL. */
void csv_header(csv_writer *csv, const char *const *names);
/* A whole table: a row for each object in the array, and a column for each name in the list. */
void csv_table(FILE *file, const char *const *names, const json_t *rows);

#endif
