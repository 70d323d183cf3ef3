/* How the rest of the core uses any scheme; see scheme.h. */
#ifndef HYBEM_SCHEMES_PLANNER_H
#define HYBEM_SCHEMES_PLANNER_H

#include "schemes/scheme.h"

hybem_status hybem_scheme_check(const hybem_scheme *scheme, hybem_error *err);
/* Whether it meets a tolerance on any integrand. */
bool hybem_scheme_is_adaptive(const hybem_scheme *scheme);
/* Points a side of the far rule, roughly, for sizing a job. */
int hybem_scheme_far_order(const hybem_scheme *scheme, int degree, double elements);

/* Borrows the space. */
hybem_status hybem_planner_init(hybem_planner *planner, const hybem_space *space,
                                const hybem_scheme *scheme, hybem_integrand integrand,
                                hybem_stage stage, hybem_error *err);
void hybem_planner_free(hybem_planner *planner);
/* Appends an element's far rule; false when out of memory. */
bool hybem_planner_far_lines(const hybem_planner *planner, int element, hybem_lines *lines);

/* Fills `choices`. */
hybem_status hybem_plan_choose(hybem_plan *plan, const hybem_planner *planner,
                               const hybem_target *target, hybem_error *err);
/* Fills `lines`, valid until the next call. No lines mean that the far rule will do after all. */
hybem_status hybem_plan_rule(hybem_plan *plan, const hybem_planner *planner,
                             const hybem_target *target, const hybem_choice *choice,
                             hybem_error *err);
void hybem_plan_free(hybem_plan *plan);

#endif
