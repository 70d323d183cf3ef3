#include "store/result_files.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "base/disk.h"
#include "base/log.h"
#include "store/database/paths.h"
#include "store/database/sql.h"
#include "store/database/transaction.h"
#include "store/prune.h"

enum { PIECE = 64 << 10, NANOSECONDS = 1000000000 };

/* Sets errno on failure. */
static bool add_checksum(const char *path, int64_t *checksum)
{
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    unsigned char piece[PIECE];
    ssize_t count = 0;
    while ((count = read(file, piece, sizeof piece)) > 0)
        *checksum = (int64_t)crc32_z(*checksum, piece, count);
    const int reason = errno;
    close(file);
    errno = reason;
    return count == 0;
}

files_measure result_files_measure(store *db, int64_t computation, const json_t *names, bool read)
{
    files_measure found = {0};
    uint64_t modified = 0;
    for (size_t k = 0; k < json_array_size(names); k++) {
        char path[PATH_MAX];
        struct stat info;
        store_result_path(db, path, computation, json_string_value(json_array_get(names, k)));
        if (stat(path, &info) != 0 || (read && !add_checksum(path, &found.checksum))) {
            /* Other errors, such as a wrong permission, may pass. */
            if (errno != ENOENT && errno != ENOTDIR && errno != EISDIR && errno != EIO)
                sql_fail_errno(db);
            found.missing = true;
            break;
        }
        found.bytes += info.st_size;
        modified += (uint64_t)info.st_mtim.tv_sec * NANOSECONDS + info.st_mtim.tv_nsec;
    }
    found.modified = (int64_t)(modified >> 1);
    return found;
}

/* The record's checksum is -1 if it has none yet. */
static files_measure compare(store *db, int64_t computation, bool read, files_measure *recorded)
{
    sqlite3_stmt *row =
        sql_query(db,
                  db->version >= STORE_CHECKED_VERSION
                      ? "SELECT files, bytes, coalesce(modified, 0), coalesce(checksum, -1)"
                        " FROM computations WHERE id = ?"
                      : "SELECT files, bytes, 0, -1 FROM computations WHERE id = ?",
                  "i", computation);
    json_t *names = NULL;
    *recorded = (files_measure){0};
    if (sql_row(db, row)) {
        names = sql_json(db, row, 0);
        *recorded = (files_measure){.bytes = sqlite3_column_int64(row, 1),
                                    .modified = sqlite3_column_int64(row, 2),
                                    .checksum = sqlite3_column_int64(row, 3)};
    }
    sqlite3_finalize(row);
    const files_measure found =
        json_array_size(names) ? result_files_measure(db, computation, names, read) : *recorded;
    json_decref(names);
    return found;
}

static bool agree(files_measure found, files_measure recorded)
{
    return !found.missing && found.bytes == recorded.bytes &&
           (recorded.checksum < 0 || found.checksum == recorded.checksum);
}

bool store_result_unchanged(store *db, int64_t computation)
{
    failure ignored;
    files_measure recorded;
    const files_measure found = compare(db, computation, false, &recorded);
    return sql_check(db, &ignored) && !found.missing && found.bytes == recorded.bytes &&
           found.modified == recorded.modified;
}

bool result_files_intact(store *db, int64_t computation)
{
    files_measure recorded;
    const files_measure found = compare(db, computation, true, &recorded);
    return agree(found, recorded);
}

bool result_files_give_up(store *db, int64_t computation, failure *why)
{
    sql_begin(db, SQL_DURABLE | SQL_URGENT);
    /* lost_key lets a new computation of this request replace the files. A result that was cut
     * short would differ from the new one, so it gets none. */
    if (db->version >= STORE_CHECKED_VERSION)
        sql_run(db,
                "UPDATE computations SET lost_key = CASE WHEN cut_at IS NULL THEN key ELSE '' END"
                " WHERE id = ? AND key IS NOT NULL",
                "i", computation);
    prune_record(db, computation);
    if (!sql_commit(db, why))
        return false;
    char path[PATH_MAX];
    disk_remove(store_result_path(db, path, computation, ""));
    return true;
}

bool store_result_review(store *db, int64_t computation, bool *intact, failure *why)
{
    if ((*intact = store_result_unchanged(db, computation)))
        return true;
    files_measure recorded;
    const files_measure found = compare(db, computation, true, &recorded);
    if (!sql_check(db, why))
        return false;
    if (!(*intact = agree(found, recorded))) {
        log_line("lost results=%" PRId64 ": a file is missing or damaged", computation);
        return result_files_give_up(db, computation, why);
    }
    /* If this cannot be stored, they are read again at their next use. */
    failure ignored;
    sql_begin(db, SQL_LAZY);
    sql_run(db, "UPDATE computations SET checksum = ?, modified = ? WHERE id = ?", "iii",
            found.checksum, found.modified, computation);
    sql_commit(db, &ignored);
    return true;
}
