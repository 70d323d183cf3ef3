/* Stokes flow's members of a problem, checked and put into the model. */
#ifndef HYBEM_PHYSICS_STOKES_READ_H
#define HYBEM_PHYSICS_STOKES_READ_H

#include "problem/model.h"

hybem_status hybem_stokes_read(const hybem_problem *problem, hybem_model *model, hybem_error *err);
hybem_status hybem_stokes_read_body(const hybem_boundary *boundary, hybem_model *model,
                                    hybem_model_body *body, hybem_error *err);

#endif
