#include "queue/queue.h"

#include <stdio.h>
#include <stdlib.h>

#include "queue/hand_over.h"
#include "store/computations.h"
#include "store/disk.h"

typedef struct {
    int64_t computation; /* 0 while the slot is free */
    long handle;         /* 0 once the worker has ended */
    int threads;
    double memory;
    bool dropped;  /* no job wants the outcome any more */
    json_t *error; /* a failure that is not yet in the store */
} slot;

struct queue {
    store *db;
    queue_options options;
    bool stalled;
    slot slots[];
};

typedef struct {
    int workers, threads;
    double memory;
    slot *vacant;
} usage;

queue *queue_create(store *db, const queue_options *options)
{
    queue *jobs = calloc(1, sizeof *jobs + options->workers * sizeof(slot));
    if (jobs) {
        jobs->db = db;
        jobs->options = *options;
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

static void stall(queue *jobs, const problem *why)
{
    fprintf(stderr, "hybem: the queue is waiting: %s\n", why->detail);
    jobs->stalled = true;
}

/* Frees a slot whose worker is gone, once its failure, if any, is stored. */
static void conclude(queue *jobs, slot *place)
{
    problem why;
    if (place->error && !place->dropped &&
        !store_computation_fail(jobs->db, place->computation, place->error, &why)) {
        stall(jobs, &why);
        return;
    }
    jobs->options.changed(jobs->options.user, place->computation);
    vacate(jobs, place);
}

static void collect(queue *jobs, slot *place)
{
    if (place->handle) {
        char how[128];
        if (!jobs->options.executor->ended(place->handle, how, sizeof how))
            return;
        place->handle = 0;
        if (!place->dropped)
            place->error = hand_over_outcome(jobs->db, place->computation, how);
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

/* An equal share of the cores among the jobs that could run now. A running job cannot give
 * threads back, so later ones may bring the total to twice the cores; past that each gets one. */
static int share_threads(const queue_options *options, const usage *used, int waiting)
{
    const int share = options->cores / smaller(options->workers, used->workers + waiting);
    const int threads = smaller(share, 2 * options->cores - used->threads);
    return threads > 1 ? threads : 1;
}

static void launch(queue *jobs, slot *place, const json_t *inputs)
{
    char folder[PATH_MAX];
    const executor_task task = {.folder = store_work_path(jobs->db, folder, place->computation, ""),
                                .threads = place->threads,
                                .memory_limit = jobs->options.memory};
    problem why;
    if (hand_over_inputs(jobs->db, place->computation, inputs, &why))
        place->handle = jobs->options.executor->start(&task, &why);
    if (!place->handle) {
        place->error = problem_to_json(&why);
        conclude(jobs, place);
    }
}

/* Returns whether it took a computation off the queue. */
static bool start_next(queue *jobs)
{
    const usage used = measure_usage(jobs);
    if (!used.vacant)
        return false;
    problem why;
    queue_head head;
    if (!store_computation_next(jobs->db, jobs->options.workers, &head, &why)) {
        stall(jobs, &why);
        return false;
    }
    if (!head.waiting || (used.workers > 0 && used.memory + head.memory > jobs->options.memory))
        return false;
    json_t *inputs = store_computation_start(jobs->db, head.id, &why);
    if (!inputs) {
        stall(jobs, &why);
        return false;
    }
    *used.vacant = (slot){.computation = head.id,
                          .threads = share_threads(&jobs->options, &used, head.waiting),
                          .memory = head.memory};
    launch(jobs, used.vacant, inputs);
    json_decref(inputs);
    return true;
}

void queue_advance(queue *jobs)
{
    jobs->stalled = false;
    for (int k = 0; k < jobs->options.workers; k++)
        if (jobs->slots[k].computation)
            collect(jobs, &jobs->slots[k]);
    while (!jobs->stalled && start_next(jobs))
        continue;
}

bool queue_stalled(const queue *jobs)
{
    return jobs->stalled;
}

bool queue_submit(queue *jobs, const actor *who, const request *req, char id[JOB_ID_SIZE],
                  problem *why)
{
    if (!store_job_add(jobs->db, who, req, id, why))
        return false;
    queue_advance(jobs);
    return true;
}

bool queue_submit_study(queue *jobs, const actor *who, study *plan, char id[JOB_ID_SIZE],
                        problem *why)
{
    if (!store_study_add(jobs->db, who, plan, id, why))
        return false;
    queue_advance(jobs);
    return true;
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

bool queue_withdraw(queue *jobs, const actor *who, const char *id, job_withdrawal how, problem *why)
{
    job_status status;
    if (!store_job_status(jobs->db, id, &status, why) || !store_job_permit(jobs->db, who, id, why))
        return false;
    if (how == JOB_CANCEL && !status.unfinished)
        return status.cancelled ||
               problem_set(why, 409, "", "The job has already ended; DELETE removes it.");
    if (how == JOB_DELETE && status.parent[0])
        return problem_set(why, 409, "",
                           "The job is a case of study %s; cancel it, or delete the study.",
                           status.parent);
    if (!store_job_withdraw(jobs->db, id, how, release, jobs, why))
        return false;
    queue_advance(jobs);
    return true;
}
