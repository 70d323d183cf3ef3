#include "physics/stokes/check.h"

#include "base/fail.h"
#include "physics/stokes/validate.h"
#include "solvers/bordered.h"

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
static hybem_status check_layout_early(const hybem_problem *problem, double *narrowest,
                                       hybem_error *err)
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
    return plain ? HYBEM_OK : hybem_layout_check(&coarse, narrowest, err);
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
    HYBEM_TRY(hybem_problem_validate(problem, err));
    *bytes = hybem_solve_bytes(&forecast, problem);
    HYBEM_TRY(hybem_check_memory(&forecast, *bytes, memory_limit,
                                 problem->body_count > 0 ? "/bodies" : "/geometry/level", err));
    const double limit = hybem_memory_limit(memory_limit);
    *bytes += hybem_matrix_bytes(&forecast, problem, limit - *bytes);
    if (*bytes > limit)
        return HYBEM_REFUSE(err, HYBEM_ERR_MEMORY, "/solver",
                            "a dense matrix of about %.0f unknowns needs %.3g GB of memory, and a "
                            "job may use %.3g GB; leave the solver open, or lower the level",
                            3 * forecast.nodes, 1e-9 * *bytes, 1e-9 * limit);
    double narrowest = 1;
    HYBEM_TRY(check_layout_early(problem, &narrowest, err));
    /* Refining stops before it passes the limit. */
    if (hybem_problem_tolerance(problem) > 0)
        *bytes = clamp(hybem_refining_bytes(problem, narrowest), *bytes, limit);
    return HYBEM_OK;
}
