/* Where workers run. An executor sees only job folders, never the database. */
#ifndef SERVER_QUEUE_EXECUTOR_H
#define SERVER_QUEUE_EXECUTOR_H

#include <stddef.h>
#include <stdint.h>

#include "base/failure.h"

typedef struct {
    const char *folder;
    int threads;
    double memory_limit; /* bytes */
    /* The rest is for a remote executor. */
    int64_t computation;
    double memory_estimate; /* bytes */
    double time_limit;      /* seconds from the worker's start, or 0 */
} executor_task;

/* A handle is positive, and valid until `ended` returns true or `discard` returns. */
typedef struct {
    const char *name;
    /* Runs `hybem worker` on the folder. Returns 0 on failure. */
    long (*start)(const executor_task *task, failure *why);
    /* Never blocks. `how` completes the sentence "the worker ...". */
    bool (*ended)(long handle, char *how, size_t size);
    /* Makes it end soon. */
    void (*interrupt)(long handle);
    /* The daemon is stopping. */
    void (*discard)(long handle);

    /* Only a remote executor has the rest. It takes none of this machine's cores and memory, keeps
     * the time limit itself, and its workers outlive the daemon. */
    /* Whether it can take one more task, with this memory estimate. */
    bool (*has_room)(double memory_estimate);
    /* Called once, before any start. Names the computations that an earlier daemon left with it:
     * those that `adopt` starts again go on where they are, and the others are stopped. */
    void (*resume)(void (*adopt)(void *user, int64_t computation), void *user);
} executor;

/* Child processes of the daemon, which gets SIGCHLD when one ends. */
extern const executor local_executor;

#endif
