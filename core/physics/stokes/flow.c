#include "physics/stokes/flow.h"

#include <string.h>

#include "base/fail.h"
#include "kernels/stokes.h"
#include "mesh/thickness.h"
#include "physics/stokes/layers.h"
#include "physics/stokes/locate.h"

enum { LEAST_BATCH = 1 << 14, DOUBLE_SETS = 4 };

typedef struct {
    const hybem_solution *solution;
    hybem_far locator;
    hybem_layers layers;
    double *slips; /* the field, but zero where the formula is taken; NULL if that is everywhere */
    hybem_target *targets, *wet; /* all of a batch, and those in the fluid */
    hybem_place *places;
    int wet_count;
    /* Velocities, then pressures. */
    double *single, *dipole;
} evaluator;

/* n . grad v . n is minus the divergence of the slip along the surface, here by differences. */
double hybem_surface_pressure(const hybem_solution *solution, const hybem_host *point,
                              const hybem_frame *frame)
{
    const hybem_element *element = &solution->discretisation.mesh.elements[point->element];
    const vec3 area = hybem_frame_area(frame);
    const double step = 1e-5;
    double divergence = 0;
    for (int k = 0; k < 4 && solution->slipping[point->element]; k++) {
        hybem_host beside = *point;
        for (int side = 0; side < 4; side++)
            if ((element->collapsed | element->graded) >> side & 1)
                beside.at[hybem_side_axis(side)] =
                    clamp(beside.at[hybem_side_axis(side)], -1 + 2 * step, 1 - 2 * step);
        const hybem_frame middle = hybem_element_frame(element, beside.at);
        const vec3 normal = hybem_frame_area(&middle);
        const vec3 dual = v3_cross(middle.tangent[1 - k / 2], normal);
        beside.at[k / 2] += k % 2 ? step : -step;
        const hybem_frame moved = hybem_element_frame(element, beside.at);
        divergence += (k == 1 || k == 2 ? 1 : -1) *
                      v3_dot(dual, hybem_slip_at(solution, &beside, &moved)) /
                      (2 * step * v3_dot(normal, normal));
    }
    return solution->conditions.datum -
           solution->conditions.viscosity *
               (2 * divergence +
                v3_dot(hybem_traction_at(solution, 0, point, frame), v3_unit(area)));
}

double hybem_flow_skin(const hybem_mesh *mesh, int element)
{
    const hybem_frame middle = hybem_element_frame(&mesh->elements[element], (double[]){0, 0});
    const double side = min2(v3_norm(middle.tangent[0]), v3_norm(middle.tangent[1]));
    return cbrt(1e-16 * mesh->size * side * side);
}

/* The given slip, and the three unit vectors. */
static void dipole_densities(const void *solution, int element, vec3 x, vec3 normal, double *values)
{
    hybem_given_slip(solution, element, x, normal, values);
    for (int k = 0; k < 9; k++)
        values[3 + k] = k % 4 == 0;
}

/* A smooth slip comes from its formula, since its field jumps a little between panels. */
static hybem_status integrate(evaluator *e, hybem_stage stage, hybem_error *err)
{
    const hybem_solution *solution = e->solution;
    const hybem_function function = {DOUBLE_SETS, dipole_densities, solution};
    const hybem_density densities[3] = {{1, .fields = solution->tractions},
                                        {DOUBLE_SETS, .function = &function},
                                        {1, .fields = e->slips}};
    static const hybem_kernel *const kernels[2][2] = {
        {&hybem_stokeslet, &hybem_stokeslet_pressure},
        {&hybem_stresslet, &hybem_stresslet_pressure}};
    const size_t count = (size_t)e->wet_count;
    memset(e->single, 0, 4 * count * sizeof(double));
    memset(e->dipole, 0, 4 * count * DOUBLE_SETS * sizeof(double));
    const int needed = 2 * (1 + solution->conditions.varies + (e->slips != NULL));
    for (int k = 0; k < needed; k++) {
        double *out =
            k < 2 ? e->single + k * (3 * count) : e->dipole + k % 2 * (3 * count * DOUBLE_SETS);
        HYBEM_TRY(hybem_layer_add(
            k < 2 ? &e->layers.forces : &e->layers.slips,
            (hybem_potential){kernels[k >= 2][k % 2], densities[k / 2], e->wet, e->wet_count, out,
                              NULL},
            (k == 0 ? -1 : 1) / (8 * HYBEM_PI),
            hybem_stage_part(stage, NULL, 1.0 * k / needed, (k + 1.0) / needed), err));
    }
    return HYBEM_OK;
}

/* The double layer of a constant is zero in the fluid, or that constant in a container. Taking off
 * that of the slip at the nearest point, by the same rule, cancels the errors that grow as
 * 1/distance. */
static double dipole_part(const evaluator *e, int wet, int component, vec3 nearest_slip)
{
    const size_t count = (size_t)e->wet_count, step = component < 3 ? 3 * count : count;
    const double *values = e->dipole + (component < 3 ? component : 3 * DOUBLE_SETS) * count + wet;
    return values[0] - v3_dot(nearest_slip, v3(values[step], values[2 * step], values[3 * step]));
}

static void combine(const evaluator *e, int wet, vec3 nearest_slip, hybem_probe *probe)
{
    const hybem_conditions *conditions = &e->solution->conditions;
    const bool enclosed =
        conditions->container >= 0 && conditions->bodies[conditions->container].varies;
    double flow[4];
    for (int c = 0; c < 4; c++)
        flow[c] = e->single[c * e->wet_count + wet] + dipole_part(e, wet, c, nearest_slip);
    v3_store(probe->velocity,
             v3_step(v3_add(v3_load(flow), hybem_background_at(e->solution, 0, e->wet[wet].x)),
                     enclosed, nearest_slip));
    probe->pressure = conditions->datum + conditions->viscosity * flow[3];
}

static void fill_probe(const evaluator *e, int k, int wet, hybem_probe *probe)
{
    const hybem_solution *solution = e->solution;
    const hybem_mesh *mesh = &solution->discretisation.mesh;
    const hybem_place *place = &e->places[k];
    *probe = (hybem_probe){place->location, {NAN, NAN, NAN}, NAN, {NAN, NAN}};
    if (place->location == HYBEM_IN_BODY)
        return;
    if (place->nearest.element < 0) {
        combine(e, wet, v3(0, 0, 0), probe);
        return;
    }
    const hybem_element *element = &mesh->elements[place->nearest.element];
    hybem_host point = place->nearest;
    hybem_element_off_poles(element, place->nearest.at, point.at);
    const hybem_frame frame = hybem_element_frame(element, point.at);
    hybem_frame foot = frame;
    foot.x = hybem_element_point(element, place->nearest.at);
    const vec3 velocity = hybem_velocity_at(solution, &place->nearest, &foot);
    double share = 0;
    if (place->location == HYBEM_IN_FLUID) {
        combine(e, wet, hybem_slip_at(solution, &place->nearest, &foot), probe);
        share = place->distance / hybem_flow_skin(mesh, place->nearest.element);
    }
    if (share >= 1)
        return;
    const double pressure = hybem_surface_pressure(solution, &point, &frame);
    probe->pressure = share > 0 ? pressure + share * (probe->pressure - pressure) : pressure;
    v3_store(probe->velocity,
             share > 0 ? v3_step(velocity, share, v3_sub(v3_load(probe->velocity), velocity))
                       : velocity);
}

/* Where the integrals are taken for a point in the fluid: there, or farther out on the same line.
 */
static vec3 outside_skin(const hybem_mesh *mesh, const hybem_place *place, vec3 x)
{
    const double skin =
        place->nearest.element < 0 ? 0 : hybem_flow_skin(mesh, place->nearest.element);
    if (place->distance >= skin)
        return x;
    const vec3 foot =
        hybem_element_point(&mesh->elements[place->nearest.element], place->nearest.at);
    return v3_step(foot, skin / place->distance, v3_sub(x, foot));
}

static hybem_status evaluate_batch(evaluator *e, const double *points, int count,
                                   hybem_probe *probes, hybem_stage stage, hybem_error *err)
{
    const hybem_placement *placement = &e->solution->discretisation.mesh.placement;
    for (int k = 0; k < count; k++)
        e->targets[k].x = hybem_from_world(placement, v3_load(points + 3 * k));
    HYBEM_TRY(hybem_locate(&e->locator, e->targets, count, e->places,
                           hybem_stage_part(stage, NULL, 0, 0.2), err));
    e->wet_count = 0;
    for (int k = 0; k < count; k++)
        if (e->places[k].location == HYBEM_IN_FLUID)
            e->wet[e->wet_count++].x =
                outside_skin(&e->solution->discretisation.mesh, &e->places[k], e->targets[k].x);
    HYBEM_TRY(integrate(e, hybem_stage_part(stage, NULL, 0.2, 1), err));
    for (int k = 0, wet = 0; k < count; wet += e->places[k++].location == HYBEM_IN_FLUID)
        fill_probe(e, k, wet, &probes[k]);
    return HYBEM_OK;
}

static bool take_slip_field(evaluator *e)
{
    const hybem_solution *solution = e->solution;
    const size_t nodes = (size_t)solution->discretisation.space.count;
    for (size_t i = 0; solution->slips && i < 3 * nodes; i++) {
        const int element = solution->discretisation.space.targets[i % nodes].hosts->element;
        if (solution->slips[i] == 0 || hybem_slip_is_formula(solution, element))
            continue;
        if (!e->slips && !HYBEM_NEW(e->slips, 3 * nodes))
            return false;
        e->slips[i] = solution->slips[i];
    }
    return true;
}

static hybem_status evaluate(evaluator *e, double tolerance, const double *points, size_t count,
                             hybem_probe *probes, hybem_stage stage, hybem_error *err)
{
    const hybem_solution *solution = e->solution;
    const hybem_space *space = &solution->discretisation.space;
    HYBEM_TRY(hybem_locator_init(&e->locator, space, err));
    HYBEM_TRY(hybem_layers_init(&e->layers, solution, tolerance, err));
    /* Each batch passes once over all sources, so it must not be much smaller than they are. */
    const size_t most = LEAST_BATCH + hybem_far_count(&e->layers.forces) / 2;
    const size_t batch = count < most ? count : most;
    if (!take_slip_field(e) || !HYBEM_NEW(e->targets, batch) || !HYBEM_NEW(e->wet, batch) ||
        !HYBEM_NEW(e->places, batch) || !HYBEM_NEW(e->single, 4 * batch) ||
        !HYBEM_NEW(e->dipole, 4 * batch * DOUBLE_SETS))
        return HYBEM_NO_MEMORY(err);
    for (size_t first = 0; first < count; first += batch) {
        const size_t last = count - first < batch ? count : first + batch;
        HYBEM_TRY(evaluate_batch(
            e, points + 3 * first, (int)(last - first), probes + first,
            hybem_stage_part(stage, NULL, (double)first / count, (double)last / count), err));
    }
    return HYBEM_OK;
}

hybem_status hybem_flow_at(const hybem_solution *solution, double tolerance, const double *points,
                           size_t count, hybem_probe *probes, hybem_stage stage, hybem_error *err)
{
    if (count == 0)
        return HYBEM_OK;
    evaluator e = {.solution = solution};
    const hybem_status status = evaluate(&e, tolerance, points, count, probes, stage, err);
    hybem_far_free(&e.locator);
    hybem_layers_free(&e.layers);
    void *arrays[] = {e.slips, e.targets, e.wet, e.places, e.single, e.dipole};
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
        free(arrays[k]);
    return status;
}

hybem_status hybem_flow_locate(const hybem_solution *solution, const double *points,
                               hybem_error *err)
{
    const int count = solution->probe_count;
    if (count == 0)
        return HYBEM_OK;
    evaluator e = {.solution = solution};
    hybem_status status = HYBEM_NEW(e.targets, count) && HYBEM_NEW(e.places, count)
                              ? hybem_locator_init(&e.locator, &solution->discretisation.space, err)
                              : HYBEM_NO_MEMORY(err);
    for (int k = 0; status == HYBEM_OK && k < count; k++)
        e.targets[k].x =
            hybem_from_world(&solution->discretisation.mesh.placement, v3_load(points + 3 * k));
    if (status == HYBEM_OK)
        status = hybem_locate(&e.locator, e.targets, count, e.places, (hybem_stage){0}, err);
    for (int k = 0; status == HYBEM_OK && k < count; k++)
        solution->probes[k].location = e.places[k].location;
    hybem_far_free(&e.locator);
    free(e.targets);
    free(e.places);
    return status;
}

vec3 hybem_flow_point(const hybem_mesh *mesh, const double point[3], hybem_location location)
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
