/* From the residual to the error of what was asked for, and to where that error is. */
#ifndef HYBEM_STOKES_ESTIMATE_H
#define HYBEM_STOKES_ESTIMATE_H

#include "stokes/residual.h"

/* One element in one direction. */
typedef struct {
    double loads;   /* its share of the loads' error, which is quadratic in the residual */
    double probes;  /* its share of the worst probe's, which is linear */
    double decay;   /* the factor by which the traction's Legendre terms fall with each degree */
    double ends[2]; /* as in hybem_element_energy */
} hybem_indicator;

/* Relative errors, before any safety factor. */
typedef struct {
    double loads, probes, traction;
    hybem_indicator *indicators; /* two for each element */
} hybem_estimate;

/* Corrects the loads, concludes the solution and estimates its errors. */
hybem_status hybem_estimate_init(hybem_estimate *estimate, hybem_solution *solution,
                                 const hybem_problem *problem, double tolerance, hybem_stage stage,
                                 hybem_error *err);

/* How far two solutions of one problem are apart, in the measures of the estimate. */
double hybem_loads_distance(const hybem_solution *a, const hybem_solution *b);
double hybem_probes_distance(const hybem_solution *a, const hybem_solution *b, int count);

#endif
