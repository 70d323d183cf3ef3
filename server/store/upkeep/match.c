#include "store/upkeep/match.h"

#include <ctype.h>
#include <string.h>
#include <sys/stat.h>

#include "store/database/identity.h"
#include "store/database/paths.h"
#include "store/database/sql.h"
#include "store/upkeep/migrations.h"
#include "store/upkeep/orphans.h"

/* In SQLite's file format: the application_id, in big-endian order. */
enum { ID_OFFSET = 68, ID_BYTES = 4 };
enum { ADDRESS_SIZE = 3 * PATH_MAX + 64 };

/* -1 if it is missing. */
static int64_t size_of(const store *db, const char *name)
{
    char path[PATH_MAX];
    struct stat info;
    return stat(store_path(db, path, "%s", name), &info) == 0 ? info.st_size : -1;
}

static bool was_used(const store *db)
{
    bool used = identity_read(db).id != 0;
    for (const char *const *name = store_subfolders; *name; name++)
        used |= size_of(db, *name) >= 0;
    return used;
}

/* Not through SQLite, which would take it from the log. -1 if the file cannot be opened. */
static int64_t id_in_file(const store *db)
{
    char path[PATH_MAX];
    unsigned char header[ID_OFFSET + ID_BYTES] = {0};
    FILE *file = fopen(store_path(db, path, "hybem.db"), "rbe");
    if (!file)
        return -1;
    int64_t id = 0;
    if (fread(header, sizeof header, 1, file) == 1)
        for (int k = 0; k < ID_BYTES; k++)
            id = id << 8 | header[ID_OFFSET + k];
    fclose(file);
    return id;
}

static bool is_foreign(const store *db)
{
    const int64_t wanted = identity_read(db).id;
    const int64_t found = wanted ? id_in_file(db) : -1;
    return found >= 0 && found != wanted;
}

/* A connection that makes and changes no file. `view` borrows the folder. */
static void open_view(store *view)
{
    char path[PATH_MAX];
    char address[ADDRESS_SIZE] = "file:";
    size_t length = strlen(address);
    for (const char *at = store_path(view, path, "hybem.db"); *at; at++)
        length +=
            sprintf(address + length, isalnum((unsigned char)*at) || *at == '/' ? "%c" : "%%%02X",
                    (unsigned char)*at);
    snprintf(address + length, sizeof address - length, "?%s",
             size_of(view, "hybem.db-wal") <= 0  ? "immutable=1"
             : size_of(view, "hybem.db-shm") > 0 ? "mode=ro&readonly_shm=1"
                                                 : "mode=ro");
    sql_open(view, address, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI);
}

static bool is_sound(store *view)
{
    return sql_run(view, "SELECT quick_check = 'ok' FROM pragma_quick_check", "");
}

static bool is_corrupt(const store *view)
{
    const int code = sqlite3_errcode(view->sqlite);
    return view->failed && (code == SQLITE_CORRUPT || code == SQLITE_NOTADB);
}

/* What is wrong with the database, or NULL. */
static const char *find_fault(store *view, match_depth depth)
{
    const identity own = identity_read(view);
    open_view(view);
    view->version = (int)sql_run(view, "PRAGMA user_version", "");
    /* After a crash, the log may have been applied to an older copy of the database. */
    if (is_corrupt(view) ||
        (depth == MATCH_FILES && size_of(view, "hybem.db-wal") > 0 && !is_sound(view)))
        return "is damaged";
    if (view->version == 0)
        return was_used(view) ? "is empty" : NULL;
    if (view->version > store_newest_version()) /* which opening it reports */
        return NULL;
    if (own.id != 0 && sql_run(view, "SELECT commits FROM history", "") < own.commits)
        return "lacks the latest changes: it is an older copy, or its hybem.db-wal was removed";
    if (depth == MATCH_FILES && orphans_show_mismatch(view, own.id != 0))
        return "does not know the meshes and results beside it";
    return NULL;
}

static bool refuse(const store *db, const char *fault, failure *why)
{
    return failure_set(why, STORE_MISMATCH, "",
                       "The hybem.db in %s %s. Nothing was changed. To restore, put the right "
                       "hybem.db back, with its hybem.db-wal if it had one, or put a whole backup "
                       "in place of the folder. To go on without what is missing, run hybem verify "
                       "--repair --data on the folder. If hybem did not make this folder, give "
                       "--data a new one.",
                       db->folder, fault);
}

bool match_check(const store *db, match_depth depth, failure *why)
{
    const int64_t size = size_of(db, "hybem.db");
    if (size <= 0)
        return !was_used(db) || refuse(db, size < 0 ? "is missing" : "is empty", why);
    if (is_foreign(db))
        return refuse(db, "is not this folder's database", why);
    store view = {.folder = db->folder};
    const char *fault = find_fault(&view, depth);
    const bool corrupt = is_corrupt(&view);
    sql_close(&view);
    if (corrupt)
        return refuse(db, "is damaged", why);
    return sql_check(&view, why) && (!fault || refuse(db, fault, why));
}

bool match_prepare_adoption(store *db, failure *why)
{
    const bool empty = size_of(db, "hybem.db") <= 0;
    if ((empty || is_foreign(db)) && size_of(db, "hybem.db-wal") > 0) {
        char unclaimed[PATH_MAX] = "";
        orphans_set_aside(db, ".", "hybem.db-wal", unclaimed);
    }
    store view = {.folder = db->folder};
    if (!empty)
        open_view(&view);
    const bool sound = empty || is_sound(&view);
    sql_close(&view);
    return sql_check(db, why) &&
           (sound || failure_set(why, 500, "",
                                 "The hybem.db in %s is damaged or cannot be read. Restore a "
                                 "backup; or move it out of the folder, and repair again to start "
                                 "with an empty database.",
                                 db->folder));
}
