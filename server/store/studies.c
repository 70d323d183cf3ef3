#include "store/studies.h"

#include "store/database/sql.h"
#include "store/database/transaction.h"
#include "store/turns.h"

static void add_case(store *db, const char *owner, const json_t *planned, const job_record *record,
                     const char *parent, size_t index, int64_t *turn)
{
    const json_t *error = json_object_get(planned, "error");
    char id[JOB_ID_SIZE] = "";
    if (!error)
        *turn += !job_insert(db, owner, record, parent, *turn, id);
    sql_run(db, "INSERT INTO cases VALUES (?, ?, ?, ?, ?, ?)", "sissjj", parent, (int64_t)index,
            error ? NULL : id, error ? json_string_value(json_object_get(planned, "state")) : NULL,
            error, json_object_get(planned, "parameters"));
}

bool store_study_add(store *db, const actor *who, const study *plan, const job_record *cases,
                     char id[JOB_ID_SIZE], failure *why)
{
    job_record own;
    if (!job_record_init_study(&own, study_request(plan)))
        sql_fail_memory(db);
    job_draw_id(id);
    sql_begin(db, SQL_DURABLE);
    sql_run(db,
            "INSERT INTO jobs (id, owner, state, cached, kind, label, subject, created)"
            " VALUES (?, ?, 'queued', 0, 'study', ?, ?, " SQL_NOW ")",
            "ssss", id, who->name, own.label, own.subject);
    job_keep_request(db, id, &own);
    job_record_free(&own);
    const int64_t first_turn = turn_of_first_case(db, who->name);
    int64_t turn = first_turn;
    for (size_t index = 0; index < study_size(plan) && !db->failed; index++)
        add_case(db, who->name, study_case(plan, index), &cases[index], id, index, &turn);
    if (turn > first_turn)
        job_check_queue(db, who->name);
    sql_run(db,
            "UPDATE jobs SET cached = NOT EXISTS (SELECT 1 FROM cases k LEFT JOIN jobs j ON j.id = "
            "k.job"
            "  WHERE k.study = ?1 AND (k.state = 'failed' OR NOT j.cached)),"
            " (state, started, finished) = (SELECT state,"
            "  CASE WHEN state <> 'queued' THEN " SQL_NOW " END,"
            "  CASE WHEN state = 'done' THEN " SQL_NOW " END FROM study_states WHERE id = ?1)"
            " WHERE id = ?1",
            "s", id);
    return sql_commit(db, why);
}
