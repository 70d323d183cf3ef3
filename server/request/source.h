/* From a geometry's `mesh`, `file` or `spheres` to its surface. */
#ifndef SERVER_REQUEST_SOURCE_H
#define SERVER_REQUEST_SOURCE_H

#include "request/request.h"

enum { SOURCE_MOST_GROUPS = 1000 };

/* Fills in surface or info, groups and content. `pointer` is the geometry's own. */
bool source_resolve(request_geometry *geometry, const request_site *site, const char *pointer,
                    failure *why);
/* A string that is equal for geometries with the same surface: their source, and its options.
 * NULL when out of memory. */
json_t *source_identity(const request_geometry *geometry);
/* As source_resolve, for a geometry whose identity is that of `first`, which must outlive it. */
void source_share(request_geometry *geometry, const request_geometry *first);
/* A new mesh of a CAD file, if the problem's gaps need one; else NULL. It updates `info`. */
hybem_surface *source_mesh_for_gaps(request_geometry *geometry, const hybem_problem *problem);
/* The names of a surface's first SOURCE_MOST_GROUPS groups. NULL when out of memory. */
json_t *source_groups(const hybem_surface *surface);
/* The bytes of a geometry file, to be freed. */
char *source_read(const char *path, size_t *size, const char *pointer, failure *why);

#endif
