#include "http/routes/table.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "http/exchange/query.h"
#include "http/routes/handlers.h"
#include "http/routes/metrics.h"
#include "http/routes/page.h"

#define ROUTE(verb, address, handler, ...)                                                         \
    {                                                                                              \
        .method = (verb), .path = API_PREFIX address, .handle = (handler),                         \
        .parameters = {__VA_ARGS__},                                                               \
    }

static const route routes[] = {
    {.method = "GET", .path = API_PREFIX "/health", .handle = get_health, .open = true},
    {.method = "GET", .path = "/metrics", .handle = get_metrics},
    ROUTE("GET", "/openapi.json", get_openapi, NULL),
    {.method = "POST",
     .path = API_PREFIX "/meshes",
     .handle = post_mesh,
     .parameters = {"name"},
     .takes_file = true},
    ROUTE("GET", "/meshes", list_meshes, "limit", "before"),
    ROUTE("GET", "/meshes/*", get_mesh, NULL),
    ROUTE("DELETE", "/meshes/*", delete_mesh, NULL),
    ROUTE("POST", "/jobs", post_job, "wait"),
    ROUTE("POST", "/jobs/check", check_job, NULL),
    ROUTE("POST", "/preview", post_preview, NULL),
    ROUTE("GET", "/jobs", list_jobs, "q", "state", "kind", "label", "parent", "view", "limit",
          "before"),
    ROUTE("GET", "/jobs/*", get_job, "wait"),
    ROUTE("PATCH", "/jobs/*", patch_job, NULL),
    ROUTE("DELETE", "/jobs/*", delete_job, NULL),
    ROUTE("POST", "/jobs/*/cancel", cancel_job, NULL),
    ROUTE("GET", "/jobs/*/files/*", get_job_file, NULL),
    ROUTE("GET", "/rules/gauss", get_gauss, "n"),
    ROUTE("GET", "/rules/modified-gauss", get_modified_gauss, "n", "p", "q"),
    ROUTE("GET", "/rules/duffy", get_duffy, "n", "xi", "eta"),
    ROUTE("GET", "/rules/adjusted", get_adjusted, "type", "xi", "eta", "p", "q"),
    {0},
};

static const route page_route = {.method = "GET", .path = "/", .handle = get_page, .open = true};

static bool match(const char *pattern, const char *path, exchange *ex)
{
    for (int stars = 0; *pattern; pattern++) {
        if (*pattern != '*') {
            if (*pattern != *path++)
                return false;
            continue;
        }
        const size_t length = strcspn(path, "/");
        if (length == 0 || length >= SEGMENT_SIZE)
            return false;
        snprintf(ex->segments[stars++], SEGMENT_SIZE, "%.*s", (int)length, path);
        path += length;
    }
    return !*path;
}

static bool match_page(const char *path, exchange *ex)
{
    const char *name = strcmp(path, "/") == 0 ? "/index.html" : path;
    return snprintf(ex->segments[0], SEGMENT_SIZE, "%s", name) < SEGMENT_SIZE && name[0] == '/' &&
           page_has(ex->service->page, name);
}

/* For a route whose path matches. */
static bool take(exchange *ex, const route *candidate, const char *method)
{
    const bool reads = strcmp(candidate->method, "GET") == 0;
    text_append(ex->allowed, sizeof ex->allowed, "%s%s%s", ex->allowed[0] ? ", " : "",
                candidate->method, reads ? ", HEAD" : "");
    if (strcmp(method, candidate->method) == 0 || (reads && strcmp(method, "HEAD") == 0))
        ex->route = candidate;
    return ex->route != NULL;
}

bool route_find(exchange *ex, const char *method, const char *path, failure *why)
{
    /* The first pattern that matches owns the path, so "check" is never a job's id. */
    const route *first = routes;
    while (first->method && !match(first->path, path, ex))
        first++;
    for (const route *candidate = first; candidate->method; candidate++)
        if (strcmp(candidate->path, first->path) == 0 && take(ex, candidate, method))
            return query_check(ex, why);
    /* The page's scripts read its query, so it is not checked here. */
    if (match_page(path, ex) && take(ex, &page_route, method))
        return true;
    if (ex->allowed[0])
        return failure_set(why, 405, "", "%.200s does not take %.20s; use one of %s.", path, method,
                           ex->allowed);
    return failure_set(why, 404, "",
                       "There is nothing at %.200s; " API_PREFIX "/openapi.json lists the routes.",
                       path);
}
