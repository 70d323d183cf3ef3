/* Reads all that a data folder holds, and compares it with what the database says of it. */
#ifndef SERVER_STORE_UPKEEP_VERIFY_H
#define SERVER_STORE_UPKEEP_VERIFY_H

#include <stdio.h>

#include "store/database/store.h"

typedef struct {
    int64_t meshes, results; /* that were read */
    int64_t faults, repaired;
} verified;

/* Prints a line for each fault. Works while the service runs. With `repair`, damaged files are
 * removed, so that they are asked for or computed again. */
bool store_verify(store *db, bool repair, FILE *out, verified *total, failure *why);

#endif
