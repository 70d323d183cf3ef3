/* From the residual to the error of what was asked for, and to where that error is. */
#ifndef HYBEM_STOKES_ESTIMATE_H
#define HYBEM_STOKES_ESTIMATE_H

#include "stokes/equations.h"
#include "stokes/residual.h"

/* One element in one direction. */
typedef struct {
    double loads;   /* its share of the loads' error, which is quadratic in the residual */
    double probes;  /* its share of the worst probe's, which is linear */
    double decay;   /* the factor by which the field's Legendre terms fall with each degree */
    double ends[2]; /* as in hybem_element_energy */
} hybem_indicator;

/* Relative errors, before any safety factor. Starts zeroed. */
typedef struct {
    double loads, probes, traction;
    hybem_indicator *indicators; /* two for each element */
    double *scales; /* by body: what its loads' and its motion's errors are set against */
} hybem_estimate;

typedef struct {
    hybem_sample_grade grade;
    double integrals;  /* their tolerance */
    double correction; /* the solver's for it */
} hybem_precision;

/* Corrects and concludes the equations' solution, and estimates its errors. */
hybem_status hybem_estimate_init(hybem_estimate *estimate, hybem_equations *equations,
                                 const hybem_problem *problem, hybem_precision precision,
                                 hybem_stage stage, hybem_error *err);
void hybem_estimate_free(hybem_estimate *estimate);

/* How far the estimate's solution `a` is from another of its problem, in the estimate's measures.
 */
double hybem_loads_distance(const hybem_estimate *estimate, const hybem_solution *a,
                            const hybem_solution *b);
double hybem_probes_distance(const hybem_solution *a, const hybem_solution *b, int count);

/* Its parts. Each sets one error, and the indicators' shares of it. */
hybem_status hybem_estimate_loads(hybem_estimate *estimate, const hybem_solution *solution,
                                  const hybem_residuals *residuals, hybem_error *err);
hybem_status hybem_estimate_probes(hybem_estimate *estimate, const hybem_solution *solution,
                                   const hybem_problem *problem,
                                   const hybem_element_residual *residuals, hybem_error *err);

static inline double hybem_share_of(double part, double whole)
{
    return part == 0 ? 0 : part / whole;
}

#endif
