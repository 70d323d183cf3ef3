/* Jobs: one record for each request that was accepted. Jobs with equal keys share a computation,
 * which goes when the last of them is cancelled or deleted. */
#ifndef SERVER_STORE_JOBS_H
#define SERVER_STORE_JOBS_H

#include "store/database/store.h"
#include "store/record.h"

enum { JOB_ID_SIZE = 17 };

extern const char *const job_states[]; /* up to a NULL */

typedef struct {
    int64_t computation; /* 0 for a study or a cancelled job */
    bool study;
    char parent[JOB_ID_SIZE]; /* the study that it is a case of, or empty */
    bool unfinished;
    bool cancelled;
} job_status;

/* Whether the result for a key is at hand. Its files are checked, so this comes before a job is
 * added. */
bool store_job_cached(store *db, const char *key, bool *cached, failure *why);
/* The job is on the disk when this returns. Status 429 if the user's queue is full. */
bool store_job_add(store *db, const actor *who, const job_record *record, char id[JOB_ID_SIZE],
                   failure *why);
/* Adds a job like an earlier one, if that still has this label, its meshes and a whole result.
 * Otherwise `id` is empty. */
bool store_job_repeat(store *db, const actor *who, const char *earlier, const char *label,
                      char id[JOB_ID_SIZE], failure *why);

/* These fail with status 404 if there is no such job. */
bool store_job_status(store *db, const char *id, job_status *status, failure *why);
/* Status 403 unless the actor is its owner or an admin. */
bool store_job_permit(store *db, const actor *who, const char *id, failure *why);
/* An empty label removes it. */
bool store_job_relabel(store *db, const actor *who, const char *id, const char *label,
                       failure *why);
/* Status 404 also if the job has no such file. */
bool store_job_file(store *db, const char *id, const char *name, char path[PATH_MAX], failure *why);

/* The number of jobs in a state; -1 on failure. */
int64_t store_job_count(store *db, const char *state, failure *why);

typedef enum { JOB_CANCEL, JOB_DELETE } job_withdrawal;

/* `dropped` tells whether the computation went with the job. */
typedef void (*job_released)(void *user, int64_t computation, bool dropped);

/* Takes a job off its computation, or a study's cases off theirs, and then reports each.
 * Cancelling leaves the cases that have ended. */
bool store_job_withdraw(store *db, const char *id, job_withdrawal how, job_released released,
                        void *user, failure *why);

/* Private to the store. */

/* Sets status 404, and returns false. */
bool job_missing(const char *id, failure *why);
void job_draw_id(char id[JOB_ID_SIZE]);
/* Fails the transaction if it has left the owner too many computations waiting. */
void job_check_queue(store *db, const char *owner);
/* Returns whether it shares the computation of an equal request. parent may be NULL. */
bool job_insert(store *db, const char *owner, const job_record *record, const char *parent,
                int64_t turn, char id[JOB_ID_SIZE]);
void job_keep_request(store *db, const char *id, const job_record *record);

#endif
