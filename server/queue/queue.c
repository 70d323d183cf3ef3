#include "queue/queue.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/disk.h"
#include "base/log.h"
#include "base/stopwatch.h"
#include "queue/hand_over.h"
#include "store/computations.h"
#include "store/database/paths.h"
#include "store/prune.h"
#include "store/upkeep/open.h"

/* In bytes. If a job runs out of disk while more than `ample_room` is free, the job is too large
 * and the disk is not full. A full disk counts as full until `noticeable_room` more is free. */
static const double ample_room = 64e6, noticeable_room = 256e3;

typedef struct {
    int64_t computation; /* 0 while the slot is free */
    long handle;         /* 0 once the worker has ended */
    int threads;
    double memory, memory_limit; /* set aside for it, and what it may plan with */
    double started;
    char how[128];  /* the worker ended */
    worker_end end; /* once it has */
    bool dropped;   /* no job wants the outcome any more */
    json_t *error;  /* a failure that is not yet in the store */
} slot;

struct queue {
    store *db;
    queue_options options;
    queue_state state;
    slot slots[];
};

typedef struct {
    int workers, threads;
    double memory;
    slot *vacant;
} usage;

static void adopt(void *user, int64_t computation);

queue *queue_create(store *db, const queue_options *options)
{
    queue *jobs = calloc(1, sizeof *jobs + options->workers * sizeof(slot));
    if (jobs) {
        jobs->db = db;
        jobs->options = *options;
        store_set_limits(db, &options->limits);
        if (options->executor->resume)
            options->executor->resume(adopt, jobs);
    }
    return jobs;
}

static void vacate(queue *jobs, slot *place)
{
    char path[PATH_MAX];
    disk_remove(store_work_path(jobs->db, path, place->computation, ""));
    json_decref(place->error);
    *place = (slot){0};
}

void queue_destroy(queue *jobs)
{
    for (int k = 0; jobs && k < jobs->options.workers; k++) {
        slot *place = &jobs->slots[k];
        if (place->handle)
            jobs->options.executor->discard(place->handle);
        if (place->computation)
            vacate(jobs, place);
    }
    free(jobs);
}

static void stall(queue *jobs, const failure *why)
{
    log_line("queue waiting: %s", why->detail);
    jobs->state.reason = *why;
    jobs->state.stalled = true;
}

void queue_prune(queue *jobs)
{
    const queue_options *options = &jobs->options;
    failure why;
    pruned total;
    if (!store_prune(jobs->db, options->keep_time > 0 ? options->keep_time / (24 * 3600) : INFINITY,
                     options->limits.disk > 0 ? options->limits.disk : INFINITY, &total, &why)) {
        log_line("prune failed: %s", why.detail);
    } else if (total.results > 0) {
        jobs->state.pruned += total.results;
        log_line("prune results=%" PRId64 " bytes=%" PRId64, total.results, total.bytes);
    }
}

static void log_job(void *user, const char *id, const char *owner, const char *kind,
                    const char *state)
{
    const slot *place = user;
    const char *reason = json_string_value(json_object_get(place->error, "detail"));
    log_line(reason ? "job id=%s state=%s kind=%s seconds=%.3f user=%s reason=%s"
                    : "job id=%s state=%s kind=%s seconds=%.3f user=%s",
             id, state, kind, stopwatch_seconds() - place->started, owner, reason);
}

/* Notes whether the disk is full. A job that ran out of room has removed its files, so the free
 * space alone would not show it. */
static void note_room(queue *jobs, const slot *place)
{
    const char *reason = json_string_value(json_object_get(place->error, "detail"));
    const double room = store_free_space(jobs->db);
    if (!place->dropped && place->end == WORKER_DONE)
        jobs->state.too_little_room = 0;
    else if (reason && strstr(reason, strerror(EDQUOT)))
        jobs->state.too_little_room = INFINITY;
    else if (reason && room < ample_room &&
             (strstr(reason, strerror(ENOSPC)) ||
              json_integer_value(json_object_get(place->error, "status")) == 507))
        jobs->state.too_little_room = room + noticeable_room;
}

static void account(queue *jobs, slot *place)
{
    queue_state *counts = &jobs->state;
    note_room(jobs, place);
    counts->seconds += stopwatch_seconds() - place->started;
    if (place->dropped)
        counts->cancelled++;
    else if (place->error)
        counts->failed++;
    else if (place->end == WORKER_DONE)
        counts->done++;
    store_computation_jobs(jobs->db, place->computation, log_job, place);
}

/* Frees a slot whose worker is gone, once its failure, if any, is stored. */
static void conclude(queue *jobs, slot *place)
{
    char path[PATH_MAX];
    failure why;
    /* On a full disk this makes room for the record. */
    if (place->error)
        disk_remove(store_work_path(jobs->db, path, place->computation, ""));
    if (place->end == WORKER_NEEDS_MEMORY && !place->dropped &&
        !store_computation_requeue(jobs->db, place->computation, jobs->options.limits.job_memory,
                                   &why)) {
        stall(jobs, &why);
        return;
    }
    if (place->error && !place->dropped &&
        !store_computation_fail(jobs->db, place->computation, place->error, &why)) {
        stall(jobs, &why);
        return;
    }
    account(jobs, place);
    jobs->options.changed(jobs->options.user, place->computation);
    vacate(jobs, place);
}

static void collect(queue *jobs, slot *place)
{
    if (place->handle) {
        if (!jobs->options.executor->ended(place->handle, place->how, sizeof place->how))
            return;
        place->handle = 0;
        place->end = WORKER_UNSTORED;
    }
    if (place->end == WORKER_UNSTORED && !place->dropped &&
        (place->end = hand_over_outcome(jobs->db, place->computation, place->how,
                                        place->memory_limit < jobs->options.limits.job_memory,
                                        &place->error)) == WORKER_UNSTORED) {
        failure why;
        failure_set(&why, 503, "", "Another program holds the database; end that.");
        stall(jobs, &why);
        return;
    }
    conclude(jobs, place);
}

static usage measure_usage(queue *jobs)
{
    usage used = {0};
    for (int k = 0; k < jobs->options.workers; k++) {
        slot *place = &jobs->slots[k];
        if (!place->computation) {
            used.vacant = place;
        } else if (!place->dropped) {
            used.workers++;
            used.threads += place->threads;
            used.memory += place->memory;
        }
    }
    return used;
}

static int smaller(int a, int b)
{
    return a < b ? a : b;
}

static int at_least_one(int count)
{
    return count > 1 ? count : 1;
}

/* An equal share of the cores among the jobs that could run now. */
static int share_threads(const queue_options *options, const usage *used, int waiting)
{
    return at_least_one(options->cores / smaller(options->workers, used->workers + waiting));
}

/* Deals all cores out again among the running workers. */
static void reshare_threads(queue *jobs)
{
    int cores = jobs->options.cores;
    int workers = measure_usage(jobs).workers;
    for (slot *place = jobs->slots; workers > 0; place++) {
        if (!place->computation || place->dropped)
            continue;
        const int threads = at_least_one(cores / workers--);
        if (threads != place->threads && hand_over_threads(jobs->db, place->computation, threads))
            place->threads = threads;
        cores -= threads;
    }
}

/* A job that refines toward a tolerance may grow to its memory limit, so the whole limit is
 * reserved. It gets the free memory, divided by the number of jobs that could start now or next. */
static void allot_memory(const queue_options *options, const usage *used, const queue_head *head,
                         slot *place)
{
    const int sharers = options->workers - used->workers > 1
                            ? smaller(options->workers - used->workers, head->waiting + 1)
                            : 1;
    place->memory_limit = options->limits.job_memory;
    if (!head->grows || options->executor->has_room)
        return;
    place->memory = place->memory_limit = fmin(
        options->limits.job_memory, fmax(head->memory, (options->memory - used->memory) / sharers));
}

static void launch(queue *jobs, slot *place, const json_t *meshes)
{
    char folder[PATH_MAX];
    const executor_task task = {.folder = store_work_path(jobs->db, folder, place->computation, ""),
                                .threads = place->threads,
                                .memory_limit = place->memory_limit,
                                .computation = place->computation,
                                .memory_estimate = place->memory,
                                .time_limit = jobs->options.job_time};
    failure why;
    place->started = stopwatch_seconds();
    if (hand_over_inputs(jobs->db, place->computation, meshes, &why) &&
        (jobs->options.executor->has_room ||
         hand_over_limits(jobs->db, place->computation, jobs->options.job_time,
                          jobs->options.limits.job_memory, &why)))
        place->handle = jobs->options.executor->start(&task, &why);
    if (!place->handle) {
        place->end = WORKER_FAILED;
        place->error = failure_to_json(&why);
        conclude(jobs, place);
    }
}

static bool start(queue *jobs, const usage *used, const queue_head *head)
{
    failure why;
    json_t *meshes = store_computation_start(jobs->db, head->id, &why);
    if (!meshes) {
        stall(jobs, &why);
        return false;
    }
    *used->vacant = (slot){.computation = head->id,
                           .threads = share_threads(&jobs->options, used, head->waiting),
                           .memory = head->memory};
    allot_memory(&jobs->options, used, head, used->vacant);
    launch(jobs, used->vacant, meshes);
    json_decref(meshes);
    return true;
}

static bool fits(const queue_options *options, const usage *used, double memory)
{
    if (options->executor->has_room)
        return options->executor->has_room(memory);
    return used->workers == 0 || used->memory + memory <= options->memory;
}

/* Returns whether it took a computation off the queue. */
static bool start_next(queue *jobs)
{
    const usage used = measure_usage(jobs);
    if (!used.vacant)
        return false;
    failure why;
    queue_head head;
    if (!store_computation_next(jobs->db, jobs->options.workers, &head, &why)) {
        stall(jobs, &why);
        return false;
    }
    return head.waiting && fits(&jobs->options, &used, head.memory) && start(jobs, &used, &head);
}

static void adopt(void *user, int64_t computation)
{
    queue *jobs = user;
    const usage used = measure_usage(jobs);
    failure why;
    queue_head head;
    if (used.vacant && store_computation_find(jobs->db, computation, &head, &why) && head.waiting)
        start(jobs, &used, &head);
}

void queue_advance(queue *jobs)
{
    jobs->state.stalled = false;
    for (int k = 0; k < jobs->options.workers; k++)
        if (jobs->slots[k].computation)
            collect(jobs, &jobs->slots[k]);
    while (!jobs->state.stalled && start_next(jobs))
        continue;
    if (!jobs->options.executor->has_room)
        reshare_threads(jobs);
}

queue_state queue_describe(queue *jobs)
{
    const usage used = measure_usage(jobs);
    queue_state state = jobs->state;
    state.workers = used.workers;
    state.threads = used.threads;
    state.memory = used.memory;
    return state;
}

static void release(void *user, int64_t computation, bool dropped)
{
    queue *jobs = user;
    jobs->options.changed(jobs->options.user, computation);
    for (int k = 0; dropped && k < jobs->options.workers; k++) {
        slot *place = &jobs->slots[k];
        if (place->computation != computation)
            continue;
        place->dropped = true;
        if (place->handle)
            jobs->options.executor->interrupt(place->handle);
    }
}

bool queue_withdraw(queue *jobs, const actor *who, const char *id, job_withdrawal how, failure *why)
{
    job_status status;
    if (!store_job_status(jobs->db, id, &status, why) || !store_job_permit(jobs->db, who, id, why))
        return false;
    if (how == JOB_CANCEL && !status.unfinished)
        return status.cancelled ||
               failure_set(why, 409, "", "The job has already ended; DELETE removes it.");
    if (how == JOB_DELETE && status.parent[0])
        return failure_set(why, 409, "",
                           "The job is a case of study %s; cancel it, or delete the study.",
                           status.parent);
    if (!store_job_withdraw(jobs->db, id, how, release, jobs, why))
        return false;
    log_line("job id=%s state=%s user=%s", id, how == JOB_CANCEL ? "cancelled" : "deleted",
             who->name);
    return true;
}
