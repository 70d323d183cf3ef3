/* A kernel-independent fast multipole method (after Ying, Biros and Zorin 2004).
 *
 * An expansion is a set of point sources on an equivalent surface, fitted to give a cluster's field
 * on a check surface. These are concentric spheres: a multipole expansion is checked on the outer
 * one, and a local expansion on the inner one. So every translation is a direct sum by the vector
 * kernels, and one factorisation serves all fits.
 *
 * A derivative or an image of a field is taken from that field's multipole expansions. It has no
 * local ones, which would leave its level open or magnify its errors, so each target costs log N.
 */
#ifndef HYBEM_FMM_FMM_H
#define HYBEM_FMM_FMM_H

#include "base/work.h"
#include "fmm/clusters.h"
#include "fmm/fit.h"

/* The plan of a sum: the two trees and their interactions. Starts zeroed. */
typedef struct {
    const hybem_kernel *kernel;
    hybem_plane wall;
    int source_count, target_count;
    double tolerance; /* of the expansions */
    int points;       /* of an expansion, for that tolerance */
    hybem_clusters source_clusters, target_clusters;
    hybem_groups lists;
    hybem_source *sources; /* in the clusters' order */
    vec3 *targets;
} hybem_fmm;

/* What a sum of this size costs, in pairs of the direct sum; 0 if that is cheaper. */
double hybem_fmm_cost(const hybem_kernel *kernel, double sources, double targets, double tolerance);
/* The caller fills in the plan up to its tolerance, which is relative to the sum of the terms'
 * sizes. `points` has an item for each source, and then one for each target. */
hybem_status hybem_fmm_init(hybem_fmm *fmm, const hybem_source *sources,
                            const hybem_cluster_point *points, hybem_error *err);
void hybem_fmm_free(hybem_fmm *fmm);

/* Whether a kernel may be summed in single precision, if errors of this size are allowed. */
bool hybem_fmm_may_round(const hybem_kernel *kernel, double errors);
/* The points of an expansion for a sum with this relaxation. */
int hybem_fmm_points(const hybem_fmm *fmm, double relaxation);

#endif
