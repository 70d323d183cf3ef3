/* hybem token. It writes to the database itself, which the daemon asks at every request. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/command.h"
#include "base/file.h"
#include "cli/commands.h"
#include "http/settings/settings.h"
#include "store/tokens.h"
#include "store/upkeep/open.h"

static const char help[] =
    "Usage: hybem token add NAME [--admin]   make a token for the user NAME, and print it\n"
    "       hybem token list                 show the tokens' users, but not the tokens\n"
    "       hybem token revoke NAME          end all of that user's tokens\n\n"
    "  --data DIR      the service's data folder (default: as for hybem serve)\n"
    "  --config FILE   or the config file that names it\n"
    "  --admin         may cancel, delete and label anyone's jobs and meshes\n\n"
    "A change takes effect at the next request. Once a token has been made, the service\n"
    "always asks for one.\n";

typedef struct {
    const char *name, *data, *config;
    bool admin;
} token_order;

static bool add(store *db, const token_order *order, failure *why)
{
    char token[TOKEN_SIZE];
    return store_token_add(db, order->name, order->admin, token, why) && puts(token) != EOF;
}

static bool list(store *db, const token_order *order, failure *why)
{
    (void)order;
    json_t *tokens = store_token_list(db, why);
    if (!tokens)
        return false;
    for (size_t k = 0; k < json_array_size(tokens); k++) {
        const json_t *token = json_array_get(tokens, k);
        const char *revoked = json_string_value(json_object_get(token, "revoked"));
        printf("%-16s %-5s created %s%s%s\n", json_string_value(json_object_get(token, "name")),
               json_is_true(json_object_get(token, "admin")) ? "admin" : "user",
               json_string_value(json_object_get(token, "created")), revoked ? " revoked " : "",
               revoked ? revoked : "");
    }
    json_decref(tokens);
    return true;
}

static bool revoke_user(store *db, const token_order *order, failure *why)
{
    return store_token_revoke(db, order->name, why);
}

typedef struct {
    const char *word, *command, *operand;
    bool (*run)(store *db, const token_order *order, failure *why);
} token_action;

static const token_action actions[] = {
    {"add", "token add", "user name", add},
    {"list", "token list", NULL, list},
    {"revoke", "token revoke", "user name", revoke_user},
    {0},
};

/* The folder that `hybem serve` would use. A new one is announced: it may be the wrong one. */
static store *open_data(const token_order *order, bool create, failure *why)
{
    char *words[5] = {"token"};
    int count = 1;
    if (order->data) {
        words[count++] = "--data";
        words[count++] = (char *)order->data;
    }
    if (order->config) {
        words[count++] = "--config";
        words[count++] = (char *)order->config;
    }
    settings flags;
    char path[PATH_MAX];
    store *db = NULL;
    if (settings_parse(count, words, &flags, why)) {
        create = create && path_join(path, flags.data, "hybem.db") && access(path, F_OK) != 0;
        db = create ? store_open(flags.data, why) : store_attach(flags.data, why);
        if (db && create)
            fprintf(stderr, "hybem token: made the new data folder %s.\n", flags.data);
    }
    settings_free(&flags);
    return db;
}

static int perform(const token_action *action, const token_order *order)
{
    failure why = {.status = 500, .detail = "Cannot print the answer."};
    store *db = open_data(order, action->run == add, &why);
    const bool ok = db && action->run(db, order, &why) && fflush(stdout) == 0;
    store_close(db);
    if (ok)
        return EXIT_DONE;
    fprintf(stderr, "hybem %s: %s\n", action->command, why.detail);
    return why.status < 500 && why.status != STORE_MISMATCH ? EXIT_REFUSED : EXIT_FAILED;
}

int token_main(int argc, char **argv)
{
    const char *word = argc > 1 ? argv[1] : "";
    const token_action *action = actions;
    while (action->word && strcmp(action->word, word) != 0)
        action++;
    if (!action->word) {
        const bool asked = strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
        fputs(help, asked ? stdout : stderr);
        return asked ? EXIT_DONE : EXIT_REFUSED;
    }
    token_order order = {0};
    const command_flag flags[] = {
        {.name = "data", .text = &order.data},
        {.name = "config", .text = &order.config},
        {.name = action->run == add ? "admin" : NULL, .given = &order.admin},
        {0}};
    const command_syntax command = {.help = help, .operand = action->operand, .flags = flags};
    int status = EXIT_DONE;
    argv[1] = (char *)action->command;
    order.name = command_parse(&command, argc - 1, argv + 1, &status);
    return order.name ? perform(action, &order) : status;
}
