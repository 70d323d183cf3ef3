/* Cancelling and deleting jobs. */
#include <stdlib.h>

#include "store/database/sql.h"
#include "store/database/transaction.h"
#include "store/database/trash.h"
#include "store/jobs.h"
#include "study/study.h"

#define WHOLE_JOB " WHERE (id = ?1 OR parent = ?1)"
#define UNFINISHED " AND +state IN ('queued', 'running')"
#define CANCEL                                                                                     \
    "UPDATE jobs SET state = 'cancelled', cached = 0, computation = NULL, finished = " SQL_NOW

typedef struct {
    int64_t computation;
    bool dropped;
} release;

static size_t list_computations(store *db, const char *id, job_withdrawal how, release *releases)
{
    sqlite3_stmt *row =
        sql_query(db,
                  how == JOB_DELETE ? "SELECT computation FROM jobs" WHOLE_JOB
                                    : "SELECT computation FROM jobs" WHOLE_JOB UNFINISHED,
                  "s", id);
    size_t count = 0;
    while (count < STUDY_MOST_CASES && sql_row(db, row))
        if ((releases[count].computation = sqlite3_column_int64(row, 0)))
            count++;
    sqlite3_finalize(row);
    return count;
}

bool store_job_withdraw(store *db, const char *id, job_withdrawal how, job_released released,
                        void *user, failure *why)
{
    release *releases = calloc(STUDY_MOST_CASES, sizeof *releases);
    if (!releases)
        return failure_out_of_memory(why);
    sql_begin(db, SQL_DURABLE | SQL_URGENT);
    const size_t count = list_computations(db, id, how, releases);
    if (how == JOB_DELETE) {
        sql_run(db, "DELETE FROM jobs" WHOLE_JOB, "s", id);
    } else {
        /* The study first, or it would follow its cases and end as done. */
        sql_run(db, CANCEL " WHERE id = ?", "s", id);
        sql_run(db, CANCEL " WHERE parent = ?" UNFINISHED, "s", id);
    }
    for (release *item = releases; item < releases + count; item++)
        item->dropped =
            sql_run(db,
                    "DELETE FROM computations WHERE id = ?1"
                    " AND NOT EXISTS (SELECT 1 FROM jobs WHERE computation = ?1) RETURNING 1",
                    "i", item->computation);
    const bool committed = sql_commit(db, why);
    for (const release *item = releases; committed && item < releases + count; item++) {
        if (item->dropped)
            store_discard_results(db, item->computation);
        released(user, item->computation, item->dropped);
    }
    free(releases);
    return committed;
}
