#include "store/upkeep/migrations.h"

#include <stdio.h>
#include <string.h>

#include "base/assets.h"
#include "store/database/sql.h"
#include "store/database/transaction.h"

static bool is_migration(const asset *file)
{
    static const char folder[] = "schema/migrations/";
    return strncmp(file->name, folder, strlen(folder)) == 0;
}

int store_newest_version(void)
{
    int known = 0;
    for (const asset *file = assets; file->name; file++)
        known += is_migration(file);
    return known;
}

/* The k-th script in the order of their names brings user_version to k. */
bool store_migrate(store *db, failure *why)
{
    if (db->version == 0)
        sql_script(db, "PRAGMA auto_vacuum = INCREMENTAL");
    sql_script(db, "PRAGMA journal_mode = WAL");
    sql_begin(db, SQL_DURABLE | SQL_URGENT);
    int known = 0;
    for (const asset *file = assets; file->name; file++) {
        if (!is_migration(file) || ++known <= db->version)
            continue;
        char pragma[64];
        snprintf(pragma, sizeof pragma, "PRAGMA user_version = %d", known);
        sql_script(db, file->bytes);
        sql_script(db, pragma);
    }
    /* A start of the daemon is not counted in hybem.id, or an unchanged backup would look out of
     * date. */
    db->transaction &= ~SQL_DURABLE;
    db->version = known;
    return sql_commit(db, why);
}
