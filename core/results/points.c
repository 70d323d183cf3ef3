#include "results/points.h"

#include <string.h>

#include "base/fail.h"
#include "discretisation/locate.h"
#include "equations/layers.h"
#include "mesh/creases.h"
#include "mesh/thickness.h"
#include "results/agglomerated_points.h"

enum { LEAST_BATCH = 1 << 14 };

typedef struct {
    const hybem_fields *fields;
    const hybem_setup *setup;
    hybem_far locator;
    hybem_layers layers;
    double *dipoles; /* w, but zero where its formula is taken; NULL if that is everywhere */
    hybem_target *targets, *outside; /* all of a batch, and those in the medium */
    hybem_place *places;
    int outside_count;
    /* By hybem_field_kind: the layers' field, and then the double layer of each unit vector. */
    double *induced[2];
} evaluator;

/* Rounding in r spoils the auxiliary field as 1 / distance. So within this distance of an element,
 * the fields are interpolated between the surface and that distance, which balances the two errors.
 */
static double skin_of(const hybem_mesh *mesh, int element)
{
    const hybem_frame middle = hybem_element_frame(&mesh->elements[element], (double[]){0, 0});
    const double side = min2(v3_norm(middle.tangent[0]), v3_norm(middle.tangent[1]));
    return cbrt(1e-16 * mesh->size * side * side);
}

/* The formula of w, and then the unit vectors. */
static void dipole_densities(const void *user, int element, vec3 x, vec3 normal, double *values)
{
    const int components = ((const hybem_setup *)user)->physics->components;
    hybem_dipole_formula(user, element, x, normal, values);
    for (int k = 0; k < components * components; k++)
        values[components + k] = k % (components + 1) == 0;
}

/* A smooth w comes from its formula, since its field jumps a little between panels. */
static hybem_status integrate(const evaluator *e, hybem_field_kind kind, hybem_stage stage,
                              hybem_error *err)
{
    const hybem_physics *physics = e->setup->physics;
    const hybem_function function = {1 + physics->components, dipole_densities, e->setup};
    const hybem_density densities[3] = {{1, .fields = e->fields->fluxes},
                                        {function.rhs_count, .function = &function},
                                        {1, .fields = e->dipoles}};
    const int needed = 1 + e->setup->model->varies + (e->dipoles != NULL);
    memset(e->induced[kind], 0,
           sizeof(double) * function.rhs_count * physics->single_layer[kind]->rows *
               e->outside_count);
    for (int k = 0; k < min_int(needed, 3); k++) {
        const hybem_potential potential = {
            (k ? physics->double_layer : physics->single_layer)[kind],
            densities[k],
            e->outside,
            e->outside_count,
            e->induced[kind],
            NULL};
        HYBEM_TRY(hybem_layer_add(
            k ? &e->layers.dipoles : &e->layers.fluxes, potential,
            (k ? 1 : physics->single_layer_signs[kind]) / physics->kappa,
            hybem_stage_part(stage, NULL, 1.0 * k / needed, (k + 1.0) / needed), err));
    }
    return HYBEM_OK;
}

/* The double layer of a constant is zero in the medium, or that constant in a container. Taking off
 * that of w at the nearest point, by the same rule, cancels the errors that grow as 1 / distance.
 */
static vec3 induced_at(const evaluator *e, hybem_field_kind kind, int index, vec3 nearest_dipole)
{
    const int rows = e->setup->physics->single_layer[kind]->rows;
    const size_t count = (size_t)e->outside_count;
    vec3 sum = hybem_field_get(e->induced[kind], rows, count, (size_t)index);
    for (int c = 0; c < min_int(e->setup->physics->components, 3); c++)
        sum = v3_step(
            sum, -nearest_dipole.at[c],
            hybem_field_get(e->induced[kind] + (c + 1) * count * rows, rows, count, (size_t)index));
    return sum;
}

static void combine(const evaluator *e, int index, vec3 nearest_dipole, vec3 values[2])
{
    const hybem_model *model = e->setup->model;
    const hybem_linear_field *background = e->fields->backgrounds;
    const bool enclosed = model->container >= 0 && model->bodies[model->container].varies;
    values[HYBEM_PRIMARY] = v3_step(v3_add(induced_at(e, HYBEM_PRIMARY, index, nearest_dipole),
                                           hybem_linear_at(background, e->outside[index].x)),
                                    enclosed, nearest_dipole);
    const vec3 far_away =
        model->physics->auxiliary(v3(0, 0, 0), v3(0, 0, 0), &background->gradient);
    values[HYBEM_AUXILIARY] =
        v3_step(v3(e->setup->conditions.datum, 0, 0), model->coefficient,
                v3_add(far_away, induced_at(e, HYBEM_AUXILIARY, index, nearest_dipole)));
}

static bool is_on_edge(const hybem_mesh *mesh, const hybem_place *place)
{
    const int e = place->nearest.element;
    if (hybem_body_of(mesh, e)->sheet)
        return true;
    const vec3 x = hybem_element_point(&mesh->elements[e], place->nearest.at);
    double at[2];
    for (int side = 0, other = e; side < 4; side++)
        if (hybem_element_nearest(&mesh->elements[e], side, x, at) <= mesh->tolerance &&
            hybem_side_is_sharp(mesh, e, side, &other))
            return true;
    return false;
}

static hybem_point_values placed(const hybem_mesh *mesh, const hybem_place *place)
{
    const vec3 none = v3(NAN, NAN, NAN);
    const bool on_surface = place->location == HYBEM_ON_SURFACE;
    return (hybem_point_values){place->location,
                                {none, none},
                                {NAN, NAN},
                                on_surface ? place->nearest : (hybem_host){.element = -1},
                                on_surface && is_on_edge(mesh, place)};
}

/* Where u is given, its formula is better than its field. */
static vec3 value_on_surface(const hybem_fields *fields, const hybem_host *point,
                             const hybem_frame *frame)
{
    const hybem_setup *setup = fields->setup;
    const int e = point->element;
    const vec3 value = hybem_value_at(fields, point, frame);
    if (!setup->has_dipoles[e] || setup->neumann[e])
        return value;
    const vec3 given = hybem_given_at(&setup->conditions, setup->mesh, setup->regions[e],
                                      (hybem_spot){e, frame->x, v3_unit(hybem_frame_area(frame))});
    return v3_finite(given) ? v3_add(value, v3_sub(given, hybem_dipole_at(fields, point, frame)))
                            : value;
}

/* `index` is the point's number among those in the medium. */
static void fill_point(const evaluator *e, const hybem_place *place, int index,
                       hybem_point_values *out)
{
    const hybem_mesh *mesh = e->setup->mesh;
    *out = placed(mesh, place);
    if (place->location == HYBEM_IN_BODY)
        return;
    if (place->nearest.element < 0) {
        combine(e, index, v3(0, 0, 0), out->values);
        return;
    }
    const hybem_element *element = &mesh->elements[place->nearest.element];
    hybem_host point = place->nearest;
    hybem_element_off_poles(element, place->nearest.at, point.at);
    const hybem_frame frame = hybem_element_frame(element, point.at);
    hybem_frame foot = frame;
    foot.x = hybem_element_point(element, place->nearest.at);
    double share = 0;
    if (place->location == HYBEM_IN_MEDIUM) {
        combine(e, index, hybem_dipole_at(e->fields, &place->nearest, &foot), out->values);
        share = place->distance / skin_of(mesh, place->nearest.element);
    }
    /* A sheet's flux is the sum over both its sides, and says nothing of either. */
    if (share >= 1 || (share > 0 && hybem_body_of(mesh, point.element)->sheet))
        return;
    const vec3 on_surface[2] = {value_on_surface(e->fields, &place->nearest, &foot),
                                hybem_auxiliary_at(e->fields, &point, &frame)};
    for (int kind = 0; kind < 2; kind++)
        out->values[kind] = share > 0 ? v3_step(on_surface[kind], share,
                                                v3_sub(out->values[kind], on_surface[kind]))
                                      : on_surface[kind];
}

/* Where the integrals are taken for a point in the medium: there, or farther out on the same line.
 */
static vec3 outside_skin(const hybem_mesh *mesh, const hybem_place *place, vec3 x)
{
    const double skin = place->nearest.element < 0 ? 0 : skin_of(mesh, place->nearest.element);
    if (place->distance >= skin)
        return x;
    const vec3 foot =
        hybem_element_point(&mesh->elements[place->nearest.element], place->nearest.at);
    return v3_step(foot, skin / place->distance, v3_sub(x, foot));
}

static hybem_status locate(const evaluator *e, const double *points, int count, hybem_stage stage,
                           hybem_error *err)
{
    for (int k = 0; k < count; k++)
        e->targets[k].x = hybem_from_world(&e->setup->mesh->placement, v3_load(points + 3 * k));
    return hybem_locate(&e->locator, e->targets, count, e->places, stage, err);
}

static hybem_status evaluate_batch(evaluator *e, const double *points, int count,
                                   hybem_point_values *out, hybem_stage stage, hybem_error *err)
{
    HYBEM_TRY(locate(e, points, count, hybem_stage_part(stage, NULL, 0, 0.2), err));
    e->outside_count = 0;
    for (int k = 0; k < count; k++)
        if (e->places[k].location == HYBEM_IN_MEDIUM)
            e->outside[e->outside_count++].x =
                outside_skin(e->setup->mesh, &e->places[k], e->targets[k].x);
    HYBEM_TRY(integrate(e, HYBEM_PRIMARY, hybem_stage_part(stage, NULL, 0.2, 0.6), err));
    HYBEM_TRY(integrate(e, HYBEM_AUXILIARY, hybem_stage_part(stage, NULL, 0.6, 1), err));
    for (int k = 0, index = 0; k < count; index += e->places[k++].location == HYBEM_IN_MEDIUM)
        fill_point(e, &e->places[k], index, &out[k]);
    return HYBEM_OK;
}

static bool take_dipole_field(evaluator *e)
{
    const hybem_setup *setup = e->setup;
    const double *dipoles = e->fields->dipoles;
    for (size_t i = 0; dipoles && i < setup->field_size; i++) {
        if (dipoles[i] == 0 ||
            hybem_dipole_is_formula(setup, hybem_node_element(setup, i % setup->space->count)))
            continue;
        if (!e->dipoles && !HYBEM_NEW(e->dipoles, setup->field_size))
            return false;
        e->dipoles[i] = dipoles[i];
    }
    return true;
}

static hybem_status prepare_locating(evaluator *e, size_t batch, hybem_error *err)
{
    return HYBEM_NEW(e->targets, batch) && HYBEM_NEW(e->places, batch)
               ? hybem_locator_init(&e->locator, e->setup->space, err)
               : HYBEM_NO_MEMORY(err);
}

static void free_evaluator(evaluator *e)
{
    hybem_far_free(&e->locator);
    hybem_layers_free(&e->layers);
    HYBEM_FREE_ALL(e->dipoles, e->targets, e->outside, e->places, e->induced[0], e->induced[1]);
}

static hybem_status evaluate(evaluator *e, double tolerance, const double *points, size_t count,
                             hybem_point_values *out, hybem_stage stage, hybem_error *err)
{
    HYBEM_TRY(hybem_layers_init_accurate(&e->layers, e->setup, HYBEM_WHOLE_LAYERS, tolerance, err));
    /* Each batch passes once over all sources, so it must not be much smaller than they are. */
    const size_t most = LEAST_BATCH + hybem_far_count(&e->layers.fluxes) / 2;
    const size_t batch = count < most ? count : most;
    const size_t room = 3 * batch * (1 + e->setup->physics->components);
    HYBEM_TRY(prepare_locating(e, batch, err));
    if (!take_dipole_field(e) || !HYBEM_NEW(e->outside, batch) || !HYBEM_NEW(e->induced[0], room) ||
        !HYBEM_NEW(e->induced[1], room))
        return HYBEM_NO_MEMORY(err);
    for (size_t first = 0; first < count; first += batch) {
        const size_t last = count - first < batch ? count : first + batch;
        HYBEM_TRY(evaluate_batch(
            e, points + 3 * first, (int)(last - first), out + first,
            hybem_stage_part(stage, NULL, (double)first / count, (double)last / count), err));
    }
    return HYBEM_OK;
}

hybem_status hybem_points_evaluate(const hybem_fields *fields, double tolerance,
                                   const double *points, size_t count, hybem_point_values *out,
                                   hybem_stage stage, hybem_error *err)
{
    if (count == 0)
        return HYBEM_OK;
    if (fields->setup->space->agglomeration)
        return hybem_agglomerated_points_evaluate(fields, tolerance, points, count, out, stage,
                                                  err);
    evaluator e = {fields, .setup = fields->setup};
    const hybem_status status = evaluate(&e, tolerance, points, count, out, stage, err);
    free_evaluator(&e);
    return status;
}

hybem_status hybem_probes_locate(const hybem_setup *setup, hybem_point_values *probes,
                                 hybem_error *err)
{
    const int count = setup->model->probe_count;
    if (setup->space->agglomeration)
        hybem_agglomerated_points_locate(setup, setup->model->probes, (size_t)count, probes);
    if (count == 0 || setup->space->agglomeration)
        return HYBEM_OK;
    evaluator e = {.setup = setup};
    hybem_status status = prepare_locating(&e, (size_t)count, err);
    if (status == HYBEM_OK)
        status = locate(&e, setup->model->probes, count, (hybem_stage){0}, err);
    for (int k = 0; status == HYBEM_OK && k < count; k++)
        probes[k] = placed(setup->mesh, &e.places[k]);
    free_evaluator(&e);
    return status;
}

vec3 hybem_probe_stand_in(const hybem_mesh *mesh, const double point[3], hybem_location location)
{
    /* For a point on the surface, as a share of the element's side. */
    static const double lift = 1e-3;
    const vec3 x = hybem_from_world(&mesh->placement, v3_load(point));
    hybem_place place = {.location = location};
    place.distance = hybem_mesh_nearest(mesh, x, 1e-4 * mesh->size, &place.nearest);
    if (location != HYBEM_ON_SURFACE || place.nearest.element < 0)
        return outside_skin(mesh, &place, x);
    const hybem_element *element = &mesh->elements[place.nearest.element];
    const hybem_frame middle = hybem_element_frame(element, (double[]){0, 0});
    for (int d = 0; d < 2; d++)
        place.nearest.at[d] *= 1 - 10 * lift;
    const hybem_frame foot = hybem_element_frame(element, place.nearest.at);
    const double side = min2(v3_norm(middle.tangent[0]), v3_norm(middle.tangent[1]));
    return v3_step(foot.x, lift * hybem_thickness_at(mesh, place.nearest, 1, side),
                   v3_unit(hybem_frame_area(&foot)));
}
