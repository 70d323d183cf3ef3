/* Jobs of kind `solve`: traction, force, torque and flow for a given surface velocity. */
#include <math.h>

#include "jobs/kind.h"
#include "jobs/result.h"
#include "jobs/share.h"

static bool check_finite(const hybem_solution_summary *summary, problem *why)
{
    for (int i = 0; i < 3; i++)
        if (!isfinite(summary->force[i]) || !isfinite(summary->torque[i]))
            return problem_set(why, 422, "",
                               "The force or the torque is not a finite number. Use units that "
                               "bring lengths, speeds and the viscosity nearer to 1, or try "
                               "another scheme.");
    return true;
}

static bool check_probes(const hybem_solution *solution, int count, problem *why)
{
    for (int i = 0; i < count; i++) {
        const hybem_probe *probe = hybem_solution_probe(solution, i);
        const double *v = probe->velocity;
        if (probe->location != HYBEM_IN_BODY && !isfinite(v[0] + v[1] + v[2] + probe->pressure))
            return problem_set(why, 422, "/probes",
                               "The flow at probe %d is not a finite number. Move the probe, or "
                               "use units that bring the values nearer to 1.",
                               i);
    }
    return true;
}

static json_t *describe_probe(const double point[3], const hybem_probe *probe)
{
    static const char *const locations[] = {
        [HYBEM_IN_FLUID] = "fluid", [HYBEM_ON_SURFACE] = "surface", [HYBEM_IN_BODY] = "body"};
    const bool in_body = probe->location == HYBEM_IN_BODY;
    return json_pack("{s:o, s:s, s:o, s:o}", "point", result_vector(point), "location",
                     locations[probe->location], "velocity",
                     in_body ? json_null() : result_vector(probe->velocity), "pressure",
                     in_body ? json_null() : json_real(probe->pressure));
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

static json_t *describe_body(const hybem_solution_summary *summary, const hybem_boundary *boundary)
{
    json_t *force = result_vector(summary->force);
    json_t *torque = result_vector(summary->torque);
    if (boundary->kind != HYBEM_BOUNDARY_RIGID)
        return json_pack("{s:o, s:o}", "force", force, "torque", torque);
    return json_pack("{s:o, s:o, s:o, s:o}", "force", force, "torque", torque, "velocity",
                     result_vector(boundary->velocity), "angular_velocity",
                     result_vector(boundary->angular_velocity));
}

/* NULL where nothing is known exactly. */
static json_t *describe_errors(const hybem_solution_summary *summary)
{
    json_t *errors = json_pack(
        "{s:o*, s:o*, s:o*, s:o*, s:o*, s:o*}", "traction_l2",
        json_real(summary->errors.traction_l2), "traction_max",
        json_real(summary->errors.traction_max), "force", json_real(summary->errors.force),
        "torque", json_real(summary->errors.torque), "velocity",
        json_real(summary->errors.velocity), "pressure", json_real(summary->errors.pressure));
    if (json_object_size(errors) > 0)
        return errors;
    json_decref(errors);
    return NULL;
}

static json_t *describe_solver(const hybem_solution_summary *summary)
{
    return json_pack("{s:s, s:s, s:i, s:o*, s:b}", "method",
                     field_choice_name(request_methods, (int)summary->solver.method), "operator",
                     field_choice_name(request_operators, (int)summary->solver.operator_kind),
                     "iterations", summary->solver.iterations, "residual",
                     json_real(summary->solver.residual), "converged", summary->solver.converged);
}

static json_t *describe_warnings(const hybem_solution *solution)
{
    json_t *warnings = json_array();
    for (int i = 0; hybem_solution_warning(solution, i); i++)
        warnings = result_append_text(warnings, hybem_solution_warning(solution, i));
    return warnings;
}

static json_t *describe(const hybem_solution *solution, const request *req)
{
    const hybem_solution_summary *summary = hybem_solution_describe(solution);
    return json_pack("{s:o, s:o, s:[o], s:o*, s:{s:b}, s:o, s:{s:f, s:f, s:f}, s:o}", "mesh",
                     result_mesh(&summary->mesh, summary->unknowns, req->geometry.surface),
                     "quadrature", result_point_count(&summary->quadrature), "bodies",
                     describe_body(summary, &req->boundary), "errors", describe_errors(summary),
                     "estimate", "converged", summary->solver.converged, "solver",
                     describe_solver(summary), "seconds", "mesh", summary->seconds.mesh, "assembly",
                     summary->seconds.assembly, "solve", summary->seconds.solve, "warnings",
                     describe_warnings(solution));
}

static hybem_status write_surface(const void *solution, FILE *file, hybem_error *err)
{
    return hybem_solution_write_vtu(solution, file, err);
}

typedef struct {
    const hybem_solution *solution;
    const hybem_flow_grid *grid;
    const hybem_context *context;
} flow_field;

static hybem_status write_field(const void *source, FILE *file, hybem_error *err)
{
    const flow_field *flow = source;
    return hybem_solution_write_field(flow->solution, flow->grid, flow->context, file, err);
}

static json_t *report(const job_task *task, const hybem_solution *solution,
                      const hybem_context *context, problem *why)
{
    const request *req = task->req;
    const flow_field flow = {solution, &req->grid, context};
    if (!check_finite(hybem_solution_describe(solution), why) ||
        !check_probes(solution, req->probes.count, why) ||
        !job_write_file(task, "surface.vtu", write_surface, solution, why) ||
        (req->has_grid && !job_write_file(task, "field.vtu", write_field, &flow, why)))
        return NULL;
    json_t *result = describe(solution, req);
    if (result && (!req->has_probes || add_probes(result, solution, &req->probes)))
        return result;
    json_decref(result);
    problem_out_of_memory(why);
    return NULL;
}

json_t *solve_run(const job_task *task, problem *why)
{
    const hybem_problem stokes = request_problem(task->req);
    job_share share = {task->context, 0, task->req->has_grid && task->folder ? 0.5 : 1};
    const hybem_context context = job_share_context(&share);
    hybem_solution *solution = NULL;
    hybem_error err = {0};
    if (hybem_solve(&stokes, &context, &solution, &err) != HYBEM_OK) {
        problem_from_core(why, &err);
        return NULL;
    }
    job_share_rest(&share);
    json_t *result = report(task, solution, &context, why);
    hybem_solution_destroy(solution);
    return result;
}
