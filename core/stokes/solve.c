#include "base/fail.h"
#include "stokes/accuracy.h"
#include "stokes/check.h"
#include "stokes/true_errors.h"

/* With no estimate, these signs of trouble are all that there is. */
static bool warn(hybem_solution *solution)
{
    const hybem_solver_report *solver = &solution->traction.solver;
    hybem_notes *notes = &solution->warnings;
    bool noted = true;
    if (!solver->converged && solver->method == HYBEM_METHOD_GMRES)
        noted &= hybem_notes_add(notes,
                                 "GMRES did not converge: the residual is %.2g after %d "
                                 "iterations, so do not trust these numbers; allow more "
                                 "iterations, or use the direct method or a better scheme",
                                 solver->residual, solver->iterations);
    if (!solver->converged && solver->method == HYBEM_METHOD_DIRECT)
        noted &= hybem_notes_add(notes,
                                 "the direct solve did not converge to the solver's tolerance: the "
                                 "residual is %.2g; the matrix may be nearly singular, so use "
                                 "more quadrature points",
                                 solver->residual);
    if (solver->fell_back)
        noted &= hybem_notes_add(notes,
                                 "GMRES stalled after %d iterations and LU took over; a matrix "
                                 "this badly conditioned is a sign of poor quadrature",
                                 solver->iterations);
    if (solution->traction.identity_error > 0.02)
        noted &=
            hybem_notes_add(notes,
                            "the quadrature is poor on this mesh: at the worst point it misses "
                            "a known integral by %.2g %%; raise n0 or use a better scheme",
                            100 * solution->traction.identity_error);
    return noted;
}

static hybem_status solve_on_given_mesh(const hybem_problem *problem, const hybem_context *context,
                                        hybem_solution **out, hybem_error *err)
{
    const double start = hybem_seconds();
    const hybem_stage whole = {context, "meshing", 0, 1};
    hybem_solution *solution = HYBEM_NEW(*out, 1);
    if (!solution)
        return HYBEM_NO_MEMORY(err);
    hybem_forecast forecast;
    HYBEM_TRY(hybem_problem_forecast(problem, &forecast, err));
    HYBEM_TRY(hybem_stage_report(whole, 0, err));
    HYBEM_TRY(hybem_body_init(&solution->body, &problem->geometry, err));
    HYBEM_TRY(hybem_check_point_force(problem, &solution->body.space, err));
    hybem_solution_summary *summary = &solution->summary;
    summary->seconds.mesh = hybem_seconds() - start;
    const double memory = hybem_memory_limit(context ? context->memory_limit : 0) -
                          hybem_solve_bytes(&forecast, &problem->scheme);
    const hybem_settings settings = {problem->scheme,          problem->solver,     memory,
                                     solution->body.mesh.size, problem->resistance, false};
    HYBEM_TRY(hybem_solution_compute(solution, problem, &settings,
                                     hybem_stage_part(whole, NULL, 0.02, 0.9), err));
    HYBEM_TRY(hybem_solution_conclude(solution, problem, 1e-11,
                                      hybem_stage_part(whole, NULL, 0.9, 1), err));
    solution->picture_tolerance = 1e-7;
    summary->estimate = (hybem_error_estimate){NAN, NAN, summary->solver.converged};
    summary->seconds.assembly = solution->traction.assembly_seconds;
    summary->seconds.solve = solution->traction.solve_seconds;
    return warn(solution) ? HYBEM_OK : HYBEM_NO_MEMORY(err);
}

static hybem_status solve(const hybem_problem *problem, const hybem_context *context,
                          hybem_solution **out, hybem_error *err)
{
    const double start = hybem_seconds();
    double bytes = 0;
    hybem_blas_threaded(false);
    HYBEM_TRY(hybem_problem_check(problem, context ? context->memory_limit : 0, &bytes, err));
    HYBEM_TRY(hybem_problem_tolerance(problem) > 0
                  ? hybem_solve_to_tolerance(problem, context, out, err)
                  : solve_on_given_mesh(problem, context, out, err));
    const hybem_surface *surface = problem->geometry.surface;
    if (surface && surface->info.faceted &&
        !hybem_notes_add(
            &(*out)->warnings,
            "the mesh was solved as the polyhedron that it is; if its facets stand for "
            "a curved body, the estimate does not cover that faceting"))
        return HYBEM_NO_MEMORY(err);
    HYBEM_TRY(hybem_true_errors(*out, problem, err));
    (*out)->summary.seconds.total = hybem_seconds() - start;
    return HYBEM_OK;
}

hybem_status hybem_solve(const hybem_problem *problem, const hybem_context *context,
                         hybem_solution **out, hybem_error *err)
{
    *out = NULL;
    const hybem_status status = solve(problem, context, out, err);
    if (status != HYBEM_OK) {
        hybem_solution_destroy(*out);
        *out = NULL;
    }
    return status;
}
