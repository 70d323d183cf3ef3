/* Private to the store: transactions, which also keep the reserve and hybem.id up to date. */
#ifndef SERVER_STORE_DATABASE_TRANSACTION_H
#define SERVER_STORE_DATABASE_TRANSACTION_H

#include "store/database/sql.h"

void sql_begin(store *db, int flags);
void sql_rollback(store *db);
/* Rolls back if a statement failed. */
bool sql_commit(store *db, failure *why);

#endif
