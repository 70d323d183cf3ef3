/* Galerkin's matrix of the single layer on agglomerates: entry (a, b) is the mean of the kernel
 * over both. It is symmetric, and right to about a percent, which a correction makes up for later.
 * Near pairs are stored, and the others go by the fast sum. */
#ifndef HYBEM_OPERATORS_AGGLOMERATED_MATRIX_H
#define HYBEM_OPERATORS_AGGLOMERATED_MATRIX_H

#include "operators/agglomerated/far_rule.h"
#include "operators/agglomerated/integrals.h"

/* The caller sets the first five members, and leaves the rest zero. */
typedef struct {
    const hybem_agglomeration *all;
    const hybem_kernel *kernel;
    hybem_plane wall;
    /* Far pairs take four points each, and not one. Narrow gaps need that, since they magnify the
     * matrix's errors. */
    bool fine;
    double tolerance; /* of the results */

    hybem_agglomerate_rule rules[2];
    hybem_fmm plans[2]; /* of the kernel, and of its image */
    double unit;        /* of length, in the blocks */
    size_t *first;      /* by row: its first block */
    hybem_near_block *blocks;
    mat3 *diagonal; /* without the image; spare components have the identity */
} hybem_agglomerated_matrix;

/* `samples` is by agglomerate. */
hybem_status hybem_agglomerated_matrix_init(hybem_agglomerated_matrix *matrix,
                                            const hybem_samples *samples, hybem_stage stage,
                                            hybem_error *err);
void hybem_agglomerated_matrix_free(hybem_agglomerated_matrix *matrix);
/* y = S x, both laid out as strengths (far_rule.h), for at most HYBEM_MAX_RHS right-hand sides. */
hybem_status hybem_agglomerated_matrix_apply(const hybem_agglomerated_matrix *matrix, int rhs_count,
                                             const double *x, double *y, hybem_error *err);

#endif
