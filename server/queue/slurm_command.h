/* Slurm's commands, run without a shell. They may block for a minute, so only the relay runs them.
 * A job is known by its name, which we choose, since sbatch may submit it and yet give no id. */
#ifndef SERVER_QUEUE_SLURM_COMMAND_H
#define SERVER_QUEUE_SLURM_COMMAND_H

#include "request/problem.h"

typedef enum { SBATCH_ACCEPTED, SBATCH_TRY_AGAIN, SBATCH_REFUSED } sbatch_answer;

/* Whether they are all on the PATH. Runs none. */
bool slurm_find_commands(problem *why);
/* Submits the batch in this folder. `said` gets the job's id, or the complaint. */
sbatch_answer slurm_sbatch(const json_t *settings, const char *name, const char *folder,
                           const json_t *plan, char *said, size_t size);
/* This user's jobs: {name: {id, state, reason, over}}. NULL if the controller does not answer. */
json_t *slurm_squeue(void);
void slurm_scancel(const char *name);
/* Whether a job that is pending for this reason will never start. */
bool slurm_hopeless(const char *reason);

#endif
