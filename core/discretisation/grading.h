/* How far each panel's sample points must reach toward its sides; see operators/sampling.h. */
#ifndef HYBEM_DISCRETISATION_GRADING_H
#define HYBEM_DISCRETISATION_GRADING_H

#include "operators/sampling.h"
#include "problem/model.h"

/* Allocates one for each element. */
hybem_status hybem_gradings_find(const hybem_model *model, const hybem_space *space,
                                 hybem_grading **gradings, hybem_error *err);

#endif
