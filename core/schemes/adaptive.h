/* The scheme AUTO: Gauss cells whose size and order follow from an error model (see cells.h). */
#ifndef HYBEM_SCHEMES_ADAPTIVE_H
#define HYBEM_SCHEMES_ADAPTIVE_H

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

#endif
