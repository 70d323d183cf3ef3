#include "store/job_text.h"

#include <string.h>

#include "store/database/documents.h"
#include "store/database/paths.h"
#include "store/database/sql.h"
#include "store/job_folder.h"
#include "store/jobs.h"
#include "store/study_text.h"
#include "store/turns.h"

#define SELECT_JOBS                                                                                \
    "SELECT j.sequence, j.id, j.state, j.cached, j.kind, j.label, j.subject, j.created,"           \
    " j.started, j.finished, c.id, c.converged, c.error, coalesce(c.files, '[]'),"                 \
    " j.owner, c.id IS NOT NULL AND c.key IS NULL, j.parent"                                       \
    " FROM jobs j LEFT JOIN computations c ON c.id = j.computation"

enum {
    SEQUENCE,
    ID,
    STATE,
    CACHED,
    KIND,
    LABEL,
    SUBJECT,
    CREATED,
    STARTED,
    FINISHED,
    COMPUTATION,
    CONVERGED,
    ERROR,
    FILES,
    OWNER,
    PRUNED,
    PARENT
};

/* What describing a job costs of the budget, beside its documents. */
enum { BYTES_A_JOB = 2048 };

typedef enum { VIEW_SUMMARY, VIEW_LISTED, VIEW_WHOLE } job_view;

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

/* All but the request and the result. */
static json_t *describe(store *db, sqlite3_stmt *row)
{
    const char *state = sql_text(row, STATE);
    const int64_t computation = sqlite3_column_int64(row, COMPUTATION);
    const int64_t position = strcmp(state, "queued") == 0 ? turn_position(db, computation) : 0;
    return json_pack("{ss ss sb ss ss ss ss? so so? so? so sb ss ss? ss?}", "id", sql_text(row, ID),
                     "state", state, "cached", sqlite3_column_int(row, CACHED), "kind",
                     sql_text(row, KIND), "label", sql_text(row, LABEL), "owner",
                     sql_text(row, OWNER), "parent", sql_text(row, PARENT), "progress",
                     describe_progress(db, state, computation), "queue_position",
                     position ? json_integer(position) : NULL, "error", sql_json(db, row, ERROR),
                     "files", sql_json(db, row, FILES), "pruned", sqlite3_column_int(row, PRUNED),
                     "created", sql_text(row, CREATED), "started", sql_text(row, STARTED),
                     "finished", sql_text(row, FINISHED));
}

/* Takes `counts`, which is NULL unless the job is a study. */
static json_t *summarise(store *db, sqlite3_stmt *row, json_t *counts)
{
    json_t *summary = sql_json(db, row, SUBJECT);
    json_object_set_new(summary, "converged",
                        sqlite3_column_type(row, CONVERGED) == SQLITE_NULL
                            ? json_null()
                            : json_boolean(sqlite3_column_int(row, CONVERGED)));
    json_object_set_new(summary, "counts", counts ? counts : json_null());
    return summary;
}

static void write_job(store *db, sqlite3_stmt *row, job_view view, FILE *out)
{
    if (!sql_spend(db, BYTES_A_JOB))
        return;
    const int64_t sequence = sqlite3_column_int64(row, SEQUENCE);
    const bool is_study = strcmp(sql_text(row, KIND), "study") == 0;
    json_t *job = describe(db, row);
    json_t *counts = is_study && job ? study_describe(db, job) : NULL;
    sql_write_open_object(db, job, out);
    if (view == VIEW_SUMMARY) {
        fputs(",\"summary\":", out);
        sql_write_json(db, summarise(db, row, json_incref(counts)), out);
    } else {
        fputs(",\"request\":", out);
        document_write(db, JOB_REQUESTS, sequence, out);
        fputs(",\"result\":", out);
        if (!is_study)
            document_write(db, RESULTS, sqlite3_column_int64(row, COMPUTATION), out);
        else if (view == VIEW_WHOLE)
            study_write_result(db, sql_text(row, ID), sequence, out);
        else
            sql_write_json(db, json_pack("{sO}", "counts", counts), out);
    }
    fputc('}', out);
    json_decref(counts);
}

static void write_summary(store *db, sqlite3_stmt *row, FILE *out)
{
    write_job(db, row, VIEW_SUMMARY, out);
}

static void write_listed(store *db, sqlite3_stmt *row, FILE *out)
{
    write_job(db, row, VIEW_LISTED, out);
}

bool store_job_write(store *db, const char *id, FILE *out, bool *unfinished, failure *why)
{
    sqlite3_stmt *query = sql_query(db, SELECT_JOBS " WHERE j.id = ?", "s", id);
    const bool found = sql_row(db, query);
    if (found) {
        const char *state = sql_text(query, STATE);
        *unfinished = strcmp(state, "queued") == 0 || strcmp(state, "running") == 0;
        write_job(db, query, VIEW_WHOLE, out);
    }
    sqlite3_finalize(query);
    return sql_check(db, why) && (found || job_missing(id, why));
}

/* instr, since LIKE would read the user's % and _ as patterns. */
static const char search[] =
    "AND (instr(lower(j.label), lower(?7)) OR instr(j.id, lower(?7)) OR instr(j.kind, lower(?7))"
    " OR EXISTS (SELECT 1 FROM job_requests r WHERE r.id = j.sequence AND"
    "  (instr(lower(r.shapes), lower(?7)) OR r.meshes <> '' AND EXISTS (SELECT 1"
    "   FROM mesh_owners o JOIN meshes m ON m.id = o.mesh WHERE instr(r.meshes, m.id)"
    "   AND (instr(lower(o.name), lower(?7)) OR instr(lower(m.name), lower(?7)))))))";

bool store_job_list(store *db, const job_filter *filter, store_page *page, FILE *out, failure *why)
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
    return sql_page(db, query, filter->summary ? write_summary : write_listed, page, out, why);
}
