/* The inverse of a bordered system (bordered.h) with an approximate inverse M in the place of A's:
 *
 *   lambda = (C M U)^-1 (C M b - c),   x = M (b - U lambda)
 *
 * M is Schwarz's with a coarse level, and on congruent bodies the inverse of a body's own block.
 * Where the border is wide, only the blocks of C M U within each body are kept. */
#ifndef HYBEM_SOLVERS_PRECONDITIONER_H
#define HYBEM_SOLVERS_PRECONDITIONER_H

#include "solvers/coarse.h"
#include "solvers/schwarz.h"

typedef struct {
    hybem_range borders, nodes;
    double *inverse; /* of its block of C M U */
} hybem_border_group;

typedef struct {
    const hybem_borders *borders;
    hybem_schwarz schwarz;
    hybem_coarse coarse;
    hybem_congruent congruent;
    hybem_border_group *groups;
    int group_count;
    double *responses; /* field k is M times the k-th columns of all groups */
} hybem_preconditioner;

hybem_status hybem_preconditioner_init(hybem_preconditioner *m, const hybem_combination *op,
                                       const hybem_borders *borders, hybem_stage stage,
                                       hybem_error *err);
void hybem_preconditioner_free(hybem_preconditioner *m);
/* Each vector has its border entries at the end. */
hybem_status hybem_preconditioner_apply(const hybem_preconditioner *m, int rhs_count,
                                        const double *in, double *out, hybem_error *err);
/* Its transpose, without the coarse level. It overwrites `in`. */
hybem_status hybem_preconditioner_apply_transposed(const hybem_preconditioner *m, int rhs_count,
                                                   double *in, double *out, hybem_error *err);

#endif
