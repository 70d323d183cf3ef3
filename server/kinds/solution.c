#include "kinds/solution.h"

#include <math.h>

#include "base/text.h"
#include "kinds/output/mesh_report.h"
#include "kinds/output/plot.h"
#include "kinds/output/result.h"

hybem_solution *solution_compute(const request *req, const hybem_context *context, failure *why)
{
    const hybem_problem stokes = request_problem(req);
    hybem_solution *solution = NULL;
    hybem_error err = {0};
    if (hybem_solve(&stokes, context, &solution, &err) == HYBEM_OK)
        return solution;
    failure_from_core(why, &err);
    return NULL;
}

/* NULL where nothing is known exactly. */
static json_t *describe_errors(const hybem_solution_summary *summary)
{
    json_t *errors = json_pack(
        "{s:o*, s:o*, s:o*, s:o*, s:o*, s:o*, s:o*}", "traction_l2",
        json_real(summary->errors.traction_l2), "traction_max",
        json_real(summary->errors.traction_max), "force", json_real(summary->errors.force),
        "torque", json_real(summary->errors.torque), "velocity",
        json_real(summary->errors.velocity), "pressure", json_real(summary->errors.pressure),
        "resistance", json_real(summary->errors.resistance));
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

static json_t *describe_estimate(const hybem_solution_summary *summary)
{
    const hybem_error_estimate *estimate = &summary->estimate;
    if (summary->step_count == 0)
        return json_pack("{s:b}", "converged", estimate->converged);
    return json_pack("{s:o*, s:o*, s:b, s:o}", "error", json_real(estimate->error), "traction",
                     json_real(estimate->traction), "converged", estimate->converged, "steps",
                     describe_steps(summary));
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
    json_t *result = json_pack("{s:o, s:o}", "mesh",
                               mesh_report_for_result(&summary->mesh, summary->unknowns, req),
                               "quadrature", result_point_count(&summary->quadrature));
    json_t *rest =
        json_pack("{s:o*, s:o, s:o, s:o, s:o}", "errors", describe_errors(summary), "estimate",
                  describe_estimate(summary), "solver", describe_solver(summary), "seconds",
                  describe_seconds(summary), "warnings", describe_warnings(solution));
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
