/* A copy of a data folder that is in use, as it was at one moment. */
#ifndef SERVER_STORE_BACKUP_H
#define SERVER_STORE_BACKUP_H

#include "store/store.h"

/* `folder` must be new or empty. It becomes a data folder, and gets its hybem.db last. */
bool store_backup(store *db, const char *folder, problem *why);

#endif
