#include "physics/table.h"

#include "base/fail.h"
#include "physics/laplace/laplace.h"
#include "physics/stokes/stokes.h"
#include "problem/method.h"
#include "problem/validate.h"

static const hybem_physics *const table[] = {
    [HYBEM_PHYSICS_STOKES] = &hybem_stokes,
    [HYBEM_PHYSICS_LAPLACE] = &hybem_laplace,
};

static hybem_status read_body(hybem_model *model, const hybem_problem_body *given,
                              hybem_model_body *body, hybem_error *err)
{
    const hybem_boundary *boundary = &given->boundary;
    *body = (hybem_model_body){given->geometry, given->container,
                               .region_count = max_int(boundary->region_count, 0)};
    if (!HYBEM_NEW(body->regions, body->region_count))
        return HYBEM_NO_MEMORY(err);
    for (int k = 0; k < body->region_count; k++) {
        const hybem_region *region = &boundary->regions[k];
        body->regions[k] =
            (hybem_model_region){region->group, region->where, region->traction, region->given};
    }
    HYBEM_TRY(model->physics->read_body(boundary, model, body, err));
    body->varies = (body->kind != HYBEM_DIRICHLET && body->kind != HYBEM_FREE) ||
                   body->region_count > 0 || hybem_has_formula(body->formula) ||
                   hybem_is_given(&body->given);
    return HYBEM_OK;
}

static hybem_status check_ranges(const hybem_problem *problem, hybem_error *err)
{
    if ((size_t)problem->physics.name >= sizeof table / sizeof(const hybem_physics *))
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/physics/name",
                            "there is no physics %d; choose a hybem_physics_name",
                            (int)problem->physics.name);
    if (problem->tolerance != 0 &&
        !(problem->tolerance >= HYBEM_MIN_TOLERANCE && problem->tolerance < 1))
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/tolerance",
                            "tolerance is %g; give a number from %g to below 1", problem->tolerance,
                            HYBEM_MIN_TOLERANCE);
    if (problem->probe_count < 0 || (problem->probe_count > 0 && !problem->probes))
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/probes",
                            "probe_count is %d; give 0, or the number of points in `probes`",
                            problem->probe_count);
    if (problem->body_count < 0 || problem->body_count > HYBEM_MAX_BODIES)
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/bodies",
                            "there are %d bodies; give at most %d", problem->body_count,
                            HYBEM_MAX_BODIES);
    return HYBEM_OK;
}

hybem_status hybem_model_create(const hybem_problem *problem, hybem_model **out, hybem_error *err)
{
    *out = NULL;
    HYBEM_TRY(check_ranges(problem, err));
    hybem_model *model = HYBEM_NEW(*out, 1);
    if (!model)
        return HYBEM_NO_MEMORY(err);
    *model = (hybem_model){.physics = table[problem->physics.name],
                           .container = -1,
                           .listed = problem->body_count > 0,
                           .coefficient = 1,
                           .probes = problem->probes,
                           .probe_count = problem->probe_count,
                           .scheme = problem->scheme,
                           .solver = problem->solver,
                           .tolerance = problem->tolerance};
    HYBEM_TRY(model->physics->read(problem, model, err));
    const hybem_problem_body only = {problem->geometry, problem->boundary, false};
    if (!HYBEM_NEW(model->bodies, max_int(problem->body_count, 1)))
        return HYBEM_NO_MEMORY(err);
    for (int b = 0; b < max_int(problem->body_count, 1); b++) {
        hybem_model_body *body = &model->bodies[model->body_count++];
        HYBEM_TRY(hybem_of_body(
            model, b, read_body(model, model->listed ? &problem->bodies[b] : &only, body, err),
            err));
        model->varies |= body->varies;
        if (body->container && model->container < 0)
            model->container = b;
        if (model->tolerance == 0 && body->geometry.level < 0 && body->geometry.degree == 0)
            model->tolerance = HYBEM_DEFAULT_TOLERANCE;
    }
    HYBEM_TRY(hybem_model_take_wetted(model, err));
    model->agglomerated = hybem_model_wants_agglomerates(model);
    return HYBEM_OK;
}
