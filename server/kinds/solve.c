/* Jobs of kind `solve`: the loads, motions and flow for given boundary conditions. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "kinds/kind.h"
#include "kinds/output/result.h"
#include "kinds/progress.h"
#include "kinds/solution.h"
#include "request/flow_fields.h"

static const field fields[] = {
    {KIND_FIELD},
    {LABEL_FIELD},
    {BODIES_FIELD(body_fields)},
    {GEOMETRY_FIELD},
    {SCHEME_FIELD},
    {BOUNDARY_FIELD},
    {WALL_FIELD},
    {AMBIENT_FIELD},
    {VISCOSITY_FIELD},
    {TOLERANCE_FIELD},
    {SOLVER_FIELD},
    {PROBES_FIELD},
    {GRID_FIELD},
    {0},
};

static bool check(request *req, const request_site *site, failure *why)
{
    enum { ROWS_PER_BODY = 2 };
    return solution_check(req, site, ROWS_PER_BODY * req->bodies.count, why);
}

static bool is_finite(const double vector[3])
{
    return isfinite(vector[0]) && isfinite(vector[1]) && isfinite(vector[2]);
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
    return true;
}

static bool check_probes(const hybem_solution *solution, int count, failure *why)
{
    for (int i = 0; i < count; i++) {
        const hybem_probe *probe = hybem_solution_probe(solution, i);
        const double *v = probe->velocity;
        if (probe->location != HYBEM_IN_BODY && !isfinite(v[0] + v[1] + v[2] + probe->pressure))
            return failure_set(why, 422, "/probes",
                               "The flow at probe %d is not a finite number. Move the probe, or "
                               "use units that bring the values nearer to 1.",
                               i);
    }
    return true;
}

/* An error is infinite where the solver cannot tell it. */
static json_t *number_or_null(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

static json_t *describe_probe(const double point[3], const hybem_probe *probe)
{
    static const char *const locations[] = {
        [HYBEM_IN_FLUID] = "fluid", [HYBEM_ON_SURFACE] = "surface", [HYBEM_IN_BODY] = "body"};
    const bool in_body = probe->location == HYBEM_IN_BODY;
    return json_pack("{s:o, s:s, s:o, s:o, s:o*}", "point", result_vector(point), "location",
                     locations[probe->location], "velocity",
                     in_body ? json_null() : result_vector(probe->velocity), "pressure",
                     in_body ? json_null() : json_real(probe->pressure), "errors",
                     isnan(probe->errors.velocity)
                         ? NULL
                         : json_pack("{s:o, s:o}", "velocity",
                                     number_or_null(probe->errors.velocity), "pressure",
                                     number_or_null(probe->errors.pressure)));
}

static bool add_probes(json_t *result, const hybem_solution *solution, const field_points *points)
{
    json_t *probes = json_array();
    if (json_object_set_new(result, "probes", probes))
        return false;
    for (int i = 0; i < points->count; i++) {
        const double *point = points->xyz + 3 * (size_t)i;
        if (json_array_append_new(probes, describe_probe(point, hybem_solution_probe(solution, i))))
            return false;
    }
    return json_object_set_new(json_object_get(result, "seconds"), "probes",
                               json_real(hybem_solution_describe(solution)->seconds.probes)) == 0;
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

static json_t *describe_region(const hybem_region_result *region)
{
    const bool bounded = is_finite(region->force);
    json_t *errors =
        isnan(region->errors.flux)
            ? NULL
            : json_pack("{s:o, s:o, s:o}", "force", number_or_null(region->errors.force), "torque",
                        number_or_null(region->errors.torque), "flux",
                        number_or_null(region->errors.flux));
    return json_pack("{s:o, s:o, s:f, s:f, s:o*}", "force",
                     bounded ? result_vector(region->force) : json_null(), "torque",
                     bounded ? result_vector(region->torque) : json_null(), "flux", region->flux,
                     "area", region->area, "errors", errors);
}

static json_t *describe_regions(const hybem_solution *solution, int body, int count)
{
    json_t *regions = json_array();
    for (int k = 0; k < count; k++)
        if (json_array_append_new(regions,
                                  describe_region(hybem_solution_region(solution, body, k)))) {
            json_decref(regions);
            return NULL;
        }
    return regions;
}

/* NULL on a mesh as given. */
static json_t *describe_errors(const hybem_body_errors *errors, bool moves)
{
    if (isnan(errors->force))
        return NULL;
    return json_pack("{s:o, s:o, s:o*, s:o*, s:o}", "force", number_or_null(errors->force),
                     "torque", number_or_null(errors->torque), "velocity",
                     moves ? number_or_null(errors->velocity) : NULL, "angular_velocity",
                     moves ? number_or_null(errors->angular_velocity) : NULL, "stresslet",
                     number_or_null(errors->stresslet));
}

static json_t *describe_body(const hybem_solution *solution, int index,
                             const hybem_boundary *boundary)
{
    const hybem_body_result *body = hybem_solution_body(solution, index);
    const bool moves = has_motion(boundary);
    return json_pack("{s:o, s:o, s:o*, s:o*, s:o*, s:o, s:o*}", "force", result_vector(body->force),
                     "torque", result_vector(body->torque), "velocity",
                     moves ? result_vector(body->velocity) : NULL, "angular_velocity",
                     moves ? result_vector(body->angular_velocity) : NULL, "stresslet",
                     result_matrix((const double *)body->stresslet, 3), "regions",
                     describe_regions(solution, index, boundary->region_count), "errors",
                     describe_errors(&body->errors, moves));
}

static json_t *describe_bodies(const hybem_solution *solution, const request *req)
{
    json_t *bodies = json_array();
    for (int k = 0; k < request_body_count(req); k++)
        if (json_array_append_new(bodies,
                                  describe_body(solution, k, &req->core_bodies[k].boundary))) {
            json_decref(bodies);
            return NULL;
        }
    return bodies;
}

typedef struct {
    const hybem_solution *solution;
    const hybem_flow_grid *grid;
    const hybem_context *context;
} flow_field;

static hybem_status write_field(const void *source, hybem_picture_files files, hybem_error *err)
{
    const flow_field *flow = source;
    return hybem_solution_write_field(flow->solution, flow->grid, flow->context, files, err);
}

static json_t *report(const job_task *task, const hybem_solution *solution,
                      const hybem_context *context, failure *why)
{
    const request *req = task->req;
    const flow_field flow = {solution, &req->grid, context};
    if (!check_finite(solution, req, why) || !check_probes(solution, req->probes.count, why) ||
        !solution_write_files(task, solution, why) ||
        (req->has_grid && !job_write_picture(task, "field", write_field, &flow, why)))
        return NULL;
    json_t *result = solution_result(solution, req,
                                     json_pack("{s:o}", "bodies", describe_bodies(solution, req)));
    if (result && (!req->has_probes || add_probes(result, solution, &req->probes)))
        return result;
    json_decref(result);
    failure_out_of_memory(why);
    return NULL;
}

static json_t *run(const job_task *task, failure *why)
{
    job_share share = {task->context, 0, task->req->has_grid && task->folder ? 0.5 : 1};
    const hybem_context context = job_share_context(&share);
    hybem_solution *solution = solution_compute(task->req, &context, why);
    if (!solution)
        return NULL;
    job_share_rest(&share);
    json_t *result = report(task, solution, &context, why);
    hybem_solution_destroy(solution);
    return result;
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

static void suggest(const json_t *base, const char *swept,
                    char names[MOST_SUGGESTIONS][RESPONSE_SIZE])
{
    const size_t prefix = strlen("bodies.");
    const size_t body = strncmp(swept, "bodies", prefix - 1) == 0 && swept[prefix - 1]
                            ? strtoul(swept + prefix, NULL, 10)
                            : 0;
    const json_t *listed = json_array_get(json_object_get(base, "bodies"), body);
    const char *quantity =
        found_quantity(base, json_object_get(listed ? listed : base, "boundary"), swept);
    for (int i = 0; i < 3; i++)
        snprintf(names[i], RESPONSE_SIZE, "bodies.%zu.%s.%d", body, quantity, i);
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

const job_kind solve_kind = {
    .name = "solve",
    .fields = fields,
    .check = check,
    .run = run,
    .plots = {true_errors, responses, suggest},
};
