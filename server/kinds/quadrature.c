/* Jobs of kind `quadrature`: how well a scheme integrates on a surface. */
#include <limits.h>
#include <math.h>

#include "base/csv.h"
#include "hybem/assess.h"
#include "kinds/forecast.h"
#include "kinds/kind.h"
#include "kinds/output/mesh_report.h"
#include "kinds/output/point_report.h"
#include "kinds/output/result.h"
#include "kinds/progress.h"
#include "request/bodies.h"
#include "request/field/value.h"
#include "request/fields.h"

static const field_range node_number = {0, INT_MAX, "a whole number from 0 to 2147483647"};

static const field fields[] = {
    {KIND_FIELD},
    {LABEL_FIELD},
    {GEOMETRY_FIELD},
    {SCHEME_FIELD},
    {OPTIONAL("node", INTEGER, node), .range = &node_number},
    {OPTIONAL("point", VECTOR, point)},
    {0},
};

static bool check(request *req, const request_site *site, failure *why)
{
    enum { USUAL_LEVEL = 2 };
    if (req->has_node && req->has_point)
        return field_refuse(why, "/point", "and node both choose a collocation point. Give one.");
    bodies_settle(req, USUAL_LEVEL);
    if (!bodies_resolve(req, site, why))
        return false;
    hybem_error err = {0};
    if (hybem_assess_check(&req->body.geometry.core, &req->scheme, site->memory_limit, &req->memory,
                           &err) != HYBEM_OK)
        return failure_from_core(why, &err);
    forecast_add_threads(req, site);
    return true;
}

/* An error that applies must be a number: leaving it out would hide the failure. */
static bool check_finite(const hybem_assessment_summary *summary, failure *why)
{
    const hybem_quadrature_errors *mean = &summary->mean;
    const bool closed = !isnan(summary->mesh.volume);
    return isfinite(closed ? mean->single_layer + mean->double_layer : mean->inverse_distance) ||
           failure_set(why, 422, "/scheme",
                       "The quadrature error is not a finite number: a quadrature point may lie "
                       "on a collocation point. Try another scheme or n0.");
}

static json_t *describe_errors(const hybem_assessment_summary *summary)
{
    const hybem_quadrature_errors *mean = &summary->mean;
    const hybem_quadrature_errors *max = &summary->max;
    return json_pack("{s:o*, s:o*, s:o*, s:o*, s:o*, s:o*, s:o*}", "inverse_distance",
                     json_real(mean->inverse_distance), "inverse_distance_max",
                     json_real(max->inverse_distance), "single_layer",
                     json_real(mean->single_layer), "single_layer_max",
                     json_real(max->single_layer), "double_layer", json_real(mean->double_layer),
                     "double_layer_max", json_real(max->double_layer), "radius",
                     json_real(summary->radius_error));
}

/* Takes `point`, which may be NULL. */
static json_t *describe(const hybem_assessment_summary *summary, const request *req, json_t *point)
{
    return json_pack("{s:o, s:o, s:o, s:o*, s:{}, s:[]}", "mesh",
                     mesh_report_for_result(&summary->mesh, 0, req, NULL), "quadrature",
                     result_point_count(&summary->quadrature), "errors", describe_errors(summary),
                     "point", point, "seconds", "warnings");
}

static hybem_status write_surface(const void *assessment, hybem_picture_files files,
                                  hybem_error *err)
{
    return hybem_assessment_write_surface(assessment, files, err);
}

static hybem_status write_nodes(const void *assessment, FILE *file, hybem_error *err)
{
    (void)err;
    const hybem_mesh_summary *mesh = &hybem_assessment_describe(assessment)->mesh;
    const bool closed = !isnan(mesh->volume);
    csv_writer csv = {.file = file};
    csv_header(&csv, (const char *[]){"node", "x", "y", "z", "points",
                                      closed ? "single_layer" : "inverse_distance",
                                      closed ? "double_layer" : NULL, NULL});
    for (int node = 0; node < mesh->nodes; node++) {
        const hybem_node_report report = hybem_assessment_node(assessment, node);
        csv_number(&csv, node);
        for (int c = 0; c < 3; c++)
            csv_number(&csv, report.position[c]);
        csv_number(&csv, report.points);
        csv_number(&csv, closed ? report.errors.single_layer : report.errors.inverse_distance);
        if (closed)
            csv_number(&csv, report.errors.double_layer);
        csv_end_row(&csv);
    }
    return HYBEM_OK;
}

static bool has_chosen_point(const request *req)
{
    return req->has_node || req->has_point;
}

static json_t *report(const job_task *task, const hybem_assessment *assessment,
                      const hybem_context *context, failure *why)
{
    const hybem_assessment_summary *summary = hybem_assessment_describe(assessment);
    if (!check_finite(summary, why) ||
        !job_write_picture(task, "surface", write_surface, assessment, why) ||
        !job_write_file(task, "nodes.csv", write_nodes, assessment, why))
        return NULL;
    json_t *point = NULL;
    if (has_chosen_point(task->req) &&
        !(point = point_report_create(task, assessment, context, why)))
        return NULL;
    json_t *result = describe(summary, task->req, point);
    if (!result)
        failure_out_of_memory(why);
    return result;
}

static json_t *run(const job_task *task, failure *why)
{
    const request *req = task->req;
    job_share share = {task->context, 0, has_chosen_point(req) ? 0.9 : 1};
    const hybem_context context = job_share_context(&share);
    hybem_assessment *assessment = NULL;
    hybem_error err = {0};
    if (hybem_assess(&req->body.geometry.core, &req->scheme, &context, &assessment, &err)) {
        failure_from_core(why, &err);
        return NULL;
    }
    job_share_rest(&share);
    json_t *result = report(task, assessment, &context, why);
    hybem_assessment_destroy(assessment);
    return result;
}

static const measure true_errors[] = {
    {"single_layer", "single-layer error", "errors", "single_layer"},
    {"single_layer_max", "single-layer error (largest)", "errors", "single_layer_max"},
    {"double_layer", "double-layer error", "errors", "double_layer"},
    {"double_layer_max", "double-layer error (largest)", "errors", "double_layer_max"},
    {"inverse_distance", "error of the integral of 1/r", "errors", "inverse_distance"},
    {"inverse_distance_max", "error of the integral of 1/r (largest)", "errors",
     "inverse_distance_max"},
    {"radius", "radius error", "errors", "radius"},
    {0},
};

const job_kind quadrature_kind = {
    .name = "quadrature",
    .fields = fields,
    .check = check,
    .run = run,
    .plots = {.errors = true_errors},
};
