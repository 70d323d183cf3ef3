/* A table's lines as fields, whether blanks, tabs, commas or semicolons part them. */
#ifndef HYBEM_FORMATS_SPHERES_ROWS_H
#define HYBEM_FORMATS_SPHERES_ROWS_H

#include "formats/spheres/beads.h"

enum { HYBEM_MOST_COLUMNS = 32 };

typedef struct {
    hybem_field fields[HYBEM_MOST_COLUMNS]; /* without their quotes; any more are left out */
    int count;                              /* up to the last that is not empty */
    int numbers;                            /* the fields that begin as numbers do */
    bool comment;                           /* the line begins with #, % or // */
} hybem_row;

/* Passes the next line that has a field, and leaves `text` at its end. False if there is none. */
bool hybem_row_next(hybem_text *text, hybem_row *row);

#endif
