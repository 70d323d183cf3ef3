#include "equations/equations.h"

#include "base/fail.h"
#include "equations/rhs.h"

hybem_status hybem_equations_operator(const hybem_equations *equations, hybem_layer_term term,
                                      hybem_operator *op, hybem_stage stage, hybem_error *err)
{
    const hybem_test_points *points = &equations->points;
    return points->sampling ? hybem_operator_init_galerkin(op, term.far, term.kernel,
                                                           points->sampling, stage, err)
                            : hybem_operator_init(op, term.far, term.kernel, points->targets,
                                                  points->count, stage, err);
}

static hybem_status assemble_matrix(hybem_equations *eq, hybem_stage stage, hybem_error *err)
{
    const hybem_setup *setup = eq->setup;
    hybem_layer_term terms[HYBEM_MOST_LAYER_TERMS];
    const int count = hybem_layer_terms(&eq->unknown, HYBEM_PRIMARY, terms);
    for (int k = 0; k < count; k++) {
        hybem_operator *op = &eq->operators[k];
        eq->sum.terms[eq->sum.count++] = (hybem_term){op, -terms[k].sign};
        HYBEM_TRY(hybem_equations_operator(
            eq, terms[k], op, hybem_stage_part(stage, NULL, 1.0 * k / count, (k + 1.0) / count),
            err));
        eq->near_entries += op->entries;
        eq->quadrature_points += op->points;
    }
    if (setup->congruent) {
        HYBEM_TRY(hybem_congruent_init(&eq->congruent, eq->operators, true, err));
        eq->sum.congruent = &eq->congruent;
    }
    if (!setup->any_neumann)
        return HYBEM_OK;
    if (!(eq->sum.diagonal = HYBEM_NEW(eq->diagonal, setup->space->count)))
        return HYBEM_NO_MEMORY(err);
    for (size_t node = 0; node < (size_t)setup->space->count; node++)
        eq->diagonal[node] =
            setup->physics->kappa / 2 * setup->neumann[hybem_node_element(setup, node)];
    return HYBEM_OK;
}

hybem_status hybem_equations_assemble(hybem_equations *equations, const hybem_fields *given,
                                      const hybem_settings *settings, hybem_stage stage,
                                      hybem_error *err)
{
    hybem_equations *eq = equations;
    const hybem_setup *setup = given->setup;
    const hybem_space *space = setup->space;
    *eq = (hybem_equations){setup, *settings, .points = {space->targets, space->count, NULL}};
    HYBEM_TRY(hybem_layers_init(&eq->unknown, setup, HYBEM_MATRIX_LAYERS, &settings->scheme,
                                hybem_stage_part(stage, NULL, 0, 0), err));
    hybem_layers_speed_up(&eq->unknown, settings->solver.operator_kind, settings->fast_tolerance);
    if (settings->galerkin) {
        HYBEM_TRY(hybem_sampling_init(&eq->sampling, space, settings->grade, setup->gradings, err));
        eq->points = (hybem_test_points){eq->sampling.targets, eq->sampling.count, &eq->sampling};
    }
    HYBEM_TRY(hybem_node_moments_find(space, &eq->moments, err));
    HYBEM_TRY(
        hybem_constraints_init(&eq->constraints, &eq->unknown, eq->moments, &eq->points, err));
    eq->size = setup->field_size + eq->constraints.borders.count;
    if (!HYBEM_NEW(eq->rhs, eq->size * setup->rhs_count))
        return HYBEM_NO_MEMORY(err);
    HYBEM_TRY(hybem_rhs_find(given, &eq->unknown, &eq->constraints, &eq->points, settings, eq->rhs,
                             &eq->identity_error, hybem_stage_part(stage, NULL, 0, 0.4), err));
    eq->system = (hybem_bordered){&eq->sum, &eq->constraints.borders, settings->solver,
                                  settings->memory, .later_rhs_count = settings->adjoint_count};
    return assemble_matrix(eq, hybem_stage_part(stage, NULL, 0.4, 1), err);
}

hybem_status hybem_equations_solve(hybem_equations *equations, hybem_fields *fields,
                                   hybem_stage stage, hybem_error *err)
{
    const int rhs_count = equations->setup->rhs_count;
    double *x = NULL;
    if (!HYBEM_NEW(x, equations->size * rhs_count))
        return HYBEM_NO_MEMORY(err);
    hybem_status status =
        hybem_bordered_solve(&equations->system, rhs_count, equations->rhs, x, 0, stage, err);
    if (status == HYBEM_OK)
        status = hybem_equations_add(equations, x, fields, err);
    free(x);
    return status;
}

hybem_status hybem_equations_add(const hybem_equations *equations, const double *x,
                                 hybem_fields *fields, hybem_error *err)
{
    const hybem_setup *setup = equations->setup;
    const hybem_constraints *constraints = &equations->constraints;
    for (int rhs = 0; rhs < setup->rhs_count; rhs++, x += equations->size) {
        double *fluxes = fields->fluxes + rhs * setup->field_size;
        for (size_t i = 0; i < setup->field_size; i++) {
            const bool neumann = setup->any_neumann &&
                                 setup->neumann[hybem_node_element(setup, i % setup->space->count)];
            (neumann ? fields->dipoles : fluxes)[i] += x[i];
        }
        for (int k = 0; k < constraints->borders.count; k++)
            if (constraints->meanings[k].mode >= 0)
                hybem_state_of(fields, rhs, constraints->borders.items[k].body)
                    ->motion[constraints->meanings[k].mode] += x[setup->field_size + k];
    }
    return hybem_loads_integrate(fields, equations->moments, err);
}

void hybem_equations_free(hybem_equations *equations)
{
    hybem_bordered_free(&equations->system);
    hybem_constraints_free(&equations->constraints);
    hybem_congruent_free(&equations->congruent);
    for (int k = 0; k < HYBEM_MOST_TERMS; k++)
        hybem_operator_free(&equations->operators[k]);
    hybem_sampling_free(&equations->sampling);
    hybem_layers_free(&equations->unknown);
    HYBEM_FREE_ALL(equations->moments, equations->rhs, equations->diagonal);
    *equations = (hybem_equations){0};
}
