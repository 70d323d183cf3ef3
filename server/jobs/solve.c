/* Jobs of kind `solve`: traction, force and torque for a given surface velocity. */
#include <math.h>

#include "jobs/kind.h"
#include "jobs/result.h"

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
    json_t *errors =
        json_pack("{s:o*, s:o*, s:o*, s:o*}", "traction_l2", json_real(summary->errors.traction_l2),
                  "traction_max", json_real(summary->errors.traction_max), "force",
                  json_real(summary->errors.force), "torque", json_real(summary->errors.torque));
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

json_t *solve_run(const job_task *task, problem *why)
{
    const hybem_problem stokes = request_problem(task->req);
    hybem_solution *solution = NULL;
    hybem_error err = {0};
    json_t *result = NULL;
    if (hybem_solve(&stokes, task->context, &solution, &err) != HYBEM_OK)
        problem_from_core(why, &err);
    else if (check_finite(hybem_solution_describe(solution), why) &&
             job_write_file(task, "surface.vtu", write_surface, solution, why) &&
             !(result = describe(solution, task->req)))
        problem_out_of_memory(why);
    hybem_solution_destroy(solution);
    return result;
}
