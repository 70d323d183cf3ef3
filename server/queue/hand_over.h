/* The daemon's side of the job folder; see jobs/folder.h. */
#ifndef SERVER_QUEUE_HAND_OVER_H
#define SERVER_QUEUE_HAND_OVER_H

#include "store/store.h"

/* Writes a computation's job folder, from what store_computation_start returned. */
bool hand_over_inputs(store *db, int64_t computation, const json_t *inputs, problem *why);
/* Stores the result that a worker left and returns NULL, or else returns the problem document
 * that the computation fails with. `how` is the way the worker ended. */
json_t *hand_over_outcome(store *db, int64_t computation, const char *how);

#endif
