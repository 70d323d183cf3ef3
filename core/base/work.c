#include "base/work.h"

#include <cblas.h>
#include <omp.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>

#include "base/fail.h"
#include "base/memory.h"

const char *hybem_version(void)
{
    return HYBEM_VERSION;
}

/* Asked for by a progress callback inside a loop. OpenMP forgets what is set inside a region. */
static _Thread_local int deferred_threads;

void hybem_set_threads(int count)
{
    if (omp_get_level() > 0) {
        deferred_threads = count > 0 ? count : 1;
        return;
    }
    deferred_threads = 0;
    omp_set_num_threads(count > 0 ? count : 1);
}

int hybem_threads(void)
{
    return omp_get_max_threads();
}

static pthread_mutex_t blas_lock = PTHREAD_MUTEX_INITIALIZER;
static int blas_users, callers_blas_threads;

/* Only the pthread build has threads of its own. The OpenMP build follows OpenMP's count, and is
 * serial inside a parallel region. */
bool hybem_blas_enter(void)
{
    if (openblas_get_parallel() != OPENBLAS_THREAD)
        return false;
    pthread_mutex_lock(&blas_lock);
    if (blas_users++ == 0 && (callers_blas_threads = openblas_get_num_threads()) > 1)
        openblas_set_num_threads(1);
    pthread_mutex_unlock(&blas_lock);
    return true;
}

void hybem_blas_leave(const bool *entered)
{
    if (!*entered)
        return;
    pthread_mutex_lock(&blas_lock);
    if (--blas_users == 0 && callers_blas_threads > 1)
        openblas_set_num_threads(callers_blas_threads);
    pthread_mutex_unlock(&blas_lock);
}

double hybem_seconds(void)
{
    return omp_get_wtime();
}

hybem_stage hybem_stage_part(hybem_stage whole, const char *name, double from, double to)
{
    const double width = whole.to - whole.from;
    return (hybem_stage){whole.context, name ? name : whole.name, whole.from + from * width,
                         whole.from + to * width};
}

hybem_status hybem_stage_report(hybem_stage stage, double fraction, hybem_error *err)
{
    const hybem_context *context = stage.context;
    if (!context || !context->progress ||
        context->progress(context->user, stage.name,
                          stage.from + fraction * (stage.to - stage.from)))
        return HYBEM_OK;
    return HYBEM_FAIL(err, HYBEM_ERR_CANCELLED, "cancelled");
}

static hybem_status take_steps(const hybem_loop *loop, hybem_stage stage, void *scratch,
                               atomic_int *next, atomic_int *allowed, hybem_error *err)
{
    enum { TURNS = 256 };
    const int batch = 1 + loop->count / TURNS;
    const int thread = omp_get_thread_num();
    for (int first = 0;
         thread < atomic_load(allowed) && (first = atomic_fetch_add(next, batch)) < loop->count;) {
        if (thread == 0)
            HYBEM_TRY(hybem_stage_report(stage, (double)first / loop->count, err));
        if (thread == 0 && deferred_threads)
            atomic_store(allowed, deferred_threads);
        for (int i = first; i < first + batch && i < loop->count; i++)
            HYBEM_TRY(loop->step(loop->shared, scratch, i, err));
    }
    return HYBEM_OK;
}

hybem_status hybem_loop_run(const hybem_loop *loop, hybem_stage stage, hybem_error *err)
{
    HYBEM_SERIAL_BLAS();
    atomic_int next = 0, allowed = hybem_threads();
    hybem_status status = HYBEM_OK;
#pragma omp parallel if (loop->count > 1)
    {
        hybem_error own = {0};
        char *room = hybem_allocate(loop->scratch_size + HYBEM_CACHE_LINE, 1);
        void *scratch = room ? room + -(uintptr_t)room % HYBEM_CACHE_LINE : NULL;
        const hybem_status result = scratch
                                        ? take_steps(loop, stage, scratch, &next, &allowed, &own)
                                        : HYBEM_NO_MEMORY(&own);
        if (result != HYBEM_OK) {
            atomic_store(&next, loop->count);
#pragma omp critical(hybem_loop_failure)
            {
                status = result;
                if (err)
                    *err = own;
            }
        }
        if (scratch && loop->finish)
            loop->finish(scratch);
        free(room);
    }
    if (deferred_threads)
        hybem_set_threads(deferred_threads);
    return status;
}
