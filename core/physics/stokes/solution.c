#include "physics/stokes/solution.h"

#include "base/fail.h"
#include "physics/stokes/grading.h"

#define ROOT_HALF 0.70710678118654752440
#define ROOT_SIXTH 0.40824829046386301637

const mat3 hybem_strains[HYBEM_STRAINS] = {
    {{{.y = ROOT_HALF}, {.x = ROOT_HALF}, {.x = 0}}},
    {{{.z = ROOT_HALF}, {.x = 0}, {.x = ROOT_HALF}}},
    {{{.x = 0}, {.z = ROOT_HALF}, {.y = ROOT_HALF}}},
    {{{.x = ROOT_HALF}, {.y = -ROOT_HALF}, {.x = 0}}},
    {{{.x = -ROOT_SIXTH}, {.y = -ROOT_SIXTH}, {.z = 2 * ROOT_SIXTH}}}};

vec3 hybem_mode_at(const hybem_body *body, const double shares[HYBEM_MODES], vec3 x)
{
    return v3_step(v3_load(shares), 1 / body->size,
                   v3_cross(v3_load(shares + 3), v3_sub(x, body->middle)));
}

vec3 hybem_background_at(const hybem_solution *solution, int rhs, vec3 x)
{
    const int container = solution->conditions.container;
    return container < 0 || solution->floating
               ? hybem_stream_at(&solution->streams[rhs], x)
               : hybem_mode_at(&solution->discretisation.mesh.bodies[container],
                               hybem_state_of(solution, rhs, container)->motion, x);
}

vec3 hybem_traction_at(const hybem_solution *solution, int rhs, const hybem_host *point,
                       const hybem_frame *frame)
{
    const hybem_mesh *mesh = &solution->discretisation.mesh;
    vec3 traction;
    hybem_space_evaluate(&solution->discretisation.space, point, frame,
                         hybem_field_of(solution, solution->tractions, rhs), 3, traction.at);
    const double level =
        solution->levels[(size_t)rhs * mesh->components + mesh->elements[point->element].component];
    return v3_step(traction, -level, v3_unit(hybem_frame_area(frame)));
}

static vec3 slip_formula_at(const hybem_solution *solution, int e, const hybem_frame *frame)
{
    return hybem_given_at(&solution->conditions, &solution->discretisation.mesh,
                          solution->regions[e],
                          (hybem_spot){e, frame->x, v3_unit(hybem_frame_area(frame))});
}

vec3 hybem_slip_field_at(const hybem_solution *solution, const hybem_host *point,
                         const hybem_frame *frame)
{
    vec3 slip = v3(0, 0, 0);
    if (!solution->slipping[point->element])
        return slip;
    if (!solution->plain.mesh)
        return slip_formula_at(solution, point->element, frame);
    hybem_space_evaluate(&solution->plain, point, frame, solution->slips, 3, slip.at);
    return slip;
}

vec3 hybem_slip_at(const hybem_solution *solution, const hybem_host *point,
                   const hybem_frame *frame)
{
    return hybem_slip_is_formula(solution, point->element)
               ? slip_formula_at(solution, point->element, frame)
               : hybem_slip_field_at(solution, point, frame);
}

vec3 hybem_velocity_at(const hybem_solution *solution, const hybem_host *point,
                       const hybem_frame *frame)
{
    const hybem_mesh *mesh = &solution->discretisation.mesh;
    const int body = mesh->elements[point->element].body;
    const vec3 slip = hybem_slip_at(solution, point, frame);
    if (solution->floating && mesh->bodies[body].container)
        return slip;
    return v3_add(slip, hybem_mode_at(&mesh->bodies[body],
                                      hybem_state_of(solution, 0, body)->motion, frame->x));
}

static hybem_status assign_roles(hybem_solution *s, const hybem_panels *panels, hybem_error *err)
{
    const hybem_mesh *mesh = &s->discretisation.mesh;
    if (!HYBEM_NEW(s->regions, mesh->count) || !HYBEM_NEW(s->neumann, mesh->count) ||
        !HYBEM_NEW(s->dirichlet, mesh->count) || !HYBEM_NEW(s->slipping, mesh->count) ||
        !HYBEM_NEW(s->roles, mesh->body_count))
        return HYBEM_NO_MEMORY(err);
    for (int b = 0; b < mesh->body_count; b++)
        s->roles[b] = HYBEM_LOADED;
    s->floating = s->conditions.container >= 0;
    for (int e = 0; e < mesh->count; e++) {
        const int b = mesh->elements[e].body;
        s->regions[e] = s->discretisation.space.panels ? panels->regions.items[e] : HYBEM_NO_REGION;
        s->any_neumann |= s->neumann[e] = hybem_gives_traction(&s->conditions, b, s->regions[e]);
        s->dirichlet[e] = !s->neumann[e];
        s->slipping[e] = s->conditions.bodies[b].varies;
        if (s->dirichlet[e])
            s->roles[b] = s->conditions.bodies[b].given.kind == HYBEM_BOUNDARY_FREE ? HYBEM_FREE
                                                                                    : HYBEM_DRIVEN;
        s->floating &= s->roles[b] != HYBEM_DRIVEN;
    }
    hybem_conditions_find_datum(&s->conditions, mesh, s->regions);
    return HYBEM_OK;
}

static void drive_modes(hybem_solution *s)
{
    for (int rhs = 0; rhs < s->rhs_count; rhs++) {
        if (rhs < HYBEM_MODES * hybem_mover_count(s)) {
            hybem_state_of(s, rhs, hybem_mover(s, rhs / HYBEM_MODES))->motion[rhs % HYBEM_MODES] =
                1;
            continue;
        }
        for (int i = 0; i < 3; i++)
            s->streams[rhs].gradient.row[i] = v3_scale(-1 / s->discretisation.mesh.bodies->size,
                                                       hybem_strains[rhs - HYBEM_MODES].row[i]);
    }
}

static void drive_as_given(hybem_solution *s, int b)
{
    const hybem_boundary *given = &s->conditions.bodies[b].given;
    const hybem_body *body = &s->discretisation.mesh.bodies[b];
    hybem_state *state = hybem_state_of(s, 0, b);
    const vec3 arm = v3_sub(body->pivot, body->middle);
    if (given->kind == HYBEM_BOUNDARY_FREE) {
        const vec3 force = v3_scale(1 / s->conditions.viscosity, v3_load(given->force));
        const vec3 torque =
            v3_step(v3_cross(arm, force), 1 / s->conditions.viscosity, v3_load(given->torque));
        v3_store(state->push, force);
        v3_store(state->push + 3, v3_scale(1 / body->size, torque));
    } else if (given->kind == HYBEM_BOUNDARY_RIGID && given->region_count == 0) {
        const vec3 spin = v3_load(given->angular_velocity);
        v3_store(state->motion, v3_sub(v3_load(given->velocity), v3_cross(spin, arm)));
        v3_store(state->motion + 3, v3_scale(body->size, spin));
    }
}

static hybem_status project_given(hybem_solution *s, const hybem_layout *layout, double tolerance,
                                  hybem_error *err)
{
    const hybem_space *space = &s->discretisation.space;
    HYBEM_TRY(hybem_space_init_plain(&s->plain, space, err));
    if (!HYBEM_NEW(s->data, space->mesh->count) || !HYBEM_NEW(s->slips, 3 * (size_t)space->count))
        return HYBEM_NO_MEMORY(err);
    return hybem_project_data(&(hybem_projection){&s->conditions, &layout->features, space,
                                                  s->regions, tolerance, s->data, s->tractions,
                                                  s->slips},
                              err);
}

static bool make_room_for_results(hybem_solution *s, const hybem_problem *problem)
{
    const int count = s->conditions.count;
    bool done = HYBEM_NEW(s->results, count) && HYBEM_NEW(s->totals, count) &&
                HYBEM_NEW(s->probes, s->probe_count = problem->probe_count);
    for (int b = 0; done && b < count; b++)
        done = HYBEM_NEW(s->totals[b].regions, s->conditions.bodies[b].given.region_count);
    return done;
}

hybem_status hybem_solution_create(const hybem_problem *problem, const hybem_layout *layout,
                                   double data_tolerance, hybem_solution **out, hybem_error *err)
{
    hybem_solution *s = HYBEM_NEW(*out, 1);
    if (!s)
        return HYBEM_NO_MEMORY(err);
    const hybem_space *space = &s->discretisation.space;
    HYBEM_TRY(hybem_layout_discretise(layout, &s->discretisation, err));
    HYBEM_TRY(hybem_conditions_init(&s->conditions, problem, &layout->scene, err));
    HYBEM_TRY(assign_roles(s, &layout->panels, err));
    s->resistance = problem->resistance;
    s->exact = hybem_exact_of(problem, &space->mesh->placement);
    s->rhs_count = s->resistance ? HYBEM_MODES * hybem_mover_count(s) +
                                       HYBEM_STRAINS * hybem_problem_is_lone(problem)
                                 : 1;
    const size_t rhs_count = (size_t)s->rhs_count;
    if (!HYBEM_NEW(s->streams, rhs_count) ||
        !HYBEM_NEW(s->states, rhs_count * s->conditions.count) ||
        !HYBEM_NEW(s->tractions, 3 * rhs_count * space->count) ||
        !HYBEM_NEW(s->levels, rhs_count * space->mesh->components) ||
        !make_room_for_results(s, problem))
        return HYBEM_NO_MEMORY(err);
    if (space->panels)
        HYBEM_TRY(hybem_gradings_find(s, err));
    if (s->resistance) {
        drive_modes(s);
        return HYBEM_OK;
    }
    s->streams[0] = s->conditions.ambient;
    for (int b = 0; b < s->conditions.count; b++)
        drive_as_given(s, b);
    return s->conditions.varies && space->panels ? project_given(s, layout, data_tolerance, err)
                                                 : HYBEM_OK;
}

void hybem_solution_destroy(hybem_solution *solution)
{
    if (!solution)
        return;
    for (int b = 0; solution->totals && b < solution->conditions.count; b++)
        free(solution->totals[b].regions);
    hybem_discretisation_free(&solution->discretisation);
    hybem_conditions_free(&solution->conditions);
    hybem_notes_free(&solution->warnings);
    void *arrays[] = {solution->regions,  solution->neumann, solution->dirichlet,
                      solution->slipping, solution->roles,   solution->plain.scales,
                      solution->streams,  solution->states,  solution->tractions,
                      solution->slips,    solution->levels,  solution->results,
                      solution->matrices, solution->probes,  solution->totals,
                      solution->data,     solution->gradings};
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
        free(arrays[k]);
    free(solution);
}

const hybem_solution_summary *hybem_solution_describe(const hybem_solution *solution)
{
    return &solution->summary;
}

const hybem_body_result *hybem_solution_body(const hybem_solution *solution, int index)
{
    return &solution->results[index];
}

const hybem_region_result *hybem_solution_region(const hybem_solution *solution, int body,
                                                 int region)
{
    return &solution->totals[body].regions[region];
}

int hybem_solution_resistance(const hybem_solution *solution, const double **resistance,
                              const double **mobility)
{
    const size_t rows =
        solution->resistance ? HYBEM_MODES * (size_t)hybem_mover_count(solution) : 0;
    *resistance = solution->matrices;
    *mobility = rows ? solution->matrices + rows * rows : NULL;
    return (int)rows;
}

const char *hybem_solution_warning(const hybem_solution *solution, int index)
{
    return hybem_notes_get(&solution->warnings, index);
}

const hybem_probe *hybem_solution_probe(const hybem_solution *solution, int index)
{
    return &solution->probes[index];
}
