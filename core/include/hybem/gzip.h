/* Geometry files compressed with gzip. hybem_surface_read unpacks them by itself. */
#ifndef HYBEM_GZIP_H
#define HYBEM_GZIP_H

#include <stdbool.h>
#include <stddef.h>

#include "hybem/error.h"

HYBEM_BEGIN_DECLS

enum { HYBEM_MAX_INFLATED = 512 << 20 }; /* bytes */

/* If the bytes are gzip, replaces *bytes and *size by their content, which is also *owned, for the
 * caller to free. Otherwise, and on failure, *owned is NULL. */
hybem_status hybem_gunzip(const void **bytes, size_t *size, void **owned, hybem_error *err);
/* Whether the bytes are gzip, and hold more than `limit`. It unpacks no more than that. */
bool hybem_gzip_exceeds(const void *bytes, size_t size, size_t limit);

HYBEM_END_DECLS

#endif
