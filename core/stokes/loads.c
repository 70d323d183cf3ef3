#include "stokes/loads.h"

#include <string.h>

#include "base/fail.h"
#include "solvers/lu.h"
#include "stokes/flow.h"
#include "stokes/resistance.h"
#include "stokes/survey.h"

static void integrate_shapes(const hybem_space *space, int e, hybem_node_moments *own)
{
    const hybem_shapes *shapes = &space->shapes[e];
    const hybem_part *part = hybem_part_of(space->mesh, e);
    hybem_survey_point p;
    for (hybem_survey_start(&p, space, e); hybem_survey_next(&p);) {
        double a[HYBEM_SIDE] = {0}, b[HYBEM_SIDE] = {0};
        hybem_shapes_along(shapes, 0, p.host.at[0], a);
        hybem_shapes_along(shapes, 1, p.host.at[1], b);
        const double weight = p.area * hybem_space_factor(space, &p.host, &p.frame);
        const vec3 arm = v3_scale(1 / part->size, v3_sub(p.frame.x, part->middle));
        const vec3 normal = v3_unit(hybem_frame_area(&p.frame));
        for (int j = 0, k = 0; j <= shapes->degree[1]; j++)
            for (int i = 0; i <= shapes->degree[0]; i++, k++) {
                const double shape = weight * a[i] * b[j] * space->scales[shapes->first + k];
                own[k].area += shape;
                own[k].arm = v3_step(own[k].arm, shape, arm);
                own[k].normal = v3_step(own[k].normal, shape, normal);
            }
    }
}

hybem_status hybem_node_moments_find(const hybem_space *space, hybem_node_moments **moments,
                                     hybem_error *err)
{
    const size_t total = space->support.start[space->count];
    hybem_node_moments *own = NULL;
    if (!HYBEM_NEW(*moments, space->count) || !HYBEM_NEW(own, total))
        return HYBEM_NO_MEMORY(err);
#pragma omp parallel for schedule(dynamic)
    for (int e = 0; e < space->mesh->count; e++)
        integrate_shapes(space, e, own + space->shapes[e].first);
    for (size_t k = 0; k < total; k++) {
        hybem_node_moments *sum = *moments + space->nodes[k];
        *sum = (hybem_node_moments){sum->area + own[k].area, v3_add(sum->arm, own[k].arm),
                                    v3_add(sum->normal, own[k].normal)};
    }
    free(own);
    return HYBEM_OK;
}

vec3 hybem_node_weight(const hybem_node_moments *moments, int m)
{
    if (m >= HYBEM_MODES)
        return m3_apply(&hybem_strains[m - HYBEM_MODES], moments->arm);
    const vec3 axis = v3(m % 3 == 0, m % 3 == 1, m % 3 == 2);
    return m < 3 ? v3_scale(moments->area, axis) : v3_cross(axis, moments->arm);
}

hybem_status hybem_loads_integrate(hybem_solution *solution, const hybem_node_moments *moments,
                                   hybem_error *err)
{
    const hybem_space *space = &solution->body.space;
    const size_t nodes = (size_t)space->count;
    double total = 0;
    for (int b = 0; b < space->mesh->part_count; b++) {
        const hybem_range range = hybem_space_nodes_of(space, b);
        for (int set = 0; set < solution->sets; set++)
            memset(hybem_state_of(solution, set, b)->loads, 0, HYBEM_MOMENTS * sizeof(double));
        for (int node = range.first; node < range.first + range.count; node++)
            for (int m = 0; m < HYBEM_MOMENTS; m++) {
                const vec3 weight = hybem_node_weight(&moments[node], m);
                for (int set = 0; set < solution->sets; set++) {
                    const double *q = hybem_field_of(solution, solution->tractions, set) + node;
                    total += hybem_state_of(solution, set, b)->loads[m] +=
                        v3_dot(weight, v3(q[0], q[nodes], q[2 * nodes]));
                }
            }
    }
    return isfinite(total)
               ? HYBEM_OK
               : HYBEM_FAIL(err, HYBEM_ERR_SINGULAR,
                            "the solution is not finite; use more quadrature points, and look for "
                            "elements that touch or overlap");
}

hybem_status hybem_pressures_inside(const hybem_layers *layers, const vec3 *inside, int sets,
                                    double *pressures, hybem_error *err)
{
    const hybem_solution *solution = layers->solution;
    const hybem_mesh *mesh = &solution->body.mesh;
    hybem_target *targets = NULL;
    if (!HYBEM_NEW(targets, mesh->components))
        return HYBEM_NO_MEMORY(err);
    for (int k = 0; k < mesh->components; k++)
        targets[k].x = inside[k];
    memset(pressures, 0, (size_t)sets * mesh->components * sizeof *pressures);
    const hybem_status status = hybem_layers_add(layers, true, sets, targets, mesh->components,
                                                 pressures, (hybem_stage){0}, err);
    for (int set = 0; set < sets && solution->conditions.container >= 0; set++)
        pressures[(size_t)set * mesh->components +
                  mesh->parts[solution->conditions.container].first_component] = 0;
    free(targets);
    return status;
}

/* Takes the slip's share off the strains' loads, and gives the rigid motion that fits the slip
 * best. */
static hybem_status survey_slip(hybem_solution *solution, int b, double fit[HYBEM_MODES],
                                hybem_error *err)
{
    const hybem_space *space = solution->plain.mesh ? &solution->plain : &solution->body.space;
    const hybem_part *part = &space->mesh->parts[b];
    double *loads = hybem_state_of(solution, 0, b)->loads, gram[HYBEM_MODES][HYBEM_MODES] = {{0}};
    hybem_survey_point p;
    for (int e = part->first; e < part->first + part->count; e++)
        for (hybem_survey_start(&p, space, e); hybem_survey_next(&p);) {
            const vec3 slip = hybem_slip_at(solution, 0, &p.host, &p.frame);
            const vec3 normal = v3_unit(hybem_frame_area(&p.frame));
            const hybem_node_moments point = {
                1, .arm = v3_scale(1 / part->size, v3_sub(p.frame.x, part->middle))};
            for (int k = 0; k < HYBEM_STRAINS; k++)
                loads[HYBEM_MODES + k] -=
                    2 * p.area / part->size * v3_dot(slip, m3_apply(&hybem_strains[k], normal));
            for (int m = 0; m < HYBEM_MODES; m++) {
                fit[m] += p.area * v3_dot(slip, hybem_node_weight(&point, m));
                for (int k = 0; k < HYBEM_MODES; k++)
                    gram[m][k] +=
                        p.area * v3_dot(hybem_node_weight(&point, k), hybem_node_weight(&point, m));
            }
        }
    return hybem_lu_solve(HYBEM_MODES, (double *)gram, false, 1, fit, err);
}

static hybem_status conclude_body(hybem_solution *solution, int b, hybem_error *err)
{
    const hybem_part *part = &solution->body.mesh.parts[b];
    const hybem_boundary *given = &solution->conditions.bodies[b].given;
    const hybem_state *state = hybem_state_of(solution, 0, b);
    const double viscosity = solution->conditions.viscosity;
    double fit[HYBEM_MODES] = {0};
    if (solution->conditions.bodies[b].varies)
        HYBEM_TRY(survey_slip(solution, b, fit, err));
    const bool fitted = solution->roles[b] != HYBEM_FREE &&
                        (given->kind != HYBEM_BOUNDARY_RIGID || given->region_count > 0 ||
                         hybem_has_formula(given->velocity_formula));
    double motion[HYBEM_MODES];
    for (int m = 0; m < HYBEM_MODES; m++)
        motion[m] = fitted * fit[m] + (solution->roles[b] != HYBEM_LOADED) * state->motion[m];
    hybem_body_result *result = &solution->results[b];
    const vec3 force = v3_scale(viscosity, v3_load(state->loads)),
               arm = v3_sub(part->middle, part->pivot);
    v3_store(result->force, force);
    v3_store(result->torque,
             v3_step(v3_cross(arm, force), viscosity * part->size, v3_load(state->loads + 3)));
    const bool as_given = solution->roles[b] == HYBEM_DRIVEN && !fitted;
    v3_store(result->velocity,
             as_given ? v3_load(given->velocity) : hybem_mode_at(part, motion, part->pivot));
    v3_store(result->angular_velocity, as_given ? v3_load(given->angular_velocity)
                                                : v3_scale(1 / part->size, v3_load(motion + 3)));
    for (int k = 0; k < HYBEM_STRAINS; k++) {
        const double share = viscosity * part->size * state->loads[HYBEM_MODES + k] +
                             v3_dot(force, m3_apply(&hybem_strains[k], arm));
        for (int i = 0; i < 3; i++)
            v3_store(result->stresslet[i],
                     v3_step(v3_load(result->stresslet[i]), share, hybem_strains[k].row[i]));
    }
    return HYBEM_OK;
}

/* A body at rest in a stream has the stream's speed. */
static void visit_peaks(void *user, const hybem_host *point, const hybem_frame *frame)
{
    hybem_solution *solution = user;
    const vec3 velocity = hybem_velocity_at(solution, 0, point, frame);
    solution->peak_traction =
        max2(solution->peak_traction, v3_norm(hybem_traction_at(solution, 0, point, frame)));
    solution->peak_speed = max2(
        solution->peak_speed,
        max2(v3_norm(velocity), v3_distance(velocity, hybem_background_at(solution, 0, frame->x))));
}

hybem_status hybem_solution_conclude(hybem_solution *solution, const hybem_problem *problem,
                                     double probe_tolerance, hybem_stage stage, hybem_error *err)
{
    hybem_solution_summary *summary = &solution->summary;
    summary->mesh = hybem_space_summary(&solution->body.space);
    summary->unknowns = 3 * summary->mesh.nodes;
    if (solution->resistance)
        return hybem_resistance_conclude(solution, err);
    if (!HYBEM_NEW(solution->results, solution->conditions.count) ||
        !HYBEM_NEW(solution->probes, problem->probe_count))
        return HYBEM_NO_MEMORY(err);
    for (int b = 0; b < solution->conditions.count; b++)
        HYBEM_TRY(conclude_body(solution, b, err));
    v3_store(summary->force, v3_load(solution->results->force));
    v3_store(summary->torque, v3_load(solution->results->torque));
    hybem_survey_grid(&solution->body.mesh, visit_peaks, solution);
    /* A body that drifts with the fluid feels nothing but rounding. */
    solution->peak_traction =
        max2(solution->peak_traction, 0.1 * solution->peak_speed / solution->body.mesh.size);
    const double start = hybem_seconds();
    HYBEM_TRY(hybem_flow_at(solution, probe_tolerance, problem->probes,
                            (size_t)problem->probe_count, solution->probes,
                            hybem_stage_part(stage, "computing the probes", 0, 1), err));
    summary->seconds.probes = hybem_seconds() - start;
    return HYBEM_OK;
}
