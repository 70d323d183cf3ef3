/* What can be said of a job before it runs. */
#ifndef HYBEM_STOKES_CHECK_H
#define HYBEM_STOKES_CHECK_H

#include "stokes/solution.h"

/* The one to refine toward, or 0 for the mesh as given. */
double hybem_problem_tolerance(const hybem_problem *problem);
/* Panels can be refined one by one; the paper's schemes need the splines. */
bool hybem_problem_uses_panels(const hybem_problem *problem);
/* The geometry of the first mesh. Toward a tolerance, a built-in shape takes an exact form. */
hybem_geometry hybem_starting_geometry(const hybem_problem *problem);
/* Of the first mesh. Checks the geometry. */
hybem_status hybem_problem_forecast(const hybem_problem *problem, hybem_forecast *forecast,
                                    hybem_error *err);
/* Bytes for a step toward a tolerance, judged from the step before, which may be NULL. */
double hybem_step_bytes(double nodes, const hybem_solution *before);

/* Bytes for the mesh, its space and a scheme's far points. */
double hybem_mesh_bytes(const hybem_forecast *forecast, const hybem_scheme *scheme);
/* Refuses a job that needs more than the limit. */
hybem_status hybem_check_memory(const hybem_forecast *forecast, double bytes, double limit,
                                hybem_error *err);
/* Bytes for a solve that stores no dense matrix. */
double hybem_solve_bytes(const hybem_forecast *forecast, const hybem_scheme *scheme);
/* A point force gives an exact outer flow only from inside the body. */
hybem_status hybem_check_point_force(const hybem_problem *problem, const hybem_space *space,
                                     hybem_error *err);

#endif
