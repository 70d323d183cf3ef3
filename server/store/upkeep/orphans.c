#include "store/upkeep/orphans.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/disk.h"
#include "base/file.h"
#include "base/log.h"
#include "request/request.h"
#include "store/database/paths.h"
#include "store/database/sql.h"

typedef enum {
    ORPHAN_OTHER,   /* nothing that hybem writes */
    ORPHAN_MESH,    /* a crash can leave one, between the file and its row */
    ORPHAN_DROPPED, /* the files of a computation that was deleted, pruned or not finished */
    ORPHAN_UNKNOWN, /* those of one that the database has never had */
    ORPHAN_KINDS
} orphan_kind;

typedef void (*orphan_visitor)(store *db, const char *subfolder, const char *name, orphan_kind kind,
                               void *user);

static int64_t rows_ever(store *db, const char *table)
{
    return sql_run(db, "SELECT seq FROM sqlite_sequence WHERE name = ?", "s", table);
}

static orphan_kind mesh_kind(store *db, const char *name)
{
    (void)db;
    const size_t digits = strspn(name, "0123456789abcdef");
    return digits == HASH_TEXT_SIZE - 1 && !name[digits] ? ORPHAN_MESH : ORPHAN_OTHER;
}

static orphan_kind result_kind(store *db, const char *name)
{
    char path[PATH_MAX];
    DIR *folder = opendir(store_path(db, path, "results/%s", name));
    if (folder)
        closedir(folder);
    if (!folder || name[strspn(name, "0123456789")])
        return ORPHAN_OTHER;
    return strtod(name, NULL) <= (double)rows_ever(db, "computations") ? ORPHAN_DROPPED
                                                                       : ORPHAN_UNKNOWN;
}

static void visit_orphans(store *db, orphan_visitor visit, void *user)
{
    static const struct {
        const char *name, *known;
        orphan_kind (*kind)(store *db, const char *name);
    } subfolders[] = {
        {"meshes", "SELECT 1 FROM meshes WHERE id = ?", mesh_kind},
        {"results", "SELECT 1 FROM computations WHERE id = ? AND bytes > 0", result_kind},
    };
    for (size_t k = 0; k < sizeof subfolders / sizeof *subfolders; k++) {
        char path[PATH_MAX];
        DIR *folder = opendir(store_path(db, path, "%s", subfolders[k].name));
        if (!folder)
            continue;
        for (const struct dirent *entry; (entry = readdir(folder));) {
            const char *name = entry->d_name;
            if (name[0] == '.' || sql_run(db, subfolders[k].known, "s", name))
                continue;
            const orphan_kind kind = subfolders[k].kind(db, name);
            if (!db->failed)
                visit(db, subfolders[k].name, name, kind, user);
        }
        closedir(folder);
    }
}

static void count(store *db, const char *subfolder, const char *name, orphan_kind kind,
                  void *counts)
{
    (void)db;
    (void)subfolder;
    (void)name;
    ((int64_t *)counts)[kind]++;
}

bool orphans_show_mismatch(store *db, bool trusted)
{
    int64_t counts[ORPHAN_KINDS] = {0};
    visit_orphans(db, count, counts);
    const int64_t meshes_left_by_crash = trusted || rows_ever(db, "meshes") > 0;
    return counts[ORPHAN_UNKNOWN] > 0 || counts[ORPHAN_MESH] > meshes_left_by_crash;
}

static bool make_unclaimed(const store *db, char unclaimed[PATH_MAX])
{
    char day[32];
    const time_t now = time(NULL);
    struct tm parts;
    strftime(day, sizeof day, "%Y-%m-%d", gmtime_r(&now, &parts));
    if (!folder_make(store_path(db, unclaimed, "unclaimed")))
        return false;
    store_path(db, unclaimed, "unclaimed/%s-XXXXXX", day);
    if (!mkdtemp(unclaimed))
        return false;
    log_line("files that the database does not name go to %s", unclaimed);
    return true;
}

void orphans_set_aside(store *db, const char *subfolder, const char *name, char unclaimed[PATH_MAX])
{
    char from[PATH_MAX];
    char folder[PATH_MAX];
    char to[PATH_MAX];
    if (!((unclaimed[0] || make_unclaimed(db, unclaimed)) &&
          path_join(folder, unclaimed, subfolder) && folder_make(folder) &&
          path_join(to, folder, name) &&
          rename(store_path(db, from, "%s/%s", subfolder, name), to) == 0))
        sql_fail_errno(db);
}

typedef struct {
    bool trusted;
    char unclaimed[PATH_MAX];
} removal;

static void take_away(store *db, const char *subfolder, const char *name, orphan_kind kind,
                      void *user)
{
    removal *self = user;
    char path[PATH_MAX];
    if (self->trusted && kind == ORPHAN_DROPPED)
        disk_remove(store_path(db, path, "%s/%s", subfolder, name));
    else
        orphans_set_aside(db, subfolder, name, self->unclaimed);
}

void orphans_remove(store *db, bool trusted)
{
    visit_orphans(db, take_away, &(removal){.trusted = trusted});
}
