/* What Slurm's words mean for a job. They are those of Slurm 22.05 to 26.05: job_state_reason.c,
 * slurm_errno.c, partition_mgr.c and acct_policy.c in its source. */
#ifndef SERVER_QUEUE_SLURM_ANSWERS_H
#define SERVER_QUEUE_SLURM_ANSWERS_H

#include <stdbool.h>

#define SLURM_NO_ANSWER "no answer in time"

/* Of a pending job. */
typedef enum {
    OUTLOOK_WAITS,
    OUTLOOK_IN_DOUBT, /* its account or QOS is said to be invalid, which is often untrue */
    OUTLOOK_NEVER_STARTS
} slurm_outlook;

slurm_outlook slurm_outlook_of(const char *reason);
bool slurm_is_over(const char *state);
/* Whether a complaint of sbatch may be gone at the next try. */
bool slurm_complaint_passes(const char *complaint);
bool slurm_complaint_is_of_account(const char *complaint);

#endif
