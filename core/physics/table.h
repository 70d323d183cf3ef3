/* From a problem as users give it to the engine's model, by the table of physics. */
#ifndef HYBEM_PHYSICS_TABLE_H
#define HYBEM_PHYSICS_TABLE_H

#include "problem/model.h"

/* On failure too, *out is the caller's. */
hybem_status hybem_model_create(const hybem_problem *problem, hybem_model **out, hybem_error *err);

#endif
