/* Access tokens. Only a hash is kept; a token has 192 random bits, so a fast hash is enough.
 * A revoked token keeps its row, so that a service which once asked for tokens always will. */
#ifndef SERVER_STORE_TOKENS_H
#define SERVER_STORE_TOKENS_H

#include "store/database/store.h"

enum { TOKEN_SIZE = 64, USER_NAME_SIZE = 65 };

typedef struct {
    bool any_made, any_valid;  /* of all tokens */
    char name[USER_NAME_SIZE]; /* empty unless the given one is valid */
    bool admin;
} token_lookup;

/* A user may have several. A name that differs only in letter case is the same user. */
bool store_token_add(store *db, const char *name, bool admin, char token[TOKEN_SIZE], failure *why);
/* All of the user's. Status 404 if none is valid. */
bool store_token_revoke(store *db, const char *name, failure *why);
/* [{name, admin, created, revoked}], oldest first. */
json_t *store_token_list(store *db, failure *why);
/* token may be empty. */
bool store_token_find(store *db, const char *token, token_lookup *found, failure *why);

#endif
