/* A closed container admits a solution only if what is given balances: the loads on each mode where
 * no u is given, and in an incompressible medium the outflow where no q is. */
#ifndef HYBEM_DISCRETISATION_BALANCE_H
#define HYBEM_DISCRETISATION_BALANCE_H

#include "discretisation/setup.h"

/* False if the model has no such condition, whatever its regions cover. */
bool hybem_may_need_balance(const hybem_model *model);
/* Refuses an imbalance that the errors of the data's integrals cannot explain. */
hybem_status hybem_validate_balance(const hybem_setup *setup, const hybem_mesh_plan *plan,
                                    hybem_error *err);

#endif
