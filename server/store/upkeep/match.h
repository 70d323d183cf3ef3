/* Private to the store: whether hybem.db is the database of its folder. These come before the
 * database is opened, since SQLite writes to one that is empty, and applies any log beside it. */
#ifndef SERVER_STORE_UPKEEP_MATCH_H
#define SERVER_STORE_UPKEEP_MATCH_H

#include "store/database/store.h"

/* The files can be compared with the database only while no daemon changes them. */
typedef enum { MATCH_IDENTITY, MATCH_FILES } match_depth;

/* Changes nothing. A folder that has never been used passes. */
bool match_check(const store *db, match_depth depth, failure *why);
/* Sets a log aside that was written for another database. Refuses a damaged database. */
bool match_prepare_adoption(store *db, failure *why);

#endif
