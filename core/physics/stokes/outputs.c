#include "physics/stokes/outputs.h"

#include "base/fail.h"
#include "physics/stokes/results.h"

/* An output may be zero, so its scale is at least this share of what the surrounding speed U would
 * cause: of U itself, or of the drag 6 pi eta a U. */
static const double least_share = 0.1;
/* The same for a stresslet, in eta a^2 U. It is what a needle of ratio 1,000 has in a strain. */
static const double least_stresslet = 0.5;
/* A traction that is given all over may be mostly a pressure, which cancels in the loads. They are
 * plain integrals, so they can be held to far less. */
static const double given_loads_share = 1e-3;

static int length_of(hybem_output_kind kind)
{
    return kind == HYBEM_STRESSLET_OF_BODY                      ? 9
           : kind == HYBEM_FLUX || kind == HYBEM_PROBE_PRESSURE ? 1
                                                                : 3;
}

static double norm_of(const double *values, int length)
{
    double norm = 0;
    for (int k = 0; k < length; k++)
        norm = hypot(norm, values[k]);
    return norm;
}

/* |(F, L/a)| or |(V, Omega a)| */
static double joint_norm(const double *linear, const double *angular, double factor)
{
    return hypot(norm_of(linear, 3), factor * norm_of(angular, 3));
}

/* The ambient flow and the slip at a body: what moves the fluid besides its own rigid motion. */
static double stirring_at(const hybem_solution *solution, int b)
{
    const hybem_body *body = &solution->discretisation.mesh.bodies[b];
    double speed = solution->totals[b].slip;
    for (int c = 0; c < 3; c++) {
        const vec3 x = v3_step(body->middle, body->size, v3(c == 0, c == 1, c == 2));
        speed = max2(speed, v3_norm(hybem_background_at(solution, 0, x)));
    }
    return speed;
}

static double speed_of(const hybem_solution *solution, int b)
{
    const hybem_state *state = hybem_state_of(solution, 0, b);
    const hybem_body *body = &solution->discretisation.mesh.bodies[b];
    const double loads = body->container ? 0 : norm_of(state->loads, HYBEM_MODES);
    return max2(stirring_at(solution, b),
                max2(norm_of(state->motion, HYBEM_MODES), loads / (6 * HYBEM_PI * body->size)));
}

/* The greatest speed of the other bodies. A smaller one counts with the speed that gives this one
 * as much power. */
static double speed_of_others(const hybem_solution *solution, const double *speeds, int b)
{
    const hybem_body *bodies = solution->discretisation.mesh.bodies;
    double speed = 0;
    for (int c = 0; c < solution->conditions.count; c++)
        if (c != b && !(speeds[c] <= speed))
            speed = max2(speed, speeds[c] * min2(1, sqrt(bodies[c].size / bodies[b].size)));
    return speed;
}

static bool add(hybem_outputs *outputs, hybem_output output)
{
    if (!HYBEM_RESERVE(outputs->items, outputs->capacity, outputs->count + 1))
        return false;
    outputs->items[outputs->count++] = output;
    return true;
}

static bool add_region(hybem_outputs *outputs, const hybem_solution *solution, int b, int k,
                       double speed)
{
    hybem_region_result *region = &solution->totals[b].regions[k];
    const double size = solution->discretisation.mesh.bodies[b].size;
    const bool traction = hybem_gives_traction(&solution->conditions, b, k);
    const double loads = max2(joint_norm(region->force, region->torque, 1 / size),
                              least_share * max2(solution->totals[b].gross_force,
                                                 solution->conditions.viscosity * size * speed));
    const double flux = max2(fabs(region->flux), least_share * region->area * speed);
    const bool bounded = !isnan(region->force[0]);
    region->errors.flux = 0;
    region->errors.force = region->errors.torque = bounded ? 0 : NAN;
    if (region->area == 0)
        return true;
    const int components = traction ? 0 : 3;
    return add(outputs, (hybem_output){HYBEM_FLUX, b, k, traction, flux, &region->flux,
                                       &region->errors.flux}) &&
           (!bounded || (add(outputs, (hybem_output){HYBEM_FORCE, b, k, components, loads,
                                                     region->force, &region->errors.force}) &&
                         add(outputs, (hybem_output){HYBEM_TORQUE, b, k, components, loads * size,
                                                     region->torque, &region->errors.torque})));
}

static bool add_loads(hybem_outputs *outputs, const hybem_solution *solution, int b, double speed,
                      double carried)
{
    hybem_body_result *result = &solution->results[b];
    const double size = solution->discretisation.mesh.bodies[b].size;
    const double unit = solution->conditions.viscosity * size * speed;
    const bool given = solution->roles[b] == HYBEM_LOADED;
    const double own = joint_norm(result->force, result->torque, 1 / size);
    const double loads =
        max2(own, least_share * 6 * HYBEM_PI * unit * (given ? given_loads_share : 1));
    const double drag = 6 * HYBEM_PI * solution->conditions.viscosity * size * carried;
    const double stresslet = max2(norm_of((const double *)result->stresslet, 9),
                                  size * max2(max2(own, drag), least_stresslet * unit));
    return (solution->roles[b] == HYBEM_FREE ||
            (add(outputs, (hybem_output){HYBEM_FORCE, b, HYBEM_NO_REGION, 3 * !given, loads,
                                         result->force, &result->errors.force}) &&
             add(outputs, (hybem_output){HYBEM_TORQUE, b, HYBEM_NO_REGION, 3 * !given, loads * size,
                                         result->torque, &result->errors.torque}))) &&
           add(outputs,
               (hybem_output){HYBEM_STRESSLET_OF_BODY, b, HYBEM_NO_REGION, HYBEM_STRAINS, stresslet,
                              (const double *)result->stresslet, &result->errors.stresslet});
}

static bool add_motion(hybem_outputs *outputs, const hybem_solution *solution, int b, double speed)
{
    hybem_body_result *result = &solution->results[b];
    const hybem_body *body = &solution->discretisation.mesh.bodies[b];
    bool found = solution->roles[b] == HYBEM_FREE;
    for (int e = body->first; e < body->first + body->count; e++)
        found |= solution->neumann[e];
    if ((!found && !hybem_motion_is_fitted(solution, b)) || (body->container && solution->floating))
        return true;
    const double scale = max2(joint_norm(result->velocity, result->angular_velocity, body->size),
                              least_share * speed);
    return add(outputs, (hybem_output){HYBEM_VELOCITY, b, HYBEM_NO_REGION, 3 * found, scale,
                                       result->velocity, &result->errors.velocity}) &&
           add(outputs, (hybem_output){HYBEM_ANGULAR_VELOCITY, b, HYBEM_NO_REGION, 3 * found,
                                       scale / body->size, result->angular_velocity,
                                       &result->errors.angular_velocity});
}

static bool add_body(hybem_outputs *outputs, const hybem_solution *solution, int b, double others)
{
    const double speed = max2(stirring_at(solution, b), others);
    /* In a cloud, a free body moves far faster than its own force would take it. Its stresslet is
     * then held to no more than its motion is. */
    const vec3 drift =
        v3_sub(v3_load(hybem_state_of(solution, 0, b)->motion),
               hybem_background_at(solution, 0, solution->discretisation.mesh.bodies[b].middle));
    const double carried = solution->roles[b] == HYBEM_FREE && solution->conditions.container < 0
                               ? min2(v3_norm(drift), others)
                               : 0;
    solution->results[b].errors = (hybem_body_errors){0};
    bool done =
        (b == solution->conditions.container || add_loads(outputs, solution, b, speed, carried)) &&
        add_motion(outputs, solution, b, speed);
    for (int k = 0; k < solution->conditions.bodies[b].given.region_count; k++)
        done = done && add_region(outputs, solution, b, k, speed);
    return done;
}

static bool add_probe(hybem_outputs *outputs, const hybem_solution *solution, int k)
{
    hybem_probe *probe = &solution->probes[k];
    return add(outputs,
               (hybem_output){HYBEM_PROBE_VELOCITY, k, HYBEM_NO_REGION, 3, solution->peak_speed,
                              probe->velocity, &probe->errors.velocity}) &&
           add(outputs, (hybem_output){HYBEM_PROBE_PRESSURE, k, HYBEM_NO_REGION, 1,
                                       solution->conditions.viscosity * solution->peak_traction,
                                       &probe->pressure, &probe->errors.pressure});
}

hybem_status hybem_outputs_list(hybem_outputs *outputs, const hybem_solution *solution,
                                hybem_error *err)
{
    const int bodies = solution->resistance ? 0 : solution->conditions.count;
    double *speeds = NULL;
    bool done = HYBEM_NEW(speeds, bodies);
    outputs->count = 0;
    for (int b = 0; done && b < bodies; b++)
        speeds[b] = speed_of(solution, b);
    for (int b = 0; done && b < bodies; b++)
        done = add_body(outputs, solution, b, speed_of_others(solution, speeds, b));
    outputs->first_of_probes = outputs->count;
    for (int k = 0; done && k < solution->probe_count; k++)
        done = solution->probes[k].location == HYBEM_IN_BODY || add_probe(outputs, solution, k);
    free(speeds);
    return done ? HYBEM_OK : HYBEM_NO_MEMORY(err);
}

double hybem_output_data_error(const hybem_solution *solution, const hybem_output *output)
{
    const hybem_body *body = &solution->discretisation.mesh.bodies[output->owner];
    const double lever = body->size + v3_distance(body->pivot, body->middle);
    double error = 0;
    for (int e = body->first; solution->data && e < body->first + body->count; e++)
        if (output->region < 0 || output->region == solution->regions[e])
            error += solution->data[e].error * solution->data[e].area;
    switch (output->kind) {
    case HYBEM_FORCE:
        return solution->conditions.viscosity * error;
    case HYBEM_TORQUE:
        return solution->conditions.viscosity * error * lever;
    case HYBEM_VELOCITY:
        return error / body->area * lever / body->size;
    case HYBEM_ANGULAR_VELOCITY:
        return error / body->area / body->size;
    default:
        return error;
    }
}

void hybem_outputs_bound_container(const hybem_solution *solution)
{
    const int container = solution->resistance ? -1 : solution->conditions.container;
    const hybem_body *bodies = solution->discretisation.mesh.bodies;
    for (int b = 0; container >= 0 && b < solution->conditions.count; b++) {
        hybem_body_errors *sum = &solution->results[container].errors;
        const hybem_body_errors *own = &solution->results[b].errors;
        const double arm = v3_distance(bodies[b].pivot, bodies[container].pivot);
        if (b == container)
            continue;
        sum->force += own->force;
        sum->torque += own->torque + arm * own->force;
        sum->stresslet += own->stresslet + arm * own->force;
    }
}

double hybem_outputs_distance(const hybem_outputs *a, const hybem_outputs *b)
{
    double distance = 0;
    for (int k = 0; a->count == b->count && k < a->count; k++) {
        double difference = 0;
        for (int c = 0; a->items[k].kind == b->items[k].kind && c < length_of(a->items[k].kind);
             c++)
            difference = hypot(difference, a->items[k].value[c] - b->items[k].value[c]);
        distance = max2(distance, hybem_share_of(difference, a->items[k].scale));
    }
    return distance;
}
