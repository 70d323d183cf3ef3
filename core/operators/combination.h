/* A square operator on the fields of one space, as a sum of layer potentials. */
#ifndef HYBEM_OPERATORS_COMBINATION_H
#define HYBEM_OPERATORS_COMBINATION_H

#include "operators/operator.h"

enum { HYBEM_MOST_TERMS = 4 };

/* Its operator has one target for each node. */
typedef struct {
    const hybem_operator *op;
    const double *spread; /* for a kernel of one row: the field that its values multiply */
} hybem_term;

/* The first term has no spread. */
typedef struct {
    hybem_term terms[HYBEM_MOST_TERMS];
    int count;
} hybem_combination;

static inline const hybem_space *hybem_combination_space(const hybem_combination *sum)
{
    return sum->terms->op->far->planner.space;
}

hybem_status hybem_combination_apply(const hybem_combination *sum, int sets, const double *fields,
                                     double *out, hybem_error *err);

hybem_status hybem_combination_block(const hybem_combination *sum, const hybem_block *block,
                                     hybem_block_scratch *scratch, hybem_error *err);
/* Adds the whole matrix to a column-major one with `leading` rows. */
hybem_status hybem_combination_dense(const hybem_combination *sum, double *matrix, size_t leading,
                                     hybem_stage stage, hybem_error *err);

#endif
