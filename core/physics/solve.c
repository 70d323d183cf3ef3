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

/* *out is the best solution that is left, or NULL; it is the caller's also on failure. With a
 * `fallback` to panels, those are left what agglomerates do badly: a probe on a surface, and a gap
 * that needs too many. */
static hybem_status solve_model(const hybem_model *model, const hybem_context *context,
                                bool fallback, hybem_solution **out, hybem_error *err)
{
    hybem_control control;
    hybem_status status = hybem_control_init(&control, model, context, err);
    const hybem_agglomerated_mesh *mesh = &control.plan.agglomerated;
    const bool declined = fallback && (mesh->probe_on_surface || mesh->unresolved);
    if (status == HYBEM_OK && !declined)
        status = model->agglomerated ? hybem_agglomerated_steps(&control, fallback, err)
                                     : hybem_take_steps(&control, err);
    if (status == HYBEM_OK && !declined)
        status = hybem_control_conclude(&control, err);
    *out = hybem_control_finish(&control);
    return status;
}

/* Whether panels could take over from agglomerates, within the memory and the unknowns allowed. */
static bool has_fallback(const hybem_model *model, double memory_limit)
{
    hybem_model panels = *model;
    hybem_forecast first;
    hybem_error ignored = {0};
    double bytes = 0;
    panels.agglomerated = false;
    return model->agglomerated && hybem_model_may_fall_back(model) &&
           hybem_model_check(&panels, memory_limit, &bytes, &ignored) == HYBEM_OK &&
           hybem_model_forecast(&panels, &first, &ignored) == HYBEM_OK &&
           (model->solver.max_unknowns == 0 ||
            model->physics->components * first.nodes <= model->solver.max_unknowns);
}

/* Where agglomerates fail or miss the tolerance, panels are tried, and the better solution is kept.
 */
static hybem_status solve_either_way(hybem_model *model, const hybem_context *context,
                                     hybem_solution **out, hybem_error *err)
{
    const bool fallback = has_fallback(model, context ? context->memory_limit : 0);
    hybem_status status = solve_model(model, context, fallback, out, err);
    const bool failed = status == HYBEM_ERR_MEMORY || status == HYBEM_ERR_SINGULAR;
    if (!fallback ||
        (!failed && (status != HYBEM_OK || (*out && (*out)->summary.estimate.converged))))
        return status;
    hybem_solution *first = failed ? NULL : *out;
    hybem_solution_destroy(failed ? *out : NULL);
    model->agglomerated = false;
    status = solve_model(model, context, false, out, err);
    model->agglomerated =
        first && status != HYBEM_ERR_CANCELLED &&
        (status != HYBEM_OK || first->summary.estimate.error < (*out)->summary.estimate.error);
    hybem_solution_destroy(model->agglomerated ? *out : first);
    *out = model->agglomerated ? first : *out;
    return model->agglomerated ? HYBEM_OK : status;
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
        status = solve_either_way(model, context, &solution, err);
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
