/* How closely a CAD file must be meshed at its gaps; see hybem_problem_demands. */
#ifndef HYBEM_DISCRETISATION_DEMANDS_H
#define HYBEM_DISCRETISATION_DEMANDS_H

#include "hybem/cad.h"
#include "problem/model.h"

/* The demands must start zeroed. */
hybem_status hybem_model_demands(const hybem_model *model, const hybem_surface *surface,
                                 double error, hybem_demands *demands, hybem_error *err);

#endif
