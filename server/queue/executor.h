/* Where workers run. An executor sees only job folders, never the database. */
#ifndef SERVER_QUEUE_EXECUTOR_H
#define SERVER_QUEUE_EXECUTOR_H

#include <stddef.h>

#include "request/problem.h"

typedef struct {
    const char *folder;
    int threads;
    double memory_limit; /* bytes */
} executor_task;

/* A handle is positive, and valid until `ended` returns true or `discard` returns. */
typedef struct {
    const char *name;
    /* Runs `hybem worker` on the folder. Returns 0 on failure. */
    long (*start)(const executor_task *task, problem *why);
    /* Never blocks. `how` completes the sentence "the worker ...". */
    bool (*ended)(long handle, char *how, size_t size);
    /* Makes it end soon. */
    void (*interrupt)(long handle);
    /* The daemon is stopping. */
    void (*discard)(long handle);
} executor;

/* Child processes of the daemon, which gets SIGCHLD when one ends. */
extern const executor local_executor;

#endif
