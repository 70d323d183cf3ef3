#include "stokes/check.h"

#include <string.h>

#include "base/fail.h"
#include "solvers/bordered.h"
#include "stokes/locate.h"

hybem_problem hybem_problem_default(void)
{
    return (hybem_problem){.geometry = hybem_geometry_default(),
                           .viscosity = 1,
                           .scheme = {.name = HYBEM_SCHEME_DGR, .n0 = 3}};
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
    HYBEM_TRY(hybem_geometry_forecast(&problem->geometry, &forecast, err));
    if (forecast.defect)
        return HYBEM_REFUSE(err, HYBEM_ERR_GEOMETRY, "/geometry",
                            "a solve needs a closed surface, but %s", forecast.defect);
    HYBEM_TRY(hybem_scheme_check(&problem->scheme, err));
    HYBEM_TRY(hybem_solver_check(&problem->solver, err));
    HYBEM_TRY(check_physics(problem, err));
    *bytes = hybem_solve_bytes(&forecast, &problem->scheme);
    HYBEM_TRY(hybem_check_memory(&forecast, *bytes, memory_limit, err));
    const double limit = hybem_memory_limit(memory_limit), unknowns = 3 * forecast.nodes;
    const hybem_solver solver = hybem_solver_resolve(
        problem->solver, unknowns, far_points(&forecast, &problem->scheme) * forecast.nodes,
        limit - *bytes);
    if (solver.operator_kind == HYBEM_OPERATOR_DENSE)
        *bytes += 8 * unknowns * unknowns;
    if (*bytes > limit)
        return HYBEM_REFUSE(err, HYBEM_ERR_MEMORY, "/solver",
                            "a dense matrix of about %.0f unknowns needs %.3g GB of memory, and a "
                            "job may use %.3g GB; leave the solver open, or lower the level",
                            unknowns, 1e-9 * *bytes, 1e-9 * limit);
    return check_point_force_early(problem, err);
}
