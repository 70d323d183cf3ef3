/* Jobs: one record for each request that was accepted. Jobs with equal keys share a computation,
 * which goes when the last of them is cancelled or deleted. */
#ifndef SERVER_STORE_JOBS_H
#define SERVER_STORE_JOBS_H

#include "request/request.h"
#include "store/store.h"

enum { JOB_ID_SIZE = 17 };

typedef struct {
    int64_t computation; /* 0 for a cancelled job */
    bool unfinished;
    bool cancelled;
} job_status;

/* NULL matches anything. */
typedef struct {
    const char *state, *kind, *label;
} job_filter;

/* The job is on the disk when this returns. */
bool store_job_add(store *db, const request *req, char id[JOB_ID_SIZE], problem *why);

/* These fail with status 404 if there is no such job. */
bool store_job_status(store *db, const char *id, job_status *status, problem *why);
json_t *store_job_get(store *db, const char *id, problem *why);
/* Status 404 also if the job has no such file. */
bool store_job_file(store *db, const char *id, const char *name, char path[PATH_MAX], problem *why);

json_t *store_job_list(store *db, const job_filter *filter, store_page *page, problem *why);
/* The number of jobs in a state; -1 on failure. */
int64_t store_job_count(store *db, const char *state, problem *why);

typedef enum { JOB_CANCEL, JOB_DELETE } job_withdrawal;

/* Takes a job off its computation. *dropped tells whether the computation went with it. */
bool store_job_withdraw(store *db, const char *id, job_withdrawal how, bool *dropped, problem *why);

#endif
