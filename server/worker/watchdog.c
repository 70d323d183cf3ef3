#include "worker/watchdog.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/resident.h"
#include "base/stopwatch.h"

enum { NANOSECONDS = 1000000000, LOOKS_A_SECOND = 20 };

static bool within_limits(const watchdog *self, double seconds, failure *why)
{
    if (self->seconds > 0 && seconds > self->seconds)
        return failure_set(why, 422, "",
                           "The job ran past its time limit of %g s (--job-time); use a coarser "
                           "mesh or a looser tolerance.",
                           self->seconds);
    if (self->bytes > 0 && resident_bytes() > self->bytes)
        return failure_set(why, 422, "",
                           "The job grew past its memory limit of %.3g GB (--job-memory); use a "
                           "coarser mesh or a looser tolerance.",
                           1e-9 * self->bytes);
    return true;
}

static bool told_to_stop(watchdog *self)
{
    struct timespec due;
    clock_gettime(CLOCK_REALTIME, &due);
    due.tv_nsec += NANOSECONDS / LOOKS_A_SECOND;
    due.tv_sec += due.tv_nsec / NANOSECONDS;
    due.tv_nsec %= NANOSECONDS;
    return sem_timedwait(&self->stop, &due) == 0;
}

static void *watch(void *user)
{
    watchdog *self = user;
    const double start = stopwatch_seconds();
    failure why;
    while (within_limits(self, stopwatch_seconds() - start, &why))
        if (told_to_stop(self))
            return NULL;
    self->on_limit(self->folder, &why);
    _exit(EXIT_FAILURE);
}

bool watchdog_start(watchdog *self, failure *why)
{
    sem_init(&self->stop, 0, 0);
    const int error = pthread_create(&self->thread, NULL, watch, self);
    return !error || failure_set(why, 500, "", "Cannot start a thread (%s); post the job again.",
                                 strerror(error));
}

void watchdog_stop(watchdog *self)
{
    sem_post(&self->stop);
    pthread_join(self->thread, NULL);
    sem_destroy(&self->stop);
}
