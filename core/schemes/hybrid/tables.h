/* The rules of the paper's schemes, which are tables from the rule cache. These are the functions
 * of hybem_scheme_row with the same names. */
#ifndef HYBEM_SCHEMES_HYBRID_TABLES_H
#define HYBEM_SCHEMES_HYBRID_TABLES_H

#include "schemes/scheme.h"

hybem_status hybem_tables_prepare(hybem_planner *planner, hybem_integrand integrand,
                                  hybem_stage stage, hybem_error *err);
void hybem_tables_release(void *state);
hybem_status hybem_tables_rule(const hybem_planner *planner, const hybem_target *target,
                               const hybem_choice *choice, hybem_plan *plan, hybem_error *err);

#endif
