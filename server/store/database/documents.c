#include "store/database/documents.h"

#include <errno.h>

#include "store/database/sql.h"

enum { PIECE = 64 << 10 };

typedef struct {
    store *db;
    sqlite3_blob *blob;
    int offset;
} cursor;

static cursor open_cursor(store *db, const char *table, int64_t id, bool writing)
{
    cursor at = {.db = db};
    if (!db->failed)
        sql_note(db, sqlite3_blob_open(db->sqlite, "main", table, "json", id, writing, &at.blob));
    return at;
}

/* The size of the next piece; 0 at the end, and after a failure. */
static int next_piece(const cursor *at, size_t room)
{
    const int rest = at->db->failed ? 0 : sqlite3_blob_bytes(at->blob) - at->offset;
    return (size_t)rest < room ? rest : (int)room;
}

static size_t read_piece(void *piece, size_t room, void *user)
{
    cursor *at = user;
    const int size = next_piece(at, room);
    if (size > 0)
        sql_note(at->db, sqlite3_blob_read(at->blob, piece, size, at->offset));
    at->offset += size;
    return at->db->failed ? 0 : (size_t)size;
}

void document_put_result(store *db, int64_t id, FILE *file, int64_t size)
{
    sql_run(db, "INSERT OR REPLACE INTO results VALUES (?, zeroblob(?))", "ii", id, size);
    cursor at = open_cursor(db, RESULTS, id, true);
    char piece[PIECE];
    for (int count; (count = next_piece(&at, sizeof piece)) > 0; at.offset += count) {
        errno = EIO;
        if (fread(piece, count, 1, file) == 1)
            sql_note(db, sqlite3_blob_write(at.blob, piece, count, at.offset));
        else
            sql_fail_errno(db);
    }
    sql_note(db, sqlite3_blob_close(at.blob));
}

int64_t document_size(store *db, const char *table, int64_t id)
{
    char sql[128];
    snprintf(sql, sizeof sql, "SELECT length(json) FROM %s WHERE id = ?", table);
    return sql_run(db, sql, "i", id);
}

void document_write(store *db, const char *table, int64_t id, FILE *out)
{
    const int64_t size = document_size(db, table, id);
    if (size == 0 || !sql_spend(db, size)) {
        fputs("null", out);
        return;
    }
    cursor at = open_cursor(db, table, id, false);
    char piece[PIECE];
    for (size_t count; (count = read_piece(piece, sizeof piece, &at)) > 0;)
        if (fwrite(piece, count, 1, out) != 1)
            sql_fail_errno(db);
    sqlite3_blob_close(at.blob);
}

json_t *document_load(store *db, const char *table, int64_t id)
{
    const int64_t size = document_size(db, table, id);
    if (size == 0 || !sql_spend(db, SQL_PARSING_COST * size))
        return NULL;
    cursor at = open_cursor(db, table, id, false);
    json_error_t error;
    json_t *document = json_load_callback(read_piece, &at, 0, &error);
    sqlite3_blob_close(at.blob);
    if (!document && json_error_code(&error) == json_error_out_of_memory)
        sql_fail_memory(db);
    else if (!document)
        sql_fail_document(db);
    return document;
}
