/* Runs the store's queued computations, each in its turn, on a bounded number of workers. */
#ifndef SERVER_QUEUE_QUEUE_H
#define SERVER_QUEUE_QUEUE_H

#include "queue/executor.h"
#include "store/jobs.h"

typedef struct queue queue;

typedef struct {
    const executor *executor;
    int workers;
    int cores;
    double memory;    /* bytes for all running jobs together */
    double job_time;  /* seconds for one job */
    double keep_time; /* seconds until unused files are pruned; 0 is for ever */
    store_limits limits;
    /* Called when some job of this computation has ended or is gone. */
    void (*changed)(void *user, int64_t computation);
    void *user;
} queue_options;

/* Borrows db. NULL when out of memory. */
queue *queue_create(store *db, const queue_options *options);
/* Stops the workers; their jobs run again at the next start. Accepts NULL. */
void queue_destroy(queue *jobs);

/* Collects the workers that have ended and starts new ones. */
void queue_advance(queue *jobs);

/* Prunes what is past the limits. Cheap when there is nothing to do. */
void queue_prune(queue *jobs);

/* The ends are counted since the start, once for each run of a worker. */
typedef struct {
    int64_t done, failed, cancelled, pruned;
    double seconds; /* that those runs took */
    int workers, threads;
    double memory; /* bytes set aside for the running jobs */
    bool stalled;  /* the store failed in the last queue_advance, which should be tried again */
    failure reason;
    double too_little_room; /* free bytes with which the last job found the disk full, or 0 */
} queue_state;

queue_state queue_describe(queue *jobs);

/* Stops the job's workers unless jobs with an equal request still need them. Cancelling a job that
 * is done or has failed gives status 409, as does deleting one case of a study. */
bool queue_withdraw(queue *jobs, const actor *who, const char *id, job_withdrawal how,
                    failure *why);

#endif
