#include "store/rules.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "hybem/context.h"
#include "store/database/paths.h"
#include "store/database/sql.h"
#include "store/database/transaction.h"
#include "store/rule_file.h"

#define NUMERICS ((int64_t)HYBEM_NUMERICS_VERSION)
#define SNAPSHOT "work/rules.bin"

/* A point takes 24 bytes, so at most 3 MB travel with a job in either direction. */
enum {
    MOST_TABLES = 2048,
    MOST_POINTS = 1 << 17,
    MOST_POINTS_IN_TABLE = 1 << 15,
    MOST_BYTES_READ = 32 << 20
};

typedef struct {
    store *db;
    int tables, points;
} hand_over;

/* Counts a table in if there is room for it. */
static bool admit(hand_over *load, int count)
{
    if (count > MOST_POINTS_IN_TABLE || load->points + count > MOST_POINTS ||
        load->tables == MOST_TABLES)
        return false;
    load->tables++;
    load->points += count;
    return true;
}

bool store_rule_get(store *db, const char *key, void (*visit)(void *user, const hybem_rule *rule),
                    void *user, failure *why)
{
    sqlite3_stmt *query = sql_query(db,
                                    "SELECT count, points, weights FROM rules"
                                    " WHERE numerics = ? AND key = ?"
                                    " AND length(points) = 16 * count"
                                    " AND length(weights) = 8 * count",
                                    "is", NUMERICS, key);
    if (sql_row(db, query)) {
        /* SQLite's blobs need not be aligned for doubles. */
        const size_t count = sqlite3_column_int(query, 0);
        double *numbers = malloc(3 * count * sizeof *numbers);
        if (numbers) {
            const hybem_rule rule = {count, numbers, numbers + 2 * count};
            memcpy(rule.points, sqlite3_column_blob(query, 1), 2 * count * sizeof *numbers);
            memcpy(rule.weights, sqlite3_column_blob(query, 2), count * sizeof *numbers);
            visit(user, &rule);
        }
        free(numbers);
    }
    sqlite3_finalize(query);
    return sql_check(db, why);
}

static void insert(store *db, const char *key, const hybem_rule *rule, bool needed)
{
    const size_t size = rule->count * sizeof(double);
    sql_run(db,
            "INSERT OR REPLACE INTO rules (numerics, key, count, needed, points, weights)"
            " VALUES (?, ?, ?, CASE WHEN ? THEN " SQL_NOW " END, ?, ?)",
            "isiibb", NUMERICS, key, (int64_t)rule->count, (int64_t)needed, rule->points, 2 * size,
            rule->weights, size);
    char path[PATH_MAX];
    if (rule->count <= MOST_POINTS_IN_TABLE)
        unlink(store_path(db, path, SNAPSHOT));
}

/* Keeps what fits: first the tables that jobs have needed, then the newest. */
static void trim(store *db)
{
    if (db->limits.rule_cache > 0 &&
        sql_run(db, "SELECT 24 * sum(count) FROM rules", "") > db->limits.rule_cache)
        sql_run(
            db,
            "DELETE FROM rules WHERE rowid IN (SELECT id FROM (SELECT rowid AS id, 24 * sum(count)"
            "  OVER (ORDER BY numerics = ? DESC, needed DESC, rowid DESC) AS bytes FROM rules)"
            " WHERE bytes > ?)",
            "id", NUMERICS, db->limits.rule_cache);
}

bool store_rule_add(store *db, const char *key, const hybem_rule *rule, failure *why)
{
    sql_begin(db, SQL_LAZY);
    insert(db, key, rule, false);
    trim(db);
    return sql_commit(db, why);
}

typedef struct {
    FILE *file;
    const char *key;
    bool ok;
} snapshot;

static void append_table(void *user, const hybem_rule *rule)
{
    snapshot *out = user;
    out->ok = rule_file_append(out->file, out->key, rule);
}

static bool write_snapshot(store *db, const char *path, failure *why)
{
    snapshot out = {.file = fopen(path, "wbe"), .ok = true};
    if (!out.file) {
        sql_fail_errno(db);
        return sql_check(db, why);
    }
    sqlite3_stmt *query = sql_query(db,
                                    "SELECT key, count FROM rules WHERE numerics = ?"
                                    " ORDER BY needed DESC, count LIMIT ?",
                                    "ii", NUMERICS, (int64_t)MOST_TABLES);
    hand_over load = {0};
    bool read = true;
    while (read && out.ok && sql_row(db, query)) {
        out.key = sql_text(query, 0);
        if (admit(&load, sqlite3_column_int(query, 1)))
            read = store_rule_get(db, out.key, append_table, &out, why);
    }
    sqlite3_finalize(query);
    if (fclose(out.file) != 0 || !out.ok)
        sql_fail_errno(db);
    return sql_check(db, why) && read;
}

bool store_rules_export(store *db, const char *path, failure *why)
{
    char shared[PATH_MAX];
    if (link(store_path(db, shared, SNAPSHOT), path) == 0)
        return true;
    if (!write_snapshot(db, path, why)) {
        unlink(path);
        return false;
    }
    /* Where the file system has no links, each job gets a file of its own. */
    if (link(path, shared) != 0 && errno != EPERM)
        sql_fail_errno(db);
    return sql_check(db, why);
}

static bool take_table(void *user, const char *key, const hybem_rule *rule)
{
    hand_over *load = user;
    if (admit(load, rule->count))
        insert(load->db, key, rule, true);
    return true;
}

bool store_rules_import(store *db, const char *path, failure *why)
{
    struct stat info;
    FILE *file =
        stat(path, &info) == 0 && info.st_size <= MOST_BYTES_READ ? fopen(path, "rbe") : NULL;
    if (!file)
        return true;
    hand_over load = {.db = db};
    sql_begin(db, SQL_LAZY);
    if (!rule_file_read(file, take_table, &load)) {
        errno = EBADMSG;
        sql_fail_errno(db);
    }
    fclose(file);
    trim(db);
    return sql_commit(db, why);
}
