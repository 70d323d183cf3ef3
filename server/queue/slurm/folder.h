/* The files of the Slurm executor. A case is one computation. Its name is ID-HASH, with the hash of
 * its request and of the numerics version, so that neither a restored database nor a newer hybem
 * takes over a result that is not its own. */
#ifndef SERVER_QUEUE_SLURM_FOLDER_H
#define SERVER_QUEUE_SLURM_FOLDER_H

#include "base/file.h"

/* In the local spool: {shared, partition, account, cores, jobs, poll}. */
#define SPOOL_SETTINGS "settings.json"
/* In the spool: a file for each case that is wanted, {folder, memory, seconds, group}. */
#define SPOOL_TICKETS "tickets"

/* In the user's shared folder: all that is ours. It holds a folder for each batch, named like its
 * Slurm job, and that a job folder (store/job_folder.h) for each case. Removing one cancels the
 * case. */
#define SHARED_ROOT "hybem-slurm"
#define SHARED_LOCK "lock"
/* In the root and in each batch: a copy of the daemon's executable. */
#define SHARED_PROGRAM "hybem"
#define BATCH_PREFIX "hybem-"
/* {cores, memory, seconds, cases: [name]}, written last; the limits are for each case. */
#define BATCH_PLAN "plan.json"
#define BATCH_SCRIPT "run.sh"
#define BATCH_LOG "log"
/* ID or ID;CLUSTER, once sbatch has given it. */
#define BATCH_SUBMITTED "submitted"
/* A folder that the Slurm job makes first. If it was submitted twice, only one can. */
#define BATCH_CLAIM "claim"
/* In a case: empty, once its worker has started. */
#define CASE_STARTED "started"
/* In a case that the window has closed on: {started}, the count of those that it had time for. */
#define CASE_RETURNED "returned"

/* For a batch whose cases have a limit of `seconds` each: the time that it asks Slurm for, and for
 * how many seconds it starts cases. */
double batch_minutes(double seconds);
double batch_window(double seconds);

/* folder/name, or "" if that is too long. Returns path. */
const char *slurm_path(char path[PATH_MAX], const char *folder, const char *name);
bool slurm_has(const char *folder, const char *name);
bool slurm_mark(const char *folder, const char *name, const char *text);
/* NULL if it cannot be read. */
json_t *slurm_load(const char *folder, const char *name);
/* The names in a folder that begin with `prefix`, in order of their numbers; NULL on failure. */
json_t *slurm_list(const char *folder, const char *prefix);
/* Copies a file, or a folder with all in it, and follows links. What is missing is left out. */
bool slurm_copy(const char *from_folder, const char *to_folder, const char *name, bool durable);
/* Writes an outcome with this error into a job folder. */
__attribute__((format(printf, 2, 3))) bool slurm_fail(const char *folder, const char *format, ...);

const char *slurm_text(const json_t *object, const char *key);
double slurm_number(const json_t *object, const char *key);
void slurm_sleep(double seconds);

#endif
