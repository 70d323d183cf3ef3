/* The values of a mesh file, in text or binary. The first failure sticks: after it nothing more is
 * read and each value is the least allowed, so a reader need only test `status` in its loops. */
#ifndef HYBEM_FORMATS_MESHES_SCAN_H
#define HYBEM_FORMATS_MESHES_SCAN_H

#include <limits.h>

#include "formats/text.h"

/* How a value is stored in a binary file. In text each is a word. */
typedef enum {
    HYBEM_WORD, /* text even in a binary file */
    HYBEM_INT8,
    HYBEM_UINT8,
    HYBEM_INT16,
    HYBEM_UINT16,
    HYBEM_INT32,
    HYBEM_UINT32,
    HYBEM_INT64,
    HYBEM_UINT64,
    HYBEM_FLOAT32,
    HYBEM_FLOAT64
} hybem_stored;

typedef struct {
    hybem_text text; /* borrowed */
    bool binary, big_endian;
    int line; /* the place to blame, if the text is not the file's own; else 0 */
    hybem_status status;
    hybem_error *err;
} hybem_scan;

/* The message gets the line or offset in front. */
__attribute__((format(printf, 2, 3))) void hybem_scan_fail(hybem_scan *scan, const char *format,
                                                           ...);
/* Each returns whether all is still well. */
bool hybem_scan_try(hybem_scan *scan, hybem_status status);
bool hybem_scan_allocated(hybem_scan *scan, bool success);

/* Goes on in the file's own bytes, at the end of the present line. */
void hybem_scan_begin_binary(hybem_scan *scan, bool big_endian);
/* Passes the line end that comes before binary values. */
void hybem_scan_begin_values(hybem_scan *scan);

/* Whether another word follows. Zero bytes at the file's end are none. */
bool hybem_scan_more(hybem_scan *scan);
bool hybem_is_padding(const char *from, const char *end);
bool hybem_scan_more_in_line(hybem_scan *scan);
/* Passes the next word if it is this one, in any letter case. */
bool hybem_scan_takes(hybem_scan *scan, const char *word);
void hybem_scan_expect(hybem_scan *scan, const char *word);
/* Fails, and quotes the word that stands in place of `wanted`. */
void hybem_scan_unexpected(hybem_scan *scan, const char *wanted);
void hybem_scan_end_line(hybem_scan *scan);

/* By the names that PLY and VTK give to types. */
hybem_stored hybem_scan_type_named(hybem_scan *scan, const char *name);
hybem_stored hybem_scan_type(hybem_scan *scan);
size_t hybem_stored_size(hybem_stored type);

/* Finite. `what` names the value in messages. */
double hybem_scan_number(hybem_scan *scan, hybem_stored type, const char *what);
int hybem_scan_integer(hybem_scan *scan, hybem_stored type, const char *what, int least, int most);
/* Of things that follow, so no more than there are bytes left. */
int hybem_scan_count(hybem_scan *scan, hybem_stored type, const char *what);
/* For fields that a reader has cut from their line: any number, and a whole one from 0. */
double hybem_scan_real_in(hybem_scan *scan, const char *field, const char *what);
int hybem_scan_number_in(hybem_scan *scan, const char *field, const char *what);
/* These values may be anything, NaN too. */
void hybem_scan_skip(hybem_scan *scan, hybem_stored type, int count);

#endif
