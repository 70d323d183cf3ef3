/* The fit of point sources on an equivalent surface to a field on a check surface. Both are
 * spheres about the same centre, with points in the same directions. */
#ifndef HYBEM_FMM_FIT_H
#define HYBEM_FMM_FIT_H

#include "hybem/error.h"
#include "kernels/kernel.h"

/* Of the inner sphere's radius, which is 1, to the outer one's. A smaller ratio needs fewer points
 * for a digit, but more direct sums. With 0.4, the shapes of tests/core/test_fast.c miss their
 * tolerance sevenfold. */
#define HYBEM_SPHERE_RATIO 0.33
enum { HYBEM_MOST_SPHERE_POINTS = 520 };

typedef struct hybem_fit {
    const hybem_kernel *basis;
    double parameters[HYBEM_MAX_PARAMETERS];
    int points;
    vec3 *directions;
    double *q, *r; /* see fit.c */
    struct hybem_fit *next;
} hybem_fit;

/* Computed once, and kept for the life of the process. */
hybem_status hybem_fit_kept(const hybem_kernel *basis, const double *parameters, int points,
                            const hybem_fit **fit, hybem_error *err);
/* For `count` fields, point by point, which are destroyed. A multipole expansion has its sources on
 * the inner sphere, and a local one on the outer. */
void hybem_fit_solve(const hybem_fit *fit, bool multipole, int count, double *fields,
                     double *strengths);

#endif
