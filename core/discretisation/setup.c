#include "discretisation/setup.h"

#include "base/fail.h"
#include "discretisation/grading.h"
#include "schemes/planner.h"

/* Congruent bodies share a dense matrix, which pays only if the whole system is too large for LU
 * and that matrix is small. Fitted with `./dev bench large`. */
enum { LEAST_SHARING_NODES = 1000, MOST_SHARED_NODES = 1200 };

static void choose_congruent_bodies(hybem_setup *setup)
{
    const hybem_model *model = setup->model;
    const bool possible = setup->space->count > LEAST_SHARING_NODES &&
                          hybem_scheme_is_adaptive(&model->scheme) &&
                          model->solver.method != HYBEM_METHOD_DIRECT &&
                          model->solver.operator_kind != HYBEM_OPERATOR_DENSE;
    for (int b = 0; b < model->body_count; b++) {
        hybem_body *body = &setup->discretisation.mesh.bodies[b];
        if (!possible || hybem_space_nodes_of(setup->space, b).count > MOST_SHARED_NODES)
            body->prototype = -1;
        setup->congruent |= body->prototype >= 0;
    }
}

static hybem_status assign_roles(hybem_setup *s, const hybem_panels *panels, hybem_error *err)
{
    const hybem_mesh *mesh = s->mesh;
    if (!HYBEM_NEW(s->regions, mesh->count) || !HYBEM_NEW(s->neumann, mesh->count) ||
        !HYBEM_NEW(s->dirichlet, mesh->count) || !HYBEM_NEW(s->has_dipoles, mesh->count) ||
        !HYBEM_NEW(s->roles, mesh->body_count))
        return HYBEM_NO_MEMORY(err);
    for (int b = 0; b < mesh->body_count; b++)
        s->roles[b] = HYBEM_NEUMANN;
    s->floating = s->model->container >= 0;
    for (int e = 0; e < mesh->count; e++) {
        const int b = mesh->elements[e].body;
        s->regions[e] = s->space->panels ? panels->regions.items[e] : HYBEM_NO_REGION;
        s->any_neumann |= s->neumann[e] = hybem_is_neumann(&s->conditions, b, s->regions[e]);
        s->dirichlet[e] = !s->neumann[e];
        s->has_dipoles[e] = s->model->bodies[b].varies;
        if (s->dirichlet[e])
            s->roles[b] = s->model->bodies[b].kind == HYBEM_FREE ? HYBEM_FREE : HYBEM_DIRICHLET;
        s->floating &= s->roles[b] != HYBEM_DIRICHLET;
    }
    hybem_conditions_find_datum(&s->conditions, mesh, s->regions);
    return HYBEM_OK;
}

hybem_status hybem_setup_init(hybem_setup *setup, const hybem_model *model,
                              const hybem_mesh_plan *plan, double data_tolerance, hybem_error *err)
{
    const hybem_physics *physics = model->physics;
    *setup = (hybem_setup){model, physics, &setup->discretisation.mesh,
                           &setup->discretisation.space, .rhs_count = 1};
    HYBEM_TRY(hybem_mesh_plan_discretise(plan, &setup->discretisation, err));
    HYBEM_TRY(hybem_conditions_init(&setup->conditions, model, &plan->scene, err));
    HYBEM_TRY(assign_roles(setup, &plan->panels, err));
    choose_congruent_bodies(setup);
    setup->field_size = (size_t)physics->components * setup->space->count;
    if (model->matrix)
        setup->rhs_count = hybem_model_is_lone(model) ? physics->moments
                                                      : physics->modes * hybem_driven_count(model);
    if (setup->space->panels)
        HYBEM_TRY(hybem_gradings_find(model, setup->space, &setup->gradings, err));
    if (!setup->space->panels || !model->varies)
        return HYBEM_OK;
    HYBEM_TRY(hybem_space_init_plain(&setup->plain, setup->space, err));
    if (!HYBEM_NEW(setup->data, setup->mesh->count) ||
        !HYBEM_NEW(setup->given_fluxes, setup->field_size) ||
        !HYBEM_NEW(setup->given_dipoles, setup->field_size))
        return HYBEM_NO_MEMORY(err);
    return hybem_project_data(&(hybem_projection){&setup->conditions, &plan->features, setup->space,
                                                  setup->regions, data_tolerance, setup->data,
                                                  setup->given_fluxes, setup->given_dipoles},
                              err);
}

void hybem_setup_free(hybem_setup *setup)
{
    hybem_discretisation_free(&setup->discretisation);
    hybem_conditions_free(&setup->conditions);
    HYBEM_FREE_ALL(setup->regions, setup->neumann, setup->dirichlet, setup->has_dipoles,
                   setup->gradings, setup->roles, setup->plain.scales, setup->data,
                   setup->given_fluxes, setup->given_dipoles);
}
