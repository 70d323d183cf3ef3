#include "store/meshes.h"

#include <stdio.h>
#include <unistd.h>

#include "store/disk.h"
#include "store/sql.h"

#define SELECT_MESHES                                                                              \
    "SELECT sequence, report, bytes, created, name, (SELECT json_group_array(owner) FROM "         \
    "mesh_owners WHERE mesh = id) FROM meshes"

static json_t *describe(store *db, sqlite3_stmt *row)
{
    json_t *mesh = sql_json(db, row, 1);
    json_object_set_new(mesh, "bytes", json_integer(sqlite3_column_int64(row, 2)));
    json_object_set_new(mesh, "created", json_string(sql_text(row, 3)));
    json_object_set_new(mesh, "name",
                        sql_text(row, 4) ? json_string(sql_text(row, 4)) : json_null());
    json_t *owners = sql_json(db, row, 5);
    json_object_set(mesh, "owner", json_array_get(owners, 0));
    json_object_set_new(mesh, "owners", owners);
    return mesh;
}

static bool missing(const char *id, problem *why)
{
    return problem_set(why, 404, "", "There is no mesh \"%s\"; GET /api/v1/meshes lists them.", id);
}

const char *store_mesh_path(const store *db, char path[PATH_MAX], const char *id)
{
    return store_path(db, path, "meshes/%s", id);
}

bool store_mesh_add(store *db, const actor *who, const char *upload, const char *name,
                    int64_t bytes, const json_t *report, bool *added, problem *why)
{
    const char *id = json_string_value(json_object_get(report, "id"));
    char path[PATH_MAX];
    sql_begin(db, SQL_DURABLE);
    *added = sql_run(db,
                     "INSERT INTO meshes (id, report, bytes, created)"
                     " VALUES (?, ?, ?, " SQL_NOW ") ON CONFLICT (id) DO NOTHING RETURNING 1",
                     "sji", id, report, bytes);
    sql_run(db, "INSERT OR IGNORE INTO mesh_owners VALUES (?, ?)", "ss", id, who->name);
    if (*added && db->limits.disk > 0 &&
        sql_run(db, "SELECT meshes FROM disk_use", "") > db->limits.disk)
        db->failed = !problem_set(
            &db->failure, 413, "",
            "The meshes would take more than the %.3g GB allowed (--max-disk); delete some.",
            1e-9 * db->limits.disk);
    if (name)
        sql_run(db, "UPDATE meshes SET name = ? WHERE id = ?", "ss", name, id);
    if (*added && !db->failed &&
        !(rename(upload, store_mesh_path(db, path, id)) == 0 && disk_sync(path) &&
          disk_sync(store_mesh_path(db, path, ""))))
        sql_fail_errno(db);
    return sql_commit(db, why);
}

json_t *store_mesh_get(store *db, const char *id, problem *why)
{
    sqlite3_stmt *query = sql_query(db, SELECT_MESHES " WHERE id = ?", "s", id);
    json_t *mesh = NULL;
    if (sql_row(db, query))
        mesh = describe(db, query);
    else
        missing(id, why);
    sqlite3_finalize(query);
    return sql_checked(db, mesh, why);
}

json_t *store_mesh_list(store *db, store_page *page, problem *why)
{
    sqlite3_stmt *query =
        sql_query(db, SELECT_MESHES " WHERE sequence < ? ORDER BY sequence DESC LIMIT ? + 1", "ii",
                  page->before, page->limit);
    return sql_page(db, query, describe, page, why);
}

static bool check_deletion(store *db, const actor *who, const char *id, bool own, problem *why)
{
    if (!sql_run(db, "SELECT 1 FROM meshes WHERE id = ?", "s", id))
        return missing(id, why);
    if (!own && !who->admin)
        return problem_set(why, 403, "", "The mesh is another user's; ask its owner or an admin.");
    return !sql_run(db, "SELECT 1 FROM mesh_uses WHERE mesh = ? LIMIT 1", "s", id) ||
           problem_set(why, 409, "",
                       "An unfinished job needs this mesh; wait for the job or cancel it.");
}

bool store_mesh_delete(store *db, const actor *who, const char *id, problem *why)
{
    sql_begin(db, SQL_DURABLE);
    const bool own = sql_run(db, "DELETE FROM mesh_owners WHERE mesh = ? AND owner = ? RETURNING 1",
                             "ss", id, who->name);
    const bool stays = own && sql_run(db, "SELECT 1 FROM mesh_owners WHERE mesh = ?", "s", id);
    problem refusal;
    if (!stays && !check_deletion(db, who, id, own, &refusal) && !db->failed) {
        db->failure = refusal;
        db->failed = true;
    }
    if (!stays)
        sql_run(db, "DELETE FROM meshes WHERE id = ?", "s", id);
    if (!sql_commit(db, why))
        return false;
    char path[PATH_MAX];
    if (!stays)
        unlink(store_mesh_path(db, path, id));
    return true;
}
