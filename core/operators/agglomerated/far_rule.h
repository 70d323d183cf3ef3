/* The agglomerates as point sources, for the fast sum. Their densities are given as strengths, the
 * integrals over them: strengths[(agglomerate * rhs_count + rhs) * columns + j]. */
#ifndef HYBEM_OPERATORS_AGGLOMERATED_FAR_RULE_H
#define HYBEM_OPERATORS_AGGLOMERATED_FAR_RULE_H

#include "agglomerates/agglomeration.h"
#include "fmm/fmm.h"

/* Starts zeroed. */
typedef struct {
    hybem_source *sources; /* the area of each is its share of its agglomerate's */
    size_t capacity;
    hybem_ints owners;
} hybem_agglomerate_rule;

/* With a `reach` of 0, the centroids. Otherwise the rules of the trees' roots; or, given a wall, of
 * the largest nodes that are `reach` of their radii above it. False when out of memory. */
bool hybem_agglomerate_rule_init(hybem_agglomerate_rule *rule, const hybem_agglomeration *all,
                                 double reach, const hybem_plane *wall);
void hybem_agglomerate_rule_free(hybem_agglomerate_rule *rule);

/* Plans the sum at `count` targets. */
hybem_status hybem_agglomerate_rule_plan(const hybem_agglomerate_rule *rule,
                                         const hybem_kernel *kernel, hybem_plane wall,
                                         vec3 (*target)(const void *user, int index),
                                         const void *user, int count, double tolerance,
                                         hybem_fmm *plan, hybem_error *err);
/* Sums at most HYBEM_MAX_RHS right-hand sides, as hybem_fmm_sum does. The strengths of
 * the agglomerates lie `step` apart. */
hybem_status hybem_agglomerate_rule_sum(const hybem_agglomerate_rule *rule, const hybem_fmm *plan,
                                        int rhs_count, const double *strengths, size_t step,
                                        double relaxation, double *out, hybem_stage stage,
                                        hybem_error *err);

#endif
