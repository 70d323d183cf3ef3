/* Stokes flow in results: loads, motions, and the flow at probes. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "hybem/stokes.h"
#include "kinds/output/result.h"
#include "kinds/physics/physics.h"
#include "kinds/physics/stokes_fields.h"

static bool is_finite(const double vector[3])
{
    return isfinite(vector[0]) && isfinite(vector[1]) && isfinite(vector[2]);
}

static bool check_probes(const hybem_solution *solution, int count, failure *why)
{
    for (int i = 0; i < count; i++) {
        const hybem_probe *probe = hybem_solution_probe(solution, i);
        const double *v = probe->velocity;
        if (probe->location != HYBEM_IN_BODY &&
            !isfinite(v[0] + v[1] + v[2] + (probe->on_edge ? 0 : probe->pressure)))
            return failure_set(why, 422, "/probes",
                               "The flow at probe %d is not a finite number. Move the probe, or "
                               "use units that bring the values nearer to 1.",
                               i);
    }
    return true;
}

static bool check_finite(const hybem_solution *solution, const request *req, failure *why)
{
    for (int k = 0; k < request_body_count(req); k++) {
        const hybem_body_result *body = hybem_solution_body(solution, k);
        const bool is_free = req->core_bodies[k].boundary.kind == HYBEM_BOUNDARY_FREE;
        if (!is_finite(body->force) || !is_finite(body->torque) ||
            (is_free && !(is_finite(body->velocity) && is_finite(body->angular_velocity))))
            return failure_set(why, 422, "",
                               "A force, torque or motion is not a finite number. Use units that "
                               "bring lengths, speeds and the viscosity nearer to 1, or try "
                               "another scheme.");
    }
    return check_probes(solution, req->probes.count, why);
}

static json_t *describe_probe(const hybem_solution *solution, int index)
{
    const hybem_probe *probe = hybem_solution_probe(solution, index);
    const bool in_body = probe->location == HYBEM_IN_BODY;
    return json_pack("{s:o, s:o, s:o, s:o*}", "location", result_location(probe->location),
                     "velocity", in_body ? json_null() : result_vector(probe->velocity), "pressure",
                     result_number(probe->pressure), "errors",
                     isnan(probe->errors.velocity)
                         ? NULL
                         : json_pack("{s:o, s:o}", "velocity",
                                     result_number(probe->errors.velocity), "pressure",
                                     result_number(probe->errors.pressure)));
}

/* Whether the result reports a rigid motion. A point force has none, and for a velocity with
 * formulas the core knows only the constant part. */
static bool has_motion(const hybem_boundary *boundary)
{
    const hybem_formula *varying = boundary->velocity_formula;
    return boundary->kind != HYBEM_BOUNDARY_POINT_FORCE &&
           (boundary->region_count > 0 ||
            !(varying[0].evaluate || varying[1].evaluate || varying[2].evaluate));
}

static json_t *describe_region(const hybem_solution *solution, int body, int index)
{
    const hybem_region_result *region = hybem_solution_region(solution, body, index);
    const bool bounded = is_finite(region->force);
    json_t *errors =
        isnan(region->errors.flux)
            ? NULL
            : json_pack("{s:o, s:o, s:o}", "force", result_number(region->errors.force), "torque",
                        result_number(region->errors.torque), "flux",
                        result_number(region->errors.flux));
    return json_pack("{s:o, s:o, s:f, s:f, s:o*}", "force",
                     bounded ? result_vector(region->force) : json_null(), "torque",
                     bounded ? result_vector(region->torque) : json_null(), "flux", region->flux,
                     "area", region->area, "errors", errors);
}

/* NULL on a mesh as given. */
static json_t *describe_errors(const hybem_body_errors *errors, bool moves)
{
    if (isnan(errors->force))
        return NULL;
    return json_pack("{s:o, s:o, s:o*, s:o*, s:o}", "force", result_number(errors->force), "torque",
                     result_number(errors->torque), "velocity",
                     moves ? result_number(errors->velocity) : NULL, "angular_velocity",
                     moves ? result_number(errors->angular_velocity) : NULL, "stresslet",
                     result_number(errors->stresslet));
}

static json_t *describe_body(const hybem_solution *solution, int index,
                             const hybem_boundary *boundary)
{
    const hybem_body_result *body = hybem_solution_body(solution, index);
    const bool moves = has_motion(boundary);
    return json_pack("{s:o, s:o, s:o*, s:o*, s:o*, s:o*}", "force", result_vector(body->force),
                     "torque", result_vector(body->torque), "velocity",
                     moves ? result_vector(body->velocity) : NULL, "angular_velocity",
                     moves ? result_vector(body->angular_velocity) : NULL, "stresslet",
                     result_matrix((const double *)body->stresslet, 3), "errors",
                     describe_errors(&body->errors, moves));
}

static json_t *describe_true_errors(const hybem_solution *solution)
{
    const hybem_solution_summary *summary = hybem_solution_describe(solution);
    return json_pack("{s:o*, s:o*, s:o*, s:o*, s:o*, s:o*, s:o*}", "traction_l2",
                     json_real(summary->errors.traction_l2), "traction_max",
                     json_real(summary->errors.traction_max), "force",
                     json_real(summary->errors.force), "torque", json_real(summary->errors.torque),
                     "velocity", json_real(summary->errors.velocity), "pressure",
                     json_real(summary->errors.pressure), "resistance",
                     json_real(summary->errors.resistance));
}

static bool is_nonzero(const json_t *vector)
{
    for (size_t i = 0; i < json_array_size(vector); i++)
        if (json_is_string(json_array_get(vector, i)) ||
            json_number_value(json_array_get(vector, i)) != 0)
            return true;
    return false;
}

static bool drives(const json_t *boundary, const char *swept, const char *name)
{
    char member[RESPONSE_SIZE];
    snprintf(member, sizeof member, "boundary.%s", name);
    return is_nonzero(json_object_get(boundary, name)) || strstr(swept, member);
}

/* What the solve finds, as opposed to what it is given. */
static const char *found_quantity(const json_t *base, const json_t *boundary, const char *swept)
{
    if (drives(boundary, swept, "force") || drives(boundary, swept, "traction"))
        return "velocity";
    if (drives(boundary, swept, "torque"))
        return "angular_velocity";
    if (json_object_get(boundary, "force") || json_object_get(boundary, "torque"))
        return json_object_get(json_object_get(base, "ambient"), "gradient") &&
                       !drives(boundary, swept, "slip")
                   ? "angular_velocity"
                   : "velocity";
    return drives(boundary, swept, "angular_velocity") && !drives(boundary, swept, "velocity")
               ? "torque"
               : "force";
}

static void suggest(const study_sweep *sweep, char names[MOST_SUGGESTIONS][RESPONSE_SIZE])
{
    const char *quantity = found_quantity(sweep->base, sweep->boundary, sweep->path);
    for (int i = 0; i < 3; i++)
        snprintf(names[i], RESPONSE_SIZE, "bodies.%zu.%s.%d", sweep->body, quantity, i);
}

static const measure true_errors[] = {
    {"traction_l2", "traction error (L2)", "errors", "traction_l2"},
    {"traction_max", "traction error (largest)", "errors", "traction_max"},
    {"force", "force error", "errors", "force"},
    {"torque", "torque error", "errors", "torque"},
    {"velocity", "velocity error", "errors", "velocity"},
    {"pressure", "pressure error", "errors", "pressure"},
    {0},
};

static const char responses[] =
    "bodies" RESPONSE_INDEX "\\.(force|torque|velocity|angular_velocity|stresslet" RESPONSE_AXIS
    ")" RESPONSE_AXIS "|bodies" RESPONSE_INDEX "\\.regions" RESPONSE_INDEX
    "\\.((force|torque)" RESPONSE_AXIS "|flux|area)"
    "|probes" RESPONSE_INDEX "\\.(velocity" RESPONSE_AXIS "|pressure)";

const physics stokes_physics = {
    .name = "stokes",
    .title = "Stokes flow",
    .core = HYBEM_PHYSICS_STOKES,
    .solve_fields = stokes_solve_fields,
    .check_finite = check_finite,
    .describe_body = describe_body,
    .describe_region = describe_region,
    .describe_probe = describe_probe,
    .describe_true_errors = describe_true_errors,
    .neumann_name = "traction",
    .plots = {true_errors, responses, suggest},
};
