#include "http/intake.h"

#include <stdlib.h>
#include <string.h>

#include "http/routes.h"
#include "http/upload.h"

enum {
    LARGEST_REQUEST = 8 << 20,
    LARGEST_UPLOAD = 256 << 20,
    /* A client that is still sending cannot read a refusal, so this much excess is read first. */
    MOST_EXCESS = 64 << 20,
    IDLE_SECONDS = 60
};

static size_t body_limit(const exchange *ex)
{
    return ex->route && ex->route->takes_file ? LARGEST_UPLOAD : LARGEST_REQUEST;
}

static void check_size(exchange *ex, size_t size)
{
    if (!ex->refusal.status && size > body_limit(ex))
        problem_set(&ex->refusal, 413, "",
                    "The body is larger than the %zu MiB this route takes; %s.",
                    body_limit(ex) >> 20,
                    ex->route->takes_file ? "upload a coarser mesh"
                                          : "geometry files go to POST " API_PREFIX "/meshes");
}

/* A reply queued here closes the connection, so it is kept for bodies that should not be sent. */
static reply begin(exchange *ex, const char *method, const char *path)
{
    const char *length = exchange_header(ex, "Content-Length");
    const size_t announced = length ? strtoull(length, NULL, 10) : 0;
    if (route_find(ex, method, path, &ex->refusal))
        check_size(ex, announced);
    if (!ex->refusal.status && ex->route->takes_file)
        ex->upload = upload_create(ex->service, &ex->refusal);
    if (ex->refusal.status &&
        (exchange_header(ex, "Expect") || announced > body_limit(ex) + MOST_EXCESS))
        return reply_problem(ex, &ex->refusal);
    return MHD_YES;
}

static reply receive(exchange *ex, const char *bytes, size_t size)
{
    const size_t offset = ex->size;
    ex->size += size;
    check_size(ex, ex->size);
    if (ex->refusal.status)
        return ex->size <= body_limit(ex) + MOST_EXCESS ? MHD_YES : MHD_NO;
    if (ex->upload) {
        upload_append(ex->upload, bytes, size, &ex->refusal);
        return MHD_YES;
    }
    char *body = realloc(ex->body, ex->size);
    if (!body)
        return MHD_NO;
    memcpy(body + offset, bytes, size);
    ex->body = body;
    return MHD_YES;
}

static reply on_request(void *user, struct MHD_Connection *connection, const char *path,
                        const char *method, const char *version, const char *bytes, size_t *size,
                        void **state)
{
    (void)version;
    exchange *ex = *state;
    if (!ex) {
        *state = ex = calloc(1, sizeof *ex);
        if (!ex)
            return MHD_NO;
        ex->service = user;
        ex->connection = connection;
        return begin(ex, method, path);
    }
    if (*size > 0) {
        const size_t count = *size;
        *size = 0;
        return receive(ex, bytes, count);
    }
    return ex->refusal.status ? reply_problem(ex, &ex->refusal) : ex->route->handle(ex);
}

static void on_completed(void *user, struct MHD_Connection *connection, void **state,
                         enum MHD_RequestTerminationCode reason)
{
    (void)user;
    (void)connection;
    (void)reason;
    exchange *ex = *state;
    if (!ex)
        return;
    upload_destroy(ex->upload);
    free(ex->body);
    free(ex);
    *state = NULL;
}

struct MHD_Daemon *intake_start(service *self, int listener)
{
    return mhd.start_daemon(MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL, on_request,
                            self, MHD_OPTION_LISTEN_SOCKET, listener, MHD_OPTION_NOTIFY_COMPLETED,
                            on_completed, NULL, MHD_OPTION_CONNECTION_TIMEOUT,
                            (unsigned)IDLE_SECONDS, MHD_OPTION_SIGPIPE_HANDLED_BY_APP, 1,
                            MHD_OPTION_END);
}
