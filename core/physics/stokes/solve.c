#include <stdio.h>

#include "base/fail.h"
#include "physics/stokes/accuracy.h"
#include "physics/stokes/check.h"
#include "physics/stokes/equations.h"
#include "physics/stokes/reference_point.h"
#include "physics/stokes/results.h"
#include "physics/stokes/true_errors.h"

static const double given_mesh_data_tolerance = 1e-10;

/* With no estimate, these signs of trouble are all that there is. */
static bool warn(hybem_solution *solution, const hybem_layout *layout)
{
    const hybem_solver_report *solver = &solution->summary.solver;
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
    if (solution->identity_error > 0.02)
        noted &=
            hybem_notes_add(notes,
                            "the quadrature is poor on this mesh: at the worst point it misses "
                            "a known integral by %.2g %%; raise n0 or use a better scheme",
                            100 * solution->identity_error);
    if (layout->narrowest < 0.2)
        noted &= hybem_notes_add(notes,
                                 "a gap is only %.2g of a body's size, and a mesh as given may not "
                                 "resolve it; ask for a tolerance",
                                 layout->narrowest);
    return noted;
}

typedef struct {
    hybem_layout layout;
    hybem_equations equations;
    hybem_layers accurate;
} workshop;

static hybem_status solve_once(workshop *shop, const hybem_problem *problem,
                               const hybem_context *context, hybem_solution **out, hybem_error *err)
{
    const double start = hybem_seconds();
    const hybem_stage whole = {context, "meshing", 0, 1};
    hybem_forecast forecast;
    HYBEM_TRY(hybem_problem_forecast(problem, &forecast, err));
    HYBEM_TRY(hybem_stage_report(whole, 0, err));
    HYBEM_TRY(hybem_layout_init(&shop->layout, problem, err));
    HYBEM_TRY(hybem_solution_create(problem, &shop->layout, given_mesh_data_tolerance, out, err));
    hybem_solution *solution = *out;
    hybem_solution_summary *summary = &solution->summary;
    summary->seconds.mesh = hybem_seconds() - start;
    const double memory = hybem_memory_limit(context ? context->memory_limit : 0) -
                          hybem_solve_bytes(&forecast, problem);
    const hybem_settings settings = {
        problem->scheme,
        problem->solver,
        memory,
        solution->discretisation.space.panels && problem->scheme.name == HYBEM_SCHEME_AUTO,
        problem->solver.tolerance > 0 ? problem->solver.tolerance : HYBEM_DEFAULT_SOLVER_TOLERANCE,
        .grade = HYBEM_SAMPLE_LEAN};
    HYBEM_TRY(hybem_equations_solve(&shop->equations, solution, &settings,
                                    hybem_stage_part(whole, NULL, 0.02, 0.9), err));
    if (!hybem_problem_is_lone(problem)) {
        HYBEM_TRY(hybem_layers_init(&shop->accurate, solution, 1e-9, err));
        HYBEM_TRY(hybem_equations_level(&shop->equations, &shop->accurate, err));
    }
    hybem_equations_free(&shop->equations);
    HYBEM_TRY(hybem_results_find(solution, err));
    HYBEM_TRY(hybem_results_at_probes(solution, problem, 1e-11,
                                      hybem_stage_part(whole, NULL, 0.9, 1), err));
    solution->picture_tolerance = 1e-7;
    summary->estimate = (hybem_error_estimate){NAN, NAN, summary->solver.converged};
    return warn(solution, &shop->layout) ? HYBEM_OK : HYBEM_NO_MEMORY(err);
}

static hybem_status solve_on_given_mesh(const hybem_problem *problem, const hybem_context *context,
                                        hybem_solution **out, hybem_error *err)
{
    workshop shop = {0};
    const hybem_status status = solve_once(&shop, problem, context, out, err);
    hybem_layers_free(&shop.accurate);
    hybem_equations_free(&shop.equations);
    hybem_layout_free(&shop.layout);
    return status;
}

static bool warn_of_unbounded_loads(hybem_solution *solution, const hybem_problem *problem)
{
    for (int b = 0; b < solution->conditions.count; b++)
        for (int k = 0; k < solution->conditions.bodies[b].given.region_count; k++) {
            char whose[32] = "";
            if (problem->body_count > 0)
                snprintf(whose, sizeof whose, " of body %d", b);
            if (isnan(solution->totals[b].regions[k].force[0]))
                return hybem_notes_add(
                    &solution->warnings,
                    "the given velocity jumps at the border of region %d%s, so the force and "
                    "torque "
                    "on it and on other such regions are infinite and are left out; to get them, "
                    "let the velocity change smoothly",
                    k, whose);
        }
    return true;
}

/* What the numbers do not show. */
static bool explain(hybem_solution *solution, const hybem_problem *problem)
{
    bool faceted = false, noted = true;
    for (int b = 0; b < hybem_body_count(problem); b++) {
        const hybem_surface *surface = hybem_body_at(problem, b).geometry.surface;
        faceted |= surface && surface->info.faceted;
    }
    if (faceted)
        noted &= hybem_notes_add(
            &solution->warnings,
            "the mesh was solved as the polyhedron that it is; if its facets stand for "
            "a curved body, the estimate does not cover that faceting");
    noted &= warn_of_unbounded_loads(solution, problem);
    if (solution->floating)
        noted &= hybem_notes_add(
            &solution->warnings,
            "no velocity is given, so the flow is open up to a rigid motion; the mean "
            "motion of the container's surface was set to zero");
    return noted;
}

static hybem_status solve(const hybem_problem *problem, const hybem_context *context,
                          hybem_solution **out, hybem_error *err)
{
    const double start = hybem_seconds();
    double bytes = 0;
    HYBEM_SERIAL_BLAS();
    HYBEM_TRY(hybem_problem_check(problem, context ? context->memory_limit : 0, &bytes, err));
    HYBEM_TRY(hybem_problem_tolerance(problem) > 0
                  ? hybem_solve_to_tolerance(problem, context, out, err)
                  : solve_on_given_mesh(problem, context, out, err));
    if (!explain(*out, problem) || !hybem_warn_of_far_origins(*out, problem))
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
