/* A kernel-independent fast multipole method for the far sum (after Ying, Biros and Zorin 2004).
 *
 * An expansion is a set of point sources on a sphere, fitted to give a cluster's field on a second,
 * concentric sphere: the outer one checks a cluster of sources, the inner one a cluster of targets.
 * So every step is a direct sum by the vector kernels, and one factorisation serves all fits. A
 * pressure or an image is a derivative of that field, and is taken from the same expansions. */
#ifndef HYBEM_OPERATORS_FAST_H
#define HYBEM_OPERATORS_FAST_H

#include "operators/clusters.h"
#include "operators/far.h"
#include "operators/spheres.h"

/* Starts zeroed. */
typedef struct hybem_fast {
    const hybem_kernel *kernel;
    hybem_plane wall;
    int count; /* of the targets */
    double tolerance;
    int points; /* of an expansion, for that tolerance */
    hybem_clusters source_clusters, target_clusters;
    hybem_groups lists;
    hybem_source *sources; /* in the clusters' order */
    vec3 *targets;
} hybem_fast;

/* Whether single precision will do, for errors of this size. */
static inline bool hybem_fast_may_round(hybem_kernel_id kernel, double errors)
{
    return kernel == HYBEM_STOKESLET && errors >= 3e-6;
}

/* The pairs that a sum of this size costs, and 0 if a direct sum is cheaper. */
double hybem_fast_cost(const hybem_kernel *kernel, double sources, double targets,
                       double tolerance);
/* The tolerance is relative to the sum of the terms' sizes. Not for the scalar kernels. */
hybem_status hybem_fast_init(hybem_fast *fast, const hybem_far *far, const hybem_kernel *kernel,
                             const hybem_target *targets, int count, double tolerance,
                             hybem_error *err);
void hybem_fast_free(hybem_fast *fast);
/* The points of an expansion for a density with this slack. */
int hybem_fast_points(const hybem_fast *fast, double slack);
/* As hybem_far_sum, for `width` strengths at each of the far rules' sources. */
hybem_status hybem_fast_sum(const hybem_fast *fast, hybem_density density, const double *strengths,
                            int width, double *out, hybem_stage stage, hybem_error *err);

#endif
