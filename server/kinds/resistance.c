/* Jobs of kind `resistance`: the resistance and mobility matrices. */
#include <math.h>

#include "hybem/stokes.h"
#include "kinds/kind.h"
#include "kinds/output/result.h"
#include "kinds/physics/stokes_fields.h"
#include "kinds/solution.h"
#include "request/field/value.h"

static const field fields[] = {
    {KIND_FIELD},
    {LABEL_FIELD},
    {STOKES_PHYSICS_FIELD},
    {BODIES_FIELD(bare_body_fields)},
    {GEOMETRY_FIELD},
    {SCHEME_FIELD},
    {WALL_FIELD},
    {VISCOSITY_FIELD},
    {TOLERANCE_FIELD},
    {SOLVER_FIELD},
    {0},
};

static bool check(request *req, const request_site *site, failure *why)
{
    /* Both matrices go into the result, with two rows for each 6 x 6 block: 60 MB of JSON at most.
     */
    enum { MOST_BODIES = 200, ROWS_PER_PAIR = 4 };
    req->resistance = true;
    return solution_check_matrix(req, site, MOST_BODIES, ROWS_PER_PAIR, why);
}

static bool check_finite(const double *matrix, int rows, failure *why)
{
    for (size_t k = 0; k < (size_t)rows * (size_t)rows; k++)
        if (!isfinite(matrix[k]))
            return failure_set(why, 422, "",
                               "The resistance or the mobility is not finite. Use units that bring "
                               "lengths and the viscosity nearer to 1, or try another scheme.");
    return true;
}

/* NULL unless the body is alone in open fluid. */
static json_t *describe_at_center(const hybem_solution_summary *summary)
{
    return json_pack("{s:o, s:o}", "resistance",
                     result_matrix((const double *)summary->at_center_of_mobility.resistance, 6),
                     "mobility",
                     result_matrix((const double *)summary->at_center_of_mobility.mobility, 6));
}

static json_t *describe(const hybem_solution *solution, failure *why)
{
    const hybem_solution_summary *summary = hybem_solution_describe(solution);
    const double *resistance = NULL;
    const double *mobility = NULL;
    const int rows = hybem_solution_resistance(solution, &resistance, &mobility);
    if (!check_finite(resistance, rows, why) || !check_finite(mobility, rows, why))
        return NULL;
    json_t *answer = json_pack(
        "{s:o, s:o, s:o*, s:o*, s:o*, s:o*, s:o*}", "resistance", result_matrix(resistance, rows),
        "mobility", result_matrix(mobility, rows), "hydrodynamic_radius",
        json_real(summary->hydrodynamic_radius), "center_of_mobility",
        result_vector(summary->center_of_mobility), "at_center_of_mobility",
        describe_at_center(summary), "intrinsic_viscosity", json_real(summary->intrinsic_viscosity),
        "intrinsic_viscosity_brownian", json_real(summary->intrinsic_viscosity_brownian));
    if (!answer)
        failure_out_of_memory(why);
    return answer;
}

static json_t *run(const job_task *task, failure *why)
{
    return solution_run(task, describe, why);
}

static void suggest(const study_sweep *sweep, char names[MOST_SUGGESTIONS][RESPONSE_SIZE])
{
    (void)sweep;
    for (int i = 0; i < 3; i++)
        snprintf(names[i], RESPONSE_SIZE, "resistance.%d.%d", i, i);
}

static const measure true_errors[] = {
    {"resistance", "resistance error", "errors", "resistance"},
    {0},
};

static const char responses[] =
    "(at_center_of_mobility\\.)?(resistance|mobility)" RESPONSE_INDEX RESPONSE_INDEX
    "|center_of_mobility" RESPONSE_AXIS "|hydrodynamic_radius|intrinsic_viscosity(_brownian)?";

const job_kind resistance_kind = {
    .name = "resistance",
    .fields = fields,
    .physics = &stokes_physics,
    .check = check,
    .run = run,
    .plots = {true_errors, responses, suggest},
};
