#include "store/database/trash.h"

#include <dirent.h>
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#include "base/disk.h"
#include "base/file.h"
#include "base/stopwatch.h"
#include "store/database/paths.h"
#include "store/database/reserve.h"
#include "store/database/sql.h"
#include "store/database/transaction.h"

#define TRASH "work/trash"

static const double tidy_seconds = 0.005;

void store_discard_results(store *db, int64_t computation)
{
    char from[PATH_MAX];
    char to[PATH_MAX];
    if (!db->has_trash)
        db->has_trash = folder_make(store_path(db, to, TRASH));
    if (rename(store_result_path(db, from, computation, ""),
               store_path(db, to, TRASH "/%" PRId64, computation)) != 0)
        disk_remove(from);
}

static bool empty_trash(store *db)
{
    char path[PATH_MAX];
    DIR *folder = db->has_trash ? opendir(store_path(db, path, TRASH)) : NULL;
    if (!folder)
        return false;
    const double end = stopwatch_seconds() + tidy_seconds;
    bool stuck = false;
    const struct dirent *entry = NULL;
    while (!stuck && (entry = readdir(folder)) && stopwatch_seconds() < end) {
        if (entry->d_name[0] == '.')
            continue;
        disk_remove(store_path(db, path, TRASH "/%s", entry->d_name));
        stuck = access(path, F_OK) == 0;
    }
    db->has_trash = entry && !stuck;
    closedir(folder);
    if (!db->has_trash)
        rmdir(store_path(db, path, TRASH));
    return db->has_trash;
}

/* Gives the database's free pages back to the disk. A few are kept for the next rows. */
static bool shrink_database(store *db)
{
    enum { SPARE_PAGES = 32 };
    failure ignored;
    const int64_t free_pages = sql_run(db, "PRAGMA freelist_count", "");
    if (free_pages <= (reserve_is_needed(db) ? 0 : SPARE_PAGES) ||
        !sql_run(db, "PRAGMA auto_vacuum", "")) {
        sql_check(db, &ignored);
        return false;
    }
    sql_begin(db, SQL_LAZY | SQL_URGENT);
    sql_script(db, "PRAGMA incremental_vacuum(256)");
    return sql_commit(db, &ignored);
}

bool store_tidy(store *db)
{
    bool more = true;
    do
        more = empty_trash(db) || shrink_database(db);
    while (more && reserve_is_needed(db));
    reserve_restore(db);
    return more;
}
