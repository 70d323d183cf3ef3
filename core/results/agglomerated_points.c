#include "results/agglomerated_points.h"

#include "base/fail.h"
#include "discretisation/agglomerated_mesh.h"
#include "equations/agglomerated/levels.h"

enum { AT_ONCE = 1 << 17 };

void hybem_agglomerated_points_locate(const hybem_setup *setup, const double *points, size_t count,
                                      hybem_point_values *out)
{
    const vec3 none = v3(NAN, NAN, NAN);
#pragma omp parallel for schedule(dynamic, 64)
    for (size_t k = 0; k < count; k++) {
        int host = -1;
        const hybem_location location = hybem_agglomerated_location(
            setup->space->agglomeration, setup->mesh,
            hybem_from_world(&setup->mesh->placement, v3_load(points + 3 * k)), &host);
        out[k] =
            (hybem_point_values){location, {none, none}, {NAN, NAN}, {.element = host}, host >= 0};
    }
}

static vec3 field_at(const hybem_fields *fields, hybem_field_kind kind, vec3 x, vec3 layer)
{
    const hybem_setup *setup = fields->setup;
    const hybem_model *model = setup->model;
    if (kind == HYBEM_PRIMARY)
        return v3_add(layer, hybem_background_at(fields, 0, x));
    const vec3 far_away =
        model->physics->auxiliary(v3(0, 0, 0), v3(0, 0, 0), &fields->backgrounds->gradient);
    layer.x += model->container < 0
                   ? 0
                   : fields->levels[setup->mesh->bodies[model->container].first_component];
    return v3_scale(model->coefficient, v3_add(layer, far_away));
}

/* `outside` and `layers` have room for each point. */
static hybem_status evaluate_some(const hybem_fields *fields, double tolerance,
                                  const double *points, int count, hybem_point_values *out,
                                  vec3 *outside, vec3 *layers, hybem_stage stage, hybem_error *err)
{
    const hybem_mesh *mesh = fields->setup->mesh;
    int found = 0;
    hybem_agglomerated_points_locate(fields->setup, points, (size_t)count, out);
    for (int k = 0; k < count; k++) {
        const vec3 x = hybem_from_world(&mesh->placement, v3_load(points + 3 * (size_t)k));
        if (out[k].location == HYBEM_IN_MEDIUM)
            outside[found++] = x;
        if (out[k].location == HYBEM_ON_SURFACE) {
            const hybem_linear_field motion =
                hybem_motion_of(fields, 0, mesh->elements[out[k].host.element].body);
            out[k].values[HYBEM_PRIMARY] = hybem_linear_at(&motion, x);
        }
    }
    for (int kind = 0; kind < 2; kind++) {
        HYBEM_TRY(hybem_agglomerated_layer_at(
            fields, (hybem_field_kind)kind, 1, tolerance, outside, found, layers,
            hybem_stage_part(stage, NULL, kind / 2.0, (kind + 1) / 2.0), err));
        for (int k = 0, next = 0; k < count; next += out[k++].location == HYBEM_IN_MEDIUM)
            if (out[k].location == HYBEM_IN_MEDIUM)
                out[k].values[kind] =
                    field_at(fields, (hybem_field_kind)kind, outside[next], layers[next]);
    }
    return HYBEM_OK;
}

hybem_status hybem_agglomerated_points_evaluate(const hybem_fields *fields, double tolerance,
                                                const double *points, size_t count,
                                                hybem_point_values *out, hybem_stage stage,
                                                hybem_error *err)
{
    const size_t most = count < AT_ONCE ? count : AT_ONCE;
    vec3 *room = NULL;
    hybem_status status = HYBEM_NEW(room, 2 * most) ? HYBEM_OK : HYBEM_NO_MEMORY(err);
    for (size_t first = 0; status == HYBEM_OK && first < count; first += most) {
        const size_t last = count - first < most ? count : first + most;
        status = evaluate_some(
            fields, tolerance, points + 3 * first, (int)(last - first), out + first, room,
            room + most, hybem_stage_part(stage, NULL, (double)first / count, (double)last / count),
            err);
    }
    free(room);
    return status;
}
