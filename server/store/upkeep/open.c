#include "store/upkeep/open.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/disk.h"
#include "base/file.h"
#include "base/log.h"
#include "base/version.h"
#include "store/database/identity.h"
#include "store/database/paths.h"
#include "store/database/reserve.h"
#include "store/database/sql.h"
#include "store/database/transaction.h"
#include "store/upkeep/match.h"
#include "store/upkeep/migrations.h"
#include "store/upkeep/orphans.h"

enum { LONGEST_INNER_PATH = 512, LEAST_ROOM_TO_OPEN = 256 << 10 };

static bool lock_folder(store *db, const char *folder, failure *why)
{
    if (!folder_make(folder) || !(db->folder = realpath(folder, NULL)) ||
        (db->lock = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC)) < 0)
        return failure_set(why, 500, "", "Cannot use %s as the data folder: %s.", folder,
                           strerror(errno));
    if (strlen(db->folder) > PATH_MAX - LONGEST_INNER_PATH)
        return failure_set(why, 500, "", "The data folder's path is too long.");
    if (flock(db->lock, LOCK_EX | LOCK_NB) != 0)
        return failure_set(why, 500, "", "Cannot lock %s (%s); is another daemon using it?", folder,
                           strerror(errno));
    return true;
}

static bool open_database(store *db, int flags, failure *why)
{
    char path[PATH_MAX];
    sql_open(db, store_path(db, path, "hybem.db"), SQLITE_OPEN_READWRITE | flags);
    /* Debian's SQLite would write zeros over all that is deleted, which takes room in the log. */
    sql_script(db, "PRAGMA foreign_keys = ON; PRAGMA secure_delete = FAST;"
                   "PRAGMA journal_size_limit = 8388608");
    db->version = (int)sql_run(db, "PRAGMA user_version", "");
    return sql_check(db, why);
}

static bool check_version(const store *db, failure *why)
{
    const int known = store_newest_version();
    return db->version <= known ||
           failure_set(why, 500, "",
                       "The database in %s has version %d and this program knows %d; use a newer "
                       "hybem.",
                       db->folder, db->version, known);
}

/* The first format never gave room back to the disk. Changing that takes two copies of the
 * database, so it is left to a start that has the room. */
static void allow_shrinking(store *db)
{
    failure why;
    if (!sql_run(db, "PRAGMA auto_vacuum", "") &&
        store_free_space(db) > 3.0 * (double)reserve_database_bytes(db))
        sql_script(db, "PRAGMA auto_vacuum = INCREMENTAL; VACUUM; PRAGMA wal_checkpoint(TRUNCATE)");
    if (!sql_check(db, &why))
        log_line("database not compacted: %s", why.detail);
}

/* `trusted`: the database is known to have seen all that happened in the folder. */
static bool recover(store *db, bool trusted, failure *why)
{
    char path[PATH_MAX];
    for (const char *const *name = store_subfolders; *name; name++)
        if (!folder_make(store_path(db, path, "%s", *name)))
            sql_fail_errno(db);
    sql_begin(db, SQL_LAZY | SQL_URGENT);
    sql_script(db, "UPDATE computations SET state = 'queued' WHERE state = 'running';"
                   "UPDATE jobs SET state = 'queued', started = NULL"
                   " WHERE state = 'running' AND computation IS NOT NULL");
    orphans_remove(db, trusted);
    return sql_commit(db, why);
}

/* Opening the database makes files beside it. */
static void make_room(store *db)
{
    if (store_free_space(db) < LEAST_ROOM_TO_OPEN)
        reserve_release(db);
}

static bool take_over(store *db, bool trusted, failure *why)
{
    char path[PATH_MAX];
    if (!open_database(db, SQLITE_OPEN_CREATE, why) || !check_version(db, why))
        return false;
    disk_remove(store_path(db, path, "work"));
    if (!store_migrate(db, why) || !recover(db, trusted, why))
        return false;
    allow_shrinking(db);
    return true;
}

/* The JSON functions were optional before 3.38. */
static bool check_sqlite(failure *why)
{
    const char *found = sqlite3_libversion();
    const bool has_json = version_is_at_least(found, "3.38")
                              ? !sqlite3_compileoption_used("OMIT_JSON")
                              : sqlite3_compileoption_used("ENABLE_JSON1");
    return (version_is_at_least(found, LEAST_SQLITE) && has_json) ||
           failure_set(why, 500, "",
                       "The data folder needs SQLite " LEAST_SQLITE " or later, with its JSON "
                       "functions, and this is %s%s; install a newer one.",
                       found, has_json ? "" : " without them");
}

static store *allocate(failure *why)
{
    if (!check_sqlite(why))
        return NULL;
    store *db = calloc(1, sizeof *db);
    if (db)
        db->lock = -1;
    else
        failure_out_of_memory(why);
    return db;
}

static bool no_database(const char *folder, failure *why)
{
    return failure_set(why, 500, "",
                       "Cannot find hybem.db in %s; name the data folder with --data.", folder);
}

static bool find_folder(store *db, const char *folder, failure *why)
{
    return ((db->folder = realpath(folder, NULL)) &&
            strlen(db->folder) <= PATH_MAX - LONGEST_INNER_PATH) ||
           no_database(folder, why);
}

static bool find_database(store *db, const char *folder, failure *why)
{
    char path[PATH_MAX];
    return access(store_path(db, path, "hybem.db"), F_OK) == 0 || no_database(folder, why);
}

/* Closes the store and gives NULL unless `ok`. */
static store *opened(store *db, bool ok)
{
    if (ok)
        return db;
    store_close(db);
    return NULL;
}

/* The lock is held only for the check, so that a daemon can start afterwards. */
static bool check_beside_daemon(const store *db, bool thorough, failure *why)
{
    const int lock = thorough ? open(db->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    const bool alone = lock >= 0 && flock(lock, LOCK_EX | LOCK_NB) == 0;
    const bool matches = match_check(db, alone ? MATCH_FILES : MATCH_IDENTITY, why);
    if (lock >= 0)
        close(lock);
    return matches;
}

static store *attach(const char *folder, bool thorough, failure *why)
{
    store *db = allocate(why);
    if (!db || !find_folder(db, folder, why))
        return opened(db, false);
    make_room(db);
    return opened(db, check_beside_daemon(db, thorough, why) && find_database(db, folder, why) &&
                          open_database(db, 0, why) && check_version(db, why) &&
                          (db->version > 0 ||
                           failure_set(why, 500, "",
                                       "The database in %s is new; start hybem serve on it first.",
                                       db->folder)));
}

store *store_attach(const char *folder, failure *why)
{
    return attach(folder, false, why);
}

store *store_inspect(const char *folder, failure *why)
{
    return attach(folder, true, why);
}

store *store_connect(const char *folder, failure *why)
{
    store *db = allocate(why);
    return opened(db, db && find_folder(db, folder, why) && open_database(db, 0, why));
}

store *store_open(const char *folder, failure *why)
{
    store *db = allocate(why);
    if (!db || !lock_folder(db, folder, why))
        return opened(db, false);
    make_room(db);
    return opened(db, match_check(db, MATCH_FILES, why) &&
                          take_over(db, identity_read(db).id != 0, why) &&
                          identity_establish(db, why));
}

/* Adds a revoked token if the database has none, so that the service goes on asking for tokens. */
static bool keep_closed(store *db, failure *why)
{
    sql_begin(db, SQL_DURABLE | SQL_URGENT);
    sql_script(db, "INSERT INTO tokens (name, hash, created, revoked)"
                   " SELECT '(lost)', '', " SQL_NOW ", " SQL_NOW
                   " WHERE NOT EXISTS (SELECT 1 FROM tokens)");
    return sql_commit(db, why);
}

store *store_adopt(const char *folder, failure *why)
{
    store *db = allocate(why);
    if (!db || !lock_folder(db, folder, why))
        return opened(db, false);
    make_room(db);
    const bool had_tokens = identity_read(db).tokens;
    return opened(db, match_prepare_adoption(db, why) && take_over(db, false, why) &&
                          (!had_tokens || keep_closed(db, why)) && identity_establish(db, why));
}

void store_set_limits(store *db, const store_limits *limits)
{
    db->limits = *limits;
}

bool store_usable(store *db, failure *why)
{
    int moved = 0;
    sqlite3_file_control(db->sqlite, "main", SQLITE_FCNTL_HAS_MOVED, &moved);
    if (moved)
        return failure_set(why, 500, "",
                           "hybem.db was removed or replaced while the service ran; stop the "
                           "service and restore a backup.");
    char path[PATH_MAX];
    for (const char *const *name = store_subfolders; *name; name++)
        if (access(store_path(db, path, "%s", *name), W_OK) != 0)
            return failure_set(why, 500, "",
                               "The data folder's %s/ cannot be written to (%s); correct that, and "
                               "start the service again.",
                               *name, strerror(errno));
    return true;
}

void store_close(store *db)
{
    if (!db)
        return;
    sql_close(db);
    if (db->owed_reserve > 0)
        reserve_fill(db, db->owed_reserve);
    if (db->lock >= 0)
        close(db->lock);
    free(db->folder);
    free(db);
}
