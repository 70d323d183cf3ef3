#include "store/store.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/file.h"
#include "store/assets.h"
#include "store/disk.h"
#include "store/sql.h"

enum { LONGEST_INNER_PATH = 512, BUSY_MILLISECONDS = 2000 };

static const char *const subfolders[] = {"meshes", "results", "work", NULL};

const char *store_path(const store *db, char path[PATH_MAX], const char *format, ...)
{
    const int length = snprintf(path, PATH_MAX, "%s/", db->folder);
    va_list values;
    va_start(values, format);
    vsnprintf(path + length, PATH_MAX - length, format, values);
    va_end(values);
    return path;
}

const char *store_work_path(const store *db, char path[PATH_MAX], int64_t computation,
                            const char *name)
{
    return store_path(db, path, "work/%" PRId64 "/%s", computation, name);
}

const char *store_result_path(const store *db, char path[PATH_MAX], int64_t computation,
                              const char *name)
{
    return store_path(db, path, "results/%" PRId64 "/%s", computation, name);
}

static bool lock_folder(store *db, const char *folder, problem *why)
{
    if (!folder_make(folder) || !(db->folder = realpath(folder, NULL)) ||
        (db->lock = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC)) < 0)
        return problem_set(why, 500, "", "Cannot use %s as the data folder: %s.", folder,
                           strerror(errno));
    if (strlen(db->folder) > PATH_MAX - LONGEST_INNER_PATH)
        return problem_set(why, 500, "", "The data folder's path is too long.");
    if (flock(db->lock, LOCK_EX | LOCK_NB) != 0)
        return problem_set(why, 500, "", "Cannot lock %s (%s); is another daemon using it?", folder,
                           strerror(errno));
    return true;
}

/* The start removes whatever the database does not know, which must never be a user's files. */
static bool check_ownership(const store *db, problem *why)
{
    char path[PATH_MAX];
    if (access(store_path(db, path, "hybem.db"), F_OK) == 0)
        return true;
    for (const char *const *name = subfolders; *name; name++)
        if (access(store_path(db, path, "%s", *name), F_OK) == 0)
            return problem_set(why, 500, "",
                               "%s exists, but no hybem.db beside it; give --data a new folder.",
                               path);
    return true;
}

static bool open_database(store *db, problem *why)
{
    char path[PATH_MAX];
    if (sqlite3_open(store_path(db, path, "hybem.db"), &db->sqlite) != SQLITE_OK)
        return problem_set(why, 500, "", "Cannot open %s: %s.", path, sqlite3_errmsg(db->sqlite));
    sqlite3_busy_timeout(db->sqlite, BUSY_MILLISECONDS);
    sql_script(db, "PRAGMA journal_mode = WAL; PRAGMA foreign_keys = ON");
    return sql_check(db, why);
}

static bool is_migration(const asset *file)
{
    static const char folder[] = "schema/migrations/";
    return strncmp(file->name, folder, strlen(folder)) == 0;
}

static bool check_version(store *db, problem *why)
{
    const int64_t found = sql_run(db, "PRAGMA user_version", "");
    int known = 0;
    for (const asset *file = assets; file->name; file++)
        known += is_migration(file);
    return sql_check(db, why) &&
           (found == known ||
            problem_set(why, 500, "",
                        "The database in %s has version %" PRId64 " and this program knows %d; %s.",
                        db->folder, found, known,
                        found > known ? "use a newer hybem" : "start hybem serve on it first"));
}

/* The k-th script in the order of their names brings user_version to k. */
static bool migrate(store *db, problem *why)
{
    sql_begin(db, SQL_DURABLE);
    const int64_t found = sql_run(db, "PRAGMA user_version", "");
    int known = 0;
    for (const asset *file = assets; file->name; file++) {
        if (!is_migration(file) || ++known <= found)
            continue;
        char pragma[64];
        snprintf(pragma, sizeof pragma, "PRAGMA user_version = %d", known);
        sql_script(db, file->bytes);
        sql_script(db, pragma);
    }
    return sql_commit(db, why) && check_version(db, why);
}

/* Removes the entries of a subfolder for which the query `keep` finds no row. */
static void sweep(store *db, const char *subfolder, const char *keep)
{
    char path[PATH_MAX];
    DIR *folder = opendir(store_path(db, path, "%s", subfolder));
    if (!folder)
        return;
    for (const struct dirent *entry; (entry = readdir(folder));)
        if (entry->d_name[0] != '.' && !sql_run(db, keep, "s", entry->d_name) && !db->failed)
            disk_remove(store_path(db, path, "%s/%s", subfolder, entry->d_name));
    closedir(folder);
}

static bool recover(store *db, problem *why)
{
    char path[PATH_MAX];
    disk_remove(store_path(db, path, "work"));
    for (const char *const *name = subfolders; *name; name++)
        if (!folder_make(store_path(db, path, "%s", *name)))
            sql_fail_errno(db);
    sql_begin(db, SQL_LAZY);
    sql_script(db, "UPDATE computations SET state = 'queued' WHERE state = 'running';"
                   "UPDATE jobs SET state = 'queued', started = NULL"
                   " WHERE state = 'running' AND computation IS NOT NULL");
    sweep(db, "meshes", "SELECT 1 FROM meshes WHERE id = ?");
    sweep(db, "results", "SELECT 1 FROM computations WHERE id = ? AND bytes > 0");
    return sql_commit(db, why);
}

static store *allocate(problem *why)
{
    store *db = calloc(1, sizeof *db);
    if (db)
        db->lock = -1;
    else
        problem_out_of_memory(why);
    return db;
}

static bool find_database(store *db, const char *folder, problem *why)
{
    char path[PATH_MAX];
    return ((db->folder = realpath(folder, NULL)) &&
            strlen(db->folder) <= PATH_MAX - LONGEST_INNER_PATH &&
            access(store_path(db, path, "hybem.db"), F_OK) == 0) ||
           problem_set(why, 500, "",
                       "Cannot find hybem.db in %s; name the data folder with --data.", folder);
}

store *store_attach(const char *folder, problem *why)
{
    store *db = allocate(why);
    if (db && find_database(db, folder, why) && open_database(db, why) && check_version(db, why))
        return db;
    store_close(db);
    return NULL;
}

void store_set_limits(store *db, const store_limits *limits)
{
    db->limits = *limits;
}

store *store_open(const char *folder, problem *why)
{
    store *db = allocate(why);
    if (db && lock_folder(db, folder, why) && check_ownership(db, why) && open_database(db, why) &&
        migrate(db, why) && recover(db, why))
        return db;
    store_close(db);
    return NULL;
}

void store_close(store *db)
{
    if (!db)
        return;
    sqlite3_close(db->sqlite);
    if (db->lock >= 0)
        close(db->lock);
    free(db->folder);
    free(db);
}
