#include "store/meshes.h"

#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/disk.h"
#include "store/database/paths.h"
#include "store/database/sql.h"
#include "store/database/transaction.h"

/* ?1 is the user who asks. */
#define SELECT_MESHES                                                                              \
    "SELECT sequence, report, bytes, created, CASE WHEN own.mesh IS NULL THEN m.name"              \
    "  ELSE own.name END, (SELECT json_group_array(owner) FROM mesh_owners WHERE mesh = id), id"   \
    " FROM meshes m LEFT JOIN mesh_owners own ON own.mesh = id AND own.owner = ?1"

enum { REPORT = 1, BYTES, CREATED, NAME, OWNERS, ID };

static bool is_lost(const store *db, const char *id, int64_t bytes)
{
    char path[PATH_MAX];
    struct stat info;
    return stat(store_mesh_path(db, path, id), &info) != 0 || info.st_size != bytes;
}

static json_t *describe(store *db, sqlite3_stmt *row)
{
    const int64_t bytes = sqlite3_column_int64(row, BYTES);
    json_t *mesh = sql_json(db, row, REPORT);
    json_object_set_new(mesh, "bytes", json_integer(bytes));
    json_object_set_new(mesh, "created", json_string(sql_text(row, CREATED)));
    json_object_set_new(mesh, "name",
                        sql_text(row, NAME) ? json_string(sql_text(row, NAME)) : json_null());
    json_t *owners = sql_json(db, row, OWNERS);
    json_object_set(mesh, "owner", json_array_get(owners, 0));
    json_object_set_new(mesh, "owners", owners);
    if (is_lost(db, sql_text(row, ID), bytes))
        json_object_set_new(mesh, "lost", json_true());
    return mesh;
}

static void write_mesh(store *db, sqlite3_stmt *row, FILE *out)
{
    sql_write_json(db, describe(db, row), out);
}

static bool missing(const char *id, failure *why)
{
    return failure_set(why, 404, "", "There is no mesh \"%s\"; GET /api/v1/meshes lists them.", id);
}

const char *store_mesh_path(const store *db, char path[PATH_MAX], const char *id)
{
    return store_path(db, path, "meshes/%s", id);
}

static void add_owner(store *db, const char *id, const char *owner, const char *name)
{
    sql_run(db,
            "INSERT INTO mesh_owners VALUES (?1, ?2, coalesce(?3, (SELECT name FROM meshes"
            " WHERE id = ?1))) ON CONFLICT (mesh, owner) DO UPDATE SET name = coalesce(?3, name)",
            "sss", id, owner, name);
    sql_run(db,
            "UPDATE meshes SET name = coalesce(?3, name) WHERE id = ?1"
            " AND NOT EXISTS (SELECT 1 FROM mesh_owners WHERE mesh = ?1 AND owner <> ?2)",
            "sss", id, owner, name);
}

bool store_mesh_add(store *db, const actor *who, const char *upload, const char *name,
                    const json_t *report, bool *added, failure *why)
{
    const char *id = json_string_value(json_object_get(report, "id"));
    char path[PATH_MAX];
    struct stat info = {0};
    if (stat(upload, &info) != 0 || !disk_sync(upload))
        sql_fail_errno(db);
    sql_begin(db, SQL_DURABLE);
    *added = !sql_run(db, "SELECT 1 FROM meshes WHERE id = ?", "s", id) && !db->failed;
    sql_run(db,
            "INSERT INTO meshes (id, report, bytes, created) VALUES (?1, ?2, ?3, " SQL_NOW ")"
            " ON CONFLICT (id) DO UPDATE SET report = ?2",
            "sji", id, report, (int64_t)info.st_size);
    add_owner(db, id, who->name, name);
    if (*added && db->limits.disk > 0 &&
        sql_run(db, "SELECT meshes FROM disk_use", "") > db->limits.disk)
        db->failed = !failure_set(
            &db->first_failure, 413, "",
            "The meshes would take more than the %.3g GB allowed (--max-disk); delete some.",
            1e-9 * db->limits.disk);
    if (!db->failed && !(rename(upload, store_mesh_path(db, path, id)) == 0 &&
                         disk_sync(store_mesh_path(db, path, ""))))
        sql_fail_errno(db);
    if (sql_commit(db, why))
        return true;
    if (*added)
        unlink(store_mesh_path(db, path, id));
    return false;
}

json_t *store_mesh_get(store *db, const char *user, const char *id, failure *why)
{
    sqlite3_stmt *query = sql_query(db, SELECT_MESHES " WHERE id = ?2", "ss", user, id);
    json_t *mesh = NULL;
    if (sql_row(db, query))
        mesh = describe(db, query);
    else
        missing(id, why);
    sqlite3_finalize(query);
    return sql_checked(db, mesh, why);
}

bool store_mesh_list(store *db, const char *user, store_page *page, FILE *out, failure *why)
{
    sqlite3_stmt *query =
        sql_query(db, SELECT_MESHES " WHERE sequence < ?2 ORDER BY sequence DESC LIMIT ?3 + 1",
                  "sii", user, page->before, page->limit);
    return sql_page(db, query, write_mesh, page, out, why);
}

static bool check_deletion(store *db, const actor *who, const char *id, bool own, failure *why)
{
    if (!sql_run(db, "SELECT 1 FROM meshes WHERE id = ?", "s", id))
        return missing(id, why);
    if (!own && !who->admin)
        return failure_set(why, 403, "", "The mesh is another user's; ask its owner or an admin.");
    return !sql_run(db, "SELECT 1 FROM mesh_uses WHERE mesh = ? LIMIT 1", "s", id) ||
           failure_set(why, 409, "",
                       "An unfinished job needs this mesh; wait for the job or cancel it.");
}

bool store_mesh_delete(store *db, const actor *who, const char *id, failure *why)
{
    sql_begin(db, SQL_DURABLE | SQL_URGENT);
    const bool own = sql_run(db, "DELETE FROM mesh_owners WHERE mesh = ? AND owner = ? RETURNING 1",
                             "ss", id, who->name);
    const bool stays = own && sql_run(db, "SELECT 1 FROM mesh_owners WHERE mesh = ?", "s", id);
    failure refusal;
    if (!stays && !check_deletion(db, who, id, own, &refusal))
        sql_refuse(db, &refusal);
    if (!stays)
        sql_run(db, "DELETE FROM meshes WHERE id = ?", "s", id);
    if (!sql_commit(db, why))
        return false;
    char path[PATH_MAX];
    if (!stays)
        unlink(store_mesh_path(db, path, id));
    return true;
}
