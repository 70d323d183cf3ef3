/* Slurm's commands, run without a shell. They may block for a minute, so only the relay runs them.
 * A job is known by its name, which we choose, since sbatch may submit it and yet give no id. */
#ifndef SERVER_QUEUE_SLURM_COMMAND_H
#define SERVER_QUEUE_SLURM_COMMAND_H

#include "base/failure.h"

typedef enum { SBATCH_ACCEPTED, SBATCH_TRY_AGAIN, SBATCH_REFUSED } sbatch_answer;

/* Whether they are all on the PATH. Runs none. */
bool slurm_find_commands(failure *why);
/* Submits the batch in this folder, or only asks whether Slurm would take it. `said` gets ID or
 * ID;CLUSTER, or the complaint. */
sbatch_answer slurm_sbatch(const json_t *settings, const char *name, const char *folder,
                           const json_t *plan, bool test_only, char *said, size_t size);
/* This user's jobs: {name: {id, state, reason, over}}. NULL if the controller does not answer.
 * `cluster` is a name, a list with commas, or "" for the default. */
json_t *slurm_squeue(const char *cluster);
void slurm_scancel(const char *cluster, const char *name);

#endif
