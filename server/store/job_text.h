/* Jobs as the API shows them. Their requests and results are copied as they are stored. */
#ifndef SERVER_STORE_JOB_TEXT_H
#define SERVER_STORE_JOB_TEXT_H

#include <stdio.h>

#include "store/database/store.h"

/* NULL matches anything, but a NULL parent only the jobs that are not cases. */
typedef struct {
    const char *state, *kind, *label, *parent;
    const char *search; /* a part of the label, id, kind, shape or mesh's name, in any case */
    bool summary;       /* each job has a `summary` in place of its request and result */
} job_filter;

/* Status 404 if there is no such job. */
bool store_job_write(store *db, const char *id, FILE *out, bool *unfinished, failure *why);
/* Writes an array. */
bool store_job_list(store *db, const job_filter *filter, store_page *page, FILE *out, failure *why);

#endif
