/* The daemon's side of the job folder; see jobs/folder.h. */
#ifndef SERVER_QUEUE_HAND_OVER_H
#define SERVER_QUEUE_HAND_OVER_H

#include "store/store.h"

/* Writes a computation's job folder, from what store_computation_start returned. */
bool hand_over_inputs(store *db, int64_t computation, const json_t *inputs, problem *why);
/* Stores the result that a worker left and returns NULL, or else returns the problem document
 * that the computation fails with. `how` is the way the worker ended. */
json_t *hand_over_outcome(store *db, int64_t computation, const char *how);

/* Sets the time and the memory past which the worker fails. */
bool hand_over_limits(store *db, int64_t computation, double seconds, double bytes, problem *why);
/* Tells a running worker how many threads it may use. */
bool hand_over_threads(store *db, int64_t computation, int threads);
/* Whether the worker's outcome says that it would have gone further with more memory. */
bool hand_over_wants_memory(store *db, int64_t computation);

#endif
