#include "http/routes/metrics.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/log.h"
#include "base/resident.h"
#include "base/stopwatch.h"
#include "http/exchange/queue_thread.h"
#include "http/exchange/route.h"
#include "hybem/context.h"
#include "hybem/number.h"
#include "store/database/paths.h"

/* Labels come from the table of routes and from our own statuses, never from a client's text. */
enum { MOST_SERIES = 512, STATUS_UNANSWERED = 499 };

static const double bounds[] = {0.001, 0.005, 0.025, 0.05, 0.25, 1, 10, 60};
enum { BOUNDS = sizeof bounds / sizeof *bounds };

typedef struct {
    const route *route; /* NULL: there was none */
    int status;
    unsigned long count;
} series;

struct metrics {
    series requests[MOST_SERIES];
    /* Of the requests that did not wait for a job or for the reading of a geometry. */
    unsigned long within[BOUNDS], timed;
    double seconds;
};

struct metrics *metrics_create(void)
{
    return calloc(1, sizeof(struct metrics));
}

static void count_request(struct metrics *all, const route *taken, int status)
{
    for (series *at = all->requests; at < all->requests + MOST_SERIES; at++)
        if (!at->count || (at->route == taken && at->status == status)) {
            *at = (series){.route = taken, .status = status, .count = at->count + 1};
            return;
        }
}

void metrics_record(const exchange *ex)
{
    struct metrics *all = ex->service->metrics;
    const int status = ex->status ? ex->status : STATUS_UNANSWERED;
    const double seconds = stopwatch_seconds() - ex->began;
    log_line("request status=%d ms=%.1f received=%zu user=%s from=%s method=%s path=%s", status,
             1e3 * seconds, ex->received, *ex->token.name ? ex->token.name : "-", ex->from,
             ex->method, ex->path);
    count_request(all, ex->route, status);
    if (ex->deadline > 0)
        return;
    all->timed++;
    all->seconds += seconds;
    for (int k = 0; k < BOUNDS; k++)
        all->within[k] += seconds <= bounds[k];
}

static void declare(FILE *out, const char *name, const char *type, const char *help)
{
    fprintf(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

static void gauge(FILE *out, const char *name, const char *help, double value)
{
    declare(out, name, "gauge", help);
    fprintf(out, "%s %s\n", name, hybem_numeral_of(value).text);
}

static void write_requests(FILE *out, const struct metrics *all)
{
    static const char total[] = "hybem_http_requests_total";
    static const char duration[] = "hybem_http_request_duration_seconds";
    declare(out, total, "counter", "Requests that have ended.");
    for (const series *at = all->requests; at < all->requests + MOST_SERIES && at->count; at++)
        fprintf(out, "%s{method=\"%s\",route=\"%s\",status=\"%d\"} %lu\n", total,
                at->route ? at->route->method : "other", at->route ? at->route->path : "other",
                at->status, at->count);
    declare(out, duration, "histogram", "Requests that waited for no job or geometry reader.");
    for (int k = 0; k < BOUNDS; k++)
        fprintf(out, "%s_bucket{le=\"%g\"} %lu\n", duration, bounds[k], all->within[k]);
    fprintf(out, "%s_bucket{le=\"+Inf\"} %lu\n%s_sum %.6f\n%s_count %lu\n", duration, all->timed,
            duration, all->seconds, duration, all->timed);
}

static bool write_jobs(FILE *out, store *db, failure *why)
{
    declare(out, "hybem_jobs", "gauge", "Stored jobs.");
    for (const char *const *state = job_states; *state; state++) {
        const long long count = store_job_count(db, *state, why);
        if (count < 0)
            return false;
        fprintf(out, "hybem_jobs{state=\"%s\"} %lld\n", *state, count);
    }
    return true;
}

static void write_service(FILE *out, const service *self)
{
    declare(out, "hybem_build_info", "gauge", "The version.");
    fprintf(out, "hybem_build_info{version=\"%s\"} 1\n", hybem_version());
    gauge(out, "hybem_workers", "Jobs that may run at once.", self->capacity.workers);
    gauge(out, "hybem_cores", "Cores that jobs share.", self->capacity.cores);
    gauge(out, "hybem_http_connections", "Open connections.", self->connections);
    gauge(out, "hybem_uploads", "Uploads and previews in progress.", self->open_uploads);
    gauge(out, "hybem_free_disk_bytes", "The room on the data folder's disk.",
          fmin(store_free_space(self->db), DBL_MAX));
    gauge(out, "process_resident_memory_bytes", "The daemon's memory.", resident_bytes());
}

static void write_queue(FILE *out, queue_thread *thread)
{
    const queue_state counts = queue_thread_state(thread);
    declare(out, "hybem_runs_total", "counter", "Workers that have ended.");
    fprintf(out, "hybem_runs_total{outcome=\"done\"} %lld\n", (long long)counts.done);
    fprintf(out, "hybem_runs_total{outcome=\"failed\"} %lld\n", (long long)counts.failed);
    fprintf(out, "hybem_runs_total{outcome=\"cancelled\"} %lld\n", (long long)counts.cancelled);
    declare(out, "hybem_run_seconds_total", "counter", "The time that they took.");
    fprintf(out, "hybem_run_seconds_total %.3f\n", counts.seconds);
    declare(out, "hybem_pruned_total", "counter", "Results whose files were pruned.");
    fprintf(out, "hybem_pruned_total %lld\n", (long long)counts.pruned);
    gauge(out, "hybem_busy_workers", "Workers that are running.", counts.workers);
    gauge(out, "hybem_busy_threads", "Their threads.", counts.threads);
    gauge(out, "hybem_reserved_bytes", "The memory set aside for them.", counts.memory);
}

reply get_metrics(exchange *ex)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        return MHD_NO;
    failure why;
    write_service(out, ex->service);
    write_queue(out, ex->service->queue);
    write_requests(out, ex->service->metrics);
    const bool counted = write_jobs(out, ex->service->db, &why);
    struct MHD_Response *response =
        fclose(out) == 0 && counted
            ? mhd.create_response_from_buffer(size, text, MHD_RESPMEM_MUST_COPY)
            : NULL;
    free(text);
    return counted ? reply_send(ex, 200, response, "text/plain; version=0.0.4; charset=utf-8", NULL)
                   : reply_failure(ex, &why);
}
