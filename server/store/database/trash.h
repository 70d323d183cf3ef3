/* Giving room back to the disk, a little at a time. */
#ifndef SERVER_STORE_DATABASE_TRASH_H
#define SERVER_STORE_DATABASE_TRASH_H

#include "store/database/store.h"

/* Takes a computation's files away at once, and leaves their slow removal to store_tidy. */
void store_discard_results(store *db, int64_t computation);
/* Gives discarded files and the database's free pages back to the disk: for a few milliseconds, or
 * on a full disk to the end. Returns whether there may be more. */
bool store_tidy(store *db);

#endif
