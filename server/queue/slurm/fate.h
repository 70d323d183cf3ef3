/* Private to the relay: what becomes of the cases of a batch that waits, fails or ends. */
#ifndef SERVER_QUEUE_SLURM_FATE_H
#define SERVER_QUEUE_SLURM_FATE_H

#include "queue/slurm/state.h"

/* Acts on what squeue says of a submitted batch; `job` is NULL if Slurm has forgotten it. */
void batch_judge(relay *self, batch *group, const json_t *job);
/* Fails its cases that have no outcome. */
__attribute__((format(printf, 3, 4))) void batch_fail(relay *self, const batch *group,
                                                      const char *format, ...);
void batch_show_wait(relay *self, const batch *group, const char *reason);

#endif
