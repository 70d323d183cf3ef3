#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "http/query.h"
#include "http/routes.h"
#include "http/submission.h"

const char *const job_states[] = {"queued", "running", "done", "failed", "cancelled", NULL};

static bool submit(exchange *ex, problem *why)
{
    submission asked;
    queue *jobs = ex->service->jobs;
    const bool ok = submission_read(ex, &asked, why) &&
                    (asked.plan ? queue_submit_study(jobs, &ex->user, asked.plan, ex->job, why)
                                : queue_submit(jobs, &ex->user, asked.req, ex->job, why));
    submission_free(&asked);
    return ok;
}

/* Replies with the job once it has ended or the time is up. */
static reply await_job(exchange *ex, const char *id, double seconds)
{
    problem why;
    job_status status;
    if (!store_job_status(ex->service->db, id, &status, &why))
        return reply_problem(ex, &why);
    const int64_t topic = status.study ? TOPIC_ANY_COMPUTATION : status.computation;
    if (status.unfinished && exchange_wait(ex, topic, seconds))
        return MHD_YES;
    json_t *job = store_job_get(ex->service->db, id, &why);
    if (!job || !ex->job[0])
        return reply_value(ex, job, &why);
    char address[ADDRESS_SIZE];
    exchange_address(ex, address, API_PREFIX "/jobs/", id);
    return reply_json(ex, status.unfinished ? 202 : 200, job,
                      (const char *[]){"Location", address, NULL});
}

reply post_job(exchange *ex)
{
    problem why;
    double seconds = 0;
    if (!query_number(ex, "wait", 0, ex->service->settings->max_wait, &seconds, &why) ||
        (!ex->job[0] && !submit(ex, &why)))
        return reply_problem(ex, &why);
    return await_job(ex, ex->job, seconds);
}

reply get_job(exchange *ex)
{
    problem why;
    double seconds = 0;
    if (!query_number(ex, "wait", 0, ex->service->settings->max_wait, &seconds, &why))
        return reply_problem(ex, &why);
    return await_job(ex, ex->segments[0], seconds);
}

reply list_jobs(exchange *ex)
{
    problem why;
    store_page page;
    if (!query_page(ex, &page, &why) || !query_choice(ex, "state", job_states, &why))
        return reply_problem(ex, &why);
    const job_filter filter = {.state = query_text(ex, "state"),
                               .kind = query_text(ex, "kind"),
                               .label = query_text(ex, "label"),
                               .parent = query_text(ex, "parent"),
                               .search = query_text(ex, "q")};
    json_t *jobs = store_job_list(ex->service->db, &filter, &page, &why);
    return reply_page(ex, "jobs", jobs, &page, &why);
}

reply patch_job(exchange *ex)
{
    problem why;
    json_t *document = request_decode(ex->body ? ex->body : "", ex->size, &why);
    const json_t *label =
        document ? request_only_member(document, "label", "\"TEXT\"", &why) : NULL;
    const bool ok = label && request_check_label(label, &why) &&
                    store_job_relabel(ex->service->db, &ex->user, ex->segments[0],
                                      json_string_value(label), &why);
    json_decref(document);
    return ok ? await_job(ex, ex->segments[0], 0) : reply_problem(ex, &why);
}

reply delete_job(exchange *ex)
{
    problem why;
    return reply_empty(
        ex, queue_withdraw(ex->service->jobs, &ex->user, ex->segments[0], JOB_DELETE, &why), &why);
}

reply cancel_job(exchange *ex)
{
    problem why;
    if (!queue_withdraw(ex->service->jobs, &ex->user, ex->segments[0], JOB_CANCEL, &why))
        return reply_problem(ex, &why);
    return await_job(ex, ex->segments[0], 0);
}

static struct MHD_Response *stored_file(store *db, const char *id, const char *name, problem *why)
{
    char path[PATH_MAX];
    if (!store_job_file(db, id, name, path, why))
        return NULL;
    struct MHD_Response *response = file_response(path);
    if (!response)
        problem_set(why, 500, "",
                    "The stored file cannot be read (%s); delete the job and its twins, and post "
                    "it again.",
                    strerror(errno));
    return response;
}

static struct MHD_Response *study_file(store *db, const char *id, const char *name, problem *why)
{
    size_t size = 0;
    char *text = store_study_file(db, id, name, &size, why);
    if (!text)
        return NULL;
    struct MHD_Response *response =
        mhd.create_response_from_buffer_with_free_callback(size, text, free);
    if (!response) {
        free(text);
        problem_out_of_memory(why);
    }
    return response;
}

reply get_job_file(exchange *ex)
{
    const char *id = ex->segments[0];
    const char *name = ex->segments[1];
    problem why;
    job_status status;
    struct MHD_Response *response = NULL;
    if (store_job_status(ex->service->db, id, &status, &why))
        response = (status.study ? study_file : stored_file)(ex->service->db, id, name, &why);
    if (!response)
        return reply_problem(ex, &why);
    /* The name is one of our own, so it needs no escaping. */
    char disposition[SEGMENT_SIZE + 32];
    snprintf(disposition, sizeof disposition, "attachment; filename=\"%s\"", name);
    return reply_send(ex, 200, response, media_type(name),
                      (const char *[]){"Content-Disposition", disposition, NULL});
}
