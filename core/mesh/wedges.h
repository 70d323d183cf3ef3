/* The tangent cone of the surface at a point, as plane wedges. */
#ifndef HYBEM_MESH_WEDGES_H
#define HYBEM_MESH_WEDGES_H

#include "mesh/mesh.h"

/* Wedge k has the normal n_k and runs anticlockwise, seen from outside, from the unit tangent p_k
 * to q_k. */
typedef struct {
    vec3 normal;        /* the mean of the n_k, weighted by angle, as a unit vector */
    double solid_angle; /* on the inner side */
    mat3 moment;        /* the sum of n_k (x) (n_k x (p_k - q_k)) */
} hybem_cone;

hybem_cone hybem_cone_at(const hybem_mesh *mesh, const hybem_target *target);

#endif
