#include "http/intake.h"

#include <math.h>
#include <netdb.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/resource.h>

#include "base/log.h"
#include "base/stopwatch.h"
#include "http/access.h"
#include "http/exchange/peers.h"
#include "http/exchange/route.h"
#include "http/exchange/unwrap.h"
#include "http/exchange/upload.h"
#include "http/routes/metrics.h"
#include "http/routes/table.h"

/* A client that is still sending cannot read a refusal, so this much excess is read first. */
enum { MOST_EXCESS = 64 << 20 };
/* Descriptors for the database, the page, the workers and the clerks. */
enum { SPARE_FILES = 160 };

static size_t body_limit(const exchange *ex)
{
    const settings *limits = ex->service->settings;
    return (size_t)(ex->route && ex->route->takes_file ? limits->max_upload : limits->max_request);
}

static void check_size(exchange *ex, size_t size)
{
    if (!ex->refusal.status && size > body_limit(ex))
        failure_set(&ex->refusal, 413, "",
                    "The body is larger than the %.4g MiB this route takes; %s.",
                    (double)body_limit(ex) / (1 << 20),
                    ex->route->takes_file ? "upload a coarser mesh"
                                          : "geometry files go to POST " API_PREFIX "/meshes");
}

/* Without the query, where a careless client may have put its token. */
static void summarise(exchange *ex, const char *method, const char *path)
{
    ex->from[0] = '-';
    getnameinfo(
        mhd.get_connection_info(ex->connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr,
        sizeof(socket_address), ex->from, sizeof ex->from, NULL, 0, NI_NUMERICHOST);
    snprintf(ex->method, sizeof ex->method, "%s", method);
    snprintf(ex->path, sizeof ex->path, "%s", path);
    ex->began = stopwatch_seconds();
}

/* A client may send "http://host/path", as to a proxy (RFC 9112, section 3.2.2). */
static const char *path_of(exchange *ex, const char *target)
{
    if (strncasecmp(target, "http://", 7) != 0 && strncasecmp(target, "https://", 8) != 0)
        return target;
    const char *authority = strchr(target, '/') + 2, *path = strchrnul(authority, '/');
    const size_t length = (size_t)(path - authority);
    if (length == 0 || length >= sizeof ex->authority || memchr(authority, '@', length))
        failure_set(&ex->refusal, 400, "",
                    "The address needs a host, without a user name; or send its path alone.");
    else
        memcpy(ex->authority, authority, length);
    return *path ? path : "/";
}

/* A reply that is queued here, before the body, closes the connection. So a refusal is sent from
 * here only if the client waits for 100 Continue, or announces far too much. */
static reply begin(exchange *ex, const char *method, const char *path)
{
    const char *length = exchange_header(ex, "Content-Length");
    const size_t announced = length ? strtoull(length, NULL, 10) : 0;
    summarise(ex, method, path);
    peer_expect(ex);
    /* A refusal of access replaces whatever else is wrong. */
    const bool found = !ex->refusal.status && route_find(ex, method, path, &ex->refusal);
    if (access_check(ex, &ex->refusal) && found)
        check_size(ex, announced);
    if (!ex->refusal.status)
        unwrap_check_coding(ex);
    if (!ex->refusal.status && ex->route->takes_file)
        ex->upload = upload_create(ex->service, &ex->refusal);
    if (ex->refusal.status &&
        (exchange_header(ex, "Expect") || announced > body_limit(ex) + MOST_EXCESS))
        return reply_failure(ex, &ex->refusal);
    return MHD_YES;
}

static void keep(exchange *ex, const char *bytes, size_t size)
{
    if (ex->upload)
        upload_append(ex->upload, bytes, size, &ex->refusal);
    else
        exchange_append(ex, bytes, size, &ex->refusal);
    ex->size += size;
}

static reply receive(exchange *ex, const char *bytes, size_t size)
{
    ex->received += size;
    peer_credit(ex, size);
    check_size(ex, ex->received);
    if (!ex->refusal.status)
        unwrap_feed(ex, bytes, size, keep);
    return !ex->refusal.status || ex->received <= body_limit(ex) + MOST_EXCESS ? MHD_YES : MHD_NO;
}

/* Sees the address before it is decoded. After that, %00 would end the path and %2F would split a
 * segment, so that DELETE /jobs/ID%00x would reach the job ID. */
static void *on_address(void *user, const char *address, struct MHD_Connection *connection)
{
    exchange *ex = calloc(1, sizeof *ex);
    if (!ex)
        return NULL;
    ex->service = user;
    ex->connection = connection;
    for (const char *at = address; *at && *at != '?'; at++)
        if (strncmp(at, "%00", 3) == 0 || strncasecmp(at, "%2F", 3) == 0)
            failure_set(&ex->refusal, 404, "",
                        "No name here holds %.3s; look at how the path was put together.", at);
    return ex;
}

static reply on_request(void *user, struct MHD_Connection *connection, const char *path,
                        const char *method, const char *version, const char *bytes, size_t *size,
                        void **state)
{
    (void)user;
    (void)connection;
    (void)version;
    exchange *ex = *state;
    if (!ex)
        return MHD_NO;
    if (ex->began == 0)
        return begin(ex, method, path_of(ex, path));
    if (*size > 0) {
        const size_t count = *size;
        *size = 0;
        return receive(ex, bytes, count);
    }
    peer_rest(ex);
    unwrap_finish(ex);
    if (ex->refusal.status)
        return reply_failure(ex, &ex->refusal);
    return ex->step ? ex->step(ex) : ex->route->handle(ex);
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
    if (ex->began != 0) /* else its headers never came */
        metrics_record(ex);
    peer_expect(ex);
    unwrap_destroy(ex->unwrapper);
    upload_destroy(ex->upload);
    exchange_destroy(ex);
    *state = NULL;
}

/* A connection may hold a file beside its socket. The limit leaves enough descriptors for the
 * store. */
static unsigned connection_limit(int wanted)
{
    struct rlimit files = {0};
    const rlim_t needed = 2 * (rlim_t)wanted + SPARE_FILES;
    if (getrlimit(RLIMIT_NOFILE, &files) != 0 || files.rlim_cur >= needed)
        return wanted;
    files.rlim_cur = files.rlim_max < needed ? files.rlim_max : needed;
    setrlimit(RLIMIT_NOFILE, &files);
    const int possible = (int)fmax(1, ((double)files.rlim_cur - SPARE_FILES) / 2);
    if (possible < wanted)
        log_line("limit connections=%d: raise ulimit -n for more", possible);
    return possible;
}

struct MHD_Daemon *intake_start(service *self, int listener)
{
    const settings *limits = self->settings;
    return mhd.start_daemon(
        MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL, on_request, self,
        MHD_OPTION_URI_LOG_CALLBACK, on_address, self, MHD_OPTION_LISTEN_SOCKET, listener,
        MHD_OPTION_NOTIFY_COMPLETED, on_completed, NULL, MHD_OPTION_NOTIFY_CONNECTION, peers_notify,
        self, MHD_OPTION_CONNECTION_LIMIT, connection_limit(limits->max_connections),
        MHD_OPTION_PER_IP_CONNECTION_LIMIT, (unsigned)limits->max_peer_connections,
        MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)ceil(limits->send_time),
        MHD_OPTION_SIGPIPE_HANDLED_BY_APP, 1, MHD_OPTION_END);
}
