/* Jobs of kind `quadrature`: how well a scheme integrates on a surface. */
#include <math.h>

#include "hybem/assess.h"
#include "jobs/kind.h"
#include "jobs/result.h"

/* An error that applies must be a number: leaving it out would hide the failure. */
static bool check_finite(const hybem_assessment_summary *summary, problem *why)
{
    const hybem_quadrature_errors *mean = &summary->mean;
    const bool closed = !isnan(summary->mesh.volume);
    return isfinite(closed ? mean->single_layer + mean->double_layer : mean->inverse_distance) ||
           problem_set(why, 422, "/scheme",
                       "The quadrature error is not a finite number: a quadrature point may lie "
                       "on a collocation point. Try another scheme or n0.");
}

static json_t *describe_errors(const hybem_quadrature_errors *mean,
                               const hybem_quadrature_errors *max)
{
    return json_pack("{s:o*, s:o*, s:o*, s:o*, s:o*, s:o*}", "inverse_distance",
                     json_real(mean->inverse_distance), "inverse_distance_max",
                     json_real(max->inverse_distance), "single_layer",
                     json_real(mean->single_layer), "single_layer_max",
                     json_real(max->single_layer), "double_layer", json_real(mean->double_layer),
                     "double_layer_max", json_real(max->double_layer));
}

static json_t *describe(const hybem_assessment_summary *summary, const request *req)
{
    return json_pack("{s:o, s:o, s:o, s:{}, s:[]}", "mesh",
                     result_mesh(&summary->mesh, 0, req->geometry.surface), "quadrature",
                     result_point_count(&summary->quadrature), "errors",
                     describe_errors(&summary->mean, &summary->max), "seconds", "warnings");
}

static hybem_status write_surface(const void *assessment, FILE *file, hybem_error *err)
{
    return hybem_assessment_write_vtu(assessment, file, err);
}

json_t *quadrature_run(const job_task *task, problem *why)
{
    const request *req = task->req;
    hybem_assessment *assessment = NULL;
    hybem_error err = {0};
    json_t *result = NULL;
    if (hybem_assess(&req->geometry.core, &req->scheme, task->context, &assessment, &err))
        problem_from_core(why, &err);
    else if (check_finite(hybem_assessment_describe(assessment), why) &&
             job_write_file(task, "surface.vtu", write_surface, assessment, why) &&
             !(result = describe(hybem_assessment_describe(assessment), req)))
        problem_out_of_memory(why);
    hybem_assessment_destroy(assessment);
    return result;
}
