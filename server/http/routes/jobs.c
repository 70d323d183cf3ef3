#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "http/exchange/clerks.h"
#include "http/exchange/query.h"
#include "http/exchange/queue_thread.h"
#include "http/exchange/repeats.h"
#include "http/routes/handlers.h"
#include "store/result_files.h"

static reply send_job(exchange *ex)
{
    if (!ex->job[0])
        return reply_written(ex);
    char address[ADDRESS_SIZE];
    exchange_address(ex, address, API_PREFIX "/jobs/", ex->job);
    return reply_text(ex, ex->answer.unfinished ? 202 : 200,
                      (const char *[]){"Location", address, NULL});
}

static bool read_wait(const exchange *ex, double *seconds, failure *why)
{
    *seconds = 0;
    return query_number(ex, "wait", 0, ex->service->settings->max_wait, seconds, why);
}

/* Replies with the job once it has ended or the time is up. */
reply get_job(exchange *ex)
{
    const char *id = ex->job[0] ? ex->job : ex->segments[0];
    failure why;
    double seconds = 0;
    job_status status;
    if (!read_wait(ex, &seconds, &why) || !store_job_status(ex->service->db, id, &status, &why))
        return reply_failure(ex, &why);
    ex->step = get_job;
    const int64_t topic = status.study ? TOPIC_ANY_COMPUTATION : status.computation;
    if (status.unfinished && seconds > 0 && exchange_wait(ex, topic, seconds))
        return MHD_YES;
    clerk_order order = clerks_order(ex, CLERK_JOB);
    snprintf(order.id, sizeof order.id, "%s", id);
    return clerks_ask(ex, &order, send_job);
}

static reply start_job(exchange *ex)
{
    memcpy(ex->job, ex->answer.job, sizeof ex->job);
    repeats_remember(ex->service->repeats, ex);
    return queue_thread_ask(ex, NULL, get_job);
}

static reply submit_unless_repeated(exchange *ex)
{
    if (ex->job[0]) {
        exchange_drop_body(ex);
        return get_job(ex);
    }
    const clerk_order order = clerks_order(ex, CLERK_SUBMIT);
    return clerks_ask(ex, &order, start_job);
}

static bool repeat(exchange *ex, store *db, queue *jobs, failure *why)
{
    (void)jobs;
    return store_job_repeat(db, &ex->user, ex->answer.job, ex->answer.label.text, ex->job, why);
}

reply post_job(exchange *ex)
{
    failure why;
    double seconds = 0;
    if (!read_wait(ex, &seconds, &why))
        return reply_failure(ex, &why);
    return repeats_recall(ex->service->repeats, ex)
               ? queue_thread_ask(ex, repeat, submit_unless_repeated)
               : submit_unless_repeated(ex);
}

reply list_jobs(exchange *ex)
{
    static const char *const views[] = {"full", "summary", NULL};
    failure why;
    clerk_order order = clerks_order(ex, CLERK_JOBS);
    if (!query_page(ex, &order.page, &why) || !query_choice(ex, "state", job_states, &why) ||
        !query_choice(ex, "view", views, &why))
        return reply_failure(ex, &why);
    clerk_text_set(&order.state, query_text(ex, "state"));
    clerk_text_set(&order.kind, query_text(ex, "kind"));
    clerk_text_set(&order.label, query_text(ex, "label"));
    clerk_text_set(&order.parent, query_text(ex, "parent"));
    clerk_text_set(&order.search, query_text(ex, "q"));
    const char *view = query_text(ex, "view");
    order.summary = view && strcmp(view, "summary") == 0;
    return clerks_ask(ex, &order, reply_page);
}

reply patch_job(exchange *ex)
{
    const clerk_order order = clerks_order(ex, CLERK_RELABEL);
    return clerks_ask(ex, &order, get_job);
}

static bool discard(exchange *ex, store *db, queue *jobs, failure *why)
{
    (void)db;
    return queue_withdraw(jobs, &ex->user, ex->segments[0], JOB_DELETE, why);
}

reply delete_job(exchange *ex)
{
    return queue_thread_ask(ex, discard, reply_empty);
}

static bool cancel(exchange *ex, store *db, queue *jobs, failure *why)
{
    (void)db;
    return queue_withdraw(jobs, &ex->user, ex->segments[0], JOB_CANCEL, why);
}

reply cancel_job(exchange *ex)
{
    return queue_thread_ask(ex, cancel, get_job);
}

static reply send_file(exchange *ex, struct MHD_Response *response)
{
    /* The name is one of our own, so it needs no escaping. */
    const char *name = ex->segments[1];
    char disposition[SEGMENT_SIZE + 32];
    snprintf(disposition, sizeof disposition, "attachment; filename=\"%s\"", name);
    return reply_send(ex, 200, response, media_type(name),
                      (const char *[]){"Content-Disposition", disposition, NULL});
}

static reply send_study_file(exchange *ex)
{
    return send_file(ex, text_response(ex));
}

static reply send_stored_file(exchange *ex)
{
    failure why;
    char path[PATH_MAX];
    if (!store_job_file(ex->service->db, ex->segments[0], ex->segments[1], path, &why))
        return reply_failure(ex, &why);
    struct MHD_Response *response = file_response(path);
    if (response)
        return send_file(ex, response);
    failure_set(&why, 500, "", "The stored file cannot be read (%s); try again.", strerror(errno));
    return reply_failure(ex, &why);
}

static bool review_files(exchange *ex, store *db, queue *jobs, failure *why)
{
    (void)jobs;
    job_status status;
    bool intact = false;
    return store_job_status(db, ex->segments[0], &status, why) &&
           store_result_review(db, status.computation, &intact, why);
}

reply get_job_file(exchange *ex)
{
    store *db = ex->service->db;
    failure why;
    job_status status;
    if (!store_job_status(db, ex->segments[0], &status, &why))
        return reply_failure(ex, &why);
    if (status.study) {
        const clerk_order order = clerks_order(ex, CLERK_STUDY_FILE);
        return clerks_ask(ex, &order, send_study_file);
    }
    return store_result_unchanged(db, status.computation)
               ? send_stored_file(ex)
               : queue_thread_ask(ex, review_files, send_stored_file);
}
