/* Opening and closing a data folder (store/database/store.h). */
#ifndef SERVER_STORE_UPKEEP_OPEN_H
#define SERVER_STORE_UPKEEP_OPEN_H

#include "store/database/store.h"

/* Creates, locks and migrates the folder, and queues again what was running. It refuses, and
 * changes nothing, if the database does not match the folder. */
store *store_open(const char *folder, failure *why);
/* The same, but it takes whatever database is there, or a new one, as the folder's own. Files that
 * this does not name are set aside, and a service that had tokens goes on asking for one. */
store *store_adopt(const char *folder, failure *why);
/* Opens an existing folder beside its daemon, if it has one: no lock, and nothing is changed. The
 * format may be an older one, in which only tokens, backups, pruning and verifying work. */
store *store_attach(const char *folder, failure *why);
/* The same, but unless a daemon runs, it also refuses what store_open would. */
store *store_inspect(const char *folder, failure *why);
/* Another connection to a folder that store_open holds. */
store *store_connect(const char *folder, failure *why);
/* Accepts NULL. */
void store_close(store *db);

/* Whether the folder can still be written to, and still has its database. */
bool store_usable(store *db, failure *why);

void store_set_limits(store *db, const store_limits *limits);

#endif
