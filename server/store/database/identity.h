/* Private to the store: the file hybem.id, by which a folder knows its database.
 *
 * The id is a random number, which the database has as its application_id. The file is written
 * after each durable commit, so it may be behind its database, but is never ahead of it. */
#ifndef SERVER_STORE_DATABASE_IDENTITY_H
#define SERVER_STORE_DATABASE_IDENTITY_H

#include "store/database/store.h"

typedef struct {
    int64_t id; /* 0 if there is no such file, or it cannot be read */
    int64_t commits;
    bool tokens; /* one was ever made */
} identity;

identity identity_read(const store *db);
/* Gives the database an id if it has none, and writes the file anew. */
bool identity_establish(store *db, failure *why);
/* Brings the file up to date, if it is this database's. */
void identity_update(store *db);

#endif
