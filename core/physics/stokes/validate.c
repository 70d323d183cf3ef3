#include "physics/stokes/validate.h"

#include <stdio.h>
#include <string.h>

#include "base/fail.h"
#include "physics/stokes/problem.h"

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

static hybem_status check_boundary(const hybem_problem *problem, const hybem_problem_body *body,
                                   hybem_error *err)
{
    const hybem_boundary *boundary = &body->boundary;
    const bool point = boundary->kind == HYBEM_BOUNDARY_POINT_FORCE,
               is_free = boundary->kind == HYBEM_BOUNDARY_FREE;
    if (problem->resistance && (is_free || hybem_boundary_varies(boundary)))
        return HYBEM_REFUSE(err, HYBEM_ERR_UNSUPPORTED, "/boundary",
                            "a resistance has no single flow; leave out the boundary");
    if (point && (!hybem_problem_is_lone(problem) || hybem_ambient_exists(&problem->ambient)))
        return HYBEM_REFUSE(
            err, HYBEM_ERR_UNSUPPORTED, "/boundary/point_force",
            "a point force gives an exact flow only for a body alone in still, open fluid; "
            "give its velocity as a formula instead");
    if (is_free && body->container)
        return HYBEM_REFUSE(err, HYBEM_ERR_UNSUPPORTED, "/boundary",
                            "a container cannot be free; give its velocity or its traction");
    if ((is_free || point) && boundary->region_count > 0)
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/boundary/regions",
                            "regions contradict a force; leave out one of the two");
    HYBEM_TRY(check_vector(point ? "/boundary/point_force/force" : "/boundary/force",
                           boundary->force, err));
    HYBEM_TRY(check_vector("/boundary/torque", boundary->torque, err));
    HYBEM_TRY(check_vector("/boundary/slip", boundary->slip.constant, err));
    HYBEM_TRY(check_vector("/boundary/traction", boundary->traction.constant, err));
    HYBEM_TRY(check_vector("/boundary/velocity", boundary->velocity, err));
    return check_vector("/boundary/angular_velocity", boundary->angular_velocity, err);
}

static hybem_status check_body(const hybem_problem *problem, int b, int *containers,
                               hybem_error *err)
{
    const hybem_problem_body body = hybem_body_at(problem, b);
    const hybem_geometry geometry = hybem_starting_geometry(problem, b, true);
    const hybem_surface_info *info =
        geometry.surface ? &geometry.surface->info : geometry.surface_info;
    hybem_forecast forecast;
    HYBEM_TRY(hybem_geometry_forecast(&geometry, &forecast, err));
    if (forecast.defect)
        return HYBEM_REFUSE(err, HYBEM_ERR_GEOMETRY, "/geometry",
                            "a solve needs a closed surface, but %s", forecast.defect);
    if (body.container && ++*containers > 1)
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/container",
                            "there is a container already; give only one");
    if (body.container && geometry.shape == HYBEM_SHAPE_SURFACE &&
        info->components + info->cavities > 1)
        return HYBEM_REFUSE(
            err, HYBEM_ERR_GEOMETRY, "/geometry",
            "a container must be one closed surface, but the file has %d; give what is "
            "inside as bodies of their own",
            info->components + info->cavities);
    return check_boundary(problem, &body, err);
}

static hybem_status check_ambient(const hybem_problem *problem, hybem_error *err)
{
    const hybem_ambient *ambient = &problem->ambient;
    const vec3 normal = v3_unit(v3_load(problem->wall.normal)),
               point = v3_load(problem->wall.point);
    double size = 0, trace = 0, along = 0, at_wall = 0;
    HYBEM_TRY(check_vector("/ambient/velocity", ambient->velocity, err));
    for (int i = 0; i < 3; i++) {
        const vec3 row = v3_load(ambient->gradient[i]);
        HYBEM_TRY(check_vector("/ambient/gradient", row.at, err));
        size += v3_norm(row);
        trace += row.at[i];
        along += v3_norm(v3_cross(row, normal));
        at_wall += fabs(ambient->velocity[i] + v3_dot(row, point)) * v3_norm(normal);
    }
    if (fabs(trace) > 1e-10 * size)
        return HYBEM_REFUSE(
            err, HYBEM_ERR_ARGUMENT, "/ambient/gradient",
            "the gradient has the trace %g, but the fluid is incompressible; make its "
            "diagonal add up to zero",
            trace);
    if (along > 1e-10 * size || at_wall > 1e-10 * size * v3_norm(point))
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/ambient",
                            "the ambient flow slips on the wall; give a shear along the wall whose "
                            "velocity is zero on it");
    return HYBEM_OK;
}

static hybem_status check_surroundings(const hybem_problem *problem, bool contained,
                                       hybem_error *err)
{
    const bool wall = v3_norm(v3_load(problem->wall.normal)) != 0,
               ambient = hybem_ambient_exists(&problem->ambient);
    HYBEM_TRY(check_vector("/wall/normal", problem->wall.normal, err));
    if (!(v3_norm(v3_load(problem->wall.point)) <= HYBEM_MAX_LENGTH))
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/wall/point",
                            "the wall is too far away; keep it within %g of the origin",
                            HYBEM_MAX_LENGTH);
    if (contained && (wall || ambient))
        return HYBEM_REFUSE(
            err, HYBEM_ERR_UNSUPPORTED, wall ? "/wall" : "/ambient",
            "nothing outside a container reaches the fluid; leave this out, and give the "
            "container a velocity instead");
    if (wall && problem->scheme.name != HYBEM_SCHEME_AUTO)
        return HYBEM_REFUSE(
            err, HYBEM_ERR_UNSUPPORTED, "/scheme/name",
            "the paper's schemes look at neighbours, and a wall has no mesh; use auto");
    if (problem->resistance && (problem->probe_count > 0 || ambient))
        return HYBEM_REFUSE(
            err, HYBEM_ERR_UNSUPPORTED, "",
            "a resistance has no single flow; leave out the probes and the ambient flow");
    if (problem->resistance && contained && problem->body_count == 1)
        return HYBEM_REFUSE(err, HYBEM_ERR_UNSUPPORTED, "/bodies",
                            "a container alone has no resistance; add a body inside it");
    return check_ambient(problem, err);
}

hybem_status hybem_problem_validate(const hybem_problem *problem, hybem_error *err)
{
    int containers = 0;
    for (int b = 0; b < hybem_body_count(problem); b++)
        HYBEM_TRY(
            hybem_of_body(problem->body_count, b, check_body(problem, b, &containers, err), err));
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
    return check_surroundings(problem, containers > 0, err);
}
