/* The data folder: one SQLite database and the large files beside it. A store is one connection to
 * it, for one thread. Many may read, while one at a time writes.
 *
 *   hybem.db       jobs, results, mesh reports and rule tables
 *   hybem.id       which database belongs here (store/database/identity.h)
 *   reserve        room for deleting on a full disk (store/database/reserve.h)
 *   meshes/ID      uploaded files
 *   results/N/     the files of computation N
 *   work/          job folders, uploads in progress and trash; emptied at every start
 *   unclaimed/     what was found in meshes/ and results/ that the database does not name
 *
 * A file is on the disk before the row that names it, and is removed after it. */
#ifndef SERVER_STORE_DATABASE_STORE_H
#define SERVER_STORE_DATABASE_STORE_H

#include <limits.h>
#include <stdint.h>

#include "base/failure.h"
#include "store/database/actor.h"

typedef struct store store;

/* A page of a list, newest first; a large one ends before its limit. Rows added meanwhile never
 * shift the later pages. */
typedef struct {
    int64_t limit;
    int64_t before; /* only rows with a lower sequence number */
    int64_t next;   /* out: `before` for the next page, or 0 after the last */
} store_page;

/* The status of the refusal of a database that does not match its folder. */
enum { STORE_MISMATCH = 409 };

/* Between these two calls, reads have a budget of a few milliseconds' work, and fail once it is
 * spent. The second returns whether the budget was enough. */
void store_budget_begin(store *db);
bool store_budget_end(store *db);

/* Each is unbounded while 0. */
typedef struct {
    double queued;     /* computations that one user may have waiting */
    double disk;       /* bytes of meshes and results' files */
    double rule_cache; /* bytes of rule tables */
    double job_memory; /* bytes for one job */
} store_limits;

#endif
