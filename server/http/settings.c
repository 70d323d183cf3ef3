#include "http/settings.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"

enum { MOST_WORKERS = 1024, HIGHEST_PORT = 65535, LOOPBACK_NET = 127 };

static bool parse_count(const char *text, long least, long most, int *count)
{
    char *end = NULL;
    const long value = strtol(text, &end, 10);
    *count = (int)value;
    return end != text && !*end && value >= least && value <= most;
}

static bool parse_loopback(const char *host, int port, socket_address *address)
{
    if (strcmp(host, "[::1]") == 0) {
        address->v6 = (struct sockaddr_in6){
            .sin6_family = AF_INET6, .sin6_port = htons(port), .sin6_addr = in6addr_loopback};
        return true;
    }
    address->v4 = (struct sockaddr_in){.sin_family = AF_INET, .sin_port = htons(port)};
    return inet_pton(AF_INET, strcasecmp(host, "localhost") == 0 ? "127.0.0.1" : host,
                     &address->v4.sin_addr) == 1 &&
           ntohl(address->v4.sin_addr.s_addr) >> 24 == LOOPBACK_NET;
}

static bool set_listen(settings *out, const char *value, problem *why)
{
    const char *colon = strrchr(value, ':');
    int port = 0;
    if (!colon || !parse_count(colon + 1, 0, HIGHEST_PORT, &port))
        return problem_set(why, 400, "",
                           "--listen needs HOST:PORT, such as 127.0.0.1:8080, not %s.", value);
    char host[256];
    snprintf(host, sizeof host, "%.*s", (int)(colon - value), value);
    return parse_loopback(host, port, &out->listen) ||
           problem_set(why, 400, "",
                       "--listen takes only a loopback address (127.0.0.1, [::1] or localhost), "
                       "not \"%s\", since the service has no login; reach it through ssh -L.",
                       host);
}

static bool set_data(settings *out, const char *value, problem *why)
{
    out->data = value;
    return *value || problem_set(why, 400, "", "--data needs a folder.");
}

static bool set_web(settings *out, const char *value, problem *why)
{
    char path[PATH_MAX];
    out->web = strcmp(value, "built-in") == 0 ? NULL : value;
    return !out->web ||
           (*value && path_join(path, value, "index.html") && access(path, R_OK) == 0) ||
           problem_set(
               why, 400, "",
               "--web needs a folder with index.html, such as web/ in the source tree, not \"%s\".",
               value);
}

static bool set_workers(settings *out, const char *value, problem *why)
{
    out->workers = 0;
    return strcmp(value, "auto") == 0 || parse_count(value, 1, MOST_WORKERS, &out->workers) ||
           problem_set(why, 400, "", "--workers needs a number from 1 to %d, not %s.", MOST_WORKERS,
                       value);
}

static bool set_executor(settings *out, const char *value, problem *why)
{
    out->executor = &local_executor;
    return strcmp(value, local_executor.name) == 0 ||
           problem_set(why, 400, "", "--executor %s is not available; use local.", value);
}

static bool refuse_config(settings *out, const char *value, problem *why)
{
    (void)out;
    return problem_set(why, 400, "", "--config is not available; give the settings of %s as flags.",
                       value);
}

typedef struct {
    const char *flag, *placeholder;
    const char *fallback; /* NULL leaves the flag out of the help */
    bool (*set)(settings *out, const char *value, problem *why);
    const char *help;
} setting;

static const setting table[] = {
    {"--listen", "HOST:PORT", "127.0.0.1:8080", set_listen,
     "a loopback address; port 0 picks a free one"},
    {"--data", "DIR", "./hybem-data", set_data, "where jobs, meshes and results are kept"},
    {"--workers", "N", "auto", set_workers, "jobs that run at once; auto is one a core"},
    {"--executor", "NAME", "local", set_executor, "where workers run"},
    {"--web", "DIR", "built-in", set_web, "read the page from here, to edit it without building"},
    {"--config", "FILE", NULL, refuse_config, NULL},
    {0},
};

static const setting *find_setting(const char *argument, problem *why)
{
    char flag[64];
    snprintf(flag, sizeof flag, "%.*s", (int)strcspn(argument, "="), argument);
    text_guess guess = {.given = flag};
    for (const setting *row = table; row->flag; row++) {
        if (strcmp(row->flag, flag) == 0)
            return row;
        text_guess_offer(&guess, row->flag);
    }
    problem_set(why, 400, "", "Unknown flag %s; try %s.", flag,
                guess.nearest ? guess.nearest : "--help");
    return NULL;
}

bool settings_parse(int argc, char **argv, settings *out, problem *why)
{
    *out = (settings){0};
    for (const setting *row = table; row->flag; row++)
        if (row->fallback && !row->set(out, row->fallback, why))
            return false;
    for (int k = 1; k < argc; k++) {
        if (strcmp(argv[k], "--help") == 0 || strcmp(argv[k], "-h") == 0) {
            out->help = true;
            return true;
        }
        const setting *row = find_setting(argv[k], why);
        if (!row)
            return false;
        const char *equals = strchr(argv[k], '=');
        if (!equals && (++k == argc || strncmp(argv[k], "--", 2) == 0))
            return problem_set(why, 400, "", "%s needs %s.", row->flag, row->placeholder);
        if (!row->set(out, equals ? equals + 1 : argv[k], why))
            return false;
    }
    return true;
}

void settings_print_help(FILE *out)
{
    fputs("usage: hybem serve [flags]\n\n", out);
    for (const setting *row = table; row->flag; row++)
        if (row->fallback)
            fprintf(out, "  %-10s %-9s  %s (default: %s)\n", row->flag, row->placeholder, row->help,
                    row->fallback);
}
