#include "store/upkeep/backup.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sendfile.h>
#include <unistd.h>

#include "base/disk.h"
#include "base/file.h"
#include "store/database/identity.h"
#include "store/database/paths.h"
#include "store/database/sql.h"
#include "store/meshes.h"
#include "store/prune.h"

#define DRAFT "hybem.db.part"

enum { ATTEMPTS = 5, CHUNK = 1 << 30 };

static bool copy_file(const char *from, const char *to)
{
    const int source = open(from, O_RDONLY | O_CLOEXEC);
    if (source < 0)
        return false;
    atomic_file draft;
    bool ok = atomic_file_open(&draft, to);
    ssize_t sent = 0;
    while (ok && (sent = sendfile(fileno(draft.file), source, NULL, CHUNK)) > 0)
        continue;
    if (sent < 0)
        atomic_file_discard(&draft);
    ok = ok && sent == 0 && atomic_file_commit(&draft, true);
    close(source);
    return ok;
}

/* In one step, so from one snapshot; in WAL mode that holds up no writer. */
static void copy_database(store *db, store *copy)
{
    sqlite3_backup *backup = sqlite3_backup_init(copy->sqlite, "main", db->sqlite, "main");
    const int code = backup ? sqlite3_backup_step(backup, -1) : sqlite3_errcode(copy->sqlite);
    sqlite3_backup_finish(backup);
    if (code != SQLITE_DONE)
        copy->failed = !failure_set(&copy->first_failure, 500, "", "Cannot copy the database (%s).",
                                    sqlite3_errstr(code));
    sql_script(copy, "PRAGMA journal_mode = DELETE");
}

/* Returns false if a mesh was deleted since the snapshot. Those whose files are lost are counted.
 */
static bool copy_meshes(store *db, store *copy, int64_t *lost)
{
    char from[PATH_MAX];
    char to[PATH_MAX];
    bool complete = true;
    *lost = 0;
    sqlite3_stmt *row = sql_query(copy, "SELECT id FROM meshes", "");
    while (sql_row(copy, row)) {
        const char *id = sql_text(row, 0);
        if (access(store_mesh_path(copy, to, id), F_OK) == 0 ||
            copy_file(store_mesh_path(db, from, id), to))
            continue;
        if (errno != ENOENT)
            sql_fail_errno(copy);
        else if (sql_run(db, "SELECT 1 FROM meshes WHERE id = ?", "s", id))
            ++*lost;
        else
            complete = false;
    }
    sqlite3_finalize(row);
    return complete;
}

static bool copy_result(const store *db, store *copy, int64_t id)
{
    char from[PATH_MAX];
    char to[PATH_MAX];
    sqlite3_stmt *row = sql_query(
        copy, "SELECT value FROM computations c, json_each(files) WHERE c.id = ?", "i", id);
    bool ok = folder_make(store_result_path(copy, to, id, ""));
    while (ok && sql_row(copy, row))
        ok = copy_file(store_result_path(db, from, id, sql_text(row, 0)),
                       store_result_path(copy, to, id, sql_text(row, 0)));
    if (!ok && errno != ENOENT)
        sql_fail_errno(copy);
    sqlite3_finalize(row);
    return ok && disk_sync(store_result_path(copy, to, id, ""));
}

/* Files that have gone since the snapshot count as pruned. */
static void copy_results(const store *db, store *copy)
{
    static const char next[] =
        "SELECT id FROM computations WHERE id > ? AND +bytes > 0 ORDER BY id LIMIT 1";
    for (int64_t id = 0; (id = sql_run(copy, next, "i", id));)
        if (!copy_result(db, copy, id))
            prune_record(copy, id);
}

/* A mesh may have been copied for an earlier snapshot, and deleted since. */
static void remove_deleted_meshes(store *copy)
{
    char path[PATH_MAX];
    DIR *folder = opendir(store_mesh_path(copy, path, ""));
    for (const struct dirent *entry; folder && (entry = readdir(folder));)
        if (!sql_run(copy, "SELECT 1 FROM meshes WHERE id = ?", "s", entry->d_name))
            unlink(store_mesh_path(copy, path, entry->d_name));
    if (folder)
        closedir(folder);
}

static bool fill(store *db, store *copy, int64_t *lost_meshes, failure *why)
{
    bool complete = false;
    for (int attempt = 0; attempt < ATTEMPTS && !complete; attempt++) {
        copy_database(db, copy);
        complete = copy_meshes(db, copy, lost_meshes);
    }
    if (!complete)
        return failure_set(why, 500, "",
                           "Meshes kept being deleted from %s; try again while nobody does that.",
                           db->folder);
    remove_deleted_meshes(copy);
    copy_results(db, copy);
    return sql_check(db, why) && sql_check(copy, why) &&
           (db->version < STORE_CHECKED_VERSION || identity_establish(copy, why));
}

static bool cannot_write(const char *folder, failure *why)
{
    return failure_set(why, 500, "",
                       "Cannot write the backup to %s (%s); name a new or empty folder.", folder,
                       strerror(errno));
}

static bool is_unused(const char *folder)
{
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, NULL, NULL);
    for (int k = 0; k < count; k++)
        free(entries[k]);
    free((void *)entries);
    if (count > 2)
        errno = ENOTEMPTY;
    return count == 2;
}

bool store_backup(store *db, const char *folder, int64_t *lost_meshes, failure *why)
{
    char root[PATH_MAX];
    char draft[PATH_MAX];
    char path[PATH_MAX];
    store copy = {.folder = root};
    if (!folder_make(folder) || !is_unused(folder) || !realpath(folder, root) ||
        !path_join(draft, root, DRAFT) || !folder_make(store_path(&copy, path, "meshes")) ||
        !folder_make(store_path(&copy, path, "results")))
        return cannot_write(folder, why);
    const bool filled = sqlite3_open(draft, &copy.sqlite) == SQLITE_OK
                            ? fill(db, &copy, lost_meshes, why)
                            : cannot_write(folder, why);
    sql_close(&copy);
    return filled &&
           ((disk_sync(store_path(&copy, path, "meshes")) &&
             disk_sync(store_path(&copy, path, "results")) &&
             rename(draft, store_path(&copy, path, "hybem.db")) == 0 && disk_sync(root)) ||
            cannot_write(folder, why));
}
