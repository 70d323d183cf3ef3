/* Progress of a job that makes several long calls to the core, each of which reports 0 to 1. */
#ifndef SERVER_KINDS_PROGRESS_H
#define SERVER_KINDS_PROGRESS_H

#include "hybem/context.h"

typedef struct {
    const hybem_context *whole; /* may be NULL */
    double from, to;
} job_share;

/* The whole's context, with progress mapped into the share, which must outlive it. */
hybem_context job_share_context(job_share *share);
/* Moves on to all that is left after the share. */
void job_share_rest(job_share *share);

#endif
