/* The layout of an IGES file: records of 80 columns, a directory, and lists of parameters. */
#ifndef HYBEM_FORMATS_SPLINES_IGES_FILE_H
#define HYBEM_FORMATS_SPLINES_IGES_FILE_H

#include "formats/text.h"

typedef struct {
    int type;
    int line;           /* in the file, of its directory entry */
    int first, records; /* its parameters, in the P section from 0 */
    int transform;      /* a pointer, or 0 */
    bool wrapped;       /* it is the surface of an entity 144 */
} hybem_iges_entity;

typedef struct {
    const hybem_text *text;
    /* Of 80 columns and a line end each: in upper-case ASCII, and with the S section blanked. */
    char *records;
    int *lines; /* by record */
    size_t record_capacity, line_capacity;
    int start[6];       /* the first record of S, G, D, P and T, then their count */
    char delimiters[2]; /* between parameters, and after the last */
    double unit;        /* in mm, or 0 if it is unknown */
    hybem_iges_entity *entities;
    int count;
} hybem_iges;

enum { HYBEM_IGES_RECORD = 81 };

hybem_status hybem_iges_init(hybem_iges *file, const hybem_text *text, hybem_error *err);
void hybem_iges_free(hybem_iges *file);
/* NULL if there is no such entity. */
hybem_iges_entity *hybem_iges_follow(const hybem_iges *file, int pointer);

/* A place in a list of parameters, counted in columns of data. */
typedef struct {
    const hybem_iges *file;
    int first, width;
    size_t at, end;
    bool done;
    int line; /* of the parameter read last */
} hybem_iges_cursor;

/* Past the entity's type, which it checks. */
hybem_status hybem_iges_open(const hybem_iges *file, const hybem_iges_entity *entity,
                             hybem_iges_cursor *cursor, hybem_error *err);
/* An empty parameter is 0. */
hybem_status hybem_iges_number(hybem_iges_cursor *cursor, const char *what, double *value,
                               hybem_error *err);
hybem_status hybem_iges_integer(hybem_iges_cursor *cursor, const char *what, int least, int most,
                                int *value, hybem_error *err);

bool hybem_iges_detect(hybem_text *text);

#endif
