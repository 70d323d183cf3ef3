/* Computations: the queue, and once done the cache. Their jobs change state with them. */
#ifndef SERVER_STORE_COMPUTATIONS_H
#define SERVER_STORE_COMPUTATIONS_H

#include <stdio.h>

#include "store/database/store.h"

typedef struct {
    int64_t id;
    double memory; /* expected peak, in bytes */
    bool grows;    /* it refines toward a tolerance, and `memory` is only its start */
    int waiting;   /* queued computations, this one included; 0 if the queue is empty */
} queue_head;

/* Looks at the computation whose turn it is. `waiting` counts no further than `most`. */
bool store_computation_next(store *db, int most, queue_head *head, failure *why);
/* Looks at one computation, out of turn; `waiting` is 0 unless it is queued. */
bool store_computation_find(store *db, int64_t id, queue_head *head, failure *why);
/* Marks it as running. Returns the ids of the meshes that it needs. */
json_t *store_computation_start(store *db, int64_t id, failure *why);
bool store_computation_write_request(store *db, int64_t id, FILE *out, failure *why);

typedef struct {
    FILE *text; /* the result is its next `size` bytes */
    int64_t size;
    const json_t *files; /* their names */
    int converged;       /* the result's estimate.converged, or -1 */
    double cut_at;       /* the memory limit that cut it short, or -1 */
} computed;

/* Keeps the result, and moves the files out of the job folder. After status 503 nothing has moved,
 * and it can be tried again. */
bool store_computation_finish(store *db, int64_t id, const computed *outcome, failure *why);
/* Keeps the problem document for its jobs; the next equal request is computed anew. */
bool store_computation_fail(store *db, int64_t id, const json_t *error, failure *why);
/* Puts it back in its line, to wait for this much memory. */
bool store_computation_requeue(store *db, int64_t id, double memory, failure *why);

typedef void (*job_visitor)(void *user, const char *id, const char *owner, const char *kind,
                            const char *state);
/* Visits its jobs, as far as they can be read. */
void store_computation_jobs(store *db, int64_t id, job_visitor visit, void *user);

#endif
