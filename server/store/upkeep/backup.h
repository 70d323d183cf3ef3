/* A copy of a data folder that is in use, as it was at one moment. */
#ifndef SERVER_STORE_UPKEEP_BACKUP_H
#define SERVER_STORE_UPKEEP_BACKUP_H

#include "store/database/store.h"

/* `folder` must be new or empty. It becomes a data folder, and gets its hybem.db last. Meshes
 * whose files are lost are counted, and are lost in the copy too. */
bool store_backup(store *db, const char *folder, int64_t *lost_meshes, failure *why);

#endif
