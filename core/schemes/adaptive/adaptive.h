/* The scheme AUTO: Gauss cells whose size and order follow from an error model (see cells.h). */
#ifndef HYBEM_SCHEMES_ADAPTIVE_ADAPTIVE_H
#define HYBEM_SCHEMES_ADAPTIVE_ADAPTIVE_H

#include "schemes/adaptive/sweep.h"
#include "schemes/planner.h"

int hybem_adaptive_far_order(double tolerance, int degree, double elements);
/* Fills in the planner's `adaptive` and `far`. */
hybem_status hybem_adaptive_create(hybem_planner *planner, hybem_integrand integrand,
                                   hybem_stage stage, hybem_error *err);
void hybem_adaptive_destroy(hybem_adaptive *adaptive);

/* False when out of memory. */
bool hybem_adaptive_choose(const hybem_planner *planner, const hybem_target *target,
                           hybem_plan *plan);
bool hybem_adaptive_rule(const hybem_planner *planner, const hybem_target *target,
                         const hybem_choice *choice, hybem_lines *lines);

/* For sweeps. Farther than its reach from an element's box, the far rule holds. */
double hybem_adaptive_reach(const hybem_planner *planner, int element);
/* Adds the elements that may reach into a box; false when out of memory. */
bool hybem_adaptive_collect(const hybem_planner *planner, const hybem_box *box,
                            hybem_ints *elements);
const hybem_tiling *hybem_adaptive_tiling(const hybem_planner *planner, int element);
hybem_cell_job hybem_adaptive_job(const hybem_planner *planner, int element);

#endif
