#include "store/database/reserve.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "store/database/paths.h"
#include "store/database/sql.h"

#define RESERVE "reserve"

/* The files grow in steps. The largest reserve covers the rows of a study of 10,000 cases. */
enum { RESERVE_STEP = 256 << 10, DATABASE_STEP = 32 << 10, LARGEST_RESERVE = 128 << 20 };
/* With less room than this, the log is not left to grow to its usual 4 MB. */
enum { ROOM_FOR_LOG = 16 << 20 };
enum { SMALLEST_PIECE = 4096, READER_MILLISECONDS = 200 };

int64_t reserve_database_bytes(store *db)
{
    return sql_run(db, "PRAGMA page_count", "") * sql_run(db, "PRAGMA page_size", "");
}

static int64_t wanted_bytes(store *db)
{
    const int64_t bytes = (reserve_database_bytes(db) / RESERVE_STEP + 2) * RESERVE_STEP;
    return bytes < LARGEST_RESERVE ? bytes : LARGEST_RESERVE;
}

static int64_t held_bytes(const store *db)
{
    char path[PATH_MAX];
    struct stat info;
    return stat(store_path(db, path, RESERVE), &info) == 0 ? info.st_size : 0;
}

/* All or nothing. Sets errno on failure. */
static bool resize(const store *db, int64_t from, int64_t to)
{
    char path[PATH_MAX];
    const int file = open(store_path(db, path, RESERVE), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (file < 0)
        return false;
    int error = 0;
    while (to > from && (error = posix_fallocate(file, from, to - from)) == EINTR)
        continue;
    if ((error || to < from) && ftruncate(file, error ? from : to) != 0)
        error = errno;
    close(file);
    errno = error;
    return error == 0;
}

bool reserve_is_needed(store *db)
{
    return store_free_space(db) < (double)wanted_bytes(db);
}

void reserve_release(store *db)
{
    const int64_t held = held_bytes(db);
    if (held > 0 && resize(db, held, 0) && held > db->owed_reserve)
        db->owed_reserve = held;
}

bool reserve_release_if_needed(store *db)
{
    const bool needed = reserve_is_needed(db);
    if (needed)
        reserve_release(db);
    return needed;
}

void reserve_fill(const store *db, int64_t bytes)
{
    int64_t held = held_bytes(db);
    for (int64_t piece = bytes - held; held < bytes && piece >= SMALLEST_PIECE; piece /= 2)
        if (resize(db, held, held + piece))
            held += piece;
}

void reserve_restore(store *db)
{
    failure ignored;
    const int64_t wanted = wanted_bytes(db);
    const int64_t held = held_bytes(db);
    if (!sql_check(db, &ignored))
        return;
    db->owed_reserve = 0;
    if (store_free_space(db) < ROOM_FOR_LOG)
        reserve_empty_log(db);
    if (held > wanted)
        resize(db, held, wanted);
    else if (held < wanted)
        reserve_fill(db, wanted);
}

void reserve_for_commit(store *db)
{
    sqlite3_int64 bytes = reserve_database_bytes(db);
    const int64_t wanted = wanted_bytes(db);
    if (db->failed)
        return;
    /* SQLite heeds the hint only if it has a step. */
    int step = DATABASE_STEP;
    sqlite3_file_control(db->sqlite, "main", SQLITE_FCNTL_CHUNK_SIZE, &step);
    if (sqlite3_file_control(db->sqlite, "main", SQLITE_FCNTL_SIZE_HINT, &bytes) != SQLITE_OK) {
        errno = ENOSPC;
        sql_fail_errno(db);
        return;
    }
    const int64_t held = held_bytes(db);
    if (!(db->transaction & SQL_URGENT) && held < wanted && !resize(db, held, wanted))
        sql_fail_errno(db);
}

void reserve_empty_log(store *db)
{
    const int busy_timeout = db->busy_timeout;
    db->busy_timeout = READER_MILLISECONDS;
    sqlite3_wal_checkpoint_v2(db->sqlite, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL);
    db->busy_timeout = busy_timeout;
}
