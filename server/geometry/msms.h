/* An MSMS surface is two files, NAME.vert and NAME.face. The core reads them joined. */
#ifndef SERVER_GEOMETRY_MSMS_H
#define SERVER_GEOMETRY_MSMS_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

typedef enum { MSMS_NEITHER, MSMS_VERT, MSMS_FACE } msms_half;

/* Which of the two a name is, and the name of the other, in the same letter case. */
msms_half msms_partner(const char *name, char partner[PATH_MAX]);
/* Frees both contents and gives them joined, or NULL when out of memory. `own` is of that half. */
char *msms_join(msms_half half, char *own, size_t *size, char *other, size_t other_size);

#endif
