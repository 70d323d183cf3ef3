/* The data folder: one SQLite database and the large files beside it. For one thread.
 *
 *   hybem.db       jobs, results, mesh reports and rule tables
 *   meshes/ID      uploaded files
 *   results/N/     the files of computation N
 *   work/          job folders, uploads in progress and trash; emptied at every start
 *
 * A file is on the disk before the row that names it, and is removed after it. */
#ifndef SERVER_STORE_STORE_H
#define SERVER_STORE_STORE_H

#include <limits.h>
#include <stdint.h>

#include "request/problem.h"
#include "store/actor.h"

typedef struct store store;

/* A page of a list, newest first. Rows added meanwhile never shift the later pages. */
typedef struct {
    int64_t limit;
    int64_t before; /* only rows with a lower sequence number */
    int64_t next;   /* out: `before` for the next page, or 0 after the last */
} store_page;

/* Creates, locks and migrates the folder, and queues again what was running. */
store *store_open(const char *folder, problem *why);
/* Opens an existing folder beside its daemon, if it has one: no lock, and nothing is changed. */
store *store_attach(const char *folder, problem *why);

/* Each is unbounded while 0. */
typedef struct {
    double queued;     /* computations that one user may have waiting */
    double disk;       /* bytes of meshes and results' files */
    double rule_cache; /* bytes of rule tables */
} store_limits;

void store_set_limits(store *db, const store_limits *limits);
/* Accepts NULL. */
void store_close(store *db);

/* The absolute path of something in the data folder. Returns path. */
__attribute__((format(printf, 3, 4))) const char *store_path(const store *db, char path[PATH_MAX],
                                                             const char *format, ...);
/* `name` in a computation's job folder, or with "" the folder itself. */
const char *store_work_path(const store *db, char path[PATH_MAX], int64_t computation,
                            const char *name);
/* The same for the folder that keeps its files. */
const char *store_result_path(const store *db, char path[PATH_MAX], int64_t computation,
                              const char *name);

/* Takes a computation's files away at once, and leaves their slow removal to store_tidy. */
void store_discard_results(store *db, int64_t computation);
/* Removes discarded files for a few milliseconds. Returns whether there may be more. */
bool store_tidy(store *db);

#endif
