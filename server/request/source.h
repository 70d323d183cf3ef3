/* From a geometry's `mesh` or `file` to its surface. */
#ifndef SERVER_REQUEST_SOURCE_H
#define SERVER_REQUEST_SOURCE_H

#include "request/typed.h"

/* Fills in surface or info, and content. `pointer` is the geometry's own. */
bool source_resolve(request_geometry *geometry, const request_site *site, const char *pointer,
                    problem *why);
/* The bytes of a geometry file, to be freed. */
char *source_read(const char *path, size_t *size, const char *pointer, problem *why);

#endif
