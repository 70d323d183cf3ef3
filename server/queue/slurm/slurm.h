/* Workers as Slurm jobs. Three processes take part, and share only files (folder.h):
 *
 *   the daemon   writes a ticket for each task, and waits for the outcome in its own job folder
 *   the relay    its child: runs Slurm's commands and copies to and from the shared folder, so
 *                that neither a slow controller nor a hung file server holds up the daemon
 *   the batch    one Slurm job: runs the workers of its cases one after another
 *
 * The relay keeps nothing that it cannot read again, so it may be killed at any moment. */
#ifndef SERVER_QUEUE_SLURM_SLURM_H
#define SERVER_QUEUE_SLURM_SLURM_H

#include "queue/executor.h"

/* The most cases in one Slurm job. */
enum { SLURM_GROUP = 16 };

typedef struct {
    const char *folder;              /* that the nodes see under the same path */
    const char *partition, *account; /* NULL for the cluster's default */
    int cores;                       /* of each Slurm job */
    int jobs;                        /* the most that are pending or running */
    int poll;                        /* seconds between two runs of squeue */
} slurm_settings;

extern const executor slurm_executor;

/* Comes before any use of the executor. `spool` is a new local folder for the tickets. */
bool slurm_open(const slurm_settings *settings, const char *spool, failure *why);
/* Leaves the Slurm jobs running, for the next daemon. Needs no slurm_open. */
void slurm_close(void);

int slurm_relay_main(int argc, char **argv);
int slurm_batch_main(int argc, char **argv);

#endif
