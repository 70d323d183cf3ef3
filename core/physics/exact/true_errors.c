#include "physics/exact/true_errors.h"

#include "base/fail.h"
#include "spaces/integrals.h"

typedef struct {
    const hybem_solution *solution;
    hybem_exact_solution *exact;
    double *worst; /* by element */
} comparison;

double hybem_flux_error(const hybem_solution *solution, const hybem_exact_solution *exact,
                        const hybem_host *point, const hybem_frame *frame)
{
    const vec3 right = exact->flux(solution, frame->x, v3_unit(hybem_frame_area(frame)));
    const double miss = v3_distance(hybem_flux_at(&solution->fields, 0, point, frame), right);
    const double scale = exact->pointwise ? v3_norm(right) : exact->peak;
    return scale > 0 ? miss / scale : miss;
}

static void visit_peak(void *user, const hybem_host *point, const hybem_frame *frame)
{
    (void)point;
    const comparison *job = user;
    const vec3 flux = job->exact->flux(job->solution, frame->x, v3_unit(hybem_frame_area(frame)));
    job->exact->peak = max2(job->exact->peak, v3_norm(flux));
}

static void add_squared_error(const void *user, int e, double *sums)
{
    const comparison *job = user;
    hybem_integration_point p;
    for (hybem_integration_start(&p, job->solution->setup.space, e); hybem_integration_next(&p);) {
        const double error = hybem_flux_error(job->solution, job->exact, &p.host, &p.frame);
        sums[0] += p.area * error * error;
        job->worst[e] = max2(job->worst[e], error);
    }
}

static void compare_probes(const hybem_solution *solution, const hybem_exact_solution *exact,
                           double errors[2])
{
    const hybem_model *model = solution->setup.model;
    const double units[2] = {1, model->coefficient},
                 scales[2] = {solution->results.peak_value, exact->peak};
    for (int k = 0; k < model->probe_count && scales[0] > 0; k++) {
        const hybem_point_values *probe = &solution->results.probes[k];
        const vec3 x = hybem_from_world(&solution->setup.mesh->placement,
                                        v3_load(model->probes + 3 * (size_t)k));
        vec3 right[2];
        if (probe->location == HYBEM_IN_BODY || !exact->fields(solution, x, right))
            continue;
        for (int kind = 0; kind < 2; kind++)
            errors[kind] =
                max2(errors[kind],
                     v3_distance(v3_scale(1 / units[kind], probe->values[kind]), right[kind]) /
                         scales[kind]);
    }
}

hybem_status hybem_true_errors_find(const hybem_solution *solution, hybem_exact_solution *exact,
                                    hybem_field_errors *errors, hybem_error *err)
{
    const hybem_mesh *mesh = solution->setup.mesh;
    comparison job = {solution, exact, NULL};
    if (!HYBEM_NEW(job.worst, mesh->count))
        return HYBEM_NO_MEMORY(err);
    hybem_surface_visit(mesh, visit_peak, &job);
    double sums[HYBEM_INTEGRATION_SUMS];
    hybem_surface_sum(mesh, add_squared_error, &job, sums);
    *errors = (hybem_field_errors){sqrt(sums[0] / mesh->area), 0, {NAN, NAN}};
    for (int e = 0; e < mesh->count; e++)
        errors->flux_max = max2(errors->flux_max, job.worst[e]);
    free(job.worst);
    compare_probes(solution, exact, errors->fields);
    return HYBEM_OK;
}
