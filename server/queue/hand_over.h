/* The daemon's side of the job folder; see store/job_folder.h. */
#ifndef SERVER_QUEUE_HAND_OVER_H
#define SERVER_QUEUE_HAND_OVER_H

#include "store/database/store.h"

/* Writes a computation's job folder, from what store_computation_start returned. */
bool hand_over_inputs(store *db, int64_t computation, const json_t *meshes, failure *why);

typedef enum {
    WORKER_DONE,         /* its result is stored */
    WORKER_FAILED,       /* with a problem document, which is not yet stored */
    WORKER_NEEDS_MEMORY, /* it stopped short of memory that it can have by waiting */
    WORKER_UNSTORED      /* the database is locked, so its outcome must be taken later */
} worker_end;

/* Takes what a worker has left. `how` is the way it ended, and `could_have_more` says that it had
 * less memory than a job may have. Sets *error only if it failed. */
worker_end hand_over_outcome(store *db, int64_t computation, const char *how, bool could_have_more,
                             json_t **error);

/* Sets the time and the memory past which the worker fails. */
bool hand_over_limits(store *db, int64_t computation, double seconds, double bytes, failure *why);
/* Tells a running worker how many threads it may use. */
bool hand_over_threads(store *db, int64_t computation, int threads);

#endif
