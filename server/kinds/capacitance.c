/* Jobs of kind `capacitance`: the capacitance matrix, and the polarizability of a lone conductor.
 */
#include "hybem/laplace.h"
#include "kinds/kind.h"
#include "kinds/output/result.h"
#include "kinds/solution.h"
#include "request/fields.h"

static const field fields[] = {
    {KIND_FIELD},
    {LABEL_FIELD},
    {PHYSICS_FIELD, .fallback = "{\"name\": \"laplace\"}"},
    {BODIES_FIELD(bare_body_fields)},
    {GEOMETRY_FIELD},
    {SCHEME_FIELD},
    {TOLERANCE_FIELD},
    {SOLVER_FIELD},
    {0},
};

static bool check(request *req, const request_site *site, failure *why)
{
    /* The matrix is 20 MB of JSON at most. A row is 18 numbers, as in a resistance job. */
    enum { MOST_BODIES = 1000, NUMBERS_PER_ROW = 18 };
    req->capacitance = true;
    return solution_check_matrix(req, site, MOST_BODIES, 1.0 / NUMBERS_PER_ROW, why);
}

static json_t *describe(const hybem_solution *solution, failure *why)
{
    const hybem_capacitance *found = hybem_solution_capacitance(solution);
    json_t *answer =
        json_pack("{s:o, s:o*}", "capacitance", result_matrix(found->matrix, found->count),
                  "polarizability", result_matrix((const double *)found->polarizability, 3));
    if (!answer)
        failure_set(why, 422, "",
                    "The capacitance is not a finite number. Use units that bring lengths nearer "
                    "to 1, or try another scheme.");
    return answer;
}

static json_t *run(const job_task *task, failure *why)
{
    return solution_run(task, describe, why);
}

static void suggest(const study_sweep *sweep, char names[MOST_SUGGESTIONS][RESPONSE_SIZE])
{
    (void)sweep;
    snprintf(names[0], RESPONSE_SIZE, "capacitance.0.0");
}

static const measure true_errors[] = {
    {"capacitance", "capacitance error", "errors", "capacitance"},
    {"polarizability", "polarizability error", "errors", "polarizability"},
    {0},
};

static const char responses[] =
    "capacitance" RESPONSE_INDEX RESPONSE_INDEX "|polarizability" RESPONSE_AXIS RESPONSE_AXIS;

const job_kind capacitance_kind = {
    .name = "capacitance",
    .fields = fields,
    .physics = &laplace_physics,
    .check = check,
    .run = run,
    .plots = {true_errors, responses, suggest},
};
