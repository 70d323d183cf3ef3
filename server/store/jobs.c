#include "store/jobs.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "store/database/paths.h"
#include "store/database/sql.h"
#include "store/database/transaction.h"
#include "store/result_files.h"
#include "store/turns.h"

/* The state and times of a new job, from its computation. */
#define STATE_AND_TIMES                                                                            \
    " c.state, " SQL_NOW ", CASE WHEN c.state <> 'queued' THEN " SQL_NOW " END,"                   \
    " CASE WHEN c.state = 'done' THEN " SQL_NOW " END"
const char *const job_states[] = {"queued", "running", "done", "failed", "cancelled", NULL};

#define INSERT_JOB                                                                                 \
    "INSERT INTO jobs (id, owner, parent, cached, kind, label, subject,"                           \
    " computation, state, created, started, finished)"

bool job_missing(const char *id, failure *why)
{
    return failure_set(why, 404, "", "There is no job \"%s\"; GET /api/v1/jobs lists them.", id);
}

static int64_t add_computation(store *db, const char *owner, const job_record *record, int64_t turn)
{
    const int64_t id =
        sql_run(db,
                "INSERT INTO computations (key, state, owner, turn, memory, grows)"
                " VALUES (?, 'queued', ?, ?, ?, ?) RETURNING id",
                "ssidi", record->key, owner, turn, record->memory, (int64_t)record->grows);
    const char *text = record->unlabelled ? record->unlabelled : record->text;
    sql_run(db, "INSERT INTO computation_requests VALUES (?, ?)", "ib", id, text, strlen(text));
    failure refusal;
    if (sql_run(db, "SELECT 1 FROM json_each(?) WHERE value NOT IN (SELECT id FROM meshes)", "s",
                record->needed) &&
        !failure_set(&refusal, 422, "",
                     "A mesh was deleted while the request was checked; upload it again."))
        sql_refuse(db, &refusal);
    sql_run(db, "INSERT OR IGNORE INTO mesh_uses SELECT ?, value FROM json_each(?)", "is", id,
            record->needed);
    return id;
}

void job_draw_id(char id[JOB_ID_SIZE])
{
    uint64_t random_bits = 0;
    sqlite3_randomness(sizeof random_bits, &random_bits);
    snprintf(id, JOB_ID_SIZE, "%016" PRIx64, random_bits);
}

void job_check_queue(store *db, const char *owner)
{
    const int64_t waiting = sql_run(
        db, "SELECT count(*) FROM computations WHERE state = 'queued' AND owner = ?", "s", owner);
    if (db->limits.queued > 0 && waiting > db->limits.queued)
        db->failed = !failure_set(&db->first_failure, 429, "",
                                  "This would leave you %" PRId64
                                  " jobs waiting, and the limit is %.0f (--max-queued); wait for "
                                  "some to end, or cancel them.",
                                  waiting, db->limits.queued);
}

void job_keep_request(store *db, const char *id, const job_record *record)
{
    if (!db->failed)
        sql_run(
            db,
            "INSERT INTO job_requests VALUES ((SELECT sequence FROM jobs WHERE id = ?), ?, ?, ?)",
            "sssb", id, record->shapes, record->meshes, record->text, strlen(record->text));
}

/* The computation of an equal request, or 0. A result that was cut short by a lower memory limit
 * than the present one does not count. */
static int64_t find_equal(store *db, const char *key)
{
    return sql_run(db,
                   "SELECT id FROM computations WHERE key = ? AND state <> 'failed'"
                   " AND (cut_at IS NULL OR cut_at >= ?)",
                   "sd", key, floor(db->limits.job_memory));
}

static void note_use(store *db, const char *owner, int64_t computation)
{
    sql_run(db, "INSERT OR IGNORE INTO users (name) VALUES (?)", "s", owner);
    if (computation)
        sql_run(db, "UPDATE computations SET used = " SQL_NOW " WHERE id = ?", "i", computation);
}

bool job_insert(store *db, const char *owner, const job_record *record, const char *parent,
                int64_t turn, char id[JOB_ID_SIZE])
{
    job_draw_id(id);
    const int64_t equal = find_equal(db, record->key);
    note_use(db, owner, equal);
    if (equal)
        turn_advance(db, equal, owner, turn);
    else /* A result that was cut short by a memory limit gives up the key, and stays only for its
          * own jobs. */
        sql_run(
            db,
            "UPDATE computations SET key = key || ':' || id WHERE key = ? AND state <> 'failed'",
            "s", record->key);
    const int64_t computation = equal ? equal : add_computation(db, owner, record, turn);
    sql_run(db,
            INSERT_JOB " SELECT ?, ?, ?, ?, ?, ?, ?, c.id," STATE_AND_TIMES
                       " FROM computations c WHERE c.id = ?",
            "sssisssi", id, owner, parent, (int64_t)(equal != 0), record->kind, record->label,
            record->subject, computation);
    job_keep_request(db, id, record);
    return equal != 0;
}

bool store_job_add(store *db, const actor *who, const job_record *record, char id[JOB_ID_SIZE],
                   failure *why)
{
    sql_begin(db, SQL_DURABLE);
    if (!job_insert(db, who->name, record, NULL, TURN_OF_SINGLE_JOB, id))
        job_check_queue(db, who->name);
    return sql_commit(db, why);
}

bool store_job_repeat(store *db, const actor *who, const char *earlier, const char *label,
                      char id[JOB_ID_SIZE], failure *why)
{
    sql_begin(db, SQL_DURABLE);
    const int64_t computation =
        sql_run(db,
                "SELECT c.id FROM jobs j JOIN computations c ON c.id = j.computation"
                " JOIN job_requests r ON r.id = j.sequence WHERE j.id = ? AND j.label = ?"
                " AND c.state = 'done' AND c.key IS NOT NULL AND c.cut_at IS NULL"
                " AND NOT EXISTS (SELECT 1 FROM json_each('[\"' || replace(r.meshes, ',', '\",\"') "
                "|| '\"]')"
                "  WHERE value <> '' AND value NOT IN (SELECT id FROM meshes))",
                "ss", earlier, label);
    id[0] = '\0';
    if (db->failed || !computation || !store_result_unchanged(db, computation)) {
        sql_rollback(db);
        return sql_check(db, why);
    }
    job_draw_id(id);
    note_use(db, who->name, computation);
    const int64_t sequence =
        sql_run(db,
                INSERT_JOB " SELECT ?, ?, NULL, 1, kind, label, subject, c.id," STATE_AND_TIMES
                           " FROM jobs j JOIN computations c ON c.id = j.computation"
                           " WHERE j.id = ? RETURNING sequence",
                "sss", id, who->name, earlier);
    sql_run(db,
            "INSERT INTO job_requests SELECT ?, shapes, meshes, json FROM job_requests"
            " WHERE id = (SELECT sequence FROM jobs WHERE id = ?)",
            "is", sequence, earlier);
    return sql_commit(db, why);
}

bool store_job_cached(store *db, const char *key, bool *cached, failure *why)
{
    const int64_t equal = find_equal(db, key);
    *cached = sql_run(db, "SELECT state = 'done' FROM computations WHERE id = ?", "i", equal);
    return sql_check(db, why) && (!*cached || store_result_review(db, equal, cached, why));
}

bool store_job_permit(store *db, const actor *who, const char *id, failure *why)
{
    const bool foreign =
        !who->admin && sql_run(db, "SELECT owner <> ? FROM jobs WHERE id = ?", "ss", who->name, id);
    return sql_check(db, why) &&
           (!foreign ||
            failure_set(why, 403, "", "The job is another user's; ask its owner or an admin."));
}

bool store_job_relabel(store *db, const actor *who, const char *id, const char *label, failure *why)
{
    if (!store_job_permit(db, who, id, why))
        return false;
    sql_begin(db, SQL_DURABLE);
    const int64_t sequence =
        sql_run(db, "UPDATE jobs SET label = ? WHERE id = ? RETURNING sequence", "ss", label, id);
    sql_run(db,
            "UPDATE job_requests SET json = CAST(CASE ?1"
            "  WHEN '' THEN json_remove(CAST(json AS TEXT), '$.label')"
            "  ELSE json_set(CAST(json AS TEXT), '$.label', ?1) END AS BLOB) WHERE id = ?2",
            "si", label, sequence);
    return sql_commit(db, why) && (sequence || job_missing(id, why));
}

bool store_job_status(store *db, const char *id, job_status *status, failure *why)
{
    sqlite3_stmt *query = sql_query(db,
                                    "SELECT computation, state IN ('queued', 'running'),"
                                    " state = 'cancelled', kind = 'study', coalesce(parent, '')"
                                    " FROM jobs WHERE id = ?",
                                    "s", id);
    const bool found = sql_row(db, query);
    *status = (job_status){0};
    if (found) {
        *status = (job_status){.computation = sqlite3_column_int64(query, 0),
                               .unfinished = sqlite3_column_int(query, 1),
                               .cancelled = sqlite3_column_int(query, 2),
                               .study = sqlite3_column_int(query, 3)};
        snprintf(status->parent, sizeof status->parent, "%s", sql_text(query, 4));
    }
    sqlite3_finalize(query);
    return sql_check(db, why) && (found || job_missing(id, why));
}

bool store_job_file(store *db, const char *id, const char *name, char path[PATH_MAX], failure *why)
{
    job_status status;
    if (!store_job_status(db, id, &status, why))
        return false;
    const bool listed = sql_run(db,
                                "SELECT 1 FROM computations c, json_each(c.files) f"
                                " WHERE c.id = ? AND f.value = ?",
                                "is", status.computation, name);
    const bool pruned =
        sql_run(db, "SELECT key IS NULL FROM computations WHERE id = ?", "i", status.computation);
    const bool lost = sql_run(db, "SELECT lost_key IS NOT NULL FROM computations WHERE id = ?", "i",
                              status.computation);
    if (!sql_check(db, why))
        return false;
    if (lost)
        return failure_set(why, 404, "",
                           "The job's files were lost or damaged on the disk; post its request "
                           "again to compute them.");
    if (pruned)
        return failure_set(why, 404, "",
                           "The job's files were pruned; post its request again to compute them.");
    if (!listed)
        return failure_set(why, 404, "", "The job has no file \"%s\"; %s.", name,
                           status.unfinished ? "wait until it is done"
                                             : "its member `files` names those it has");
    store_result_path(db, path, status.computation, name);
    return true;
}

int64_t store_job_count(store *db, const char *state, failure *why)
{
    const int64_t count = sql_run(db, "SELECT count FROM job_counts WHERE state = ?", "s", state);
    return sql_check(db, why) ? count : -1;
}
