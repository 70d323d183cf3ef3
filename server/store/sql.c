#include "store/sql.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/dump.h"

static void fail(store *db, bool full, const char *reason)
{
    if (db->failed)
        return;
    db->failed = true;
    problem_set(&db->failure, full ? 507 : 500, "",
                "The data folder cannot be used (%s); check its disk and its permissions.", reason);
}

static void note(store *db, int code)
{
    if (code != SQLITE_OK && code != SQLITE_ROW && code != SQLITE_DONE)
        fail(db, code == SQLITE_FULL, sqlite3_errmsg(db->sqlite));
}

void sql_fail_errno(store *db)
{
    fail(db, errno == ENOSPC || errno == EDQUOT, strerror(errno));
}

void sql_script(store *db, const char *script)
{
    if (!db->failed)
        note(db, sqlite3_exec(db->sqlite, script, NULL, NULL, NULL));
}

static int bind_json(sqlite3_stmt *query, int index, const json_t *value)
{
    if (!value)
        return SQLITE_OK;
    char *text = dump_to_text(value, DUMP_COMPACT);
    return text ? sqlite3_bind_text(query, index, text, -1, free) : SQLITE_NOMEM;
}

static int bind_value(sqlite3_stmt *query, int index, char type, va_list *values)
{
    switch (type) {
    case 'i':
        return sqlite3_bind_int64(query, index, va_arg(*values, int64_t));
    case 'd':
        return sqlite3_bind_double(query, index, va_arg(*values, double));
    case 's':
        return sqlite3_bind_text(query, index, va_arg(*values, const char *), -1, NULL);
    case 'j':
        return bind_json(query, index, va_arg(*values, const json_t *));
    default: {
        const void *bytes = va_arg(*values, const void *);
        return sqlite3_bind_blob64(query, index, bytes, va_arg(*values, size_t), NULL);
    }
    }
}

static sqlite3_stmt *prepare(store *db, const char *sql, const char *types, va_list *values)
{
    sqlite3_stmt *query = NULL;
    if (!db->failed)
        note(db, sqlite3_prepare_v2(db->sqlite, sql, -1, &query, NULL));
    for (int k = 0; types[k] && !db->failed; k++)
        note(db, bind_value(query, k + 1, types[k], values));
    return query;
}

sqlite3_stmt *sql_query(store *db, const char *sql, const char *types, ...)
{
    va_list values;
    va_start(values, types);
    sqlite3_stmt *query = prepare(db, sql, types, &values);
    va_end(values);
    return query;
}

bool sql_row(store *db, sqlite3_stmt *query)
{
    if (db->failed)
        return false;
    const int code = sqlite3_step(query);
    note(db, code);
    return code == SQLITE_ROW;
}

int64_t sql_run(store *db, const char *sql, const char *types, ...)
{
    va_list values;
    va_start(values, types);
    sqlite3_stmt *query = prepare(db, sql, types, &values);
    va_end(values);
    int64_t first = 0;
    for (int row = 0; sql_row(db, query); row++)
        if (row == 0)
            first = sqlite3_column_int64(query, 0);
    sqlite3_finalize(query);
    return first;
}

const char *sql_text(sqlite3_stmt *row, int column)
{
    return (const char *)sqlite3_column_text(row, column);
}

json_t *sql_json(store *db, sqlite3_stmt *row, int column)
{
    const char *text = sql_text(row, column);
    json_t *value = text ? json_loads(text, 0, NULL) : NULL;
    if (text && !value)
        fail(db, false, "a stored document is damaged");
    return value;
}

json_t *sql_page(store *db, sqlite3_stmt *query, json_t *(*describe)(store *, sqlite3_stmt *),
                 store_page *page, problem *why)
{
    json_t *items = json_array();
    int64_t last = 0;
    page->next = 0;
    for (int64_t count = 0; sql_row(db, query); count++) {
        if (count == page->limit) {
            page->next = last;
            break;
        }
        last = sqlite3_column_int64(query, 0);
        if (json_array_append_new(items, describe(db, query)) != 0)
            fail(db, false, "a stored record cannot be read");
    }
    sqlite3_finalize(query);
    return sql_checked(db, items, why);
}

json_t *sql_checked(store *db, json_t *value, problem *why)
{
    if (sql_check(db, why))
        return value;
    json_decref(value);
    return NULL;
}

bool sql_check(store *db, problem *why)
{
    if (!db->failed)
        return true;
    *why = db->failure;
    db->failed = false;
    return false;
}

void sql_begin(store *db, sql_durability durability)
{
    sql_script(db, durability == SQL_DURABLE ? "PRAGMA synchronous = FULL; BEGIN IMMEDIATE"
                                             : "PRAGMA synchronous = NORMAL; BEGIN IMMEDIATE");
}

bool sql_commit(store *db, problem *why)
{
    sql_script(db, "COMMIT");
    if (!sqlite3_get_autocommit(db->sqlite))
        sqlite3_exec(db->sqlite, "ROLLBACK", NULL, NULL, NULL);
    /* A log that cannot grow can still be written again from its start. */
    if (db->failed && db->failure.status == 507)
        sqlite3_wal_checkpoint(db->sqlite, NULL);
    return sql_check(db, why);
}
