/* How far it is from an element to the surface that faces it. */
#ifndef HYBEM_MESH_THICKNESS_H
#define HYBEM_MESH_THICKNESS_H

#include "mesh/mesh.h"

/* Along the normal from a point of the element, through the medium (side 1) or the body (side -1).
 * Gives `reach` if nothing is nearer. */
double hybem_thickness_at(const hybem_mesh *mesh, hybem_host point, int side, double reach);

#endif
