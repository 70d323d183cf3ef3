/* The public calls that take a problem. */
#include "adapt/agglomerated/loop.h"
#include "adapt/loop.h"
#include "base/fail.h"
#include "discretisation/check.h"
#include "discretisation/demands.h"
#include "physics/table.h"
#include "problem/forecast.h"
#include "problem/method.h"

hybem_problem hybem_problem_default(void)
{
    return (hybem_problem){.geometry = hybem_geometry_default(),
                           .viscosity = 1,
                           .scheme = {.name = HYBEM_SCHEME_AUTO, .n0 = 3}};
}

hybem_status hybem_problem_check(const hybem_problem *problem, double memory_limit, double *bytes,
                                 hybem_error *err)
{
    hybem_model *model = NULL;
    hybem_status status = hybem_model_create(problem, &model, err);
    if (status == HYBEM_OK)
        status = hybem_model_check(model, memory_limit, bytes, err);
    hybem_model_destroy(model);
    return status;
}

hybem_mesh_size hybem_problem_size(const hybem_problem *problem)
{
    hybem_model *model = NULL;
    hybem_forecast forecast;
    hybem_mesh_size size = {0};
    if (hybem_model_create(problem, &model, NULL) == HYBEM_OK &&
        hybem_model_forecast(model, &forecast, NULL) == HYBEM_OK)
        size = (hybem_mesh_size){forecast.elements, forecast.nodes,
                                 model->physics->components * forecast.nodes};
    hybem_model_destroy(model);
    return size;
}

hybem_status hybem_problem_demands(const hybem_problem *problem, const hybem_surface *surface,
                                   double error, hybem_demands *demands, hybem_error *err)
{
    *demands = (hybem_demands){0};
    hybem_model *model = NULL;
    hybem_status status = hybem_model_create(problem, &model, err);
    if (status == HYBEM_OK)
        status = hybem_model_demands(model, surface, error, demands, err);
    hybem_model_destroy(model);
    return status;
}

/* *out is the solution with the least estimate, or NULL; it is the caller's also on failure. Probes
 * on a surface are left to panels if those can take over, since they tell its sides apart. */
static hybem_status solve_model(const hybem_model *model, const hybem_context *context,
                                hybem_solution **out, hybem_error *err)
{
    hybem_control control;
    hybem_status status = hybem_control_init(&control, model, context, err);
    const hybem_agglomerated_mesh *mesh = &control.plan.agglomerated;
    const bool declined =
        (mesh->probe_on_surface || mesh->unresolved) && hybem_model_may_fall_back(model);
    if (status == HYBEM_OK && !declined)
        status = (model->agglomerated ? hybem_agglomerated_steps : hybem_take_steps)(&control, err);
    if (status == HYBEM_OK && !declined)
        status = hybem_control_conclude(&control, err);
    *out = hybem_control_finish(&control);
    return status;
}

/* Where agglomerates have not met the tolerance, the better of the two solutions is kept. */
static hybem_status fall_back(hybem_model *model, const hybem_context *context,
                              hybem_solution **solution, hybem_error *err)
{
    hybem_solution *other = NULL;
    double bytes = 0;
    model->agglomerated = false;
    hybem_status status =
        hybem_model_check(model, context ? context->memory_limit : 0, &bytes, err);
    if (status == HYBEM_OK)
        status = solve_model(model, context, &other, err);
    const bool better =
        status == HYBEM_OK &&
        (!*solution || other->summary.estimate.error < (*solution)->summary.estimate.error);
    hybem_solution_destroy(better ? *solution : other);
    *solution = better ? other : *solution;
    model->agglomerated = !better;
    return *solution && status == HYBEM_ERR_MEMORY ? HYBEM_OK : status;
}

hybem_status hybem_solve(const hybem_problem *problem, const hybem_context *context,
                         hybem_solution **out, hybem_error *err)
{
    HYBEM_SERIAL_BLAS();
    const double start = hybem_seconds();
    double bytes = 0;
    hybem_model *model = NULL;
    hybem_solution *solution = *out = NULL;
    hybem_status status = hybem_model_create(problem, &model, err);
    if (status == HYBEM_OK)
        status = hybem_model_check(model, context ? context->memory_limit : 0, &bytes, err);
    if (status == HYBEM_OK)
        status = solve_model(model, context, &solution, err);
    if (status == HYBEM_OK && model->agglomerated && hybem_model_may_fall_back(model) &&
        !(solution && solution->summary.estimate.converged))
        status = fall_back(model, context, &solution, err);
    if (status != HYBEM_OK) {
        hybem_solution_destroy(solution);
        hybem_model_destroy(model);
        return status;
    }
    solution->model = model;
    solution->summary.seconds.total = hybem_seconds() - start;
    *out = solution;
    return HYBEM_OK;
}
