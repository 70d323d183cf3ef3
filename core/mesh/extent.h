/* Where a surface lies: its centroid and its bounds. */
#ifndef HYBEM_MESH_EXTENT_H
#define HYBEM_MESH_EXTENT_H

#include "base/tree.h"
#include "mesh/surface.h"

/* Of the volume, or of the area if the surface is open; measured from the surface's middle. The
 * surface is oriented and its `info` is filled in. */
hybem_status hybem_surface_centroid(const hybem_surface *surface, vec3 *centroid, hybem_error *err);
/* The least box that holds the points `rotation` (x - middle) of the surface. */
hybem_status hybem_surface_bounds(const hybem_surface *surface, const mat3 *rotation,
                                  hybem_box *bounds, hybem_error *err);

#endif
