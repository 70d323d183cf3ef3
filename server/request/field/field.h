/* Tables that tie the members of a JSON object to those of a C struct, the record. One table drives
 * reading, defaults, refusals and writing, so these cannot drift apart.
 *
 * A record starts as zeros. A field that is left out and has no default stays zero, and is not
 * written; if zero is one of its values, it needs a `given` flag. Fields whose scopes do not
 * overlap may share a name. */
#ifndef SERVER_REQUEST_FIELD_FIELD_H
#define SERVER_REQUEST_FIELD_FIELD_H

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>

#include "base/failure.h"

typedef enum {
    FIELD_OBJECT,   /* a record of its own */
    FIELD_LIST,     /* field_list, owned; as many records as the range allows */
    FIELD_FLAG,     /* bool */
    FIELD_NUMBER,   /* double */
    FIELD_VECTOR,   /* double[3] */
    FIELD_MATRIX,   /* double[3][3] */
    FIELD_FORMULA,  /* field_formula */
    FIELD_FORMULAS, /* field_formula[3] */
    FIELD_INTEGER,  /* int */
    FIELD_COUNTS,   /* int[3] */
    FIELD_DEGREES,  /* int[2]; one number stands for both */
    FIELD_POINTS,   /* field_points, owned */
    FIELD_SPHERES,  /* field_points with x, y, z and r for each, owned; at least one */
    FIELD_CHOICE,   /* int, or an enumeration */
    FIELD_TEXT,     /* char *, owned; at most range.max characters */
    FIELD_NAME,     /* the same, or a whole number, which becomes text */
    FIELD_UNREAD    /* any value, which other code reads; it has no member */
} field_type;

enum { FIELD_MOST_POINTS = 100000, FIELD_LONGEST_FORMULA = 2000 };

typedef struct {
    double *xyz;
    int count;
} field_points;

typedef struct {
    void *items;
    int count;
} field_list;

/* A number, or a text that is still to pass formula_check. */
typedef struct {
    double constant;
    char *text;  /* owned; NULL for a number */
    bool folded; /* the text has no variables, and `constant` is its value */
} field_formula;

static inline bool field_formula_varies(const field_formula *formula)
{
    return formula->text && !formula->folded;
}

/* Lists of choices and of fields end with a NULL name. */
typedef struct {
    const char *name;
    int value;
} field_choice;

/* Which records have a field. It may look at the fields listed before. */
typedef struct {
    bool (*holds)(const void *record);
    const char *phrase; /* completes "applies only to" */
} field_scope;

typedef struct {
    double min, max;    /* both allowed */
    const char *phrase; /* completes "must be"; NULL gives the bounds */
} field_range;

typedef struct field field;

struct field {
    const char *name;
    field_type type;
    size_t offset;            /* in the record */
    size_t given;             /* of a bool in the record, set if it is read; 0: there is none */
    const char *fallback;     /* the default, as JSON */
    const char *example;      /* as JSON, shown if it is missing; only required fields have one */
    const char *advice;       /* follows the example */
    const field_scope *scope; /* NULL: every record */
    const field_range *range; /* NULL: any finite number */
    const field_choice *choices;
    bool any_case; /* of a choice's letters */
    const field *fields;
    size_t item_size; /* of a list's records */
    /* Sees which members an object, or each of a list, has, before they are read. */
    bool (*prepare)(void *record, const json_t *object, const char *pointer, failure *why);
    bool unkeyed;  /* has no effect on the result */
    bool deferred; /* the default depends on other fields, so reading does not fill it in */
};

/* A row's name, its type and its place in the record. */
#define FIELD(key, kind, record, member)                                                           \
    .name = (key), .type = FIELD_##kind, .offset = offsetof(record, member)

/* Fills a zeroed record, which needs field_free even after a failure. */
bool field_read(const field *fields, const json_t *object, void *record, failure *why);
/* In the table's order. NULL when out of memory. */
json_t *field_write(const field *fields, const void *record, bool keyed_only);
void field_free(const field *fields, void *record);

/* The first field at a JSON pointer, whatever its scope; `fields` may be NULL. NULL if there is
 * none, or if the pointer ends at an item of an array. */
const field *field_find(const field *fields, const char *pointer);
/* Says that the field is missing, with its example. Returns false. */
bool field_refuse_missing(const field *entry, const char *pointer, failure *why);
bool field_applies(const field *entry, const void *record);
const char *field_choice_name(const field_choice *choices, int value);

#endif
