#include "kinds/solution.h"

#include <math.h>

#include "base/text.h"
#include "kinds/forecast.h"
#include "kinds/output/mesh_report.h"
#include "kinds/output/plot.h"
#include "kinds/output/result.h"
#include "kinds/physics/physics.h"
#include "request/bodies.h"
#include "request/field/value.h"
#include "request/fields.h"

/* A body with neither a level nor a degree asks for the default tolerance. */
static void settle_tolerance(request *req)
{
    for (int k = 0; req->tolerance == 0 && k < request_body_count(req); k++) {
        const request_geometry *geometry = &request_bodies(req)[k].geometry;
        if (!geometry->has_level && !geometry->core.degree)
            req->tolerance = HYBEM_DEFAULT_TOLERANCE;
    }
}

static bool check_solver(const request *req, failure *why)
{
    if (!req->solver.max_unknowns || req->tolerance > 0)
        return true;
    field_refuse(why, "/solver/max_unknowns",
                 "limits the refining toward a tolerance, and this request has none. Add "
                 "\"tolerance\" at the top level, or leave it out.");
    return failure_classify(why, FAULT_COMBINATION);
}

static bool check_wall(const request *req, failure *why)
{
    const double *normal = req->wall.normal;
    if (!req->has_wall || normal[0] != 0 || normal[1] != 0 || normal[2] != 0)
        return true;
    field_refuse(why, "/wall/normal",
                 "is zero. Give the direction from the wall into the fluid, such as [0, 0, 1].");
    return failure_classify(why, FAULT_VALUE);
}

static bool check_with_core(request *req, double memory_limit, double rows, failure *why)
{
    const hybem_problem problem = request_problem(req);
    hybem_error err = {0};
    if (hybem_problem_check(&problem, memory_limit, &req->memory, &err) != HYBEM_OK)
        return failure_from_core(why, &err);
    /* A job toward a tolerance refines less if it must, so that part is no reason to refuse it. */
    const double refining = req->tolerance > 0 ? req->memory - BYTES_PER_PROCESS : 0;
    double needed =
        req->memory - refining + (BYTES_PER_PROBE * req->probes.count + BYTES_PER_ROW * rows);
    const double limit = hybem_memory_limit(memory_limit);
    if (needed > limit) {
        const char *cause = req->probes.count ? "/probes" : "/bodies";
        return failure_set(
            why, 422, cause,
            "with its result the job needs %.3g GB of memory, and may use %.3g GB; use fewer %s",
            1e-9 * needed, 1e-9 * limit, cause + 1);
    }
    if (req->has_grid && hybem_flow_grid_check(&req->grid, memory_limit, &needed, &err) != HYBEM_OK)
        return failure_from_core(why, &err);
    req->memory = needed + refining;
    return true;
}

bool solution_check(request *req, const request_site *site, double rows, failure *why)
{
    settle_tolerance(req);
    bodies_settle(req, 0);
    if (!check_solver(req, why) || !check_wall(req, why) || !bodies_resolve(req, site, why) ||
        !check_with_core(req, site->memory_limit, rows, why))
        return false;
    forecast_add_threads(req, site);
    bodies_mesh_for_gaps(req);
    return true;
}

bool solution_check_matrix(request *req, const request_site *site, int most_bodies,
                           double rows_per_pair, failure *why)
{
    const int count = req->bodies.count;
    if (count <= most_bodies)
        return solution_check(req, site, rows_per_pair * count * count, why);
    field_refuse(why, "/bodies",
                 "has %d items; a %s job takes at most %d. For more, use jobs of kind \"solve\" "
                 "with the conditions that you need.",
                 count, req->kind_name, most_bodies);
    return failure_classify(why, FAULT_VALUE);
}

hybem_solution *solution_compute(const request *req, const hybem_context *context, failure *why)
{
    const hybem_problem problem = request_problem(req);
    hybem_solution *solution = NULL;
    hybem_error err = {0};
    if (hybem_solve(&problem, context, &solution, &err) == HYBEM_OK)
        return solution;
    failure_from_core(why, &err);
    return NULL;
}

/* NULL where nothing is known exactly. */
static json_t *describe_errors(const hybem_solution *solution, const request *req)
{
    json_t *errors = req->physics->describe_true_errors(solution);
    if (json_object_size(errors) > 0)
        return errors;
    json_decref(errors);
    return NULL;
}

static json_t *describe_solver(const hybem_solution_summary *summary)
{
    return json_pack("{s:s, s:s, s:i, s:o*, s:b}", "method",
                     summary->solver.method == HYBEM_METHOD_CG
                         ? "cg"
                         : field_choice_name(request_methods, (int)summary->solver.method),
                     "operator",
                     field_choice_name(request_operators, (int)summary->solver.operator_kind),
                     "iterations", summary->solver.iterations, "residual",
                     json_real(summary->solver.residual), "converged", summary->solver.converged);
}

static json_t *describe_warnings(const hybem_solution *solution)
{
    json_t *warnings = json_array();
    for (int i = 0; hybem_solution_warning(solution, i); i++)
        warnings = text_list_add(warnings, hybem_solution_warning(solution, i));
    return warnings;
}

static json_t *describe_steps(const hybem_solution_summary *summary)
{
    json_t *steps = json_array();
    for (const hybem_step *step = summary->steps; step < summary->steps + summary->step_count;
         step++)
        if (json_array_append_new(
                steps, json_pack("{s:i, s:i, s:i, s:o*, s:f}", "elements", step->elements,
                                 "unknowns", step->unknowns, "degree", step->degree, "error",
                                 json_real(step->error), "seconds", step->seconds))) {
            json_decref(steps);
            return NULL;
        }
    return steps;
}

static json_t *describe_estimate(const hybem_solution_summary *summary, const request *req)
{
    const hybem_error_estimate *estimate = &summary->estimate;
    if (summary->step_count == 0)
        return json_pack("{s:b}", "converged", estimate->converged);
    return json_pack("{s:o*, s:o*, s:b, s:o}", "error", json_real(estimate->error),
                     req->physics->neumann_name, json_real(estimate->traction), "converged",
                     estimate->converged, "steps", describe_steps(summary));
}

static json_t *describe_seconds(const hybem_solution_summary *summary)
{
    return json_pack("{s:f, s:f, s:f, s:o*}", "mesh", summary->seconds.mesh, "assembly",
                     summary->seconds.assembly, "solve", summary->seconds.solve, "estimate",
                     summary->step_count ? json_real(summary->seconds.estimate) : NULL);
}

json_t *solution_result(const hybem_solution *solution, const request *req, json_t *answer)
{
    const hybem_solution_summary *summary = hybem_solution_describe(solution);
    json_t *result =
        json_pack("{s:o, s:o}", "mesh",
                  mesh_report_for_result(&summary->mesh, summary->unknowns, req, solution),
                  "quadrature", result_point_count(&summary->quadrature));
    json_t *rest =
        json_pack("{s:o*, s:o, s:o, s:o, s:o}", "errors", describe_errors(solution, req),
                  "estimate", describe_estimate(summary, req), "solver", describe_solver(summary),
                  "seconds", describe_seconds(summary), "warnings", describe_warnings(solution));
    const bool whole =
        json_object_update(result, answer) == 0 && json_object_update(result, rest) == 0;
    json_decref(answer);
    json_decref(rest);
    if (whole)
        return result;
    json_decref(result);
    return NULL;
}

static hybem_status write_surface(const void *solution, hybem_picture_files files, hybem_error *err)
{
    return hybem_solution_write_surface(solution, files, err);
}

/* The tolerance's line reaches past the steps, so that it has a length beside a single one. */
static bool draw_steps(json_t *plot, const hybem_solution_summary *summary, double tolerance)
{
    static const double margin = 1.25;
    double least = INFINITY;
    double most = 0;
    for (const hybem_step *step = summary->steps; step < summary->steps + summary->step_count;
         step++) {
        char note[64];
        snprintf(note, sizeof note, "%d elements of degree %d", step->elements, step->degree);
        if (!plot_add(plot, "estimate", step->unknowns, step->error, note))
            return false;
        least = fmin(least, step->unknowns);
        most = fmax(most, step->unknowns);
    }
    return plot_add(plot, "tolerance", least / margin, tolerance, "asked for") &&
           plot_add(plot, "tolerance", most * margin, tolerance, "asked for");
}

bool solution_write_files(const job_task *task, const hybem_solution *solution, failure *why)
{
    const hybem_solution_summary *summary = hybem_solution_describe(solution);
    if (!job_write_picture(task, "surface", write_surface, solution, why))
        return false;
    if (summary->step_count == 0)
        return true;
    json_t *plot = plot_create(&(plot_layout){.title = "Steps toward the tolerance",
                                              .x = {"unknowns", true},
                                              .y = {"estimated error", true}});
    const bool written =
        (draw_steps(plot, summary, task->req->tolerance) || failure_out_of_memory(why)) &&
        job_write_plot(task, plot, why);
    json_decref(plot);
    return written;
}

json_t *solution_run(const job_task *task,
                     json_t *(*answer)(const hybem_solution *solution, failure *why), failure *why)
{
    hybem_solution *solution = solution_compute(task->req, task->context, why);
    json_t *members = solution ? answer(solution, why) : NULL;
    json_t *result = NULL;
    if (!members || !solution_write_files(task, solution, why))
        json_decref(members);
    else if (!(result = solution_result(solution, task->req, members)))
        failure_out_of_memory(why);
    hybem_solution_destroy(solution);
    return result;
}
