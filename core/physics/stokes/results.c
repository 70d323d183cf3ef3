#include "physics/stokes/results.h"

#include <string.h>

#include "base/fail.h"
#include "mesh/creases.h"
#include "physics/stokes/flow.h"
#include "physics/stokes/resistance.h"
#include "solvers/lu.h"
#include "spaces/integrals.h"

/* Integrals over one element. Moments are about its body's middle, over the body's size. */
typedef struct {
    double loads[HYBEM_MODES];     /* of q */
    double normals[HYBEM_MODES];   /* of n, for the pressure that was taken off */
    double slips[HYBEM_MODES];     /* of w */
    double strains[HYBEM_STRAINS]; /* of w . E n */
    double gram[HYBEM_MODES][HYBEM_MODES];
    double flux, area, gross, speed; /* the last two: int |q| and the greatest |w| */
} integrals;

static void add_moments(double six[HYBEM_MODES], vec3 arm, vec3 value)
{
    v3_store(six, v3_add(v3_load(six), value));
    v3_store(six + 3, v3_add(v3_load(six + 3), v3_cross(arm, value)));
}

static void integrate_element(const hybem_solution *solution, int e, integrals *sum)
{
    const hybem_space *space =
        solution->plain.mesh ? &solution->plain : &solution->discretisation.space;
    const hybem_body *body = hybem_body_of(space->mesh, e);
    hybem_integration_point p;
    for (hybem_integration_start(&p, space, e); hybem_integration_next(&p);) {
        const vec3 normal = v3_unit(hybem_frame_area(&p.frame));
        const vec3 arm = v3_scale(1 / body->size, v3_sub(p.frame.x, body->middle));
        const vec3 q = hybem_traction_at(solution, 0, &p.host, &p.frame);
        const vec3 w = hybem_slip_field_at(solution, &p.host, &p.frame);
        add_moments(sum->loads, arm, v3_scale(p.area, q));
        add_moments(sum->normals, arm, v3_scale(p.area, normal));
        add_moments(sum->slips, arm, v3_scale(p.area, w));
        for (int k = 0; k < HYBEM_STRAINS; k++)
            sum->strains[k] += p.area * v3_dot(w, m3_apply(&hybem_strains[k], normal));
        for (int m = 0; m < HYBEM_MODES; m++)
            add_moments(
                sum->gram[m], arm,
                hybem_node_weight(&(hybem_node_moments){p.area, .arm = v3_scale(p.area, arm)}, m));
        sum->flux += p.area * v3_dot(w, normal);
        sum->area += p.area;
        sum->gross += p.area * v3_norm(q);
        sum->speed = max2(sum->speed, v3_norm(w));
    }
    if (!solution->data)
        return;
    /* What is given is known better than its field. */
    const hybem_panel_data *data = &solution->data[e];
    double *given = solution->neumann[e] ? sum->loads : sum->slips;
    v3_store(given, data->integral);
    v3_store(given + 3, data->moment);
    sum->flux = solution->neumann[e] ? sum->flux : data->flux;
    sum->speed = solution->neumann[e] ? sum->speed : data->peak;
}

/* Adds loads about the body's middle, as in hybem_state, to a force and a torque about its center.
 */
static void add_loads(const hybem_body *body, double factor, const double loads[HYBEM_MODES],
                      double force[3], double torque[3])
{
    const vec3 pull = v3_scale(factor, v3_load(loads)), arm = v3_sub(body->middle, body->pivot);
    v3_store(force, v3_add(v3_load(force), pull));
    v3_store(torque, v3_add(v3_load(torque),
                            v3_step(v3_cross(arm, pull), factor * body->size, v3_load(loads + 3))));
}

static void add_to_region(const hybem_solution *solution, int e, const integrals *own)
{
    const int b = solution->discretisation.mesh.elements[e].body;
    const hybem_body *body = &solution->discretisation.mesh.bodies[b];
    hybem_region_result *region = &solution->totals[b].regions[solution->regions[e]];
    add_loads(body, solution->conditions.viscosity, own->loads, region->force, region->torque);
    add_loads(body, -solution->conditions.datum, own->normals, region->force, region->torque);
    region->flux += own->flux;
    region->area += own->area;
}

static hybem_status integrate_body(hybem_solution *solution, int b, integrals *sum,
                                   hybem_error *err)
{
    const hybem_body *body = &solution->discretisation.mesh.bodies[b];
    integrals *each = NULL;
    if (!HYBEM_NEW(each, body->count))
        return HYBEM_NO_MEMORY(err);
#pragma omp parallel for schedule(dynamic)
    for (int k = 0; k < body->count; k++)
        integrate_element(solution, body->first + k, &each[k]);
    for (int k = 0; k < body->count; k++) {
        for (int m = 0; m < HYBEM_MODES; m++) {
            sum->loads[m] += each[k].loads[m];
            sum->slips[m] += each[k].slips[m];
            for (int l = 0; l < HYBEM_MODES; l++)
                sum->gram[m][l] += each[k].gram[m][l];
        }
        for (int m = 0; m < HYBEM_STRAINS; m++)
            sum->strains[m] += each[k].strains[m];
        sum->gross += each[k].gross;
        sum->speed = max2(sum->speed, each[k].speed);
        if (solution->regions[body->first + k] >= 0)
            add_to_region(solution, body->first + k, &each[k]);
    }
    free(each);
    return HYBEM_OK;
}

bool hybem_motion_is_fitted(const hybem_solution *solution, int body)
{
    const hybem_boundary *given = &solution->conditions.bodies[body].given;
    return solution->roles[body] != HYBEM_FREE &&
           (given->kind != HYBEM_BOUNDARY_RIGID || given->region_count > 0 ||
            hybem_has_formula(given->velocity_formula));
}

static hybem_status find_motion(hybem_solution *solution, int b, integrals *sum, hybem_error *err)
{
    const hybem_body *body = &solution->discretisation.mesh.bodies[b];
    const hybem_boundary *given = &solution->conditions.bodies[b].given;
    hybem_body_result *result = &solution->results[b];
    const bool fitted = hybem_motion_is_fitted(solution, b);
    if (solution->roles[b] == HYBEM_DRIVEN && !fitted) {
        v3_store(result->velocity, v3_load(given->velocity));
        v3_store(result->angular_velocity, v3_load(given->angular_velocity));
        return HYBEM_OK;
    }
    memcpy(solution->totals[b].gram, sum->gram, sizeof sum->gram);
    if (fitted)
        HYBEM_TRY(hybem_lu_solve(HYBEM_MODES, (double *)sum->gram, false, 1, sum->slips, err));
    double motion[HYBEM_MODES];
    for (int m = 0; m < HYBEM_MODES; m++)
        motion[m] = fitted * sum->slips[m] + (solution->roles[b] != HYBEM_LOADED) *
                                                 hybem_state_of(solution, 0, b)->motion[m];
    v3_store(result->velocity, hybem_mode_at(body, motion, body->pivot));
    v3_store(result->angular_velocity, v3_scale(1 / body->size, v3_load(motion + 3)));
    return HYBEM_OK;
}

static void add_strain(double stresslet[3][3], int k, double share)
{
    for (int i = 0; i < 3; i++)
        v3_store(stresslet[i], v3_step(v3_load(stresslet[i]), share, hybem_strains[k].row[i]));
}

/* The share of the strain k in the stresslet of a force at the end of an arm. */
static double strain_share(int k, vec3 force, vec3 arm)
{
    return v3_dot(force, m3_apply(&hybem_strains[k], arm));
}

static hybem_status find_body(hybem_solution *solution, int b, hybem_error *err)
{
    const hybem_body *body = &solution->discretisation.mesh.bodies[b];
    const hybem_body_conditions *conditions = &solution->conditions.bodies[b];
    const hybem_state *state = hybem_state_of(solution, 0, b);
    const double viscosity = solution->conditions.viscosity;
    hybem_body_totals *totals = &solution->totals[b];
    hybem_body_result *result = &solution->results[b];
    *result = (hybem_body_result){.errors = {NAN, NAN, NAN, NAN, NAN}};
    for (int k = 0; k < conditions->given.region_count; k++)
        totals->regions[k] = (hybem_region_result){.errors = {NAN, NAN, NAN}};
    integrals sum = {0};
    if (conditions->varies)
        HYBEM_TRY(integrate_body(solution, b, &sum, err));
    /* Beside a point force the velocity has no bound, and says nothing of the loads. */
    totals->slip = conditions->given.kind == HYBEM_BOUNDARY_POINT_FORCE ? 0 : sum.speed;
    totals->gross_force = viscosity * sum.gross;
    if (solution->roles[b] == HYBEM_FREE) {
        v3_store(result->force, v3_sub(v3(0, 0, 0), v3_load(conditions->given.force)));
        v3_store(result->torque, v3_sub(v3(0, 0, 0), v3_load(conditions->given.torque)));
    } else {
        add_loads(body, viscosity, conditions->varies ? sum.loads : state->loads, result->force,
                  result->torque);
    }
    for (int k = 0; k < HYBEM_STRAINS; k++)
        add_strain(result->stresslet, k,
                   viscosity * (body->size * state->loads[HYBEM_MODES + k] - 2 * sum.strains[k]) +
                       strain_share(k, v3_load(result->force), v3_sub(body->middle, body->pivot)));
    return find_motion(solution, b, &sum, err);
}

/* The force, the torque and the stresslet add up to zero over all the fluid's boundaries. */
static void balance_container(hybem_solution *solution)
{
    const int container = solution->conditions.container;
    const hybem_body *bodies = solution->discretisation.mesh.bodies;
    hybem_body_result *whole = &solution->results[container];
    vec3 force = v3(0, 0, 0), torque = force;
    memset(whole->stresslet, 0, sizeof whole->stresslet);
    for (int b = 0; b < solution->conditions.count; b++) {
        if (b == container)
            continue;
        const hybem_body_result *own = &solution->results[b];
        const vec3 pull = v3_load(own->force),
                   arm = v3_sub(bodies[b].pivot, bodies[container].pivot);
        force = v3_sub(force, pull);
        torque = v3_sub(torque, v3_add(v3_load(own->torque), v3_cross(arm, pull)));
        for (int i = 0; i < 3; i++)
            v3_store(whole->stresslet[i],
                     v3_sub(v3_load(whole->stresslet[i]), v3_load(own->stresslet[i])));
        for (int k = 0; k < HYBEM_STRAINS; k++)
            add_strain(whole->stresslet, k, -strain_share(k, pull, arm));
    }
    v3_store(whole->force, force);
    v3_store(whole->torque, torque);
}

/* Whether the velocity that is given on an element jumps across one of its sides, to another
 * region's. It is tried beside the middle, where symmetry could hide a jump. */
static bool velocity_jumps(const hybem_solution *solution, int e, int side)
{
    const hybem_mesh *mesh = &solution->discretisation.mesh;
    int other = e;
    hybem_crease_angle(mesh, e, side, &other);
    if (solution->regions[other] == solution->regions[e] || solution->neumann[other] ||
        mesh->elements[other].body != mesh->elements[e].body)
        return false;
    double at[2][2];
    hybem_side_point(side, 0.01, at[0]);
    const double distance = hybem_element_nearest(
        &mesh->elements[other], -1, hybem_element_point(&mesh->elements[e], at[0]), at[1]);
    vec3 values[2];
    for (int k = 0; k < 2; k++) {
        const double inner[2] = {at[k][0] * (1 - 1e-8), at[k][1] * (1 - 1e-8)};
        const int element = k ? other : e;
        values[k] = hybem_given_at(&solution->conditions, mesh, solution->regions[element],
                                   hybem_spot_at(mesh, element, inner));
    }
    return distance < 1e-6 * mesh->elements[e].radius &&
           v3_distance(values[0], values[1]) >
               1e-4 * max2(solution->data[e].peak, solution->data[other].peak);
}

/* Beside a jump in the velocity, the traction grows as 1 / distance and has no integral. */
static void void_unbounded_loads(hybem_solution *solution)
{
    const hybem_mesh *mesh = &solution->discretisation.mesh;
    for (int e = 0; e < mesh->count; e++) {
        if (solution->regions[e] < 0 || solution->neumann[e])
            continue;
        hybem_region_result *region =
            &solution->totals[mesh->elements[e].body].regions[solution->regions[e]];
        for (int side = 0; side < 4 && !isnan(region->force[0]); side++)
            if (velocity_jumps(solution, e, side)) {
                v3_store(region->force, v3(NAN, NAN, NAN));
                v3_store(region->torque, v3(NAN, NAN, NAN));
            }
    }
}

/* A body at rest in a stream has the stream's speed. */
static void visit_peaks(void *user, const hybem_host *point, const hybem_frame *frame)
{
    hybem_solution *solution = user;
    const vec3 velocity = hybem_velocity_at(solution, point, frame);
    solution->peak_traction =
        max2(solution->peak_traction, v3_norm(hybem_traction_at(solution, 0, point, frame)));
    solution->peak_speed = max2(
        solution->peak_speed,
        max2(v3_norm(velocity), v3_distance(velocity, hybem_background_at(solution, 0, frame->x))));
}

hybem_status hybem_results_find(hybem_solution *solution, hybem_error *err)
{
    hybem_solution_summary *summary = &solution->summary;
    summary->mesh = hybem_space_summary(&solution->discretisation.space);
    summary->unknowns = 3 * summary->mesh.nodes;
    if (solution->resistance)
        return hybem_resistance_conclude(solution, err);
    for (int b = 0; b < solution->conditions.count; b++)
        HYBEM_TRY(find_body(solution, b, err));
    if (solution->conditions.container >= 0)
        balance_container(solution);
    void_unbounded_loads(solution);
    v3_store(summary->force, v3_load(solution->results->force));
    v3_store(summary->torque, v3_load(solution->results->torque));
    solution->peak_speed = solution->peak_traction = 0;
    hybem_surface_visit(&solution->discretisation.mesh, visit_peaks, solution);
    /* A body that drifts with the fluid feels nothing but rounding. */
    solution->peak_traction = max2(solution->peak_traction,
                                   0.1 * solution->peak_speed / solution->discretisation.mesh.size);
    return HYBEM_OK;
}

hybem_status hybem_results_at_probes(hybem_solution *solution, const hybem_problem *problem,
                                     double tolerance, hybem_stage stage, hybem_error *err)
{
    const double start = hybem_seconds();
    HYBEM_TRY(hybem_flow_at(solution, tolerance, problem->probes, (size_t)problem->probe_count,
                            solution->probes, hybem_stage_part(stage, "computing the probes", 0, 1),
                            err));
    solution->summary.seconds.probes = hybem_seconds() - start;
    return HYBEM_OK;
}
