/* Solves, estimates and refines until the problem's tolerance is met. */
#ifndef HYBEM_PHYSICS_STOKES_ACCURACY_H
#define HYBEM_PHYSICS_STOKES_ACCURACY_H

#include "physics/stokes/solution.h"

/* *best is the solution with the least estimate, or NULL; it is the caller's also on failure. */
hybem_status hybem_solve_to_tolerance(const hybem_problem *problem, const hybem_context *context,
                                      hybem_solution **best, hybem_error *err);

#endif
