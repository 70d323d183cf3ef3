#include "physics/stokes/equations.h"

#include <cblas.h>
#include <string.h>

#include "base/fail.h"
#include "kernels/stokes.h"

/* A family's dense matrices must stay small, and LU is faster for a small system anyway. Gives
 * whether any twins are left. */
static bool part_costly_twins(hybem_solution *solution, const hybem_settings *settings)
{
    const hybem_space *space = &solution->discretisation.space;
    const bool possible = space->count > 1000 && settings->scheme.name == HYBEM_SCHEME_AUTO &&
                          settings->solver.method != HYBEM_METHOD_DIRECT &&
                          settings->solver.operator_kind != HYBEM_OPERATOR_DENSE;
    bool any = false;
    for (int b = 0; b < space->mesh->body_count; b++) {
        hybem_body *body = &solution->discretisation.mesh.bodies[b];
        body->prototype =
            possible && hybem_space_nodes_of(space, b).count <= 1200 ? body->prototype : -1;
        any |= body->prototype >= 0;
    }
    return any;
}

static hybem_status add_terms(hybem_equations *eq, const hybem_far *far, const hybem_kernel *kernel,
                              double factor, hybem_stage stage, hybem_error *err)
{
    const hybem_space *space = far->planner.space;
    const int count = 1 + hybem_plane_exists(&space->mesh->wall);
    for (int k = 0; k < count; k++) {
        hybem_operator *op = &eq->operators[eq->sum.count];
        const hybem_kernel *id = k ? kernel->image : kernel;
        const hybem_stage own = hybem_stage_part(stage, NULL, 1.0 * k / count, (k + 1.0) / count);
        eq->sum.terms[eq->sum.count++] = (hybem_term){op, factor};
        HYBEM_TRY(eq->settings.galerkin
                      ? hybem_operator_init_galerkin(op, far, id, &eq->sampling, own, err)
                      : hybem_operator_init(op, far, id, space->targets, space->count, own, err));
        eq->solution->near_entries += op->entries;
        eq->solution->summary.quadrature.total_points += op->points;
    }
    return HYBEM_OK;
}

static hybem_status assemble(hybem_equations *eq, bool shared, hybem_stage stage, hybem_error *err)
{
    hybem_solution *solution = eq->solution;
    const hybem_space *space = &solution->discretisation.space;
    const double middle = solution->any_neumann ? 0.5 : 1;
    HYBEM_TRY(add_terms(eq, &eq->unknown.forces, &hybem_stokeslet, 1,
                        hybem_stage_part(stage, NULL, 0, middle), err));
    if (shared) {
        HYBEM_TRY(hybem_congruent_init(&eq->congruent, eq->operators, true, err));
        eq->sum.congruent = &eq->congruent;
    }
    if (solution->any_neumann) {
        HYBEM_TRY(add_terms(eq, &eq->unknown.slips, &hybem_stresslet, -1,
                            hybem_stage_part(stage, NULL, middle, 1), err));
        if (!(eq->sum.diagonal = HYBEM_NEW(eq->diagonal, space->count)))
            return HYBEM_NO_MEMORY(err);
        for (int node = 0; node < space->count; node++)
            eq->diagonal[node] =
                4 * HYBEM_PI * solution->neumann[space->targets[node].hosts->element];
    }
    solution->summary.quadrature.mean_points =
        solution->summary.quadrature.total_points / space->count;
    return HYBEM_OK;
}

static size_t size_of(const hybem_equations *eq)
{
    return 3 * (size_t)eq->solution->discretisation.space.count + eq->borders.count;
}

static void add_unknowns(const hybem_equations *eq, int rhs, const double *x)
{
    hybem_solution *solution = eq->solution;
    const hybem_space *space = &solution->discretisation.space;
    const size_t nodes = (size_t)space->count;
    for (size_t i = 0; i < 3 * nodes; i++) {
        const bool neumann =
            solution->any_neumann && solution->neumann[space->targets[i % nodes].hosts->element];
        (neumann ? solution->slips : hybem_field_of(solution, solution->tractions, rhs))[i] += x[i];
    }
    for (int k = 0; k < eq->borders.count; k++)
        if (eq->meanings[k].mode >= 0)
            hybem_state_of(solution, rhs, eq->borders.items[k].body)
                ->motion[eq->meanings[k].mode] += x[3 * nodes + k];
}

static hybem_status solve(hybem_equations *eq, double **vectors, hybem_stage stage,
                          hybem_error *err)
{
    hybem_solution *solution = eq->solution;
    const hybem_settings *settings = &eq->settings;
    const double start = hybem_seconds();
    const hybem_stage setup = hybem_stage_part(stage, "integrating", 0, 0.3),
                      first = hybem_stage_part(setup, NULL, 0, 0);
    const bool shared = part_costly_twins(solution, settings);
    HYBEM_TRY(hybem_force_layer_init(
        &eq->unknown.forces, solution, &settings->scheme,
        (hybem_integrand){.active = solution->dirichlet, .repeated = true, .shared = shared}, first,
        err));
    if (solution->any_neumann)
        HYBEM_TRY(hybem_slip_layer_init(
            &eq->unknown.slips, solution, &settings->scheme,
            (hybem_integrand){.active = solution->neumann, .repeated = true}, first, err));
    if (settings->galerkin)
        HYBEM_TRY(hybem_sampling_init(&eq->sampling, &solution->discretisation.space,
                                      settings->grade, solution->gradings, err));
    hybem_equations_speed_up(eq, &eq->unknown);
    HYBEM_TRY(hybem_node_moments_find(&solution->discretisation.space, &eq->moments, err));
    HYBEM_TRY(hybem_equations_border(eq, err));
    const size_t size = size_of(eq), length = size * solution->rhs_count;
    if (!HYBEM_NEW(*vectors, 2 * length))
        return HYBEM_NO_MEMORY(err);
    double *sides = *vectors, *x = sides + length;
    HYBEM_TRY(hybem_equations_sides(eq, sides, hybem_stage_part(setup, NULL, 0, 0.4), err));
    HYBEM_TRY(assemble(eq, shared, hybem_stage_part(setup, NULL, 0.4, 1), err));
    solution->summary.seconds.assembly = hybem_seconds() - start;

    eq->system = (hybem_bordered){&eq->sum, &eq->borders, settings->solver, settings->memory,
                                  .later_rhs_count = settings->adjoint_count};
    HYBEM_TRY(hybem_bordered_solve(&eq->system, solution->rhs_count, sides, x, 0,
                                   hybem_stage_part(stage, NULL, 0.3, 1), err));
    solution->summary.solver = eq->system.report;
    for (int rhs = 0; rhs < solution->rhs_count; rhs++)
        add_unknowns(eq, rhs, x + rhs * size);
    solution->summary.seconds.solve = hybem_seconds() - start - solution->summary.seconds.assembly;
    return hybem_loads_integrate(solution, eq->moments, err);
}

hybem_status hybem_equations_solve(hybem_equations *equations, hybem_solution *solution,
                                   const hybem_settings *settings, hybem_stage stage,
                                   hybem_error *err)
{
    *equations = (hybem_equations){solution, *settings, .unknown.solution = solution};
    double *vectors = NULL;
    const hybem_status status = solve(equations, &vectors, stage, err);
    free(vectors);
    return status;
}

hybem_status hybem_equations_correction_side(const hybem_equations *equations,
                                             const hybem_layers *accurate, const double *residual,
                                             double *side, hybem_error *err)
{
    const hybem_solution *solution = equations->solution;
    const hybem_mesh *mesh = &solution->discretisation.mesh;
    const int inner = 3 * solution->discretisation.space.count;
    double *pressures = NULL;
    if (!HYBEM_NEW(pressures, mesh->components))
        return HYBEM_NO_MEMORY(err);
    const hybem_status status =
        solution->any_neumann
            ? hybem_pressures_inside(accurate, equations->inside, 1, pressures, err)
            : HYBEM_OK;
    cblas_daxpy(inner, -8 * HYBEM_PI, residual, 1, side, 1);
    for (int k = 0; k < equations->borders.count; k++) {
        const hybem_border_meaning *meaning = &equations->meanings[k];
        const int b = equations->borders.items[k].body;
        const hybem_state *state = hybem_state_of(solution, 0, b);
        if (meaning->component >= 0)
            side[inner + k] = -8 * HYBEM_PI * mesh->bodies[b].size * pressures[meaning->component];
        if (meaning->mode >= 0 && solution->roles[b] == HYBEM_FREE)
            side[inner + k] = -(state->push[meaning->mode] + state->loads[meaning->mode]) *
                              hybem_balance_weight(&solution->discretisation.space, b);
    }
    free(pressures);
    return status;
}

hybem_status hybem_equations_add(const hybem_equations *equations, const double *x,
                                 hybem_error *err)
{
    add_unknowns(equations, 0, x);
    return hybem_loads_integrate(equations->solution, equations->moments, err);
}

hybem_status hybem_equations_level(const hybem_equations *equations, const hybem_layers *accurate,
                                   hybem_error *err)
{
    hybem_solution *solution = equations->solution;
    const hybem_mesh *mesh = &solution->discretisation.mesh;
    const int rhs_count = solution->resistance ? HYBEM_MODES : 1;
    if (hybem_mesh_is_lone(mesh))
        return HYBEM_OK;
    HYBEM_TRY(
        hybem_pressures_inside(accurate, equations->inside, rhs_count, solution->levels, err));
    for (int k = 0; k < equations->borders.count; k++)
        if (equations->meanings[k].component >= 0)
            solution->levels[equations->meanings[k].component] = 0;
    return HYBEM_OK;
}

void hybem_equations_speed_up(const hybem_equations *equations, hybem_layers *layers)
{
    const hybem_operator_kind kind = equations->settings.solver.operator_kind;
    if (kind == HYBEM_OPERATOR_AUTO || kind == HYBEM_OPERATOR_FAST)
        hybem_layers_speed_up(layers, equations->settings.fast_tolerance,
                              kind == HYBEM_OPERATOR_FAST);
}

void hybem_equations_impose(const hybem_equations *equations, const double *values, double *field)
{
    if (equations->settings.galerkin)
        hybem_sampling_means(&equations->sampling, 3, values, field);
    else
        memcpy(field, values, 3 * sizeof *field * equations->solution->discretisation.space.count);
}

void hybem_equations_free(hybem_equations *equations)
{
    hybem_bordered_free(&equations->system);
    hybem_borders_free(&equations->borders);
    hybem_congruent_free(&equations->congruent);
    for (int k = 0; k < HYBEM_MOST_TERMS; k++)
        hybem_operator_free(&equations->operators[k]);
    hybem_sampling_free(&equations->sampling);
    hybem_layers_free(&equations->unknown);
    free(equations->meanings);
    free(equations->moments);
    free(equations->inside);
    free(equations->diagonal);
    *equations = (hybem_equations){0};
}
