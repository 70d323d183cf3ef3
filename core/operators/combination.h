/* A square operator on the fields of one space, as a sum of layer potentials. */
#ifndef HYBEM_OPERATORS_COMBINATION_H
#define HYBEM_OPERATORS_COMBINATION_H

#include "operators/congruent.h"

enum { HYBEM_MOST_TERMS = 4 };

/* Its operator has one target for each node. */
typedef struct {
    hybem_operator *op;
    double factor;
} hybem_term;

/* The first term has the factor 1. */
typedef struct {
    hybem_term terms[HYBEM_MOST_TERMS];
    int count;
    const double *diagonal;           /* by node, or NULL */
    const hybem_congruent *congruent; /* of the first term, or NULL; blocks leave them out */
} hybem_combination;

static inline const hybem_space *hybem_combination_space(const hybem_combination *sum)
{
    return sum->terms->op->far->planner.space;
}

/* Of a field at one node. */
static inline int hybem_combination_components(const hybem_combination *sum)
{
    return sum->terms->op->kernel->rows;
}

hybem_status hybem_combination_apply(const hybem_combination *sum, hybem_density density,
                                     double *out, hybem_error *err);

/* Its columns are all the nodes, or the same as its rows. */
hybem_status hybem_combination_block(const hybem_combination *sum, const hybem_block *block,
                                     hybem_block_scratch *scratch, hybem_error *err);
/* Adds the whole matrix to a column-major one with `leading` rows. */
hybem_status hybem_combination_dense(const hybem_combination *sum, double *matrix, size_t leading,
                                     hybem_stage stage, hybem_error *err);

#endif
