#include "store/upkeep/verify.h"

#include <errno.h>
#include <inttypes.h>
#include <sodium.h>
#include <string.h>

#include "request/request.h"
#include "store/database/sql.h"
#include "store/meshes.h"
#include "store/result_files.h"
#include "store/upkeep/orphans.h"

enum { PIECE = 64 << 10, NAME_SIZE = 256 };

typedef struct {
    store *db;
    bool repair;
    FILE *out;
    verified *total;
} verifier;

/* Each row of the query is a fault. */
static void report_rows(const verifier *self, const char *sql)
{
    sqlite3_stmt *row = sql_query(self->db, sql, "");
    for (; sql_row(self->db, row); self->total->faults++)
        fprintf(self->out, "hybem.db is damaged (%s); restore a backup.\n", sql_text(row, 0));
    sqlite3_finalize(row);
}

static void verify_database(const verifier *self)
{
    /* Newer releases of SQLite take this function's argument for a table, so it gets none. */
    report_rows(self,
                "SELECT * FROM pragma_integrity_check WHERE integrity_check <> 'ok' LIMIT 10");
    report_rows(self, "SELECT DISTINCT 'rows of ' || \"table\" || ' refer to missing ' || parent"
                      " FROM pragma_foreign_key_check");
    if (self->db->version >= STORE_CHECKED_VERSION)
        report_rows(self, "SELECT 'the request or result of job ' || j.id FROM jobs j"
                          " LEFT JOIN job_requests q ON q.id = j.sequence"
                          " LEFT JOIN results r ON r.id = j.computation"
                          " WHERE q.json IS NULL OR NOT json_valid(CAST(q.json AS TEXT))"
                          " OR j.computation IS NOT NULL AND j.state = 'done'"
                          "  AND (r.json IS NULL OR NOT json_valid(CAST(r.json AS TEXT)))");
}

/* "missing", "damaged", or NULL. A mesh's id is the hash of its bytes. */
static const char *mesh_fault(store *db, const char *id)
{
    char path[PATH_MAX];
    FILE *file = fopen(store_mesh_path(db, path, id), "rbe");
    if (!file) {
        if (errno != ENOENT)
            sql_fail_errno(db);
        return "missing";
    }
    crypto_hash_sha256_state state;
    unsigned char piece[PIECE];
    crypto_hash_sha256_init(&state);
    for (size_t size; (size = fread(piece, 1, sizeof piece, file)) > 0;)
        crypto_hash_sha256_update(&state, piece, size);
    fclose(file);
    char text[HASH_TEXT_SIZE];
    crypto_hash_sha256_final(&state, piece);
    sodium_bin2hex(text, sizeof text, piece, crypto_hash_sha256_BYTES);
    return strcmp(text, id) == 0 ? NULL : "damaged";
}

/* Reads one row of {number, text} at a time, so that the service is not held up. 0 at the end. */
static int64_t next_row(store *db, const char *sql, int64_t after, char text[NAME_SIZE])
{
    sqlite3_stmt *row = sql_query(db, sql, "i", after);
    const bool found = sql_row(db, row);
    const int64_t number = found ? sqlite3_column_int64(row, 0) : 0;
    snprintf(text, NAME_SIZE, "%s", found ? sql_text(row, 1) : "");
    sqlite3_finalize(row);
    return number;
}

static void verify_meshes(const verifier *self)
{
    static const char next[] =
        "SELECT sequence, id FROM meshes WHERE sequence > ? ORDER BY sequence LIMIT 1";
    store *db = self->db;
    char id[NAME_SIZE];
    char unclaimed[PATH_MAX] = "";
    for (int64_t at = 0; (at = next_row(db, next, at, id)); self->total->meshes++) {
        const char *fault = mesh_fault(db, id);
        if (!fault || !sql_run(db, "SELECT 1 FROM meshes WHERE sequence = ?", "i", at))
            continue;
        self->total->faults++;
        fprintf(self->out, "meshes/%s is %s; upload the file again, or delete the mesh.\n", id,
                fault);
        if (self->repair && strcmp(fault, "damaged") == 0)
            orphans_set_aside(db, "meshes", id, unclaimed);
    }
}

static bool verify_results(const verifier *self, failure *why)
{
    static const char next[] =
        "SELECT id, coalesce((SELECT id FROM jobs WHERE computation = c.id), '')"
        " FROM computations c WHERE id > ? AND +bytes > 0 ORDER BY id LIMIT 1";
    store *db = self->db;
    char job[NAME_SIZE];
    for (int64_t id = 0; (id = next_row(db, next, id, job)); self->total->results++) {
        if (result_files_intact(db, id) ||
            !sql_run(db, "SELECT bytes FROM computations WHERE id = ?", "i", id))
            continue;
        self->total->faults++;
        fprintf(self->out, "results/%" PRId64 " of job %s has a missing or damaged file; %s.\n", id,
                job,
                self->repair ? "posting its request again now computes them"
                             : "run this with --repair, and post its request again");
        if (self->repair && !result_files_give_up(db, id, why))
            return false;
        self->total->repaired += self->repair;
    }
    return sql_check(db, why);
}

bool store_verify(store *db, bool repair, FILE *out, verified *total, failure *why)
{
    const verifier self = {db, repair, out, total};
    *total = (verified){0};
    verify_database(&self);
    verify_meshes(&self);
    return verify_results(&self, why);
}
