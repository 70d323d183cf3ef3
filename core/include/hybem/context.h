/* What a long computation needs from its caller, and the process-wide settings. */
#ifndef HYBEM_CONTEXT_H
#define HYBEM_CONTEXT_H

#include <stdbool.h>

#include "hybem/rule.h"
#include "hybem/version.h"

HYBEM_BEGIN_DECLS

/* Goes up whenever results change, so that a cache never serves a corrected error. */
#define HYBEM_NUMERICS_VERSION 5

/* All zero is a valid context, and so is NULL. */
typedef struct {
    /* Called on the caller's thread with a short phrase and the share of the whole work done,
     * 0 to 1. Returning false cancels the work with HYBEM_ERR_CANCELLED. */
    bool (*progress)(void *user, const char *stage, double fraction);
    void *user;
    /* Tables found here are used as they are; those that had to be computed are added. */
    hybem_rule_cache *rules;
    /* Bytes that the work may use; 0 means the machine's memory. */
    double memory_limit;
} hybem_context;

/* The limit itself, or the machine's memory for 0. */
double hybem_memory_limit(double limit);
/* The threads for all later work that the calling thread starts; this is OpenMP's own setting. A
 * progress callback may call it: fewer threads take effect within the running loop, and more with
 * the next. */
void hybem_set_threads(int count);
int hybem_threads(void);
/* Optional, once, after hybem_set_threads and before other threads start: tunes malloc and OpenBLAS
 * for solving. It reserves some 300 MB of addresses, so leave it out under a tight limit on those.
 */
void hybem_prepare_process(void);
/* "avx512", "avx2" or "portable": the best that this CPU runs, or a lesser one named in the
 * environment variable HYBEM_SIMD. */
const char *hybem_simd_name(void);

HYBEM_END_DECLS

#endif
