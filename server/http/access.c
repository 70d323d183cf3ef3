#include "http/access.h"

#include <arpa/inet.h>
#include <string.h>
#include <strings.h>

#include "http/exchange/route.h"

enum { HOST_SIZE = 256, LOOPBACK_NET = 127 };

/* NAME of NAME[:PORT], which may be followed by a comma or a space. */
static const char *host_name(const char *authority, char name[HOST_SIZE])
{
    const size_t length =
        authority[0] == '[' ? strcspn(authority, "]") + 1 : strcspn(authority, ":, ");
    snprintf(name, HOST_SIZE, "%.*s", (int)length, authority);
    return name;
}

/* Any port will do, since a tunnel has its own. */
static bool is_loopback(const char *authority)
{
    char name[HOST_SIZE];
    struct in_addr address;
    host_name(authority, name);
    return strcasecmp(name, "localhost") == 0 || strcmp(name, "[::1]") == 0 ||
           (inet_pton(AF_INET, name, &address) == 1 && ntohl(address.s_addr) >> 24 == LOOPBACK_NET);
}

static bool is_public(const exchange *ex, const char *authority)
{
    char name[HOST_SIZE];
    char listed[HOST_SIZE];
    host_name(authority, name);
    for (const char *at = ex->service->settings->public_hosts; at && *at; at += strcspn(at, ", ")) {
        at += strspn(at, ", ");
        if (*name && strcasecmp(name, host_name(at, listed)) == 0)
            return true;
    }
    return false;
}

/* Behind a local proxy Origin differs from Host, and only the browser can vouch for it. */
static bool is_own_site(const exchange *ex, const char *host)
{
    const char *site = exchange_header(ex, "Sec-Fetch-Site");
    const char *origin = exchange_header(ex, "Origin");
    const bool vouched = site && strcasecmp(site, "same-origin") == 0;
    if (site && !vouched && strcasecmp(site, "none") != 0)
        return false;
    if (!origin)
        return true;
    const char *slashes = strstr(origin, "://");
    const char *authority = slashes ? slashes + strlen("://") : "";
    return (host && strcasecmp(authority, host) == 0) || is_public(ex, authority) ||
           (vouched && is_loopback(authority));
}

static bool is_open(const exchange *ex)
{
    return ex->route && ex->route->open;
}

/* The check of Host stops DNS rebinding, and that of Origin stops cross-site requests. */
static bool admit_anonymous(exchange *ex, failure *why)
{
    const char *host = *ex->authority ? ex->authority : exchange_header(ex, "Host");
    if (host && !is_loopback(host) && !is_public(ex, host))
        return failure_set(why, 403, "",
                           "This service does not answer to the name %.200s; use localhost, or "
                           "start it with that name in --public-hosts.",
                           host);
    if (!is_open(ex) && !is_own_site(ex, host))
        return failure_set(why, 403, "",
                           "Other web sites may not use this service; open its own page. Behind a "
                           "proxy, start it with the proxy's name in --public-hosts.");
    ex->user = (actor){.name = "", .admin = true};
    return true;
}

static const char *bearer_token(const exchange *ex)
{
    static const char scheme[] = "Bearer ";
    const char *header = exchange_header(ex, "Authorization");
    if (!header || strncasecmp(header, scheme, strlen(scheme)) != 0)
        return "";
    header += strlen(scheme);
    return header + strspn(header, " ");
}

bool access_check(exchange *ex, failure *why)
{
    /* A header keeps the space or CR that came after a pasted token. */
    char token[2 * TOKEN_SIZE];
    const char *given = bearer_token(ex);
    snprintf(token, sizeof token, "%.*s", (int)strcspn(given, " \t\r"), given);
    if (!store_token_find(ex->service->db, token, &ex->token, why))
        return false;
    if (!ex->token.any_made && ex->service->settings->loopback)
        return admit_anonymous(ex, why);
    ex->user = (actor){.name = ex->token.name, .admin = ex->token.admin};
    return *ex->user.name || is_open(ex) ||
           failure_set(why, 401, "", "%s Whoever runs it makes one with `hybem token add NAME`.",
                       *token ? "The service does not know this token, or it was revoked."
                              : "The service needs a token, sent as Authorization: Bearer TOKEN.");
}

bool access_check_listening(const service *self, failure *why)
{
    token_lookup found;
    return self->settings->loopback ||
           (store_token_find(self->db, "", &found, why) &&
            (found.any_valid ||
             failure_set(why, 500, "",
                         "Listening beyond loopback needs a token; first run: hybem token add NAME "
                         "--admin --data %s",
                         self->settings->data)));
}
