/* What can be said of a job before it runs. */
#ifndef HYBEM_STOKES_CHECK_H
#define HYBEM_STOKES_CHECK_H

#include "geometry/body.h"
#include "hybem/stokes.h"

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
