/* The memory that a job needs beside what the core forecasts. The numbers were fitted to
 * `./dev bench forecast`. */
#ifndef SERVER_KINDS_FORECAST_H
#define SERVER_KINDS_FORECAST_H

#include <math.h>

#include "hybem/context.h"
#include "request/request.h"

/* A row of a result is held as JSON values and then as text, and a probe also as it was asked for
 * and as it is computed. */
#define BYTES_PER_ROW 1024.0
#define BYTES_PER_PROBE 2200.0
/* The core's forecasts of solves and quadrature already include this. */
#define BYTES_PER_PROCESS 9e6
#define BYTES_PER_THREAD 2e6

/* The job may get fewer threads, so their memory never takes it past the limit. */
static inline void forecast_add_threads(request *req, const request_site *site)
{
    const int threads = site->threads > 0 ? site->threads : hybem_threads();
    req->memory =
        fmin(req->memory + BYTES_PER_THREAD * threads, hybem_memory_limit(site->memory_limit));
}

#endif
