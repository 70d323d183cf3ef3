/* The potential theory of an ellipsoid with the semi-axes a_i. */
#ifndef HYBEM_PHYSICS_EXACT_ELLIPSOID_H
#define HYBEM_PHYSICS_EXACT_ELLIPSOID_H

#include "discretisation/setup.h"

typedef struct {
    mat3 rotation;
    vec3 axes;
} hybem_ellipsoid;

/* Whether the problem is a lone sphere or ellipsoid about its own center, with nothing given but
 * its motion. If so, this is the body. */
bool hybem_is_plain_ellipsoid(const hybem_setup *setup, hybem_ellipsoid *ellipsoid);
/* m_i = a_i^2 int dl / ((a_i^2 + l) Delta), with Delta^2 the product of all a_k^2 + l, over l > 0.
 * They add up to chi = int dl / Delta. */
vec3 hybem_ellipsoid_integrals(vec3 axes);
/* x . n = 1 / |(x_i / a_i^2)| at a point of the surface, in the ellipsoid's own axes. */
double hybem_ellipsoid_support(vec3 axes, vec3 x);

#endif
