/* Rule tables, shared by the /rules routes and the jobs. Only those of the current numerics
 * version are seen.
 *
 * Workers get them in one file of bounded size, which is written again only after the tables
 * change. It holds first the tables that jobs have needed, the latest first, then the smallest of
 * the others. What does not fit, a worker computes for itself. */
#ifndef SERVER_STORE_RULES_H
#define SERVER_STORE_RULES_H

#include "hybem/rule.h"
#include "store/database/store.h"

/* Calls visit with the table, if it is stored. */
bool store_rule_get(store *db, const char *key, void (*visit)(void *user, const hybem_rule *rule),
                    void *user, failure *why);
bool store_rule_add(store *db, const char *key, const hybem_rule *rule, failure *why);

/* Puts the file for workers at `path`. */
bool store_rules_export(store *db, const char *path, failure *why);
/* Takes in the tables that a worker left at `path`, if any. */
bool store_rules_import(store *db, const char *path, failure *why);

#endif
