#include "stokes/check.h"

#include "base/fail.h"
#include "solvers/bordered.h"
#include "stokes/physics.h"

/* Raising degrees lengthens the near rows in step with the nodes; cutting panels, less so. */
double hybem_step_bytes(double nodes, const hybem_solution *before)
{
    const double row =
        before ? before->near_entries * nodes / pow(before->body.space.count, 2) : 1000;
    return 5e7 + nodes * (52 * min2(row, nodes) + 45000);
}

static double far_points(const hybem_forecast *forecast, const hybem_scheme *scheme)
{
    return forecast->elements *
           pow(hybem_scheme_far_order(scheme, forecast->degree, forecast->elements), 2);
}

double hybem_mesh_bytes(const hybem_forecast *forecast, const hybem_scheme *scheme)
{
    /* The last term of each element is its part of the picture. */
    const hybem_scheme accurate = {HYBEM_SCHEME_AUTO, .tolerance = 1e-9};
    const double shapes = pow(forecast->degree + 1, 2);
    return 5e7 + forecast->elements * (800 + 60 * shapes + 180 * shapes) + 500 * forecast->nodes +
           150 * far_points(forecast, scheme) + 100 * far_points(forecast, &accurate);
}

double hybem_solve_bytes(const hybem_forecast *forecast, const hybem_problem *problem)
{
    const hybem_scheme *scheme = &problem->scheme;
    /* A near row reaches some elements each way; the preconditioner and 200 Krylov vectors follow.
     */
    const double per_side = sqrt(forecast->nodes / forecast->elements);
    const double reach = scheme->name != HYBEM_SCHEME_AUTO     ? 3
                         : !hybem_problem_uses_panels(problem) ? 14
                         : problem->body_count > 1             ? 2
                                                               : 8;
    const double row = min2(forecast->nodes, pow(reach * per_side + forecast->degree, 2));
    return hybem_mesh_bytes(forecast, scheme) + forecast->nodes * (52 * row + 10000 + 4800);
}

hybem_status hybem_check_memory(const hybem_forecast *forecast, double bytes, double limit,
                                const char *field, hybem_error *err)
{
    limit = hybem_memory_limit(limit);
    if (bytes <= limit && forecast->nodes < 1e8)
        return HYBEM_OK;
    return HYBEM_REFUSE(
        err, HYBEM_ERR_MEMORY, field,
        "%.0f elements of degree %d need about %.3g GB of memory, and a job may use "
        "%.3g GB; lower the level (each one less needs a quarter), the degree or n0",
        forecast->elements, forecast->degree, 1e-9 * bytes, 1e-9 * limit);
}

/* Built-in shapes are tried on their coarsest exact mesh, which costs next to nothing. */
static hybem_status check_layout_early(const hybem_problem *problem, hybem_error *err)
{
    enum { MOST_BODIES = 30 };
    hybem_problem_body bodies[MOST_BODIES];
    hybem_problem coarse = *problem;
    bool plain = hybem_problem_is_lone(problem);
    for (int b = 0; b < hybem_body_count(problem); b++) {
        if (b == MOST_BODIES ||
            (bodies[b] = hybem_body_at(problem, b)).geometry.shape == HYBEM_SHAPE_SURFACE)
            return HYBEM_OK;
        hybem_geometry *geometry = &bodies[b].geometry;
        geometry->level = bodies[b].boundary.region_count ? min_int(geometry->level, 3) : 0;
        geometry->patches = geometry->degree = 0;
        plain &= !hybem_boundary_varies(&bodies[b].boundary);
        coarse.geometry = *geometry;
    }
    coarse.bodies = bodies;
    return plain ? HYBEM_OK : hybem_layout_check(&coarse, err);
}

hybem_status hybem_problem_check(const hybem_problem *problem, double memory_limit, double *bytes,
                                 hybem_error *err)
{
    hybem_forecast forecast;
    if (problem->tolerance != 0 &&
        !(problem->tolerance >= HYBEM_MIN_TOLERANCE && problem->tolerance < 1))
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/tolerance",
                            "tolerance is %g; give a number from %g to below 1", problem->tolerance,
                            HYBEM_MIN_TOLERANCE);
    if (problem->body_count < 0 || problem->body_count > HYBEM_MAX_BODIES)
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/bodies",
                            "there are %d bodies; give at most %d", problem->body_count,
                            HYBEM_MAX_BODIES);
    HYBEM_TRY(hybem_problem_forecast(problem, &forecast, err));
    HYBEM_TRY(hybem_scheme_check(&problem->scheme, err));
    HYBEM_TRY(hybem_solver_check(&problem->solver, err));
    HYBEM_TRY(hybem_physics_check(problem, err));
    const int sets = problem->resistance ? HYBEM_MODES * hybem_body_count(problem) : 1;
    *bytes = hybem_solve_bytes(&forecast, problem) + sets * (200 * forecast.nodes + 150.0 * sets);
    HYBEM_TRY(hybem_check_memory(&forecast, *bytes, memory_limit,
                                 problem->body_count > 0 ? "/bodies" : "/geometry/level", err));
    const double limit = hybem_memory_limit(memory_limit), unknowns = 3 * forecast.nodes;
    const hybem_system_size size = {
        unknowns, far_points(&forecast, &problem->scheme) * forecast.nodes, 0, sets};
    const hybem_solver solver = hybem_solver_resolve(problem->solver, size, limit - *bytes);
    if (solver.operator_kind == HYBEM_OPERATOR_DENSE)
        *bytes += 8 * unknowns * unknowns;
    if (*bytes > limit)
        return HYBEM_REFUSE(err, HYBEM_ERR_MEMORY, "/solver",
                            "a dense matrix of about %.0f unknowns needs %.3g GB of memory, and a "
                            "job may use %.3g GB; leave the solver open, or lower the level",
                            unknowns, 1e-9 * *bytes, 1e-9 * limit);
    /* How far refining goes is not known yet. It stops before it passes the limit. */
    if (hybem_problem_tolerance(problem) > 0)
        *bytes = min2(limit, max2(4 * *bytes, 5e8));
    return check_layout_early(problem, err);
}
