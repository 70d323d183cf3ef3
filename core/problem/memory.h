/* The memory that a job will take at its peak, in bytes. Every number here was fitted to the peaks
 * of `./dev bench forecast` and of variations on its jobs, so as to lie 1 to 3 times above them. */
#ifndef HYBEM_PROBLEM_MEMORY_H
#define HYBEM_PROBLEM_MEMORY_H

#include "problem/forecast.h"

enum { HYBEM_BYTES_A_GRID_POINT = 230 };

/* A mesh with the far rules of a scheme, and those of a second one unless that is NULL. */
double hybem_quadrature_bytes(const hybem_forecast *forecast, const hybem_scheme *scheme,
                              const hybem_scheme *second);

/* A solve on the first mesh that stores no dense matrix. */
double hybem_solve_bytes(const hybem_forecast *forecast, const hybem_model *model);
/* The dense matrix of that solve, or 0 if its solver will take none within `room` bytes. */
double hybem_matrix_bytes(const hybem_forecast *forecast, const hybem_model *model, double room);

/* All the way to the problem's tolerance. `narrowest` is as in hybem_mesh_plan, or 1 if not known.
 */
double hybem_refining_bytes(const hybem_model *model, double narrowest);
/* One step on that way. `near_fill` is the share of all pairs of nodes that the near correction
 * held in the step before, or 0. */
double hybem_step_bytes(const hybem_model *model, double nodes, double near_fill);

/* With this many agglomerates, and with as many as the tolerance will take. */
double hybem_agglomerated_bytes(const hybem_model *model, double agglomerates);
double hybem_agglomerated_refining_bytes(const hybem_model *model);

/* Refuses a job that needs more than the limit. */
hybem_status hybem_check_memory(const hybem_forecast *forecast, double bytes, double limit,
                                const char *field, hybem_error *err);

#endif
