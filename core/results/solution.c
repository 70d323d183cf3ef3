#include "results/solution.h"

#include "base/fail.h"
#include "discretisation/balance.h"

hybem_status hybem_solution_create(const hybem_model *model, const hybem_mesh_plan *plan,
                                   double data_tolerance, hybem_solution **out, hybem_error *err)
{
    hybem_solution *s = HYBEM_NEW(*out, 1);
    if (!s)
        return HYBEM_NO_MEMORY(err);
    HYBEM_TRY(hybem_setup_init(&s->setup, model, plan, data_tolerance, err));
    HYBEM_TRY(hybem_validate_balance(&s->setup, plan, err));
    s->summary.mesh = hybem_space_summary(s->setup.space);
    s->summary.unknowns = (int)s->setup.field_size;
    HYBEM_TRY(hybem_fields_init(&s->fields, &s->setup, err));
    return hybem_results_init(&s->results, model, err);
}

hybem_status hybem_solution_report(hybem_solution *solution, hybem_error *err)
{
    if (!solution->setup.model->matrix)
        HYBEM_TRY(hybem_results_integrate(&solution->results, &solution->fields, err));
    return solution->setup.physics->report(solution, err);
}

void hybem_solution_destroy(hybem_solution *solution)
{
    if (!solution)
        return;
    hybem_notes_free(&solution->warnings);
    hybem_results_free(&solution->results);
    hybem_fields_free(&solution->fields);
    hybem_setup_free(&solution->setup);
    hybem_agglomeration_destroy(solution->agglomeration);
    hybem_model_destroy(solution->model);
    free(solution);
}

const hybem_solution_summary *hybem_solution_describe(const hybem_solution *solution)
{
    return &solution->summary;
}

const hybem_surface *hybem_solution_surface(const hybem_solution *solution, int body)
{
    const hybem_model *model = solution->setup.model;
    return body >= 0 && body < model->body_count ? model->bodies[body].geometry.surface : NULL;
}

const char *hybem_solution_warning(const hybem_solution *solution, int index)
{
    return hybem_notes_get(&solution->warnings, index);
}

hybem_status hybem_solution_write_surface(const hybem_solution *solution, hybem_picture_files files,
                                          hybem_error *err)
{
    return solution->setup.physics->draw_surface(solution, files, err);
}

static bool has_record(const hybem_solution *solution, const hybem_physics *physics, int index,
                       int count)
{
    return solution->setup.physics == physics && !solution->setup.model->matrix && index >= 0 &&
           index < count;
}

void *hybem_body_record(const hybem_solution *solution, const hybem_physics *physics, int body)
{
    return has_record(solution, physics, body, solution->setup.model->body_count)
               ? (char *)solution->results.body_records + body * physics->body_size
               : NULL;
}

void *hybem_region_record(const hybem_solution *solution, const hybem_physics *physics, int body,
                          int region)
{
    const hybem_results *results = &solution->results;
    if (!hybem_body_record(solution, physics, body) ||
        !has_record(solution, physics, region, solution->setup.model->bodies[body].region_count))
        return NULL;
    return (char *)results->region_records +
           (results->first_region[body] + region) * physics->region_size;
}

void *hybem_probe_record(const hybem_solution *solution, const hybem_physics *physics, int probe)
{
    return has_record(solution, physics, probe, solution->setup.model->probe_count)
               ? (char *)solution->results.probe_records + probe * physics->probe_size
               : NULL;
}
