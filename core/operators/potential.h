/* A layer potential of a known density, int K(x - y) f(x) dS(x), at any targets. Nothing is kept.
 */
#ifndef HYBEM_OPERATORS_POTENTIAL_H
#define HYBEM_OPERATORS_POTENTIAL_H

#include "operators/far.h"

typedef struct {
    const hybem_kernel *kernel;
    hybem_density density;
    const hybem_target *targets;
    int count;
    double *out;    /* [(rhs * rows + i) * count + t] */
    double *points; /* optional: the quadrature points spent on each target */
} hybem_potential;

hybem_status hybem_potential_evaluate(const hybem_far *far, const hybem_potential *potential,
                                      hybem_stage stage, hybem_error *err);

#endif
