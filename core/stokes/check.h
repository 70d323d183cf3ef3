/* What can be said of a job before it runs. */
#ifndef HYBEM_STOKES_CHECK_H
#define HYBEM_STOKES_CHECK_H

#include "stokes/solution.h"

/* Bytes for a step toward a tolerance, judged from the step before, which may be NULL. */
double hybem_step_bytes(double nodes, const hybem_solution *before);

/* Bytes for the mesh, its space and a scheme's far points. */
double hybem_mesh_bytes(const hybem_forecast *forecast, const hybem_scheme *scheme);
/* Refuses a job that needs more than the limit. */
hybem_status hybem_check_memory(const hybem_forecast *forecast, double bytes, double limit,
                                const char *field, hybem_error *err);
/* Bytes for a solve that stores no dense matrix. */
double hybem_solve_bytes(const hybem_forecast *forecast, const hybem_problem *problem);

#endif
