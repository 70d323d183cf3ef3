#include "store/upkeep/strays.h"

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
    STRAY_OTHER,   /* nothing that hybem writes */
    STRAY_MESH,    /* a crash can leave one, between the file and its row */
    STRAY_DROPPED, /* the files of a computation that was deleted, pruned or not finished */
    STRAY_UNKNOWN, /* those of one that the database has never had */
    STRAY_KINDS
} stray_kind;

typedef void (*stray_visitor)(store *db, const char *subfolder, const char *name, stray_kind kind,
                              void *user);

static int64_t rows_ever(store *db, const char *table)
{
    return sql_run(db, "SELECT seq FROM sqlite_sequence WHERE name = ?", "s", table);
}

static stray_kind mesh_kind(store *db, const char *name)
{
    (void)db;
    const size_t digits = strspn(name, "0123456789abcdef");
    return digits == HASH_TEXT_SIZE - 1 && !name[digits] ? STRAY_MESH : STRAY_OTHER;
}

static stray_kind result_kind(store *db, const char *name)
{
    char path[PATH_MAX];
    DIR *folder = opendir(store_path(db, path, "results/%s", name));
    if (folder)
        closedir(folder);
    if (!folder || name[strspn(name, "0123456789")])
        return STRAY_OTHER;
    return strtod(name, NULL) <= (double)rows_ever(db, "computations") ? STRAY_DROPPED
                                                                       : STRAY_UNKNOWN;
}

static void visit_strays(store *db, stray_visitor visit, void *user)
{
    static const struct {
        const char *name, *known;
        stray_kind (*kind)(store *db, const char *name);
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
            const stray_kind kind = subfolders[k].kind(db, name);
            if (!db->failed)
                visit(db, subfolders[k].name, name, kind, user);
        }
        closedir(folder);
    }
}

static void count(store *db, const char *subfolder, const char *name, stray_kind kind, void *counts)
{
    (void)db;
    (void)subfolder;
    (void)name;
    ((int64_t *)counts)[kind]++;
}

bool strays_show_mismatch(store *db, bool trusted)
{
    int64_t counts[STRAY_KINDS] = {0};
    visit_strays(db, count, counts);
    const int64_t meshes_left_by_crash = trusted || rows_ever(db, "meshes") > 0;
    return counts[STRAY_UNKNOWN] > 0 || counts[STRAY_MESH] > meshes_left_by_crash;
}

static bool make_shelf(const store *db, char shelf[PATH_MAX])
{
    char day[32];
    const time_t now = time(NULL);
    struct tm parts;
    strftime(day, sizeof day, "%Y-%m-%d", gmtime_r(&now, &parts));
    if (!folder_make(store_path(db, shelf, "unclaimed")))
        return false;
    store_path(db, shelf, "unclaimed/%s-XXXXXX", day);
    if (!mkdtemp(shelf))
        return false;
    log_line("files that the database does not name go to %s", shelf);
    return true;
}

void strays_set_aside(store *db, const char *subfolder, const char *name, char shelf[PATH_MAX])
{
    char from[PATH_MAX];
    char folder[PATH_MAX];
    char to[PATH_MAX];
    if (!((shelf[0] || make_shelf(db, shelf)) && path_join(folder, shelf, subfolder) &&
          folder_make(folder) && path_join(to, folder, name) &&
          rename(store_path(db, from, "%s/%s", subfolder, name), to) == 0))
        sql_fail_errno(db);
}

typedef struct {
    bool trusted;
    char shelf[PATH_MAX];
} removal;

static void take_away(store *db, const char *subfolder, const char *name, stray_kind kind,
                      void *user)
{
    removal *self = user;
    char path[PATH_MAX];
    if (self->trusted && kind == STRAY_DROPPED)
        disk_remove(store_path(db, path, "%s/%s", subfolder, name));
    else
        strays_set_aside(db, subfolder, name, self->shelf);
}

void strays_remove(store *db, bool trusted)
{
    visit_strays(db, take_away, &(removal){.trusted = trusted});
}
