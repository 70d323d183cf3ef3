/* What solves and resistance jobs share. */
#ifndef SERVER_KINDS_SOLUTION_H
#define SERVER_KINDS_SOLUTION_H

#include "kinds/output/files.h"

/* The `check` of such a kind. `rows` is the number of rows of its result, beside the probes. */
bool solution_check(request *req, const request_site *site, double rows, failure *why);
/* NULL on failure. */
hybem_solution *solution_compute(const request *req, const hybem_context *context, failure *why);
/* The members of `answer`, which it takes, among those that every solution has. NULL when out of
 * memory, or if `answer` is. */
json_t *solution_result(const hybem_solution *solution, const request *req, json_t *answer);
/* The surface's picture and, if there were steps toward a tolerance, plot.vl.json. */
bool solution_write_files(const job_task *task, const hybem_solution *solution, failure *why);

#endif
