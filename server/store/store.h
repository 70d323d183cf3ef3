/* The data folder: one SQLite database and the large files beside it. A store is one connection to
 * it, for one thread. Many may read, while one at a time writes.
 *
 *   hybem.db       jobs, results, mesh reports and rule tables
 *   hybem.id       which database belongs here (store/identity.h)
 *   reserve        room for deleting on a full disk (store/reserve.h)
 *   meshes/ID      uploaded files
 *   results/N/     the files of computation N
 *   work/          job folders, uploads in progress and trash; emptied at every start
 *   unclaimed/     what was found in meshes/ and results/ that the database does not name
 *
 * A file is on the disk before the row that names it, and is removed after it. */
#ifndef SERVER_STORE_STORE_H
#define SERVER_STORE_STORE_H

#include <limits.h>
#include <stdint.h>

#include "base/failure.h"
#include "store/actor.h"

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

/* Creates, locks and migrates the folder, and queues again what was running. It refuses, and
 * changes nothing, if the database does not match the folder. */
store *store_open(const char *folder, failure *why);
/* The same, but it takes whatever database is there, or a new one, as the folder's own. Files that
 * this does not name are set aside, and a service that had tokens goes on asking for one. */
store *store_adopt(const char *folder, failure *why);
/* Opens an existing folder beside its daemon, if it has one: no lock, and nothing is changed. The
 * format may be an older one, in which only tokens, backups, pruning and verifying work. */
store *store_attach(const char *folder, failure *why);
/* The same, but unless a daemon runs, it also refuses what store_open would. */
store *store_inspect(const char *folder, failure *why);
/* Another connection to a folder that store_open holds. */
store *store_connect(const char *folder, failure *why);
/* Whether the folder can still be written to, and still has its database. */
bool store_usable(store *db, failure *why);
/* Bytes. */
double store_free_space(const store *db);

/* Between these, reading fails once it has done a few milliseconds' work. The second returns
 * whether the ration was enough. */
void store_ration_begin(store *db);
bool store_ration_end(store *db);

/* Each is unbounded while 0. */
typedef struct {
    double queued;     /* computations that one user may have waiting */
    double disk;       /* bytes of meshes and results' files */
    double rule_cache; /* bytes of rule tables */
    double job_memory; /* bytes for one job */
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
/* Gives discarded files and the database's free pages back to the disk: for a few milliseconds, or
 * on a full disk to the end. Returns whether there may be more. */
bool store_tidy(store *db);

#endif
