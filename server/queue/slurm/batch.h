/* Private to the relay: sending batches of cases to Slurm, and following them. */
#ifndef SERVER_QUEUE_SLURM_BATCH_H
#define SERVER_QUEUE_SLURM_BATCH_H

#include "queue/slurm/state.h"

/* Takes over the batches in the shared folder. False if it cannot be read. */
bool batches_recover(relay *self);
/* Sends waiting cases to Slurm while there is room. False if the controller does not answer. */
bool batches_dispatch(relay *self);
/* Asks Slurm about all batches, and acts on it. False if the controller does not answer. */
bool batches_poll(relay *self);

#endif
