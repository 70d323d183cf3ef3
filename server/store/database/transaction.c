#include "store/database/transaction.h"

#include "store/database/identity.h"
#include "store/database/reserve.h"

void sql_begin(store *db, int flags)
{
    db->transaction = flags;
    sql_script(db, flags & SQL_DURABLE ? "PRAGMA synchronous = FULL; BEGIN IMMEDIATE"
                                       : "PRAGMA synchronous = NORMAL; BEGIN IMMEDIATE");
    db->on_reserve = (flags & SQL_URGENT) && !db->failed && reserve_release_if_needed(db);
}

void sql_rollback(store *db)
{
    if (!sqlite3_get_autocommit(db->sqlite))
        sqlite3_exec(db->sqlite, "ROLLBACK", NULL, NULL, NULL);
}

bool sql_commit(store *db, failure *why)
{
    const bool counted = (db->transaction & SQL_DURABLE) && db->version >= STORE_CHECKED_VERSION;
    if (counted)
        sql_run(db, "UPDATE history SET commits = commits + 1", "");
    reserve_for_commit(db);
    sql_script(db, "COMMIT");
    sql_rollback(db);
    if (db->on_reserve || (db->failed && db->first_failure.status == 507))
        reserve_empty_log(db);
    const bool committed = sql_check(db, why);
    if (committed && counted)
        identity_update(db);
    return committed;
}
