/* Congruent bodies, which have the same panels up to a rotation and a shift, share a dense matrix.
 */
#ifndef HYBEM_OPERATORS_CONGRUENT_H
#define HYBEM_OPERATORS_CONGRUENT_H

#include "operators/operator.h"

typedef struct {
    hybem_ints bodies; /* the first one stands for all */
    int nodes;         /* of each */
    double *matrix;    /* column-major, in the first one's frame */
} hybem_family;

/* Starts zeroed. */
typedef struct {
    const hybem_space *space;
    hybem_family *families;
    int count;
    bool near_only;
    int components; /* three are a vector, which turns with its body */
} hybem_congruent;

/* The matrices are the operator's blocks of each family's first body. With `near_only` they hold
 * the correction, and are for the other bodies, whose rows lack it. */
hybem_status hybem_congruent_init(hybem_congruent *congruent, const hybem_operator *op,
                                  bool near_only, hybem_error *err);
void hybem_congruent_free(hybem_congruent *congruent);
/* Adds the products with `rhs_count` vectors that start `step` apart. */
hybem_status hybem_congruent_apply(const hybem_congruent *congruent, bool transposed, int rhs_count,
                                   size_t step, const double *in, double *out, hybem_error *err);

#endif
