/* Private to the relay: its picture of the tickets and of the shared folder. */
#ifndef SERVER_QUEUE_SLURM_RELAY_H
#define SERVER_QUEUE_SLURM_RELAY_H

#include <sys/queue.h>

#include "queue/slurm_folder.h"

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

/* slurm_case.c */
/* Copies the inputs into its batch. */
bool case_stage(const relay_case *item);
/* Whether its folder in the batch has this file. */
bool case_has(const relay_case *item, const char *name);
/* Hands the daemon the progress or the outcome, if there is one. */
void case_collect(relay_case *item);
void case_show_stage(relay_case *item, const char *stage);
void case_fail(relay_case *item, const char *detail);
/* Takes it out of its batch, which stops its worker. */
void case_unbatch(relay_case *item);

/* slurm_batch.c */
/* Takes over the batches in the shared folder. False if it cannot be read. */
bool batches_recover(relay *self);
/* Sends waiting cases to Slurm while there is room. False if the controller does not answer. */
bool batches_dispatch(relay *self);
/* Asks Slurm about all batches, and acts on it. False if the controller does not answer. */
bool batches_poll(relay *self);

/* slurm_fate.c */
/* Acts on what squeue says of a submitted batch; `job` is NULL if Slurm has forgotten it. */
void batch_judge(relay *self, batch *group, const json_t *job);
/* Fails its cases that have no outcome. */
__attribute__((format(printf, 3, 4))) void batch_fail(relay *self, const batch *group,
                                                      const char *format, ...);
void batch_show_wait(relay *self, const batch *group, const char *reason);

#endif
