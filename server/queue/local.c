#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "queue/child.h"
#include "queue/executor.h"

static long start(const executor_task *task, failure *why)
{
    char threads[16];
    char memory[32];
    snprintf(threads, sizeof threads, "%d", task->threads);
    snprintf(memory, sizeof memory, "%.0f", task->memory_limit);
    const char *const arguments[] = {"hybem", "worker",   task->folder, "--threads",
                                     threads, "--memory", memory,       NULL};
    const pid_t child = child_start(arguments, "/dev/null", task->threads);
    if (child > 0)
        return child;
    failure_set(why, 500, "", "Cannot start a worker (%s); post the job again.", strerror(errno));
    return 0;
}

static bool ended(long handle, char *how, size_t size)
{
    return child_ended((pid_t)handle, how, size);
}

static void interrupt(long handle)
{
    kill((pid_t)handle, SIGKILL);
}

static void discard(long handle)
{
    child_discard((pid_t)handle);
}

const executor local_executor = {
    .name = "local", .start = start, .ended = ended, .interrupt = interrupt, .discard = discard};
