/* How the library reports failure. It never prints and never exits. */
#ifndef HYBEM_ERROR_H
#define HYBEM_ERROR_H

#include "hybem/linkage.h"

HYBEM_BEGIN_DECLS

typedef enum {
    HYBEM_OK,
    HYBEM_ERR_ARGUMENT,    /* a value is out of range */
    HYBEM_ERR_FORMAT,      /* a file cannot be read */
    HYBEM_ERR_GEOMETRY,    /* the surface cannot be used for this work */
    HYBEM_ERR_UNSUPPORTED, /* each value is fine, but the combination does not exist */
    HYBEM_ERR_MEMORY,
    HYBEM_ERR_SINGULAR,
    HYBEM_ERR_IO,
    HYBEM_ERR_CANCELLED,
    HYBEM_ERR_INTERNAL
} hybem_status;

typedef struct {
    hybem_status status;
    /* The input at fault, as a path of member names ("/geometry/level"), or empty. */
    char field[64];
    /* For a person: the value at fault and what to try. */
    char message[512];
} hybem_error;

HYBEM_END_DECLS

#endif
