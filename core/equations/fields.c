#include "equations/fields.h"

#include <string.h>

#include "base/fail.h"

hybem_linear_field hybem_motion_of(const hybem_fields *fields, int rhs, int body)
{
    const hybem_physics *physics = fields->setup->physics;
    const hybem_body *own = &fields->setup->mesh->bodies[body];
    const hybem_linear_field of_arm = hybem_linear_combination(
        physics->basis, hybem_state_of(fields, rhs, body)->motion, physics->modes);
    return hybem_linear_rebased(of_arm, hybem_arm(own, v3(0, 0, 0)), 1 / own->size);
}

vec3 hybem_flux_at(const hybem_fields *fields, int rhs, const hybem_host *point,
                   const hybem_frame *frame)
{
    const hybem_setup *setup = fields->setup;
    const hybem_mesh *mesh = setup->mesh;
    vec3 flux = {0};
    hybem_space_evaluate(setup->space, point, frame, fields->fluxes + rhs * setup->field_size,
                         setup->physics->components, flux.at);
    const double level =
        fields->levels[(size_t)rhs * mesh->components + mesh->elements[point->element].component];
    return level == 0 ? flux : v3_step(flux, -level, v3_unit(hybem_frame_area(frame)));
}

static vec3 dipole_formula_at(const hybem_setup *setup, int e, const hybem_frame *frame)
{
    return hybem_given_at(&setup->conditions, setup->mesh, setup->regions[e],
                          (hybem_spot){e, frame->x, v3_unit(hybem_frame_area(frame))});
}

vec3 hybem_dipole_field_at(const hybem_fields *fields, const hybem_host *point,
                           const hybem_frame *frame)
{
    const hybem_setup *setup = fields->setup;
    vec3 dipole = {0};
    if (!setup->has_dipoles[point->element])
        return dipole;
    if (!fields->dipoles)
        return dipole_formula_at(setup, point->element, frame);
    hybem_space_evaluate(&setup->plain, point, frame, fields->dipoles, setup->physics->components,
                         dipole.at);
    return dipole;
}

vec3 hybem_dipole_at(const hybem_fields *fields, const hybem_host *point, const hybem_frame *frame)
{
    return hybem_dipole_is_formula(fields->setup, point->element)
               ? dipole_formula_at(fields->setup, point->element, frame)
               : hybem_dipole_field_at(fields, point, frame);
}

/* A floating container's motion is only the multiplier of the equation for its mean. */
static hybem_linear_field reported_motion(const hybem_fields *fields, int element)
{
    const int b = fields->setup->mesh->elements[element].body;
    return fields->setup->floating && b == fields->setup->model->container
               ? (hybem_linear_field){0}
               : hybem_motion_of(fields, 0, b);
}

vec3 hybem_value_at(const hybem_fields *fields, const hybem_host *point, const hybem_frame *frame)
{
    const hybem_linear_field motion = reported_motion(fields, point->element);
    return v3_add(hybem_dipole_at(fields, point, frame), hybem_linear_at(&motion, frame->x));
}

/* Of the central differences: the cube root of the rounding error; and more round a pole, where
 * the lengths are short. */
static const double difference_step = 1e-5, polar_step = 4e-4;
/* In an element's coordinates: the zone round a pole, and the nearest that a slope is taken to it.
 */
static const double pole_zone = 0.1, pole_distance = 2e-4;

/* A field need not have one value at a pole, and that spread would give it an infinite slope. So
 * beside the collapsed side `pole`, or -1, this is w less its value there on the same meridian. */
static vec3 dipole_from_pole(const hybem_fields *fields, hybem_host point, int pole)
{
    const hybem_element *element = &fields->setup->mesh->elements[point.element];
    const hybem_frame frame = hybem_element_frame(element, point.at);
    const vec3 dipole = hybem_dipole_at(fields, &point, &frame);
    if (pole < 0 || hybem_dipole_is_formula(fields->setup, point.element))
        return dipole;
    point.at[hybem_side_axis(pole)] = hybem_side_level(pole);
    return v3_sub(dipole, hybem_dipole_field_at(fields, &point, &frame));
}

static mat3 differences(const hybem_fields *fields, hybem_host point, int pole)
{
    const hybem_frame middle =
        hybem_element_frame(&fields->setup->mesh->elements[point.element], point.at);
    const vec3 normal = hybem_frame_area(&middle);
    mat3 gradient = {0};
    for (int k = 0; k < 4; k++) {
        const vec3 dual = v3_cross(middle.tangent[1 - k / 2], normal);
        const double step =
            pole >= 0 && k / 2 != hybem_side_axis(pole) ? polar_step : difference_step;
        hybem_host beside = point;
        beside.at[k / 2] += k % 2 ? step : -step;
        const vec3 slope =
            v3_scale((k == 1 || k == 2 ? 1 : -1) / (2 * step * v3_dot(normal, normal)),
                     dipole_from_pole(fields, beside, pole));
        for (int i = 0; i < 3; i++)
            gradient.row[i] = v3_step(gradient.row[i], slope.at[i], dual);
    }
    return gradient;
}

/* The gradient of w along the surface. At a pole it is extrapolated from two points beside it. */
static mat3 dipole_gradient(const hybem_fields *fields, hybem_host point)
{
    const hybem_element *element = &fields->setup->mesh->elements[point.element];
    int pole = -1;
    for (int side = 0; side < 4; side++) {
        double *at = &point.at[hybem_side_axis(side)];
        if (element->graded >> side & 1)
            *at = clamp(*at, -1 + 2 * difference_step, 1 - 2 * difference_step);
        if (element->collapsed >> side & 1 && fabs(*at - hybem_side_level(side)) < pole_zone)
            pole = side;
    }
    const double share =
        pole < 0 ? 1
                 : fabs(point.at[hybem_side_axis(pole)] - hybem_side_level(pole)) / pole_distance;
    if (share >= 1)
        return differences(fields, point, pole);
    mat3 beside[2];
    for (int k = 0; k < 2; k++) {
        point.at[hybem_side_axis(pole)] = hybem_side_level(pole) * (1 - (k + 1) * pole_distance);
        beside[k] = differences(fields, point, pole);
    }
    for (int i = 0; i < 3; i++)
        beside[0].row[i] =
            v3_step(beside[0].row[i], share - 1, v3_sub(beside[1].row[i], beside[0].row[i]));
    return beside[0];
}

/* The modes add nothing to it. */
vec3 hybem_auxiliary_at(const hybem_fields *fields, const hybem_host *point,
                        const hybem_frame *frame)
{
    const hybem_setup *setup = fields->setup;
    const mat3 gradient =
        setup->has_dipoles[point->element] ? dipole_gradient(fields, *point) : (mat3){0};
    return v3_step(v3(setup->conditions.datum, 0, 0), setup->model->coefficient,
                   setup->physics->auxiliary(hybem_flux_at(fields, 0, point, frame),
                                             v3_unit(hybem_frame_area(frame)), &gradient));
}

static void drive_modes(hybem_fields *fields)
{
    const hybem_setup *setup = fields->setup;
    const int modes = setup->physics->modes;
    for (int rhs = 0; rhs < setup->rhs_count; rhs++)
        if (rhs < modes * hybem_driven_count(setup->model))
            hybem_state_of(fields, rhs, hybem_driven_body(setup->model, rhs / modes))
                ->motion[rhs % modes] = 1;
        else
            fields->backgrounds[rhs] = hybem_linear_rebased(setup->physics->basis[rhs], v3(0, 0, 0),
                                                            -1 / setup->mesh->bodies->size);
}

static void drive_as_given(hybem_fields *fields, int b)
{
    const hybem_model *model = fields->setup->model;
    const hybem_model_body *given = &model->bodies[b];
    const hybem_body *body = &fields->setup->mesh->bodies[b];
    const hybem_linear_field motion = hybem_linear_of_arm(given->motion, body);
    hybem_body_state *state = hybem_state_of(fields, 0, b);
    for (int m = 0; m < model->physics->modes; m++) {
        const hybem_linear_field *mode = &model->physics->basis[m];
        const hybem_linear_field about_center =
            hybem_linear_rebased(*mode, hybem_arm(body, body->pivot), 1 / body->size);
        if (given->kind == HYBEM_FREE)
            state->push[m] = hybem_linear_dot(&given->load, &about_center) / model->coefficient;
        else if (given->kind == HYBEM_DIRICHLET && given->region_count == 0)
            state->motion[m] = hybem_linear_dot(&motion, mode) / hybem_linear_dot(mode, mode);
    }
}

hybem_status hybem_fields_init(hybem_fields *fields, const hybem_setup *setup, hybem_error *err)
{
    const hybem_model *model = setup->model;
    const size_t rhs_count = (size_t)setup->rhs_count;
    *fields = (hybem_fields){.setup = setup};
    if (!HYBEM_NEW(fields->backgrounds, rhs_count) ||
        !HYBEM_NEW(fields->states, rhs_count * model->body_count) ||
        !HYBEM_NEW(fields->fluxes, rhs_count * setup->field_size) ||
        !HYBEM_NEW(fields->levels, rhs_count * setup->mesh->components) ||
        (setup->data && !HYBEM_NEW(fields->dipoles, setup->field_size)))
        return HYBEM_NO_MEMORY(err);
    if (model->matrix) {
        drive_modes(fields);
        return HYBEM_OK;
    }
    for (int b = 0; b < model->body_count; b++)
        drive_as_given(fields, b);
    *fields->backgrounds = model->container < 0 ? setup->conditions.ambient
                                                : hybem_motion_of(fields, 0, model->container);
    if (setup->data) {
        memcpy(fields->fluxes, setup->given_fluxes, setup->field_size * sizeof(double));
        memcpy(fields->dipoles, setup->given_dipoles, setup->field_size * sizeof(double));
    }
    return HYBEM_OK;
}

void hybem_fields_free(hybem_fields *fields)
{
    HYBEM_FREE_ALL(fields->backgrounds, fields->states, fields->fluxes, fields->dipoles,
                   fields->levels);
}
