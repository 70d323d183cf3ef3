/* The public calls that take a problem. */
#include "adapt/loop.h"
#include "base/fail.h"
#include "discretisation/check.h"
#include "discretisation/demands.h"
#include "physics/table.h"
#include "problem/forecast.h"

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
        status = hybem_model_solve(model, context, &solution, err);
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
