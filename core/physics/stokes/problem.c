#include "physics/stokes/problem.h"

#include <stdio.h>

#include "base/fail.h"
#include "physics/stokes/exact.h"

hybem_problem hybem_problem_default(void)
{
    return (hybem_problem){.geometry = hybem_geometry_default(),
                           .viscosity = 1,
                           .scheme = {.name = HYBEM_SCHEME_AUTO, .n0 = 3}};
}

hybem_status hybem_of_body(bool listed, int body, hybem_status status, hybem_error *err)
{
    if (status == HYBEM_OK || !listed || !err)
        return status;
    const hybem_error own = *err;
    char field[sizeof own.field + 32];
    snprintf(field, sizeof field, "/bodies/%d%s", body, own.field);
    return HYBEM_REFUSE(err, status, field, "body %d: %s", body, own.message);
}

bool hybem_boundary_varies(const hybem_boundary *boundary)
{
    if (boundary->kind != HYBEM_BOUNDARY_RIGID && boundary->kind != HYBEM_BOUNDARY_FREE)
        return true;
    return boundary->region_count > 0 || hybem_has_formula(boundary->velocity_formula) ||
           hybem_has_formula(boundary->slip.formula) ||
           v3_norm(v3_load(boundary->slip.constant)) != 0;
}

bool hybem_problem_is_lone(const hybem_problem *problem)
{
    return hybem_body_count(problem) == 1 && !hybem_body_at(problem, 0).container &&
           v3_norm(v3_load(problem->wall.normal)) == 0;
}

bool hybem_ambient_exists(const hybem_ambient *ambient)
{
    double size = v3_norm(v3_load(ambient->velocity));
    for (int i = 0; i < 3; i++)
        size += v3_norm(v3_load(ambient->gradient[i]));
    return size != 0;
}

double hybem_problem_tolerance(const hybem_problem *problem)
{
    bool open = false;
    for (int b = 0; b < hybem_body_count(problem) && !open; b++) {
        const hybem_geometry geometry = hybem_body_at(problem, b).geometry;
        open = geometry.level < 0 && geometry.degree == 0;
    }
    return problem->tolerance == 0 && open ? HYBEM_DEFAULT_TOLERANCE : problem->tolerance;
}

bool hybem_problem_uses_panels(const hybem_problem *problem)
{
    for (int b = 0; b < hybem_body_count(problem); b++) {
        const hybem_boundary boundary = hybem_body_at(problem, b).boundary;
        if (boundary.kind != HYBEM_BOUNDARY_POINT_FORCE && hybem_boundary_varies(&boundary))
            return true;
    }
    return hybem_problem_tolerance(problem) > 0 && problem->scheme.name == HYBEM_SCHEME_AUTO;
}

hybem_geometry hybem_starting_geometry(const hybem_problem *problem, int body, bool panels)
{
    hybem_geometry geometry = hybem_body_at(problem, body).geometry;
    const bool round =
        geometry.shape == HYBEM_SHAPE_SPHERE || geometry.shape == HYBEM_SHAPE_ELLIPSOID;
    if (round && geometry.patches == 6 && hybem_problem_tolerance(problem) > 0)
        geometry.patches = 0;
    const hybem_boundary boundary = hybem_body_at(problem, body).boundary;
    if (round && geometry.patches == 0 && hybem_borders_are_parallels(&geometry, &boundary))
        geometry.patches = 1;
    /* A panel's degree is the field's alone, so it may be below the surface's. */
    if (panels && geometry.degree > 0 && geometry.degree <= HYBEM_MAX_DEGREE)
        geometry.degree = 0;
    if (geometry.level == -1)
        geometry.level = 0;
    return geometry;
}

/* About 100 nodes are the least that give three digits on a smooth body, which pays where there are
 * many. A step at most doubles the degree, so many digits need a higher start. */
int hybem_starting_degree(const hybem_problem *problem, const hybem_forecast *surface)
{
    const double tolerance = hybem_problem_tolerance(problem);
    if (surface->elements >= 4000 && surface->degree == 1 && tolerance >= 1e-3)
        return 0;
    if (surface->elements > 200)
        return 1;
    const double nodes = tolerance >= 1e-3 && problem->body_count > 1 ? 100 : 200;
    const int wanted = (int)clamp(sqrt(nodes / surface->elements) - 1, 2, 4) +
                       (tolerance < 1e-7 && surface->elements <= 8);
    const double allowed = problem->solver.max_unknowns / (3.0 * hybem_body_count(problem));
    return allowed > 0 ? (int)clamp(sqrt(allowed / surface->elements) - 1, 2, wanted) : wanted;
}

hybem_status hybem_body_forecast(const hybem_problem *problem, int body, bool panels,
                                 hybem_forecast *forecast, hybem_error *err)
{
    const hybem_geometry geometry = hybem_starting_geometry(problem, body, panels);
    HYBEM_TRY(hybem_of_body(problem->body_count, body,
                            hybem_geometry_forecast(&geometry, forecast, err), err));
    if (!panels)
        return HYBEM_OK;
    const int asked = hybem_body_at(problem, body).geometry.degree;
    if (asked > 0)
        forecast->degree = asked;
    else if (hybem_problem_tolerance(problem) > 0)
        forecast->degree = hybem_starting_degree(problem, forecast);
    forecast->nodes = forecast->elements * pow(forecast->degree + 1, 2);
    return HYBEM_OK;
}

hybem_status hybem_problem_forecast(const hybem_problem *problem, hybem_forecast *forecast,
                                    hybem_error *err)
{
    const bool panels = hybem_problem_uses_panels(problem);
    *forecast = (hybem_forecast){0};
    for (int b = 0; b < hybem_body_count(problem); b++) {
        hybem_forecast own;
        HYBEM_TRY(hybem_body_forecast(problem, b, panels, &own, err));
        forecast->elements += own.elements;
        forecast->nodes += own.nodes;
        forecast->degree = max_int(forecast->degree, own.degree);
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
