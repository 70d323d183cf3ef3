/* Private to the store: the scripts of schema/migrations/, one for each stored format. */
#ifndef SERVER_STORE_UPKEEP_MIGRATIONS_H
#define SERVER_STORE_UPKEEP_MIGRATIONS_H

#include "store/database/store.h"

int store_newest_version(void);
/* Runs those that the database lacks, in one transaction. */
bool store_migrate(store *db, failure *why);

#endif
