#include "store/tokens.h"

#include <sodium.h>
#include <stdio.h>
#include <string.h>

#include "store/database/sql.h"
#include "store/database/transaction.h"

#define TOKEN_PREFIX "hybem_"

enum { SECRET_BYTES = 24, HASH_SIZE = 2 * crypto_generichash_BYTES + 1 };

static const char *hash_token(const char *token, char text[HASH_SIZE])
{
    unsigned char hash[crypto_generichash_BYTES];
    crypto_generichash(hash, sizeof hash, (const unsigned char *)token, strlen(token), NULL, 0);
    return sodium_bin2hex(text, HASH_SIZE, hash, sizeof hash);
}

static bool check_name(const char *name, failure *why)
{
    json_t *text = json_string(name);
    bool fine = text && *name && strlen(name) < USER_NAME_SIZE;
    json_decref(text);
    for (const unsigned char *at = (const unsigned char *)name; *at; at++)
        fine = fine && *at > ' ' && *at != '\x7f';
    return fine || failure_set(why, 422, "", "A name is 1 to %d bytes of UTF-8, without spaces.",
                               USER_NAME_SIZE - 1);
}

bool store_token_add(store *db, const char *name, bool admin, char token[TOKEN_SIZE], failure *why)
{
    if (!check_name(name, why))
        return false;
    if (sodium_init() < 0)
        return failure_set(why, 500, "", "The system gives no random numbers.");
    unsigned char secret[SECRET_BYTES];
    char text[2 * SECRET_BYTES + 1];
    char hash[HASH_SIZE];
    randombytes_buf(secret, sizeof secret);
    snprintf(token, TOKEN_SIZE, TOKEN_PREFIX "%s",
             sodium_bin2hex(text, sizeof text, secret, sizeof secret));
    sql_begin(db, SQL_DURABLE);
    sql_run(db,
            "INSERT INTO tokens (name, hash, admin, created) VALUES (coalesce((SELECT name FROM"
            " tokens WHERE name = ?1 COLLATE NOCASE), ?1), ?2, ?3, " SQL_NOW ")",
            "ssi", name, hash_token(token, hash), (int64_t)admin);
    return sql_commit(db, why);
}

bool store_token_revoke(store *db, const char *name, failure *why)
{
    sql_begin(db, SQL_DURABLE | SQL_URGENT);
    const bool found = sql_run(db,
                               "UPDATE tokens SET revoked = " SQL_NOW
                               " WHERE name = ? COLLATE NOCASE AND revoked IS NULL RETURNING 1",
                               "s", name);
    return sql_commit(db, why) &&
           (found ||
            failure_set(why, 404, "", "\"%s\" has no valid token; see hybem token list.", name));
}

json_t *store_token_list(store *db, failure *why)
{
    json_t *list = json_array();
    sqlite3_stmt *row =
        sql_query(db, "SELECT name, admin, created, revoked FROM tokens ORDER BY id", "");
    while (sql_row(db, row))
        json_array_append_new(list, json_pack("{ss sb ss ss?}", "name", sql_text(row, 0), "admin",
                                              sqlite3_column_int(row, 1), "created",
                                              sql_text(row, 2), "revoked", sql_text(row, 3)));
    sqlite3_finalize(row);
    return sql_checked(db, list, why);
}

bool store_token_find(store *db, const char *token, token_lookup *found, failure *why)
{
    char hash[HASH_SIZE];
    *found = (token_lookup){0};
    sqlite3_stmt *row = sql_query(
        db,
        "SELECT EXISTS (SELECT 1 FROM tokens), EXISTS (SELECT 1 FROM tokens WHERE revoked IS NULL),"
        " coalesce(name, ''), admin FROM (SELECT 1) LEFT JOIN tokens"
        " ON hash = ? AND revoked IS NULL",
        "s", hash_token(token, hash));
    if (sql_row(db, row)) {
        found->any_made = sqlite3_column_int(row, 0);
        found->any_valid = sqlite3_column_int(row, 1);
        snprintf(found->name, sizeof found->name, "%s", sql_text(row, 2));
        found->admin = sqlite3_column_int(row, 3);
    }
    sqlite3_finalize(row);
    return sql_check(db, why);
}
