/* Private to the store: statements with bound values.
 *
 * The first failure is remembered and turns the later statements into no-ops, so a function runs
 * its statements and then asks sql_check or sql_commit once.
 *
 * `types` has a letter for each value: i int64_t, d double, s text (NULL binds NULL), j const
 * json_t * (likewise), b a pointer and a size_t. */
#ifndef SERVER_STORE_SQL_H
#define SERVER_STORE_SQL_H

#include <sqlite3.h>

#include "store/store.h"

#define SQL_NOW "strftime('%Y-%m-%dT%H:%M:%fZ')"

struct store {
    sqlite3 *sqlite;
    char *folder; /* absolute */
    int lock;
    store_limits limits;
    bool has_trash;
    bool failed;
    problem failure;
};

/* Whether a commit waits for the disk. A LAZY one survives a crash of the daemon, and a power cut
 * takes it back whole, so it suits what can be computed again. */
typedef enum { SQL_LAZY, SQL_DURABLE } sql_durability;

/* Any number of statements without values. */
void sql_script(store *db, const char *script);
/* May be NULL, which sql_row and sqlite3_finalize accept. */
sqlite3_stmt *sql_query(store *db, const char *sql, const char *types, ...);
/* Steps to the next row. */
bool sql_row(store *db, sqlite3_stmt *query);
/* Runs a statement to its end. Returns the first column of its first row, or 0. */
int64_t sql_run(store *db, const char *sql, const char *types, ...);

const char *sql_text(sqlite3_stmt *row, int column);
/* NULL for SQL's NULL. */
json_t *sql_json(store *db, sqlite3_stmt *row, int column);
/* Describes the rows of a query that has LIMIT page->limit + 1 and the sequence in column 0, and
 * finalizes it. NULL on failure. */
json_t *sql_page(store *db, sqlite3_stmt *query, json_t *(*describe)(store *, sqlite3_stmt *),
                 store_page *page, problem *why);
/* Returns value, or releases it and returns NULL if a statement failed. */
json_t *sql_checked(store *db, json_t *value, problem *why);

/* Records a failure of the store's files, from errno. */
void sql_fail_errno(store *db);
/* Reports and forgets the failure, if there was one. */
bool sql_check(store *db, problem *why);
void sql_begin(store *db, sql_durability durability);
/* Rolls back if a statement failed. */
bool sql_commit(store *db, problem *why);

#endif
