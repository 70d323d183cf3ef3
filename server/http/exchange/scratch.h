/* Files without a name, for the bodies of requests and replies, which so take none of the daemon's
 * memory. */
#ifndef SERVER_HTTP_EXCHANGE_SCRATCH_H
#define SERVER_HTTP_EXCHANGE_SCRATCH_H

#include <stdio.h>

#include "store/database/store.h"

/* For what is small. NULL with errno set on failure. */
FILE *scratch_in_memory(void);
/* In the data folder, unless its disk is short of room: the service must answer then too. */
FILE *scratch_on_disk(const store *db);

#endif
