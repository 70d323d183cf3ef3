/* From patches or a mesh, as a file holds them, to a surface that is checked and repaired. */
#ifndef HYBEM_REPAIR_REPAIR_H
#define HYBEM_REPAIR_REPAIR_H

#include "mesh/surface.h"

/* Checks the patches, which it leaves as they are, and repairs what it can. */
hybem_status hybem_surface_create(const hybem_patches *patches, const char *format,
                                  hybem_surface **out, hybem_error *err);
/* The same for a mesh, whose nodes are finite and whose links are in range. It empties `facets`,
 * also on failure. */
hybem_status hybem_surface_from_facets(hybem_facets *facets, const char *format,
                                       hybem_surface **out, hybem_error *err);

#endif
