/* The vector code for agglomerates. The kernel must have `terms`. */
#ifndef HYBEM_OPERATORS_AGGLOMERATED_INTEGRALS_H
#define HYBEM_OPERATORS_AGGLOMERATED_INTEGRALS_H

#include "agglomerates/agglomerate.h"
#include "kernels/kernel.h"

enum { HYBEM_MOST_TERM_ENTRIES = 6 };

/* The far rule takes r to be at least this share of the agglomerate's radius. */
#define HYBEM_FAR_FLOOR 0.3

/* A far field is nearly linear on a batch that lies on one agglomerate. So it is summed at four
 * points only, whose mean is exact to degree 2, and interpolated. */
typedef struct {
    hybem_point_batch points; /* the rest repeat the first */
    double weights[HYBEM_NODE_POINTS][HYBEM_BATCH];
} hybem_stencil;

/* The mean of a kernel over an agglomerate, for each target. A node of its tree is taken by its
 * rule if all targets are more than `reach` of its radii away, and the polygons that are left in
 * closed form. */
typedef struct {
    const hybem_kernel *kernel;
    const hybem_agglomerate *source;
    const hybem_point_batch *targets;
    float reach;
    bool less_far; /* the far rule, which is that of the tree's root, is taken off, */
    const hybem_stencil *stencil; /* by way of this unless it is NULL */
} hybem_agglomerate_integral;

/* A block of a sparse matrix: its column, and the kernel's entries. */
typedef struct {
    int column;
    float entries[HYBEM_MOST_TERM_ENTRIES];
} hybem_near_block;

/* The right-hand sides of one component of one agglomerate. */
typedef struct {
    float at[HYBEM_MAX_RHS];
} hybem_rhs_row;

typedef struct {
    /* entries[k] = sum over the strata s of weights[s] times the mean's entry k at target s */
    void (*weighted_mean)(const hybem_agglomerate_integral *integral, const double *weights,
                          double *entries);
    /* out[rhs * rows + i][t] += sum over j of the mean's K_ij strengths[rhs * columns + j] */
    void (*add_field)(const hybem_agglomerate_integral *integral, int rhs_count,
                      const double *strengths, double (*out)[HYBEM_BATCH]);
    /* out[i] = sum over the blocks and j of K_ij x[column * components + j] */
    void (*apply_blocks)(const hybem_kernel *kernel, const hybem_near_block *blocks, int count,
                         const hybem_rhs_row *x, hybem_rhs_row *out);
} hybem_agglomerate_code;

HYBEM_SIMD_DECLARE(hybem_agglomerate_code, hybem_agglomerate_integrals);

static inline const hybem_agglomerate_code *hybem_agglomerate_code_chosen(void)
{
    return HYBEM_SIMD_PICK(hybem_agglomerate_integrals, hybem_isa_chosen());
}

#endif
