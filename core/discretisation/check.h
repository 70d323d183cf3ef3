/* All that can be refused before a job runs. */
#ifndef HYBEM_DISCRETISATION_CHECK_H
#define HYBEM_DISCRETISATION_CHECK_H

#include "problem/model.h"

/* Gives the peak memory expected. */
hybem_status hybem_model_check(const hybem_model *model, double memory_limit, double *bytes,
                               hybem_error *err);

#endif
