/* The one way through a solve. */
#ifndef HYBEM_ADAPT_LOOP_H
#define HYBEM_ADAPT_LOOP_H

#include "results/solution.h"

/* *out is the solution with the least estimate, or NULL; it is the caller's also on failure. */
hybem_status hybem_model_solve(const hybem_model *model, const hybem_context *context,
                               hybem_solution **out, hybem_error *err);

#endif
