/* The patches of the built-in shapes but the helix. Each faces outward and has its centroid at the
 * origin. */
#ifndef HYBEM_BODIES_SHAPES_H
#define HYBEM_BODIES_SHAPES_H

#include "mesh/surface.h"

/* Control point k of the unit circle, anticlockwise from (1, 0), as x, y and weight. */
vec3 hybem_circle_point(int k);
/* A patch with a zero net of `count` rings of 9 such points, joined by Bezier curves. */
hybem_status hybem_shape_add_rings(hybem_patches *out, int degree, int count, hybem_patch **added,
                                   hybem_error *err);

/* A biquadratic square of 2 x 2 equal elements in z = 0. */
hybem_status hybem_shape_sheet(hybem_patches *out, double side, hybem_error *err);
/* In z = 0: 4 exact quarters, which meet in a pole. */
hybem_status hybem_shape_disc(hybem_patches *out, double radius, hybem_error *err);
/* 4 x 4 exact quarter arcs about z. */
hybem_status hybem_shape_torus(hybem_patches *out, double major, double minor, hybem_error *err);

hybem_status hybem_shape_box(hybem_patches *out, vec3 sides, hybem_error *err);
/* About z: 4 exact quarters each of the wall and of the two ends, which have poles. */
hybem_status hybem_shape_cylinder(hybem_patches *out, double radius, double length,
                                  hybem_error *err);

/* Unit spheres. */
/* Exact: 4 x 2 quarter arcs, with poles on z. */
hybem_status hybem_shape_revolved_sphere(hybem_patches *out, hybem_error *err);
/* Exact and free of poles: six rational quartic elements. */
hybem_status hybem_shape_tiled_sphere(hybem_patches *out, hybem_error *err);
/* Approximate: six biquadratic B-splines of 2^level elements a side, which interpolate the sphere
 * at equal angles. */
hybem_status hybem_shape_fitted_sphere(hybem_patches *out, int level, hybem_error *err);

/* These two take a hybem_geometry's `size`. */
/* The greatest of x . direction on the exact shape, for a unit direction. */
double hybem_shape_reach(hybem_shape shape, const double size[3], vec3 direction);
/* NaN for the sheet and the disc. */
double hybem_shape_volume(hybem_shape shape, const double size[3]);

#endif
