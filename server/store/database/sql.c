#include "store/database/sql.h"

#include <errno.h>
#include <poll.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/dump.h"

/* A write waits this long for another process's. */
enum { BUSY_MILLISECONDS = 20000 };
/* The budget, in bytes copied. A step of SQLite's machine costs about as much as 4 of them. */
enum { READ_BUDGET = 512 << 10, STEPS_AT_ONCE = 100, BYTES_A_STEP = 4 };
/* A page of a list ends once it has this many bytes. */
enum { FULL_PAGE = 16 << 20 };

void sql_refuse(store *db, const failure *refusal)
{
    if (!db->failed)
        db->first_failure = *refusal;
    db->failed = true;
}

static void fail(store *db, int status, const char *reason)
{
    failure why;
    if (status == 507)
        failure_set(&why, status, "",
                    "The data folder's disk is full (%s); delete jobs or meshes, or run hybem "
                    "prune.",
                    reason);
    else if (status == 503)
        failure_set(&why, status, "",
                    "Another program holds the database (%s); end that, and try again.", reason);
    else
        failure_set(&why, status, "",
                    "The data folder cannot be used (%s); check its disk and its permissions, and "
                    "run hybem verify.",
                    reason);
    sql_refuse(db, &why);
}

static bool means_full(int error)
{
    return error == ENOSPC || error == EDQUOT;
}

void sql_note(store *db, int code)
{
    if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE)
        return;
    const bool full = code == SQLITE_FULL ||
                      (code == SQLITE_IOERR && means_full(sqlite3_system_errno(db->sqlite)));
    fail(db, full ? 507 : code == SQLITE_BUSY ? 503 : 500, sqlite3_errmsg(db->sqlite));
}

void sql_fail_errno(store *db)
{
    fail(db, means_full(errno) ? 507 : 500, strerror(errno));
}

void sql_fail_memory(store *db)
{
    failure why;
    failure_out_of_memory(&why);
    sql_refuse(db, &why);
}

/* SQLite's own handler sleeps ever longer, so a writer that has waited would lose to newcomers. */
static int wait_for_lock(void *db, int tries)
{
    return tries < ((const store *)db)->busy_timeout && poll(NULL, 0, 1) <= 0;
}

void sql_open(store *db, const char *name, int flags)
{
    sql_note(db, sqlite3_open_v2(name, &db->sqlite, flags, NULL));
    db->busy_timeout = BUSY_MILLISECONDS;
    if (!db->failed)
        sqlite3_busy_handler(db->sqlite, wait_for_lock, db);
}

void sql_close(store *db)
{
    for (int k = 0; k < SQL_KEPT_STATEMENTS; k++) {
        sqlite3_finalize(db->kept[k]);
        db->kept[k] = NULL;
    }
    sqlite3_close(db->sqlite);
    db->sqlite = NULL;
}

bool sql_spend(store *db, int64_t bytes)
{
    if (db->has_budget && (db->budget -= bytes) < 0)
        fail(db, 500, "the read takes too long");
    return !db->failed;
}

static int spend_steps(void *db)
{
    return !sql_spend(db, STEPS_AT_ONCE * BYTES_A_STEP);
}

void store_budget_begin(store *db)
{
    db->has_budget = true;
    db->budget = READ_BUDGET;
    sqlite3_progress_handler(db->sqlite, STEPS_AT_ONCE, spend_steps, db);
}

bool store_budget_end(store *db)
{
    db->has_budget = false;
    sqlite3_progress_handler(db->sqlite, 0, NULL, NULL);
    return db->budget >= 0;
}

void sql_script(store *db, const char *script)
{
    if (!db->failed)
        sql_note(db, sqlite3_exec(db->sqlite, script, NULL, NULL, NULL));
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

static sqlite3_stmt *prepare(store *db, const char *sql)
{
    sqlite3_stmt *query = NULL;
    if (!db->failed)
        sql_note(db, sqlite3_prepare_v2(db->sqlite, sql, -1, &query, NULL));
    return query;
}

static void bind_values(store *db, sqlite3_stmt *query, const char *types, va_list *values)
{
    for (int k = 0; types[k] && !db->failed; k++)
        sql_note(db, bind_value(query, k + 1, types[k], values));
}

sqlite3_stmt *sql_query(store *db, const char *sql, const char *types, ...)
{
    va_list values;
    va_start(values, types);
    sqlite3_stmt *query = prepare(db, sql);
    bind_values(db, query, types, &values);
    va_end(values);
    return query;
}

bool sql_row(store *db, sqlite3_stmt *query)
{
    if (db->failed)
        return false;
    const int code = sqlite3_step(query);
    sql_note(db, code);
    return code == SQLITE_ROW;
}

/* Compiling a statement with its triggers takes several times as long as running it. */
static sqlite3_stmt *prepare_once(store *db, const char *sql)
{
    sqlite3_stmt **kept =
        &db->kept[crc32_z(0, (const Bytef *)sql, strlen(sql)) % SQL_KEPT_STATEMENTS];
    if (!*kept || strcmp(sqlite3_sql(*kept), sql) != 0) {
        sqlite3_finalize(*kept);
        *kept = prepare(db, sql);
    }
    return *kept;
}

int64_t sql_run(store *db, const char *sql, const char *types, ...)
{
    sqlite3_stmt *query = prepare_once(db, sql);
    if (!query)
        return 0;
    va_list values;
    va_start(values, types);
    bind_values(db, query, types, &values);
    va_end(values);
    int64_t first = 0;
    for (int row = 0; sql_row(db, query); row++)
        if (row == 0)
            first = sqlite3_column_int64(query, 0);
    sqlite3_reset(query);
    sqlite3_clear_bindings(query);
    return first;
}

const char *sql_text(sqlite3_stmt *row, int column)
{
    return (const char *)sqlite3_column_text(row, column);
}

json_t *sql_json(store *db, sqlite3_stmt *row, int column)
{
    const char *text = sql_text(row, column);
    if (!text || !sql_spend(db, SQL_PARSING_COST * sqlite3_column_bytes(row, column)))
        return NULL;
    json_t *value = json_loads(text, 0, NULL);
    if (!value)
        sql_fail_document(db);
    return value;
}

void sql_fail_document(store *db)
{
    fail(db, 500, "a stored document is damaged");
}

static void write_json(store *db, json_t *value, size_t left_out, FILE *out)
{
    char *text = dump_to_text(value, DUMP_COMPACT);
    if (!text)
        sql_fail_memory(db);
    else if (fwrite(text, strlen(text) - left_out, 1, out) != 1)
        sql_fail_errno(db);
    free(text);
    json_decref(value);
}

void sql_write_json(store *db, json_t *value, FILE *out)
{
    write_json(db, value, 0, out);
}

void sql_write_open_object(store *db, json_t *object, FILE *out)
{
    write_json(db, object, 1, out);
}

bool sql_page(store *db, sqlite3_stmt *query, sql_row_writer writer, store_page *page, FILE *out,
              failure *why)
{
    int64_t last = 0;
    page->next = 0;
    fputc('[', out);
    for (int64_t count = 0; sql_row(db, query); count++) {
        if (count == page->limit || ftello(out) >= FULL_PAGE) {
            page->next = last;
            break;
        }
        last = sqlite3_column_int64(query, 0);
        if (count > 0)
            fputc(',', out);
        writer(db, query, out);
    }
    fputc(']', out);
    sqlite3_finalize(query);
    return sql_check(db, why);
}

json_t *sql_checked(store *db, json_t *value, failure *why)
{
    if (sql_check(db, why))
        return value;
    json_decref(value);
    return NULL;
}

bool sql_check(store *db, failure *why)
{
    if (!db->failed)
        return true;
    *why = db->first_failure;
    db->failed = false;
    return false;
}
