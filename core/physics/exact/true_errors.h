/* A solution against the exact one. Nothing here feeds back into a solve. */
#ifndef HYBEM_PHYSICS_EXACT_TRUE_ERRORS_H
#define HYBEM_PHYSICS_EXACT_TRUE_ERRORS_H

#include "results/solution.h"

/* In the mesh's coordinates, and divided by the coefficient. */
typedef struct {
    vec3 (*flux)(const hybem_solution *solution, vec3 x, vec3 normal); /* NULL if none is known */
    /* Both fields in the medium, if they are known. */
    bool (*fields)(const hybem_solution *solution, vec3 x, vec3 values[2]);
    bool pointwise; /* the error of q is set against |q| at the point, and not against its peak */
    double peak;    /* of |q|; hybem_true_errors_find sets it */
} hybem_exact_solution;

/* Relative errors. Those of the fields are the worst over the probes, or NaN. */
typedef struct {
    double flux_l2, flux_max, fields[2];
} hybem_field_errors;

hybem_status hybem_true_errors_find(const hybem_solution *solution, hybem_exact_solution *exact,
                                    hybem_field_errors *errors, hybem_error *err);
/* Of q at one point, after that. */
double hybem_flux_error(const hybem_solution *solution, const hybem_exact_solution *exact,
                        const hybem_host *point, const hybem_frame *frame);

#endif
