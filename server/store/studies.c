#include "store/studies.h"

#include <stdlib.h>
#include <string.h>

#include "store/sql.h"
#include "store/turns.h"
#include "study/report.h"

#define FROM_CASES " FROM cases k LEFT JOIN jobs j ON j.id = k.job"

static void add_case(store *db, const char *owner, study *plan, size_t index, const char *parent,
                     int64_t *turn)
{
    const json_t *planned = study_case(plan, index);
    const json_t *error = json_object_get(planned, "error");
    char id[JOB_ID_SIZE] = "";
    if (!error) {
        request *req = study_case_request(plan, index, &db->failure);
        db->failed |= !req;
        if (req)
            *turn += !job_insert(db, owner, req, parent, *turn, id);
        request_destroy(req);
    }
    sql_run(db, "INSERT INTO cases VALUES (?, ?, ?, ?, ?, ?)", "sissjj", parent, (int64_t)index,
            error ? NULL : id, error ? json_string_value(json_object_get(planned, "state")) : NULL,
            error, json_object_get(planned, "parameters"));
}

bool store_study_add(store *db, const actor *who, study *plan, char id[JOB_ID_SIZE], problem *why)
{
    const json_t *asked = study_request(plan);
    const char *label = json_string_value(json_object_get(asked, "label"));
    job_draw_id(id);
    sql_begin(db, SQL_DURABLE);
    sql_run(db,
            "INSERT INTO jobs (id, owner, state, cached, kind, label, request, created)"
            " VALUES (?, ?, 'queued', 0, 'study', ?, ?, " SQL_NOW ")",
            "sssj", id, who->name, label ? label : "", asked);
    const int64_t first_turn = turn_of_first_case(db, who->name);
    int64_t turn = first_turn;
    for (size_t index = 0; index < study_size(plan) && !db->failed; index++)
        add_case(db, who->name, plan, index, id, &turn);
    if (turn > first_turn)
        job_check_queue(db, who->name);
    sql_run(db,
            "UPDATE jobs SET cached = NOT EXISTS (SELECT 1" FROM_CASES
            "  WHERE k.study = ?1 AND (k.state = 'failed' OR NOT j.cached)),"
            " (state, started, finished) = (SELECT state,"
            "  CASE WHEN state <> 'queued' THEN " SQL_NOW " END,"
            "  CASE WHEN state = 'done' THEN " SQL_NOW " END FROM study_states WHERE id = ?1)"
            " WHERE id = ?1",
            "s", id);
    return sql_commit(db, why);
}

static json_t *read_cases(store *db, const char *id)
{
    enum { PARAMETERS, STATE, RESULT, ERROR, JOB, CACHED };
    sqlite3_stmt *row = sql_query(db,
                                  "SELECT k.parameters, coalesce(j.state, k.state), c.result,"
                                  " coalesce(c.error, k.error), j.id, j.cached" FROM_CASES
                                  " LEFT JOIN computations c ON c.id = j.computation"
                                  " WHERE k.study = ? ORDER BY k.position",
                                  "s", id);
    json_t *cases = json_array();
    while (sql_row(db, row)) {
        const char *job = sql_text(row, JOB);
        json_t *entry =
            json_pack("{s:o, s:s, s:o*, s:o*, s:s*, s:o*}", "parameters",
                      sql_json(db, row, PARAMETERS), "state", sql_text(row, STATE), "result",
                      sql_json(db, row, RESULT), "error", sql_json(db, row, ERROR), "job", job,
                      "cached", job ? json_boolean(sqlite3_column_int(row, CACHED)) : NULL);
        if (json_array_append_new(cases, entry) != 0)
            db->failed = !problem_out_of_memory(&db->failure);
    }
    sqlite3_finalize(row);
    return cases;
}

/* Sets the job's progress, by the cases that can run, and returns the counts. */
static json_t *count_cases(store *db, const char *id, json_t *job)
{
    sqlite3_stmt *row = sql_query(db,
                                  "SELECT state, count(*), 1 FROM jobs WHERE parent = ?1 GROUP BY 1"
                                  " UNION ALL SELECT state, count(*), 0 FROM cases"
                                  " WHERE study = ?1 AND job IS NULL GROUP BY 1",
                                  "s", id);
    json_t *counts = study_counts_create();
    int runnable = 0;
    int ended = 0;
    while (sql_row(db, row)) {
        const char *state = sql_text(row, 0);
        const int count = sqlite3_column_int(row, 1);
        json_t *sum = json_object_get(counts, state);
        json_integer_set(sum, json_integer_value(sum) + count);
        if (sqlite3_column_int(row, 2)) {
            runnable += count;
            ended += strcmp(state, "done") == 0 || strcmp(state, "failed") == 0 ? count : 0;
        }
    }
    sqlite3_finalize(row);
    json_object_set_new(job, "progress",
                        json_pack("{so sf}", "stage",
                                  json_sprintf("%d of %d cases", ended, runnable), "fraction",
                                  (double)ended / runnable));
    return counts;
}

void study_describe(store *db, json_t *job, bool whole)
{
    const char *id = json_string_value(json_object_get(job, "id"));
    json_t *counts = count_cases(db, id, job);
    json_t *result = whole ? study_result(json_object_get(job, "request"), read_cases(db, id))
                           : json_pack("{sO}", "counts", counts);
    json_decref(counts);
    if (json_object_set_new(job, "result", result) != 0 && !db->failed)
        db->failed = !problem_out_of_memory(&db->failure);
    for (const char *const *name = study_files; *name; name++)
        json_array_append_new(json_object_get(job, "files"), json_string(*name));
    const char *state = json_string_value(json_object_get(job, "state"));
    if (state && strcmp(state, "failed") == 0) {
        problem why;
        study_no_result(&why);
        json_object_set_new(job, "error", problem_to_json(&why));
    }
}

static char *render(const char *name, const json_t *asked, const json_t *cases, size_t *size,
                    problem *why)
{
    char *text = NULL;
    FILE *file = open_memstream(&text, size);
    const bool written = file && study_write_file(name, asked, cases, file);
    if (file && fclose(file) == 0 && written)
        return text;
    free(text);
    problem_out_of_memory(why);
    return NULL;
}

char *store_study_file(store *db, const char *id, const char *name, size_t *size, problem *why)
{
    const char *const *known = study_files;
    while (*known && strcmp(*known, name) != 0)
        known++;
    if (!*known) {
        problem_set(why, 404, "",
                    "The study has no file \"%s\"; its cases are jobs with files of their own.",
                    name);
        return NULL;
    }
    sqlite3_stmt *row = sql_query(db, "SELECT request FROM jobs WHERE id = ?", "s", id);
    json_t *asked = sql_row(db, row) ? sql_json(db, row, 0) : NULL;
    sqlite3_finalize(row);
    json_t *cases = read_cases(db, id);
    char *text = sql_check(db, why) ? render(name, asked, cases, size, why) : NULL;
    json_decref(cases);
    json_decref(asked);
    return text;
}
