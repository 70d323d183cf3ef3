/* Jobs of kind `resistance`: one body's resistance and mobility matrices. */
#include <math.h>

#include "jobs/result.h"
#include "jobs/solution.h"

enum { MOTIONS = 6 };

static bool check_finite(const hybem_solution_summary *summary, problem *why)
{
    bool finite = isfinite(summary->hydrodynamic_radius);
    for (int i = 0; i < MOTIONS; i++) {
        finite = finite && isfinite(summary->center_of_mobility[i % 3]);
        for (int j = 0; j < MOTIONS; j++)
            finite =
                finite && isfinite(summary->resistance[i][j]) && isfinite(summary->mobility[i][j]);
    }
    return finite ||
           problem_set(why, 422, "",
                       "The resistance or the mobility is not finite. Use units that bring "
                       "lengths and the viscosity nearer to 1, or try another scheme.");
}

static json_t *describe_row(const double row[MOTIONS])
{
    return json_pack("[ffffff]", row[0], row[1], row[2], row[3], row[4], row[5]);
}

static json_t *describe_matrix(const double rows[MOTIONS][MOTIONS])
{
    return json_pack("[oooooo]", describe_row(rows[0]), describe_row(rows[1]),
                     describe_row(rows[2]), describe_row(rows[3]), describe_row(rows[4]),
                     describe_row(rows[5]));
}

static json_t *report(const job_task *task, const hybem_solution *solution, problem *why)
{
    const hybem_solution_summary *summary = hybem_solution_describe(solution);
    if (!check_finite(summary, why) || !solution_write_files(task, solution, why))
        return NULL;
    json_t *answer = json_pack(
        "{s:o, s:o, s:f, s:o}", "resistance", describe_matrix(summary->resistance), "mobility",
        describe_matrix(summary->mobility), "hydrodynamic_radius", summary->hydrodynamic_radius,
        "center_of_mobility", result_vector(summary->center_of_mobility));
    json_t *result = solution_result(solution, task->req, answer);
    if (!result)
        problem_out_of_memory(why);
    return result;
}

json_t *resistance_run(const job_task *task, problem *why)
{
    hybem_solution *solution = solution_compute(task->req, task->context, why);
    json_t *result = solution ? report(task, solution, why) : NULL;
    hybem_solution_destroy(solution);
    return result;
}
