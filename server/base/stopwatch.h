#ifndef SERVER_BASE_STOPWATCH_H
#define SERVER_BASE_STOPWATCH_H

#include <time.h>

/* Seconds from some fixed moment; never goes back. */
static inline double stopwatch_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

#endif
