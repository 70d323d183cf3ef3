#include "store/prune.h"

#include "store/database/sql.h"
#include "store/database/transaction.h"
#include "store/database/trash.h"

enum { BATCH = 256 };

void prune_record(store *db, int64_t computation)
{
    sql_run(db, "UPDATE computations SET key = NULL, files = '[]', bytes = 0 WHERE id = ?", "i",
            computation);
}

static int64_t next_to_prune(store *db, double days, double bytes)
{
    return sql_run(db,
                   "SELECT id FROM (SELECT id, used FROM computations WHERE bytes > 0"
                   "  ORDER BY used LIMIT 1), disk_use"
                   " WHERE julianday() - julianday(used) >= ? OR results + meshes > ?",
                   "dd", days, bytes);
}

bool store_prune(store *db, double days, double bytes, pruned *total, failure *why)
{
    *total = (pruned){0};
    while (next_to_prune(db, days, bytes)) {
        int64_t ids[BATCH];
        int count = 0;
        sql_begin(db, SQL_DURABLE | SQL_URGENT);
        for (; count < BATCH && (ids[count] = next_to_prune(db, days, bytes)); count++) {
            total->bytes +=
                sql_run(db, "SELECT bytes FROM computations WHERE id = ?", "i", ids[count]);
            prune_record(db, ids[count]);
        }
        if (!sql_commit(db, why))
            return false;
        for (int k = 0; k < count; k++)
            store_discard_results(db, ids[k]);
        total->results += count;
    }
    return sql_check(db, why);
}
