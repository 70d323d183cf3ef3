#include "discretisation/check.h"

#include "base/fail.h"
#include "discretisation/balance.h"
#include "problem/memory.h"
#include "problem/method.h"
#include "problem/validate.h"
#include "solvers/bordered.h"

/* Of the integrals that show an imbalance early. The solve checks again, with its own. */
static const double balance_tolerance = 1e-7;

/* Built-in shapes are tried on their coarsest exact mesh, which costs next to nothing. */
static hybem_status check_coarsely(const hybem_model *model, double *narrowest, hybem_error *err)
{
    enum { MOST_BODIES = 30, REGION_LEVEL = 3 };
    hybem_model_body bodies[MOST_BODIES];
    hybem_model coarse = *model;
    if (model->body_count > MOST_BODIES || (hybem_model_is_lone(model) && !model->varies))
        return HYBEM_OK;
    for (int b = 0; b < model->body_count; b++) {
        bodies[b] = model->bodies[b];
        hybem_geometry *geometry = &bodies[b].geometry;
        if (geometry->shape == HYBEM_SHAPE_SURFACE)
            return HYBEM_OK;
        geometry->level = bodies[b].region_count ? min_int(geometry->level, REGION_LEVEL) : 0;
        geometry->patches = geometry->degree = 0;
    }
    coarse.bodies = bodies;
    /* Only the balance needs the regions' borders, which are costly to find. */
    const bool balance = hybem_may_need_balance(model);
    hybem_mesh_plan plan;
    hybem_setup setup = {0};
    hybem_status status =
        (balance ? hybem_mesh_plan_init : hybem_mesh_plan_sketch)(&plan, &coarse, err);
    *narrowest = plan.narrowest;
    if (status == HYBEM_OK && balance)
        status = hybem_setup_init(&setup, &coarse, &plan, balance_tolerance, err);
    if (status == HYBEM_OK && balance)
        status = hybem_validate_balance(&setup, &plan, err);
    hybem_setup_free(&setup);
    hybem_mesh_plan_free(&plan);
    return status;
}

static hybem_status check_agglomerated(const hybem_model *model, double limit, double *bytes,
                                       hybem_error *err)
{
    const double least =
        hybem_agglomerated_bytes(model, 1.0 * hybem_first_agglomerates(model) * model->body_count);
    *bytes = clamp(hybem_agglomerated_refining_bytes(model), least, max2(least, limit));
    return least <= limit
               ? HYBEM_OK
               : HYBEM_REFUSE(err, HYBEM_ERR_MEMORY, model->listed ? "/bodies" : "/geometry",
                              "%.0f faces need about %.3g GB of memory, and a job may use %.3g GB; "
                              "use a coarser mesh%s",
                              hybem_model_faces(model), 1e-9 * least, 1e-9 * limit,
                              model->listed ? ", or fewer bodies" : "");
}

hybem_status hybem_model_check(const hybem_model *model, double memory_limit, double *bytes,
                               hybem_error *err)
{
    hybem_forecast forecast;
    HYBEM_TRY(hybem_model_forecast(model, &forecast, err));
    HYBEM_TRY(hybem_scheme_check(&model->scheme, err));
    HYBEM_TRY(hybem_solver_check(&model->solver, err));
    HYBEM_TRY(hybem_model_validate(model, err));
    if (model->agglomerated)
        return check_agglomerated(model, hybem_memory_limit(memory_limit), bytes, err);
    *bytes = hybem_solve_bytes(&forecast, model);
    HYBEM_TRY(hybem_check_memory(&forecast, *bytes, memory_limit,
                                 model->listed ? "/bodies" : "/geometry/level", err));
    const double limit = hybem_memory_limit(memory_limit);
    *bytes += hybem_matrix_bytes(&forecast, model, limit - *bytes);
    if (*bytes > limit)
        return HYBEM_REFUSE(err, HYBEM_ERR_MEMORY, "/solver",
                            "a dense matrix of about %.0f unknowns needs %.3g GB of memory, and a "
                            "job may use %.3g GB; leave the solver open, or lower the level",
                            model->physics->components * forecast.nodes, 1e-9 * *bytes,
                            1e-9 * limit);
    double narrowest = 1;
    HYBEM_TRY(check_coarsely(model, &narrowest, err));
    /* Refining stops before it passes the limit. */
    if (model->tolerance > 0)
        *bytes = clamp(hybem_refining_bytes(model, narrowest), *bytes, limit);
    return HYBEM_OK;
}
