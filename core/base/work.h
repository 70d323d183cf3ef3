/* Threads, progress and cancelling. */
#ifndef HYBEM_BASE_WORK_H
#define HYBEM_BASE_WORK_H

#include <stddef.h>

#include "hybem/context.h"

/* A named share of the whole work. All zero reports nothing. */
typedef struct {
    const hybem_context *context;
    const char *name;
    double from, to;
} hybem_stage;

/* The part of `whole` between two fractions of it. A NULL name keeps the whole's. */
hybem_stage hybem_stage_part(hybem_stage whole, const char *name, double from, double to);
hybem_status hybem_stage_report(hybem_stage stage, double fraction, hybem_error *err);

enum { HYBEM_CACHE_LINE = 64 };

typedef struct {
    int count;
    void *shared;
    /* Each thread gets this many zeroed bytes of its own, from the start of a cache line.
     * `finish` (optional) cleans them up. */
    size_t scratch_size;
    hybem_status (*step)(void *shared, void *scratch, int index, hybem_error *err);
    void (*finish)(void *scratch);
} hybem_loop;

/* Runs the steps on all threads, in any order, and stops at the first failure. */
hybem_status hybem_loop_run(const hybem_loop *loop, hybem_stage stage, hybem_error *err);

/* OpenBLAS's own threads would compete with OpenMP's, and their count is a setting of the whole
 * process. So each public function that computes begins with HYBEM_SERIAL_BLAS(): the count is 1
 * until the last such function has returned, and is then put back. */
#define HYBEM_SERIAL_BLAS()                                                                        \
    __attribute__((cleanup(hybem_blas_leave), unused)) const bool blas_scope = hybem_blas_enter()
bool hybem_blas_enter(void);
void hybem_blas_leave(const bool *entered);

/* On a monotonic clock. */
double hybem_seconds(void);

/* The time since *clock, which then starts again. */
static inline double hybem_lap(double *clock)
{
    const double start = *clock;
    return (*clock = hybem_seconds()) - start;
}

#endif
