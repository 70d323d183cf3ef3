/* Private to the relay: its picture of the tickets and of the shared folder. */
#ifndef SERVER_QUEUE_SLURM_STATE_H
#define SERVER_QUEUE_SLURM_STATE_H

#include <sys/queue.h>

#include "queue/slurm/folder.h"

typedef struct batch {
    TAILQ_ENTRY(batch) link;
    char name[NAME_MAX + 1], folder[PATH_MAX];
    json_t *plan;
    bool submitted, deferred;   /* sbatch has taken it; has put it off */
    char cluster[NAME_MAX + 1]; /* that sbatch named, or those that it may choose from, or "" */
    unsigned doubts;            /* polls at which its account or QOS was said to be invalid */
    double over_since;          /* when squeue first showed that it had ended, or 0 */
    bool idle;                  /* it had no case left at the last poll */
} batch;

typedef struct relay_case {
    TAILQ_ENTRY(relay_case) link;
    char name[NAME_MAX + 1];
    json_t *ticket;
    batch *batch;  /* NULL while it waits for one */
    bool settled;  /* the daemon has its outcome */
    int lost;      /* how often its batch has ended without it */
    size_t group;  /* the most cases that it should share a batch with, itself included */
    json_t *shown; /* the progress that the daemon has */
} relay_case;

typedef struct {
    json_t *settings;
    TAILQ_HEAD(, relay_case) cases;
    TAILQ_HEAD(, batch) batches;
    bool program_copied;
} relay;

#endif
