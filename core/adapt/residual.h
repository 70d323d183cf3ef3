/* The residual r = u - u_h between the nodes, where u_h is the field that the computed fields
 * induce on the surface. Its means at the nodes correct the solution, and the rest of it, beyond
 * each element's degree, is what the estimate weighs. */
#ifndef HYBEM_ADAPT_RESIDUAL_H
#define HYBEM_ADAPT_RESIDUAL_H

#include "adapt/weights.h"
#include "operators/sampling.h"

/* Of a load matrix, the norms are over its orthonormal mixes too. */
typedef struct {
    hybem_directed beyond; /* the norm of what refining along each direction would remove */
    double ends[2][2];     /* the shares of its square in the first and the last tenth */
    /* The share of it that is beyond the degree in both directions, away from the corners. It is
     * large where a nearby source leaves a spot that the sample points may not resolve. */
    double spot;
    double length[2]; /* half-sides */
    double flux;      /* about the greatest error of q */
} hybem_element_residual;

/* The products of the first two terms of r beyond the degree with the last two of z. Whatever z's
 * next terms are, they are made up of those, so the error is a sum of these products. */
enum { HYBEM_PAIRINGS = 4 };

typedef struct {
    float with_signs[HYBEM_PAIRINGS];
    float without[HYBEM_PAIRINGS]; /* what each could be at most, by Cauchy and Schwarz */
} hybem_pairing;

/* Whether a product changes its sign with the direction of the coordinate. */
static inline bool hybem_pairing_is_odd(int k)
{
    return k == 0 || k == 3;
}

/* Starts zeroed. */
typedef struct {
    hybem_sample_grade grade;
    hybem_element_residual *elements;
    hybem_pairing *pairings; /* for each element and direction, by adjoint problem */
    double *tested;          /* int N r dS for each right-hand side, as fields; then int N dS */
    /* The norm of the matrix of a load matrix's errors, over its trace. For a single problem it
     * is 1. */
    double concentration;
} hybem_residuals;

/* Only a load matrix uses the weights, to find its concentration; it has a single group. */
hybem_status hybem_residuals_find(hybem_residuals *residuals, const hybem_fields *fields,
                                  const hybem_layers *layers, const hybem_settings *settings,
                                  const hybem_adjoints *adjoints, const hybem_weight *weights,
                                  hybem_stage stage, hybem_error *err);
void hybem_residuals_free(hybem_residuals *residuals);

#endif
