/* What the kinds share that solve a boundary-value problem. */
#ifndef SERVER_KINDS_SOLUTION_H
#define SERVER_KINDS_SOLUTION_H

#include "kinds/output/files.h"

/* The `check` of such a kind. `rows` is the number of rows of its result, beside the probes. */
bool solution_check(request *req, const request_site *site, double rows, failure *why);
/* solution_check for a job whose result is a matrix, with `rows_per_pair` for each two bodies. */
bool solution_check_matrix(request *req, const request_site *site, int most_bodies,
                           double rows_per_pair, failure *why);
/* The `run` of a kind whose result has the members that `answer` gives, or NULL. */
json_t *solution_run(const job_task *task,
                     json_t *(*answer)(const hybem_solution *solution, failure *why), failure *why);
/* NULL on failure. */
hybem_solution *solution_compute(const request *req, const hybem_context *context, failure *why);
/* The members of `answer`, which it takes, among those that every solution has. NULL when out of
 * memory, or if `answer` is. */
json_t *solution_result(const hybem_solution *solution, const request *req, json_t *answer);
/* The surface's picture and, if there were steps toward a tolerance, plot.vl.json. */
bool solution_write_files(const job_task *task, const hybem_solution *solution, failure *why);

#endif
