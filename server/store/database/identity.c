#include "store/database/identity.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/disk.h"
#include "base/file.h"
#include "store/database/paths.h"
#include "store/database/sql.h"

#define IDENTITY "hybem.id"

enum { TEXT_SIZE = 128, DECIMAL = 10 };

/* -1 if the text has no such line. */
static int64_t number_after(const char *text, const char *name)
{
    const char *at = text ? strstr(text, name) : NULL;
    return at ? strtoll(at + strlen(name), NULL, DECIMAL) : -1;
}

identity identity_read(const store *db)
{
    char path[PATH_MAX];
    size_t size = 0;
    char *text = file_read(store_path(db, path, IDENTITY), TEXT_SIZE, &size);
    const identity found = {number_after(text, "database "), number_after(text, "commits "),
                            number_after(text, "tokens ") > 0};
    free(text);
    return found.id > 0 ? found : (identity){0};
}

static identity ask_database(store *db)
{
    return (identity){sql_run(db, "PRAGMA application_id", ""),
                      sql_run(db, "SELECT commits FROM history", ""),
                      sql_run(db, "SELECT EXISTS (SELECT 1 FROM tokens)", "")};
}

/* Always of one length, so that it can be rewritten in place on a full disk. */
static size_t format(identity own, char text[TEXT_SIZE])
{
    return snprintf(text, TEXT_SIZE, "database %010" PRId64 "\ncommits %019" PRId64 "\ntokens %d\n",
                    own.id, own.commits, own.tokens);
}

void identity_update(store *db)
{
    char path[PATH_MAX];
    char text[TEXT_SIZE];
    failure ignored;
    const identity own = ask_database(db);
    if (!sql_check(db, &ignored) || own.id == 0 || own.id != identity_read(db).id)
        return;
    const int file = open(store_path(db, path, IDENTITY), O_WRONLY | O_CLOEXEC);
    if (file < 0)
        return;
    /* A failure leaves the file behind the database, which is allowed. */
    const ssize_t written = pwrite(file, text, format(own, text), 0);
    (void)written;
    close(file);
}

/* The id is read from the database's own file, so it must not stay in the log. */
static void draw_id(store *db)
{
    uint32_t bits = 0;
    char pragma[TEXT_SIZE];
    sqlite3_randomness(sizeof bits, &bits);
    snprintf(pragma, sizeof pragma, "PRAGMA application_id = %" PRIu32, bits >> 1 | 1);
    if (sql_run(db, "PRAGMA application_id", "") <= 0)
        sql_script(db, pragma);
    if (!db->failed)
        sql_note(db, sqlite3_wal_checkpoint_v2(db->sqlite, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL,
                                               NULL));
}

bool identity_establish(store *db, failure *why)
{
    const int64_t id = identity_read(db).id;
    if (id != 0 && id == sql_run(db, "PRAGMA application_id", "")) {
        identity_update(db);
        return true;
    }
    char path[PATH_MAX];
    char text[TEXT_SIZE];
    draw_id(db);
    const size_t size = format(ask_database(db), text);
    if (!db->failed &&
        !(file_write(store_path(db, path, IDENTITY), text, size, true) && disk_sync(db->folder)))
        sql_fail_errno(db);
    return sql_check(db, why);
}
