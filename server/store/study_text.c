#include "store/study_text.h"

#include <string.h>

#include "store/database/documents.h"
#include "store/database/sql.h"
#include "store/jobs.h"
#include "study/report.h"

/* The cases, each with what `use` needs of its result. If `out` is set, they are also written to
 * it whole, as an array. */
static json_t *read_cases(store *db, const char *id, const json_t *asked, study_use use, FILE *out)
{
    enum { PARAMETERS, STATE, COMPUTATION, ERROR, JOB, CACHED };
    sqlite3_stmt *row = sql_query(db,
                                  "SELECT k.parameters, coalesce(j.state, k.state), c.id,"
                                  " coalesce(c.error, k.error), j.id, j.cached"
                                  " FROM cases k LEFT JOIN jobs j ON j.id = k.job"
                                  " LEFT JOIN computations c ON c.id = j.computation"
                                  " WHERE k.study = ? ORDER BY k.position",
                                  "s", id);
    json_t *cases = json_array();
    while (sql_row(db, row)) {
        const char *job = sql_text(row, JOB);
        const int64_t computation = sqlite3_column_int64(row, COMPUTATION);
        json_t *result = document_load(db, RESULTS, computation);
        json_t *entry =
            json_pack("{s:o, s:s, s:o*, s:s*, s:o*}", "parameters", sql_json(db, row, PARAMETERS),
                      "state", sql_text(row, STATE), "error", sql_json(db, row, ERROR), "job", job,
                      "cached", job ? json_boolean(sqlite3_column_int(row, CACHED)) : NULL);
        if (out) {
            fputc(json_array_size(cases) ? ',' : '[', out);
            sql_write_open_object(db, json_incref(entry), out);
            if (result) {
                fputs(",\"result\":", out);
                document_write(db, RESULTS, computation, out);
            }
            fputc('}', out);
        }
        if (result && json_object_set_new(entry, "result", study_abridge(asked, use, result)) != 0)
            sql_fail_memory(db);
        if (json_array_append_new(cases, entry) != 0)
            sql_fail_memory(db);
    }
    if (out)
        fputc(']', out);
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

json_t *study_describe(store *db, json_t *job)
{
    for (const char *const *name = study_files; *name; name++)
        json_array_append_new(json_object_get(job, "files"), json_string(*name));
    if (strcmp(json_string_value(json_object_get(job, "state")), "failed") == 0) {
        failure why;
        study_no_result(&why);
        json_object_set_new(job, "error", failure_to_json(&why));
    }
    return count_cases(db, json_string_value(json_object_get(job, "id")), job);
}

void study_write_result(store *db, const char *id, int64_t sequence, FILE *out)
{
    json_t *asked = document_load(db, JOB_REQUESTS, sequence);
    fputs("{\"cases\":", out);
    json_t *cases = read_cases(db, id, asked, STUDY_RATES, out);
    json_t *result = db->failed ? NULL : study_result(asked, json_incref(cases));
    if (!result)
        sql_fail_memory(db);
    json_object_del(result, "cases");
    const char *name = NULL;
    json_t *member = NULL;
    json_object_foreach(result, name, member)
    {
        fprintf(out, ",\"%s\":", name);
        sql_write_json(db, json_incref(member), out);
    }
    fputc('}', out);
    json_decref(result);
    json_decref(cases);
    json_decref(asked);
}

bool store_study_file(store *db, const char *id, const char *name, FILE *out, failure *why)
{
    const char *const *known = study_files;
    while (*known && strcmp(*known, name) != 0)
        known++;
    if (!*known)
        return failure_set(
            why, 404, "",
            "The study has no file \"%s\"; its cases are jobs with files of their own.", name);
    /* While this row is open, all reads see one snapshot of the database. */
    sqlite3_stmt *row = sql_query(db, "SELECT sequence FROM jobs WHERE id = ?", "s", id);
    const bool found = sql_row(db, row);
    json_t *asked = found ? document_load(db, JOB_REQUESTS, sqlite3_column_int64(row, 0)) : NULL;
    json_t *cases = read_cases(db, id, asked, study_file_use(name), NULL);
    sqlite3_finalize(row);
    if (asked && !db->failed && !study_write_file(name, asked, cases, out))
        sql_fail_errno(db);
    json_decref(cases);
    json_decref(asked);
    return sql_check(db, why) && (found || job_missing(id, why));
}
