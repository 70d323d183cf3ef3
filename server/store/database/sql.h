/* Private to the store: statements with bound values.
 *
 * The first failure is remembered and turns the later statements into no-ops, so a function runs
 * its statements and then asks sql_check or sql_commit once.
 *
 * `types` has a letter for each value: i int64_t, d double, s text (NULL binds NULL), j const
 * json_t * (likewise), b a pointer and a size_t. */
#ifndef SERVER_STORE_DATABASE_SQL_H
#define SERVER_STORE_DATABASE_SQL_H

#include <sqlite3.h>
#include <stdio.h>

#include "store/database/store.h"

#define SQL_NOW "strftime('%Y-%m-%dT%H:%M:%fZ')"

/* The first format with hybem.id and checksums. */
enum { STORE_CHECKED_VERSION = 2 };
enum { SQL_KEPT_STATEMENTS = 128 };
/* A byte of JSON that is parsed costs as much of the budget as this many that are copied. */
enum { SQL_PARSING_COST = 8 };

struct store {
    sqlite3 *sqlite;
    char *folder; /* absolute */
    int lock;
    int version; /* of the stored format */
    store_limits limits;
    int busy_timeout; /* milliseconds that it waits for a lock */
    bool has_trash;
    int transaction;      /* the flags of the open one */
    bool on_reserve;      /* it has released the reserve */
    int64_t owed_reserve; /* bytes that were released, and are taken again on closing */
    bool has_budget;
    int64_t budget;                          /* bytes that may still be read */
    sqlite3_stmt *kept[SQL_KEPT_STATEMENTS]; /* of sql_run, by the hash of their text */
    bool failed;
    failure first_failure;
};

/* The flags of a transaction. A LAZY commit survives a crash of the daemon, and a power cut takes
 * it back whole, so it suits what can be computed again. A DURABLE one waits for the disk. An
 * URGENT one must work on a full disk, and may use the reserve (store/database/reserve.h). */
enum { SQL_LAZY = 0, SQL_DURABLE = 1, SQL_URGENT = 2 };

/* Opens a database file, or with SQLITE_OPEN_URI an address. A failure is recorded. */
void sql_open(store *db, const char *name, int flags);
/* Accepts a store that is not open. */
void sql_close(store *db);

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
/* Writes the rows of a query that has LIMIT page->limit + 1 and the sequence in column 0 as a JSON
 * array, and finalizes it. */
typedef void (*sql_row_writer)(store *db, sqlite3_stmt *row, FILE *out);
bool sql_page(store *db, sqlite3_stmt *query, sql_row_writer writer, store_page *page, FILE *out,
              failure *why);
/* Takes the value, which is NULL for want of memory. */
void sql_write_json(store *db, json_t *value, FILE *out);
/* The same for an object, but without its closing brace. */
void sql_write_open_object(store *db, json_t *object, FILE *out);
/* Counts work against the budget, if there is one. Returns whether it may be done. */
bool sql_spend(store *db, int64_t bytes);
/* Returns value, or releases it and returns NULL if a statement failed. */
json_t *sql_checked(store *db, json_t *value, failure *why);

/* Records the failure of a call to SQLite, if its code is one. */
void sql_note(store *db, int code);
/* Records a refusal, which like a failure takes the transaction back. */
void sql_refuse(store *db, const failure *refusal);
void sql_fail_memory(store *db);
void sql_fail_document(store *db);
/* Records a failure of the store's files, from errno. */
void sql_fail_errno(store *db);
/* Reports and forgets the failure, if there was one. */
bool sql_check(store *db, failure *why);

#endif
