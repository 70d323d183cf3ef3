#include "base/fail.h"
#include "stokes/check.h"
#include "stokes/flow.h"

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

static hybem_status solve(hybem_solution *solution, const hybem_problem *problem,
                          const hybem_context *context, hybem_error *err)
{
    const double start = hybem_seconds();
    hybem_blas_threaded(false);
    const double limit = hybem_memory_limit(context ? context->memory_limit : 0);
    const hybem_stage whole = {context, "meshing", 0, 1};
    double bytes = 0;
    hybem_forecast forecast;
    HYBEM_TRY(hybem_problem_check(problem, limit, &bytes, err));
    HYBEM_TRY(hybem_geometry_forecast(&problem->geometry, &forecast, err));
    HYBEM_TRY(hybem_stage_report(whole, 0, err));
    HYBEM_TRY(hybem_body_init(&solution->body, &problem->geometry, err));
    const hybem_space *space = &solution->body.space;
    HYBEM_TRY(hybem_check_point_force(problem, space, err));
    hybem_solution_summary *summary = &solution->summary;
    summary->seconds.mesh = hybem_seconds() - start;

    solution->viscosity = problem->viscosity;
    solution->exact = hybem_exact_of(problem, &space->mesh->placement);
    const hybem_dirichlet dirichlet = {.space = space,
                                       .scheme = problem->scheme,
                                       .solver = problem->solver,
                                       .memory =
                                           limit - hybem_solve_bytes(&forecast, &problem->scheme),
                                       .sets = 1,
                                       .motions = &solution->exact.motion};
    HYBEM_TRY(hybem_dirichlet_solve(&dirichlet, &solution->traction,
                                    hybem_stage_part(whole, NULL, 0.02, 0.9), err));
    hybem_solution_integrate(solution);
    if (!v3_finite(v3_load(summary->force)) || !v3_finite(v3_load(summary->torque)))
        return HYBEM_FAIL(err, HYBEM_ERR_SINGULAR,
                          "the solution is not finite; use more quadrature points, and look for "
                          "elements that touch or overlap");
    const double solved = hybem_seconds();
    if (!HYBEM_NEW(solution->probes, problem->probe_count))
        return HYBEM_NO_MEMORY(err);
    HYBEM_TRY(hybem_flow_at(solution, 1e-11, problem->probes, (size_t)problem->probe_count,
                            solution->probes,
                            hybem_stage_part(whole, "computing the probes", 0.9, 1), err));
    hybem_solution_compare_probes(solution, problem);
    summary->seconds.probes = hybem_seconds() - solved;
    solution->picture_tolerance = 1e-7;
    summary->mesh = hybem_space_summary(space);
    summary->unknowns = 3 * space->count;
    summary->quadrature = solution->traction.quadrature;
    summary->solver = solution->traction.solver;
    summary->seconds.assembly = solution->traction.assembly_seconds;
    summary->seconds.solve = solution->traction.solve_seconds;
    summary->seconds.total = hybem_seconds() - start;
    return warn(solution) ? HYBEM_OK : HYBEM_NO_MEMORY(err);
}

hybem_status hybem_solve(const hybem_problem *problem, const hybem_context *context,
                         hybem_solution **out, hybem_error *err)
{
    if (!HYBEM_NEW(*out, 1))
        return HYBEM_NO_MEMORY(err);
    const hybem_status status = solve(*out, problem, context, err);
    if (status != HYBEM_OK) {
        hybem_solution_destroy(*out);
        *out = NULL;
    }
    return status;
}

void hybem_solution_destroy(hybem_solution *solution)
{
    if (!solution)
        return;
    hybem_body_free(&solution->body);
    hybem_notes_free(&solution->warnings);
    free(solution->traction.fields);
    free(solution->probes);
    free(solution);
}

const hybem_solution_summary *hybem_solution_describe(const hybem_solution *solution)
{
    return &solution->summary;
}

const char *hybem_solution_warning(const hybem_solution *solution, int index)
{
    return hybem_notes_get(&solution->warnings, index);
}

const hybem_probe *hybem_solution_probe(const hybem_solution *solution, int index)
{
    return &solution->probes[index];
}
