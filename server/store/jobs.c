#include "store/jobs.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "jobs/folder.h"
#include "store/sql.h"
#include "store/studies.h"
#include "store/turns.h"

#define SELECT_JOBS                                                                                \
    "SELECT j.sequence, j.id, j.state, j.cached, j.kind, j.label, j.request, j.created,"           \
    " j.started, j.finished, c.id, c.result, c.error, coalesce(c.files, '[]'),"                    \
    " j.owner, c.id IS NOT NULL AND c.key IS NULL, j.parent"                                       \
    " FROM jobs j LEFT JOIN computations c ON c.id = j.computation"

enum {
    ID = 1,
    STATE,
    CACHED,
    KIND,
    LABEL,
    REQUEST,
    CREATED,
    STARTED,
    FINISHED,
    COMPUTATION,
    RESULT,
    ERROR,
    FILES,
    OWNER,
    PRUNED,
    PARENT
};

static json_t *describe_progress(const store *db, const char *state, int64_t computation)
{
    const bool running = strcmp(state, "running") == 0;
    char path[PATH_MAX];
    json_t *reported = NULL;
    if (running)
        reported = json_load_file(store_work_path(db, path, computation, FOLDER_PROGRESS), 0, NULL);
    if (reported)
        return reported;
    return json_pack("{ss sf}", "stage", running ? "starting" : state, "fraction",
                     strcmp(state, "done") == 0 ? 1.0 : 0.0);
}

static json_t *describe(store *db, sqlite3_stmt *row, bool whole)
{
    const char *state = sql_text(row, STATE);
    const int64_t computation = sqlite3_column_int64(row, COMPUTATION);
    const int64_t position = strcmp(state, "queued") == 0 ? turn_position(db, computation) : 0;
    json_t *job = json_pack("{ss ss sb ss ss}", "id", sql_text(row, ID), "state", state, "cached",
                            sqlite3_column_int(row, CACHED), "kind", sql_text(row, KIND), "label",
                            sql_text(row, LABEL));
    const struct {
        const char *name;
        json_t *value;
    } members[] = {
        {"owner", json_string(sql_text(row, OWNER))},
        {"parent", json_string(sql_text(row, PARENT))},
        {"request", sql_json(db, row, REQUEST)},
        {"progress", describe_progress(db, state, computation)},
        {"queue_position", position ? json_integer(position) : NULL},
        {"result", sql_json(db, row, RESULT)},
        {"error", sql_json(db, row, ERROR)},
        {"files", sql_json(db, row, FILES)},
        {"pruned", json_boolean(sqlite3_column_int(row, PRUNED))},
        {"created", json_string(sql_text(row, CREATED))},
        {"started", json_string(sql_text(row, STARTED))},
        {"finished", json_string(sql_text(row, FINISHED))},
    };
    for (size_t k = 0; k < sizeof members / sizeof *members; k++)
        json_object_set_new(job, members[k].name,
                            members[k].value ? members[k].value : json_null());
    if (strcmp(sql_text(row, KIND), "study") == 0)
        study_describe(db, job, whole);
    return job;
}

static json_t *describe_in_list(store *db, sqlite3_stmt *row)
{
    return describe(db, row, false);
}

static bool missing(const char *id, problem *why)
{
    return problem_set(why, 404, "", "There is no job \"%s\"; GET /api/v1/jobs lists them.", id);
}

static int64_t add_computation(store *db, const char *owner, const request *req, const char *key,
                               int64_t turn, json_t *document)
{
    json_t *unlabelled = json_copy(document);
    json_object_del(unlabelled, "label");
    const int64_t id = sql_run(db,
                               "INSERT INTO computations (key, state, owner, turn, memory, request)"
                               " VALUES (?, 'queued', ?, ?, ?, ?) RETURNING id",
                               "ssidj", key, owner, turn, request_memory(req), unlabelled);
    json_decref(unlabelled);
    for (int k = 0; request_mesh(req, k); k++)
        sql_run(db, "INSERT OR IGNORE INTO mesh_uses VALUES (?, ?)", "is", id,
                request_mesh(req, k));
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
        db->failed = !problem_set(&db->failure, 429, "",
                                  "This would leave you %" PRId64
                                  " jobs waiting, and the limit is %.0f (--max-queued); wait for "
                                  "some to end, or cancel them.",
                                  waiting, db->limits.queued);
}

bool job_insert(store *db, const char *owner, const request *req, const char *parent, int64_t turn,
                char id[JOB_ID_SIZE])
{
    job_draw_id(id);
    char key[HASH_TEXT_SIZE];
    request_key(req, key);
    json_t *document = request_to_json(req);
    const int64_t twin =
        sql_run(db, "SELECT id FROM computations WHERE key = ? AND state <> 'failed'", "s", key);
    sql_run(db, "INSERT OR IGNORE INTO users (name) VALUES (?)", "s", owner);
    if (twin) {
        turn_advance(db, twin, owner, turn);
        sql_run(db, "UPDATE computations SET used = " SQL_NOW " WHERE id = ?", "i", twin);
    }
    const int64_t computation = twin ? twin : add_computation(db, owner, req, key, turn, document);
    sql_run(db,
            "INSERT INTO jobs (id, owner, parent, cached, kind, label, request,"
            "  computation, state, created, started, finished)"
            " SELECT ?, ?, ?, ?, ?, ?, ?, id, state, " SQL_NOW ","
            "  CASE WHEN state <> 'queued' THEN " SQL_NOW " END,"
            "  CASE WHEN state = 'done' THEN " SQL_NOW " END"
            " FROM computations WHERE id = ?",
            "sssissji", id, owner, parent, (int64_t)(twin != 0), request_kind(req),
            request_label(req), document, computation);
    json_decref(document);
    return twin != 0;
}

bool store_job_add(store *db, const actor *who, const request *req, char id[JOB_ID_SIZE],
                   problem *why)
{
    sql_begin(db, SQL_DURABLE);
    if (!job_insert(db, who->name, req, NULL, TURN_OF_SINGLE_JOB, id))
        job_check_queue(db, who->name);
    return sql_commit(db, why);
}

bool store_job_cached(store *db, const request *req, bool *cached, problem *why)
{
    char key[HASH_TEXT_SIZE];
    request_key(req, key);
    *cached =
        sql_run(db, "SELECT state = 'done' FROM computations WHERE key = ? AND state <> 'failed'",
                "s", key);
    return sql_check(db, why);
}

bool store_job_permit(store *db, const actor *who, const char *id, problem *why)
{
    const bool foreign =
        !who->admin && sql_run(db, "SELECT owner <> ? FROM jobs WHERE id = ?", "ss", who->name, id);
    return sql_check(db, why) &&
           (!foreign ||
            problem_set(why, 403, "", "The job is another user's; ask its owner or an admin."));
}

bool store_job_relabel(store *db, const actor *who, const char *id, const char *label, problem *why)
{
    if (!store_job_permit(db, who, id, why))
        return false;
    sql_begin(db, SQL_DURABLE);
    const bool found = sql_run(db,
                               "UPDATE jobs SET label = ?1, request = CASE ?1"
                               "  WHEN '' THEN json_remove(request, '$.label')"
                               "  ELSE json_set(request, '$.label', ?1) END"
                               " WHERE id = ?2 RETURNING 1",
                               "ss", label, id);
    return sql_commit(db, why) && (found || missing(id, why));
}

bool store_job_status(store *db, const char *id, job_status *status, problem *why)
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
    return sql_check(db, why) && (found || missing(id, why));
}

json_t *store_job_get(store *db, const char *id, problem *why)
{
    sqlite3_stmt *query = sql_query(db, SELECT_JOBS " WHERE j.id = ?", "s", id);
    json_t *job = sql_row(db, query) ? describe(db, query, true) : NULL;
    sqlite3_finalize(query);
    if (!job)
        missing(id, why);
    return sql_checked(db, job, why);
}

bool store_job_file(store *db, const char *id, const char *name, char path[PATH_MAX], problem *why)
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
    if (!sql_check(db, why))
        return false;
    if (pruned)
        return problem_set(why, 404, "",
                           "The job's files were pruned; post its request again to compute them.");
    if (!listed)
        return problem_set(why, 404, "", "The job has no file \"%s\"; %s.", name,
                           status.unfinished ? "wait until it is done"
                                             : "its member `files` names those it has");
    store_result_path(db, path, status.computation, name);
    return true;
}

/* instr, since LIKE would read the user's % and _ as patterns. */
static const char search[] =
    "AND (instr(lower(j.label), lower(?7)) OR instr(j.id, lower(?7)) OR instr(j.kind, lower(?7))"
    " OR EXISTS (SELECT 1 FROM json_tree(j.request) t WHERE t.type = 'text' AND"
    "  (instr(t.fullkey, 'shape') AND instr(lower(t.atom), lower(?7)) OR t.atom IN"
    "   (SELECT id FROM meshes WHERE instr(lower(name), lower(?7))))))";

json_t *store_job_list(store *db, const job_filter *filter, store_page *page, problem *why)
{
    /* Unused filters are left out of the text, so that the planner picks the right index. */
    char sql[2048];
    snprintf(sql, sizeof sql,
             SELECT_JOBS " WHERE j.parent IS ?6 AND j.sequence < ?4 %s %s %s %s"
                         " ORDER BY j.sequence DESC LIMIT ?5 + 1",
             filter->state ? "AND j.state = ?1" : "", filter->kind ? "AND j.kind = ?2" : "",
             filter->label ? "AND j.label = ?3" : "", filter->search ? search : "AND ?7 IS NULL");
    sqlite3_stmt *query = sql_query(db, sql, "sssiiss", filter->state, filter->kind, filter->label,
                                    page->before, page->limit, filter->parent, filter->search);
    return sql_page(db, query, describe_in_list, page, why);
}

int64_t store_job_count(store *db, const char *state, problem *why)
{
    const int64_t count = sql_run(db, "SELECT count(*) FROM jobs WHERE state = ?", "s", state);
    return sql_check(db, why) ? count : -1;
}
