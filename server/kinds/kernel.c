/* Jobs of kind `kernel`: the Green's functions as r tends to 0. */
#include <stdlib.h>

#include "kinds/forecast.h"
#include "kinds/kind.h"
#include "kinds/output/plot.h"
#include "request/fields.h"

static const field_range distance = {HYBEM_MIN_KERNEL_DISTANCE, HYBEM_MAX_KERNEL_DISTANCE, NULL};
static const field_range sample_count = {2, HYBEM_MAX_KERNEL_SAMPLES, NULL};

static const field_choice kernel_paths[] = {
    {"sphere", HYBEM_ALONG_SPHERE},
    {"plane", HYBEM_ALONG_PLANE},
    {0},
};

static const field distance_fields[] = {
    {FIELD("min", NUMBER, hybem_kernel_trial, min), .range = &distance, .fallback = "1e-12"},
    {FIELD("max", NUMBER, hybem_kernel_trial, max), .range = &distance, .fallback = "1"},
    {FIELD("count", INTEGER, hybem_kernel_trial, count), .range = &sample_count, .fallback = "49"},
    {0},
};

static const field fields[] = {
    {KIND_FIELD},
    {LABEL_FIELD},
    {FIELD("surface", CHOICE, request, kernel.path), .choices = kernel_paths,
     .fallback = "\"sphere\""},
    {FIELD("distances", OBJECT, request, kernel), .fields = distance_fields, .fallback = "{}"},
    {0},
};

static bool check(request *req, const request_site *site, failure *why)
{
    enum { ROWS_PER_SAMPLE = 4 };
    (void)site;
    hybem_error err = {0};
    req->memory = BYTES_PER_PROCESS + ROWS_PER_SAMPLE * BYTES_PER_ROW * req->kernel.count;
    return hybem_kernel_trial_check(&req->kernel, &err) == HYBEM_OK || failure_from_core(why, &err);
}

/* The distance, then the norms in the core's order. */
static const char *const columns[] = {"r", "G", "T", "Tn", "r_dot_n", NULL};
static const char *const *const norm_names = columns + 1;
static const char *const norm_labels[HYBEM_NORM_COUNT] = {"‖G‖", "‖T‖", "‖Tn‖", "|r·n| / r"};

static json_t *describe_norms(json_t *object, const double norms[HYBEM_NORM_COUNT],
                              const char *suffix)
{
    for (int k = 0; k < HYBEM_NORM_COUNT; k++) {
        char name[32];
        snprintf(name, sizeof name, "%s%s", norm_names[k], suffix);
        json_object_set_new(object, name, json_real(norms[k])); /* leaves a NaN out */
    }
    return object;
}

static json_t *describe(const hybem_kernel_sample *samples, int count,
                        const hybem_kernel_slopes *slopes)
{
    json_t *rows = json_array();
    for (int i = 0; i < count; i++)
        json_array_append_new(
            rows, describe_norms(json_pack("{s:f}", "r", samples[i].r), samples[i].norm, ""));
    json_t *fitted = describe_norms(json_object(), slopes->clean, "");
    return json_pack("{s:o, s:o, s:{}, s:[]}", "samples", rows, "slopes",
                     describe_norms(fitted, slopes->rounding, "_rounding"), "seconds", "warnings");
}

static json_t *draw(const hybem_kernel_trial *trial, const hybem_kernel_sample *samples)
{
    json_t *plot = plot_create(&(plot_layout){.title = trial->path == HYBEM_ALONG_PLANE
                                                           ? "Green's functions on a tilted plane"
                                                           : "Green's functions on the unit sphere",
                                              .x = {"r", true},
                                              .y = {"magnitude", true}});
    for (int k = 0; k < HYBEM_NORM_COUNT; k++)
        for (int i = 0; i < trial->count; i++)
            if (!plot_add(plot, norm_labels[k], samples[i].r, samples[i].norm[k], NULL)) {
                json_decref(plot);
                return NULL;
            }
    return plot;
}

static json_t *report(const job_task *task, const hybem_kernel_sample *samples,
                      const hybem_kernel_slopes *slopes, failure *why)
{
    json_t *result = describe(samples, task->req->kernel.count, slopes);
    json_t *plot = draw(&task->req->kernel, samples);
    const bool written =
        ((result && plot) || failure_out_of_memory(why)) &&
        job_write_table(task, "table.csv", columns, json_object_get(result, "samples"), why) &&
        job_write_plot(task, plot, why);
    json_decref(plot);
    if (written)
        return result;
    json_decref(result);
    return NULL;
}

static json_t *run(const job_task *task, failure *why)
{
    const hybem_kernel_trial *trial = &task->req->kernel;
    hybem_kernel_sample *samples = calloc((size_t)trial->count, sizeof *samples);
    hybem_kernel_slopes slopes;
    hybem_error err = {0};
    json_t *result = NULL;
    if (!samples)
        failure_out_of_memory(why);
    else if (hybem_kernel_trial_run(trial, samples, &slopes, &err) != HYBEM_OK)
        failure_from_core(why, &err);
    else
        result = report(task, samples, &slopes, why);
    free(samples);
    return result;
}

const job_kind kernel_kind = {
    .name = "kernel",
    .fields = fields,
    .check = check,
    .run = run,
};
