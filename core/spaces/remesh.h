/* The faces of a mesh recut into fewer and better ones, on the same surface. CAD programs export a
 * flat side as slivers, and a strip as two; both would cost unknowns and near points for nothing.
 */
#ifndef HYBEM_SPACES_REMESH_H
#define HYBEM_SPACES_REMESH_H

#include "mesh/surface.h"

/* Two triangles count as coplanar if they bend by less than `flatness` times their size. It is 0
 * for a mesh as given, whose triangles are then not cut into three. Each origin is a patch of the
 * same component and label. */
hybem_status hybem_remesh_faces(const hybem_surface *surface, double flatness, hybem_patches *out,
                                hybem_ints *origins, hybem_error *err);

#endif
