/* Private to the store: the room that makes deleting possible on a full disk.
 *
 * A deletion first writes the pages that it changes to SQLite's log. So the file `reserve` is kept
 * as large as the database, up to a limit, and is emptied when an urgent transaction needs the
 * room. Other transactions fail unless the reserve is whole. Every commit also makes the
 * database's file long enough beforehand, so that the log can always be moved into it. */
#ifndef SERVER_STORE_DATABASE_RESERVE_H
#define SERVER_STORE_DATABASE_RESERVE_H

#include "store/database/store.h"

int64_t reserve_database_bytes(store *db);
/* Whether the disk has less room than a deletion may take. */
bool reserve_is_needed(store *db);
void reserve_release(store *db);
/* Returns whether it was needed. */
bool reserve_release_if_needed(store *db);
/* Takes as much of `bytes` as the disk has. */
void reserve_fill(const store *db, int64_t bytes);
/* The same, for the size that the database now calls for. */
void reserve_restore(store *db);
/* Fails the open transaction if the disk has no room for it. */
void reserve_for_commit(store *db);
/* Moves the log into the database, and gives its room back. */
void reserve_empty_log(store *db);

#endif
