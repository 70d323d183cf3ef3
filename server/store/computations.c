/* Every change here is lazy: if a power cut takes it back, the computation runs again. */
#include "store/computations.h"

#include <stdio.h>

#include "jobs/folder.h"
#include "store/disk.h"
#include "store/sql.h"

bool store_computation_next(store *db, int most, queue_head *head, problem *why)
{
    sqlite3_stmt *query = sql_query(db,
                                    "SELECT id, memory FROM computations WHERE state = 'queued'"
                                    " ORDER BY turn, id LIMIT ?",
                                    "i", (int64_t)most);
    *head = (queue_head){0};
    while (sql_row(db, query)) {
        if (head->waiting++ > 0)
            continue;
        head->id = sqlite3_column_int64(query, 0);
        head->memory = sqlite3_column_double(query, 1);
    }
    sqlite3_finalize(query);
    return sql_check(db, why);
}

json_t *store_computation_start(store *db, int64_t id, problem *why)
{
    sql_begin(db, SQL_LAZY);
    sql_run(db, "UPDATE computations SET state = 'running' WHERE id = ?", "i", id);
    sql_run(db, "UPDATE jobs SET state = 'running', started = " SQL_NOW " WHERE computation = ?",
            "i", id);
    sqlite3_stmt *query = sql_query(db,
                                    "SELECT request, (SELECT json_group_array(mesh) FROM mesh_uses"
                                    " WHERE computation = ?1) FROM computations WHERE id = ?1",
                                    "i", id);
    json_t *inputs = NULL;
    if (sql_row(db, query))
        inputs = json_pack("{so so}", "request", sql_json(db, query, 0), "meshes",
                           sql_json(db, query, 1));
    sqlite3_finalize(query);
    if (sql_commit(db, why))
        return inputs;
    json_decref(inputs);
    return NULL;
}

/* The worker has synced the files; what is left is their names. */
static bool keep_files(const store *db, int64_t id, const json_t *files)
{
    if (json_array_size(files) == 0)
        return true;
    char from[PATH_MAX];
    char path[PATH_MAX];
    if (rename(store_work_path(db, from, id, FOLDER_FILES), store_result_path(db, path, id, "")))
        return false;
    return disk_sync(store_result_path(db, path, id, "")) &&
           disk_sync(store_path(db, path, "results"));
}

static bool end_jobs(store *db, int64_t id, const char *state, problem *why)
{
    sql_run(db,
            "UPDATE jobs SET state = ?1, cached = cached AND ?1 = 'done', finished = " SQL_NOW
            " WHERE computation = ?2",
            "si", state, id);
    sql_run(db, "DELETE FROM mesh_uses WHERE computation = ?", "i", id);
    return sql_commit(db, why);
}

bool store_computation_finish(store *db, int64_t id, const json_t *result, const json_t *files,
                              problem *why)
{
    if (!keep_files(db, id, files))
        sql_fail_errno(db);
    sql_begin(db, SQL_LAZY);
    sql_run(db, "UPDATE computations SET state = 'done', result = ?, files = ? WHERE id = ?", "jji",
            result, files, id);
    if (end_jobs(db, id, "done", why))
        return true;
    char path[PATH_MAX];
    disk_remove(store_result_path(db, path, id, ""));
    return false;
}

bool store_computation_fail(store *db, int64_t id, const json_t *error, problem *why)
{
    sql_begin(db, SQL_LAZY);
    sql_run(db, "UPDATE computations SET state = 'failed', error = ? WHERE id = ?", "ji", error,
            id);
    return end_jobs(db, id, "failed", why);
}
