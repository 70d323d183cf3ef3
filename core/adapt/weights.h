/* What each element's residual weighs in each group of outputs. The residual has no part along the
 * element's polynomials, so its weight is the part of the adjoint solution z beyond them. That is
 * extrapolated from the last Legendre terms of z. */
#ifndef HYBEM_ADAPT_WEIGHTS_H
#define HYBEM_ADAPT_WEIGHTS_H

#include "adapt/adjoint.h"

typedef struct {
    hybem_directed beyond; /* the norm of z beyond the degree */
    hybem_directed value;  /* the same of the adjoint value, where a flux is given */
    vec3 norm;             /* of all of z */
    double decay[2];       /* of its terms, or 0 */
} hybem_weight;

/* Starts zeroed. */
typedef struct {
    hybem_weight *items; /* for each group, by element */
    /* By element: the size of the integrals whose sum is the residual there, as a value of u. */
    double *magnitudes;
    double (*tails)[2];  /* by element and direction: the norm of w beyond the degree */
    double (*decays)[2]; /* by element: of the solution's own terms, or 0 */
} hybem_error_weights;

hybem_status hybem_error_weights_find(hybem_error_weights *weights, const hybem_fields *fields,
                                      const hybem_adjoints *adjoints, hybem_error *err);
/* A given flux is weighed by the adjoint value, which is the single layer of z. */
hybem_status hybem_error_weights_add_values(hybem_error_weights *weights,
                                            const hybem_layers *accurate,
                                            const hybem_adjoints *adjoints, hybem_error *err);
void hybem_error_weights_free(hybem_error_weights *weights);

/* About int |z| dS: the error that a residual of size 1 on the element can cause. */
static inline double hybem_weight_total(const hybem_weight *weight)
{
    return 2 * v3_norm(weight->norm);
}

#endif
