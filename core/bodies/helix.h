/* A right-handed helix with round ends: all points within the wire's radius a of the centre line
 *
 *   c(t) = (R cos t, R sin t, b t),   b = pitch / (2 pi),   |t| <= pi turns.
 *
 * These functions take a geometry whose shape is the helix. */
#ifndef HYBEM_BODIES_HELIX_H
#define HYBEM_BODIES_HELIX_H

#include "mesh/surface.h"

/* For lengths that are in range. Refuses a wire that touches or crosses itself. */
hybem_status hybem_helix_check(const hybem_geometry *geometry, hybem_error *err);
/* Only its elements, degree and closedness. */
hybem_surface_info hybem_helix_info(const hybem_geometry *geometry);
/* Exact round the wire and at its ends, and polynomial along it. It carries its error. */
hybem_status hybem_helix_surface(const hybem_geometry *geometry, hybem_surface **out,
                                 hybem_error *err);

/* These are of the exact shape. */
/* The greatest of x . direction, for a unit direction. */
double hybem_helix_reach(const hybem_geometry *geometry, vec3 direction);
double hybem_helix_volume(const hybem_geometry *geometry);
vec3 hybem_helix_centroid(const hybem_geometry *geometry);

#endif
