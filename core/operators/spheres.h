/* The fit of point forces on one sphere to velocities on another, with the same directions. */
#ifndef HYBEM_OPERATORS_SPHERES_H
#define HYBEM_OPERATORS_SPHERES_H

#include "base/vec3.h"
#include "hybem/error.h"

/* Of the inner radius, which is 1, to the outer. */
#define HYBEM_SPHERE_RATIO 0.33
enum { HYBEM_MOST_SPHERE_POINTS = 520 };

typedef struct {
    int points;
    vec3 *directions;
    double *q, *r; /* see spheres.c */
} hybem_spheres;

/* For a multiple of 8 points. Computed once, and kept for the life of the process. */
hybem_status hybem_spheres_kept(int points, const hybem_spheres **spheres, hybem_error *err);
/* For `count` fields, each with three components a point. `outward` puts the forces on the inner
 * sphere. The velocities are destroyed. */
void hybem_spheres_fit(const hybem_spheres *spheres, bool outward, int count, double *velocities,
                       double *forces);

#endif
