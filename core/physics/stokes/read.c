#include "physics/stokes/read.h"

#include <string.h>

#include "base/fail.h"
#include "physics/stokes/modes.h"

static hybem_status check_ambient(const hybem_problem *problem, hybem_error *err)
{
    const hybem_ambient *ambient = &problem->ambient;
    const vec3 normal = v3_unit(v3_load(problem->wall.normal)),
               point = v3_load(problem->wall.point);
    double size = 0, trace = 0, along = 0, at_wall = 0;
    HYBEM_TRY(hybem_check_vector("/ambient/velocity", ambient->velocity, err));
    for (int i = 0; i < 3; i++) {
        const vec3 row = v3_load(ambient->gradient[i]);
        HYBEM_TRY(hybem_check_vector("/ambient/gradient", row.at, err));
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

hybem_status hybem_stokes_read(const hybem_problem *problem, hybem_model *model, hybem_error *err)
{
    if (problem->capacitance || v3_norm(v3_load(problem->ambient.field)) != 0)
        return HYBEM_REFUSE(
            err, HYBEM_ERR_UNSUPPORTED, "/physics",
            "%s belongs to Laplace's equation; choose that physics, or leave it out",
            problem->capacitance ? "a capacitance" : "an ambient field");
    if (!(problem->viscosity >= 1e-30 && problem->viscosity <= 1e30))
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/viscosity",
                            "viscosity is %g; give a positive number from 1e-30 to 1e30",
                            problem->viscosity);
    HYBEM_TRY(hybem_check_vector("/wall/normal", problem->wall.normal, err));
    if (!(v3_norm(v3_load(problem->wall.point)) <= HYBEM_MAX_LENGTH))
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/wall/point",
                            "the wall is too far away; keep it within %g of the origin",
                            HYBEM_MAX_LENGTH);
    model->matrix = problem->resistance;
    model->coefficient = problem->viscosity;
    model->wall = problem->wall;
    model->ambient.constant = v3_load(problem->ambient.velocity);
    for (int i = 0; i < 3; i++)
        model->ambient.gradient.row[i] = v3_load(problem->ambient.gradient[i]);
    return check_ambient(problem, err);
}

hybem_status hybem_stokes_read_body(const hybem_boundary *boundary, hybem_model *model,
                                    hybem_model_body *body, hybem_error *err)
{
    static const hybem_condition_kind kinds[] = {[HYBEM_BOUNDARY_RIGID] = HYBEM_DIRICHLET,
                                                 [HYBEM_BOUNDARY_POINT_FORCE] = HYBEM_POINT_SOURCE,
                                                 [HYBEM_BOUNDARY_FREE] = HYBEM_FREE,
                                                 [HYBEM_BOUNDARY_TRACTION] = HYBEM_NEUMANN,
                                                 [HYBEM_BOUNDARY_REGIONS] = HYBEM_REGIONS_ONLY};
    if ((size_t)boundary->kind >= sizeof kinds / sizeof *kinds ||
        hybem_is_given(&boundary->value) || hybem_is_given(&boundary->flux))
        return HYBEM_REFUSE(err, HYBEM_ERR_UNSUPPORTED, "/boundary",
                            "this boundary belongs to another physics; give a velocity, a "
                            "force or a traction");
    body->kind = kinds[boundary->kind];
    body->motion =
        hybem_rigid_motion(v3_load(boundary->velocity), v3_load(boundary->angular_velocity));
    /* The gradient of a rotation has each component twice. */
    body->load =
        hybem_rigid_motion(v3_load(boundary->force), v3_scale(0.5, v3_load(boundary->torque)));
    body->given = body->kind == HYBEM_NEUMANN ? boundary->traction : boundary->slip;
    memcpy(body->formula, boundary->velocity_formula, sizeof body->formula);
    const bool point = body->kind == HYBEM_POINT_SOURCE;
    if (point) {
        model->source.position = v3_load(boundary->position);
        model->source.strength =
            v3_scale(1 / (8 * HYBEM_PI * model->coefficient), v3_load(boundary->force));
    }
    HYBEM_TRY(hybem_check_vector(point ? "/boundary/point_force/force" : "/boundary/force",
                                 boundary->force, err));
    HYBEM_TRY(hybem_check_vector("/boundary/torque", boundary->torque, err));
    HYBEM_TRY(hybem_check_vector("/boundary/slip", boundary->slip.constant, err));
    HYBEM_TRY(hybem_check_vector("/boundary/traction", boundary->traction.constant, err));
    HYBEM_TRY(hybem_check_vector("/boundary/velocity", boundary->velocity, err));
    return hybem_check_vector("/boundary/angular_velocity", boundary->angular_velocity, err);
}
