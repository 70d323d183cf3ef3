#include "stokes/check.h"

#include <string.h>

#include "base/fail.h"
#include "solvers/bordered.h"
#include "stokes/locate.h"

hybem_problem hybem_problem_default(void)
{
    return (hybem_problem){.geometry = hybem_geometry_default(),
                           .viscosity = 1,
                           .scheme = {.name = HYBEM_SCHEME_AUTO, .n0 = 3}};
}

double hybem_problem_tolerance(const hybem_problem *problem)
{
    const bool open = problem->geometry.level < 0 && problem->geometry.degree == 0;
    return problem->tolerance == 0 && open ? HYBEM_DEFAULT_TOLERANCE : problem->tolerance;
}

bool hybem_problem_uses_panels(const hybem_problem *problem)
{
    return hybem_problem_tolerance(problem) > 0 && problem->scheme.name == HYBEM_SCHEME_AUTO;
}

hybem_geometry hybem_starting_geometry(const hybem_problem *problem)
{
    hybem_geometry geometry = problem->geometry;
    const bool round =
        geometry.shape == HYBEM_SHAPE_SPHERE || geometry.shape == HYBEM_SHAPE_ELLIPSOID;
    if (hybem_problem_tolerance(problem) > 0 && round && geometry.patches == 6)
        geometry.patches = 0;
    /* A panel's degree is the field's alone, so it may be below the surface's. */
    if (hybem_problem_uses_panels(problem) && geometry.degree > 0 &&
        geometry.degree <= HYBEM_MAX_DEGREE)
        geometry.degree = 0;
    if (geometry.level == -1)
        geometry.level = 0;
    return geometry;
}

hybem_status hybem_problem_forecast(const hybem_problem *problem, hybem_forecast *forecast,
                                    hybem_error *err)
{
    const hybem_geometry geometry = hybem_starting_geometry(problem);
    HYBEM_TRY(hybem_geometry_forecast(&geometry, forecast, err));
    if (hybem_problem_uses_panels(problem)) {
        /* About 100 nodes are the least that give three digits on a smooth body. */
        const double few = hybem_problem_tolerance(problem) >= 1e-3 ? 100 : 200;
        const int start =
            forecast->elements > 200 ? 1 : (int)clamp(sqrt(few / forecast->elements) - 1, 2, 4);
        forecast->degree = problem->geometry.degree > 0 ? problem->geometry.degree : start;
        forecast->nodes = forecast->elements * pow(forecast->degree + 1, 2);
    }
    return HYBEM_OK;
}

hybem_mesh_size hybem_problem_size(const hybem_problem *problem)
{
    hybem_forecast forecast;
    hybem_error err = {0};
    if (hybem_problem_forecast(problem, &forecast, &err) != HYBEM_OK)
        return (hybem_mesh_size){0};
    return (hybem_mesh_size){forecast.elements, forecast.nodes, 3 * forecast.nodes};
}

/* Raising degrees lengthens the near rows in step with the nodes; cutting panels, less so. */
double hybem_step_bytes(double nodes, const hybem_solution *before)
{
    const double row =
        before ? before->traction.near_entries * nodes / pow(before->body.space.count, 2) : 1000;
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

double hybem_solve_bytes(const hybem_forecast *forecast, const hybem_scheme *scheme)
{
    /* A near row reaches some elements each way; the preconditioner and 200 Krylov vectors follow.
     */
    const double per_side = sqrt(forecast->nodes / forecast->elements);
    const double reach = scheme->name == HYBEM_SCHEME_AUTO ? 14 : 3;
    const double row = min2(forecast->nodes, pow(reach * per_side + forecast->degree, 2));
    return hybem_mesh_bytes(forecast, scheme) + forecast->nodes * (52 * row + 10000 + 4800);
}

hybem_status hybem_check_memory(const hybem_forecast *forecast, double bytes, double limit,
                                hybem_error *err)
{
    limit = hybem_memory_limit(limit);
    if (bytes <= limit && forecast->nodes < 1e8)
        return HYBEM_OK;
    return HYBEM_REFUSE(
        err, HYBEM_ERR_MEMORY, "/geometry/level",
        "%.0f elements of degree %d need about %.3g GB of memory, and a job may use "
        "%.3g GB; lower the level (each one less needs a quarter), the degree or n0",
        forecast->elements, forecast->degree, 1e-9 * bytes, 1e-9 * limit);
}

hybem_status hybem_check_point_force(const hybem_problem *problem, const hybem_space *space,
                                     hybem_error *err)
{
    if (problem->boundary.kind != HYBEM_BOUNDARY_POINT_FORCE)
        return HYBEM_OK;
    const hybem_mesh *mesh = space->mesh;
    const vec3 position = v3_load(problem->boundary.position);
    const hybem_target target = {.x = hybem_from_world(&mesh->placement, position)};
    hybem_far locator;
    hybem_place place;
    hybem_status status = hybem_locator_init(&locator, space, err);
    if (status == HYBEM_OK)
        status = hybem_locate(&locator, &target, 1, &place, (hybem_stage){0}, err);
    hybem_far_free(&locator);
    if (status != HYBEM_OK)
        return status;
    const bool touching = place.distance < 1e-7 * mesh->size;
    if (place.location == HYBEM_IN_BODY && !touching)
        return HYBEM_OK;
    return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/boundary/point_force/position",
                        "the point force at (%g, %g, %g) is %s; put it inside the body", position.x,
                        position.y, position.z, touching ? "on the surface" : "in the fluid");
}

/* Built-in shapes are tried on their coarsest exact mesh, which costs next to nothing. */
static hybem_status check_point_force_early(const hybem_problem *problem, hybem_error *err)
{
    hybem_geometry coarse = problem->geometry;
    if (problem->boundary.kind != HYBEM_BOUNDARY_POINT_FORCE || coarse.shape == HYBEM_SHAPE_SURFACE)
        return HYBEM_OK;
    coarse.patches = coarse.level = coarse.degree = 0;
    hybem_body body;
    hybem_status status = hybem_body_init(&body, &coarse, err);
    if (status == HYBEM_OK)
        status = hybem_check_point_force(problem, &body.space, err);
    hybem_body_free(&body);
    return status;
}

/* Within these bounds no square overflows or underflows. */
static hybem_status check_vector(const char *field, const double *vector, hybem_error *err)
{
    const double largest = max2(fabs(vector[0]), max2(fabs(vector[1]), fabs(vector[2])));
    if (v3_finite(v3_load(vector)) && (largest == 0 || (largest >= 1e-40 && largest <= 1e40)))
        return HYBEM_OK;
    return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, field,
                        "%s has the size %g; use units in which that is 0, or from 1e-40 to 1e40",
                        strrchr(field, '/') + 1, largest);
}

static hybem_status check_physics(const hybem_problem *problem, hybem_error *err)
{
    const hybem_boundary *boundary = &problem->boundary;
    if (!(problem->viscosity >= 1e-30 && problem->viscosity <= 1e30))
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/viscosity",
                            "viscosity is %g; give a positive number from 1e-30 to 1e30",
                            problem->viscosity);
    if (problem->resistance && (problem->probe_count > 0 || boundary->kind != HYBEM_BOUNDARY_RIGID))
        return HYBEM_REFUSE(
            err, HYBEM_ERR_UNSUPPORTED, "",
            "a resistance has no single flow; leave out the probes and the point force");
    for (int k = 0; k < problem->probe_count; k++)
        if (!(v3_norm(v3_load(problem->probes + 3 * (size_t)k)) <= HYBEM_MAX_LENGTH)) {
            char field[32];
            snprintf(field, sizeof field, "/probes/%d", k);
            return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, field,
                                "probe %d is too far away; keep it within %g of the origin", k,
                                HYBEM_MAX_LENGTH);
        }
    if (boundary->kind == HYBEM_BOUNDARY_POINT_FORCE)
        return check_vector("/boundary/point_force/force", boundary->force, err);
    HYBEM_TRY(check_vector("/boundary/velocity", boundary->velocity, err));
    return check_vector("/boundary/angular_velocity", boundary->angular_velocity, err);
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
    HYBEM_TRY(hybem_problem_forecast(problem, &forecast, err));
    if (forecast.defect)
        return HYBEM_REFUSE(err, HYBEM_ERR_GEOMETRY, "/geometry",
                            "a solve needs a closed surface, but %s", forecast.defect);
    HYBEM_TRY(hybem_scheme_check(&problem->scheme, err));
    HYBEM_TRY(hybem_solver_check(&problem->solver, err));
    HYBEM_TRY(check_physics(problem, err));
    *bytes = hybem_solve_bytes(&forecast, &problem->scheme);
    HYBEM_TRY(hybem_check_memory(&forecast, *bytes, memory_limit, err));
    const double limit = hybem_memory_limit(memory_limit), unknowns = 3 * forecast.nodes;
    const hybem_system_size size = {unknowns,
                                    far_points(&forecast, &problem->scheme) * forecast.nodes, 0,
                                    problem->resistance ? HYBEM_MODES : 1};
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
    return check_point_force_early(problem, err);
}
