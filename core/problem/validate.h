/* Refuses the values and combinations that no physics can solve, as far as they show without a
 * mesh. */
#ifndef HYBEM_PROBLEM_VALIDATE_H
#define HYBEM_PROBLEM_VALIDATE_H

#include "problem/model.h"

hybem_status hybem_model_validate(const hybem_model *model, hybem_error *err);
/* In a solve to a tolerance, puts the wetted surface in the place of each mesh with a defect. */
hybem_status hybem_model_take_wetted(hybem_model *model, hybem_error *err);

#endif
