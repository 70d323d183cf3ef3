/* Private to the relay: copying a case to the shared folder, and its outcome back. */
#ifndef SERVER_QUEUE_SLURM_CASE_H
#define SERVER_QUEUE_SLURM_CASE_H

#include "queue/slurm/state.h"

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

#endif
