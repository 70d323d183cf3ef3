/* Every change here is lazy: if a power cut takes it back, the computation runs again. */
#include "store/computations.h"

#include <stdio.h>

#include "base/disk.h"
#include "store/database/documents.h"
#include "store/database/paths.h"
#include "store/database/sql.h"
#include "store/database/transaction.h"
#include "store/job_folder.h"
#include "store/result_files.h"
#include "store/turns.h"

bool store_computation_next(store *db, int most, queue_head *head, failure *why)
{
    *head = (queue_head){.id = turn_next(db)};
    sqlite3_stmt *query = sql_query(db,
                                    "SELECT memory, grows, (SELECT count(*) FROM"
                                    "  (SELECT 1 FROM computations WHERE state = 'queued' LIMIT ?))"
                                    " FROM computations WHERE id = ?",
                                    "ii", (int64_t)most, head->id);
    if (sql_row(db, query)) {
        head->memory = sqlite3_column_double(query, 0);
        head->grows = sqlite3_column_int(query, 1);
        head->waiting = sqlite3_column_int(query, 2);
    }
    sqlite3_finalize(query);
    return sql_check(db, why);
}

bool store_computation_find(store *db, int64_t id, queue_head *head, failure *why)
{
    sqlite3_stmt *query =
        sql_query(db, "SELECT memory FROM computations WHERE id = ? AND state = 'queued'", "i", id);
    *head = (queue_head){0};
    if (sql_row(db, query))
        *head = (queue_head){.id = id, .memory = sqlite3_column_double(query, 0), .waiting = 1};
    sqlite3_finalize(query);
    return sql_check(db, why);
}

json_t *store_computation_start(store *db, int64_t id, failure *why)
{
    sql_begin(db, SQL_LAZY);
    turn_take(db, id);
    sql_run(db, "UPDATE computations SET state = 'running' WHERE id = ?", "i", id);
    sql_run(db, "UPDATE jobs SET state = 'running', started = " SQL_NOW " WHERE computation = ?",
            "i", id);
    sqlite3_stmt *query = sql_query(
        db, "SELECT json_group_array(mesh) FROM mesh_uses WHERE computation = ?", "i", id);
    json_t *meshes = sql_row(db, query) ? sql_json(db, query, 0) : NULL;
    sqlite3_finalize(query);
    if (sql_commit(db, why))
        return meshes;
    json_decref(meshes);
    return NULL;
}

bool store_computation_write_request(store *db, int64_t id, FILE *out, failure *why)
{
    document_write(db, COMPUTATION_REQUESTS, id, out);
    return sql_check(db, why);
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

static void end_jobs(store *db, int64_t id, const char *state)
{
    sql_run(db,
            "UPDATE jobs SET state = ?1, cached = cached AND ?1 = 'done', finished = " SQL_NOW
            " WHERE computation = ?2",
            "si", state, id);
    sql_run(db, "DELETE FROM mesh_uses WHERE computation = ?", "i", id);
    sql_run(db, "DELETE FROM computation_requests WHERE id = ?", "i", id);
}

#define PRUNED_EQUALS                                                                              \
    "(SELECT id FROM computations WHERE lost_key ="                                                \
    " (SELECT key FROM computations WHERE id = ?1 AND cut_at IS NULL))"

static void replace_pruned_equals(store *db, int64_t id)
{
    sql_run(db, "UPDATE jobs SET computation = ?1 WHERE computation IN " PRUNED_EQUALS, "i", id);
    sql_run(db, "DELETE FROM computations WHERE id IN " PRUNED_EQUALS, "i", id);
}

bool store_computation_finish(store *db, int64_t id, const computed *outcome, failure *why)
{
    sql_begin(db, SQL_LAZY);
    if (!db->failed && !keep_files(db, id, outcome->files))
        sql_fail_errno(db);
    const files_measure files = result_files_measure(db, id, outcome->files, true);
    if (files.missing)
        sql_fail_errno(db);
    sql_run(db,
            "UPDATE computations SET state = 'done', files = ?, bytes = ?, modified = ?,"
            " checksum = ?, converged = nullif(?, -1), cut_at = nullif(?, -1), used = " SQL_NOW
            " WHERE id = ?",
            "jiiiidi", outcome->files, files.bytes, files.modified, files.checksum,
            (int64_t)outcome->converged, outcome->cut_at, id);
    document_put_result(db, id, outcome->text, outcome->size);
    end_jobs(db, id, "done");
    replace_pruned_equals(db, id);
    if (sql_commit(db, why))
        return true;
    char path[PATH_MAX];
    disk_remove(store_result_path(db, path, id, ""));
    return false;
}

bool store_computation_fail(store *db, int64_t id, const json_t *error, failure *why)
{
    sql_begin(db, SQL_LAZY | SQL_URGENT);
    sql_run(db, "UPDATE computations SET state = 'failed', error = ? WHERE id = ?", "ji", error,
            id);
    end_jobs(db, id, "failed");
    return sql_commit(db, why);
}

bool store_computation_requeue(store *db, int64_t id, double memory, failure *why)
{
    sql_begin(db, SQL_LAZY);
    sql_run(db, "UPDATE computations SET state = 'queued', memory = ? WHERE id = ?", "di", memory,
            id);
    sql_run(db, "UPDATE jobs SET state = 'queued', started = NULL WHERE computation = ?", "i", id);
    return sql_commit(db, why);
}

void store_computation_jobs(store *db, int64_t id, job_visitor visit, void *user)
{
    sqlite3_stmt *row =
        sql_query(db, "SELECT id, owner, kind, state FROM jobs WHERE computation = ?", "i", id);
    while (sql_row(db, row))
        visit(user, sql_text(row, 0), sql_text(row, 1), sql_text(row, 2), sql_text(row, 3));
    sqlite3_finalize(row);
    failure ignored;
    sql_check(db, &ignored);
}
