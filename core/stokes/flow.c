#include "stokes/flow.h"

#include "base/fail.h"
#include "operators/potential.h"
#include "stokes/locate.h"

enum { BATCH = 1 << 14, DOUBLE_SETS = 4 };

typedef struct {
    const hybem_solution *solution;
    hybem_far locator, far;
    hybem_target targets[BATCH], wet[BATCH]; /* all of a batch, and those in the fluid */
    hybem_place places[BATCH];
    int wet_count;
    /* Velocities, then pressures. */
    double single[4 * BATCH], dipole[4 * DOUBLE_SETS * BATCH];
} evaluator;

double hybem_surface_pressure(const hybem_solution *solution, const hybem_frame *frame,
                              vec3 traction)
{
    const vec3 normal = v3_unit(hybem_frame_area(frame));
    return solution->viscosity *
           (2 * hybem_motion_stretch(&solution->exact.motion, frame->x, normal) -
            v3_dot(traction, normal));
}

double hybem_flow_skin(const hybem_mesh *mesh, int element)
{
    const hybem_frame middle = hybem_element_frame(&mesh->elements[element], (double[]){0, 0});
    const double side = min2(v3_norm(middle.tangent[0]), v3_norm(middle.tangent[1]));
    return cbrt(1e-16 * mesh->size * side * side);
}

/* The surface velocity, and the three unit vectors. */
static void dipole_densities(const void *motion, int element, vec3 x, vec3 normal, double *values)
{
    (void)element;
    (void)normal;
    v3_store(values, hybem_motion_velocity(motion, x));
    for (int k = 0; k < 9; k++)
        values[3 + k] = k % 4 == 0;
}

static hybem_status integrate(evaluator *e, hybem_stage stage, hybem_error *err)
{
    const hybem_motion *motion = &e->solution->exact.motion;
    const hybem_function function = {DOUBLE_SETS, dipole_densities, motion};
    const hybem_density traction = {1, NULL, e->solution->field};
    const hybem_density velocity = {DOUBLE_SETS, &function, NULL};
    const int count = e->wet_count;
    const hybem_potential layers[4] = {
        {HYBEM_STOKESLET, traction, e->wet, count, e->single, NULL},
        {HYBEM_STOKESLET_PRESSURE, traction, e->wet, count, e->single + 3 * count, NULL},
        {HYBEM_STRESSLET, velocity, e->wet, count, e->dipole, NULL},
        {HYBEM_STRESSLET_PRESSURE, velocity, e->wet, count, e->dipole + 3 * DOUBLE_SETS * count,
         NULL}};
    /* Outside a body, the double layer of a rigid motion vanishes. */
    const int needed = motion->rigid ? 2 : 4;
    for (int k = 0; k < needed; k++)
        HYBEM_TRY(hybem_potential_evaluate(
            &e->far, &layers[k],
            hybem_stage_part(stage, NULL, 1.0 * k / needed, (k + 1.0) / needed), err));
    return HYBEM_OK;
}

/* The double layer of a constant is zero in the fluid. Taking off that of the velocity at the
 * nearest point, by the same rule, cancels the errors that grow as 1/distance. */
static double dipole_part(const evaluator *e, int wet, int component, vec3 nearest_velocity)
{
    const size_t count = (size_t)e->wet_count, step = component < 3 ? 3 * count : count;
    const double *values = e->dipole + (component < 3 ? component : 3 * DOUBLE_SETS) * count + wet;
    return values[0] -
           v3_dot(nearest_velocity, v3(values[step], values[2 * step], values[3 * step]));
}

static void combine(const evaluator *e, int wet, vec3 nearest_velocity, hybem_probe *probe)
{
    double flow[4];
    for (int c = 0; c < 4; c++) {
        flow[c] = (c < 3 ? -1 : 1) * e->single[c * e->wet_count + wet];
        if (!e->solution->exact.motion.rigid)
            flow[c] += dipole_part(e, wet, c, nearest_velocity);
    }
    v3_store(probe->velocity, v3_scale(1 / (8 * HYBEM_PI), v3_load(flow)));
    probe->pressure = e->solution->viscosity * flow[3] / (8 * HYBEM_PI);
}

static void fill_probe(const evaluator *e, int k, int wet, hybem_probe *probe)
{
    const hybem_solution *solution = e->solution;
    const hybem_mesh *mesh = &solution->body.mesh;
    const hybem_place *place = &e->places[k];
    *probe = (hybem_probe){place->location, {NAN, NAN, NAN}, NAN};
    if (place->location == HYBEM_IN_BODY)
        return;
    if (place->nearest.element < 0) {
        combine(e, wet, v3(0, 0, 0), probe);
        return;
    }
    const hybem_element *element = &mesh->elements[place->nearest.element];
    const vec3 velocity = hybem_motion_velocity(&solution->exact.motion,
                                                hybem_element_point(element, place->nearest.at));
    double share = 0;
    if (place->location == HYBEM_IN_FLUID) {
        combine(e, wet, velocity, probe);
        share = place->distance / hybem_flow_skin(mesh, place->nearest.element);
    }
    if (share >= 1)
        return;
    hybem_host point = place->nearest;
    hybem_element_off_poles(element, place->nearest.at, point.at);
    const hybem_frame frame = hybem_element_frame(element, point.at);
    const double pressure =
        hybem_surface_pressure(solution, &frame, hybem_solution_traction(solution, &point, &frame));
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
    const hybem_placement *placement = &e->solution->body.mesh.placement;
    for (int k = 0; k < count; k++)
        e->targets[k].x = hybem_from_world(placement, v3_load(points + 3 * k));
    HYBEM_TRY(hybem_locate(&e->locator, e->targets, count, e->places,
                           hybem_stage_part(stage, NULL, 0, 0.2), err));
    e->wet_count = 0;
    for (int k = 0; k < count; k++)
        if (e->places[k].location == HYBEM_IN_FLUID)
            e->wet[e->wet_count++].x =
                outside_skin(&e->solution->body.mesh, &e->places[k], e->targets[k].x);
    HYBEM_TRY(integrate(e, hybem_stage_part(stage, NULL, 0.2, 1), err));
    for (int k = 0, wet = 0; k < count; wet += e->places[k++].location == HYBEM_IN_FLUID)
        fill_probe(e, k, wet, &probes[k]);
    return HYBEM_OK;
}

hybem_status hybem_flow_at(const hybem_solution *solution, double tolerance, const double *points,
                           size_t count, hybem_probe *probes, hybem_stage stage, hybem_error *err)
{
    evaluator *e = NULL;
    if (count == 0)
        return HYBEM_OK;
    if (!HYBEM_NEW(e, 1))
        return HYBEM_NO_MEMORY(err);
    e->solution = solution;
    const hybem_space *space = &solution->body.space;
    const hybem_scheme scheme = {HYBEM_SCHEME_AUTO, .tolerance = tolerance};
    hybem_status status = hybem_locator_init(&e->locator, space, err);
    if (status == HYBEM_OK)
        status =
            hybem_far_init(&e->far, space, &scheme, hybem_motion_integrand(&solution->exact.motion),
                           (hybem_stage){0}, err);
    for (size_t first = 0; status == HYBEM_OK && first < count; first += BATCH) {
        const size_t last = count - first < BATCH ? count : first + BATCH;
        status = evaluate_batch(
            e, points + 3 * first, (int)(last - first), probes + first,
            hybem_stage_part(stage, NULL, (double)first / count, (double)last / count), err);
    }
    hybem_far_free(&e->locator);
    hybem_far_free(&e->far);
    free(e);
    return status;
}
