#include "discretisation/balance.h"

#include "base/fail.h"

/* An imbalance is let through up to this share of the data's size, or this share of the tolerance,
 * plus this many times the estimated error of the integrals. They are margins, not fits. */
static const double least_doubt = 1e-7, tolerance_share = 1e-3, error_margin = 5;

bool hybem_may_need_balance(const hybem_model *model)
{
    bool gives[2] = {false, false}; /* u and q, for certain */
    for (const hybem_model_body *body = model->bodies; body < model->bodies + model->body_count;
         body++) {
        for (int k = 0; k < body->region_count; k++)
            gives[body->regions[k].neumann] = true;
        if (body->region_count == 0 && body->kind != HYBEM_FREE)
            gives[body->kind == HYBEM_NEUMANN] = true;
    }
    return model->container >= 0 && model->varies &&
           (!gives[0] || (!gives[1] && model->physics->incompressible));
}

/* The given loads on one body, with the mode m of x / size as the test field. */
static double load_on(const hybem_setup *setup, int b, int m)
{
    const hybem_physics *physics = setup->physics;
    const hybem_body *body = &setup->mesh->bodies[b];
    const hybem_linear_field of_x =
        hybem_linear_rebased(physics->basis[m], v3(0, 0, 0), 1 / setup->mesh->size);
    if (setup->roles[b] == HYBEM_FREE) {
        const hybem_linear_field about_center = hybem_linear_rebased(of_x, body->pivot, 1);
        return -hybem_linear_dot(&setup->model->bodies[b].load, &about_center) /
               setup->model->coefficient;
    }
    const hybem_linear_field of_arm = hybem_linear_rebased(of_x, body->middle, body->size);
    double load = 0;
    for (int k = 0; k < physics->modes; k++) {
        const hybem_linear_field *mode = &physics->basis[k];
        const double share = hybem_linear_dot(&of_arm, mode) / hybem_linear_dot(mode, mode);
        for (int e = body->first; e < body->first + body->count; e++)
            load += share * setup->data[e].moments[k];
    }
    return load;
}

static hybem_status check(const hybem_setup *setup, double share, hybem_error *err)
{
    const hybem_vocabulary *words = &setup->physics->words;
    double outflow = 0, doubt = 0;
    for (int e = 0; e < setup->mesh->count; e++) {
        const hybem_panel_data *data = &setup->data[e];
        outflow += data->outflow;
        if (setup->neumann[e] == setup->any_neumann)
            doubt += data->area * (share * data->peak + error_margin * data->error);
    }
    if (setup->physics->incompressible && !setup->any_neumann && fabs(outflow) > doubt)
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/boundary",
                            "the given %s brings a net flux of %.6g into the closed container; "
                            "make it balance, or give a %s on some region",
                            words->fields[HYBEM_PRIMARY], outflow, words->flux);
    for (int m = 0; m < setup->physics->modes && setup->floating; m++) {
        double net = 0, gross = 0;
        for (int b = 0; b < setup->mesh->body_count; b++) {
            const double load = load_on(setup, b, m);
            net += load;
            gross += fabs(load);
        }
        if (fabs(net) > doubt + share * gross)
            return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/boundary",
                                "the given %s leaves a net %s in the closed container; make it "
                                "balance, or give a %s on some region",
                                words->flux, words->mode_loads[m], words->fields[HYBEM_PRIMARY]);
    }
    return HYBEM_OK;
}

hybem_status hybem_validate_balance(const hybem_setup *setup, const hybem_mesh_plan *plan,
                                    hybem_error *err)
{
    const hybem_model *model = setup->model;
    const double share =
        max2(least_doubt, tolerance_share * model->tolerance) + hybem_mesh_plan_surface_error(plan);
    return model->container >= 0 && setup->data
               ? hybem_of_body(model, model->container, check(setup, share, err), err)
               : HYBEM_OK;
}
