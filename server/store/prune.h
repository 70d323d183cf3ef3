/* Frees the disk by removing the files of results. Jobs and their results stay, and say that they
 * were pruned; the same request is then computed anew. */
#ifndef SERVER_STORE_PRUNE_H
#define SERVER_STORE_PRUNE_H

#include "store/database/store.h"

typedef struct {
    int64_t results, bytes;
} pruned;

/* Prunes what no job has asked for in `days`, and then the least recently asked for until results
 * and meshes take at most `bytes`. Either may be INFINITY. */
bool store_prune(store *db, double days, double bytes, pruned *total, failure *why);

/* Private to the store: changes the record only. */
void prune_record(store *db, int64_t computation);

#endif
