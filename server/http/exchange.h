/* One HTTP request and its reply.
 *
 * The daemon has one thread, so a handler must never block. It replies, or it calls exchange_wait
 * and is called again later with the same exchange. */
#ifndef SERVER_HTTP_EXCHANGE_H
#define SERVER_HTTP_EXCHANGE_H

#include <sys/queue.h>

#include "http/mhd.h"
#include "http/settings.h"
#include "queue/queue.h"
#include "store/tokens.h"

#define API_PREFIX "/api/v1"

enum { MOST_SEGMENTS = 2, SEGMENT_SIZE = 128, ADDRESS_SIZE = 512 };
/* What an exchange can wait for: a computation, by its id, the end of any child process, or that
 * of any computation. */
enum { TOPIC_CHILDREN = -1, TOPIC_ANY_COMPUTATION = -2 };

typedef struct exchange exchange;

typedef struct {
    const settings *settings;
    store *db;
    queue *jobs;
    queue_options capacity;
    json_t *openapi;
    struct page_files *page;
    struct metrics *metrics;
    LIST_HEAD(, peer) peers;
    int connections;
    double next_sweep; /* of the peers */
    int open_uploads;
    unsigned long uploads; /* so far */
    int checks;            /* uploads being parsed or drawn */
    int hangups;           /* an epoll set of the sockets that wait for a job */
    bool woken;            /* an exchange was resumed since libmicrohttpd last ran */
    bool stopping;
    LIST_HEAD(, exchange) waiting;
} service;

struct exchange {
    service *service;
    struct MHD_Connection *connection;
    const struct route *route;
    char segments[MOST_SEGMENTS][SEGMENT_SIZE]; /* what the route's stars matched */
    char allowed[64];                           /* the methods that the path takes */
    char authority[256]; /* of an absolute target, which counts as the Host */
    token_lookup token;
    actor user;

    /* For the log. */
    char from[64], method[24], path[ADDRESS_SIZE];
    size_t received; /* the body's bytes as they were sent */
    double began;
    int status; /* of the reply, or 0 */

    /* The body goes to `upload` where the route takes a file, else to `body`. */
    struct unwrapper *unwrapper; /* takes it out of a form or gzip */
    size_t size;
    char *body;
    struct upload *upload;
    problem refusal; /* the reply once the body has been read, if its status is set */

    char job[JOB_ID_SIZE]; /* the job that this exchange made */
    double deadline;       /* 0 until the first wait */
    int64_t topic;
    LIST_ENTRY(exchange) link;
};

/* NULL if the request has none. */
const char *exchange_header(const exchange *ex, const char *name);
/* path + rest as the client sees it: behind the X-Forwarded-Prefix, if that is a plain path. */
const char *exchange_address(const exchange *ex, char address[ADDRESS_SIZE], const char *path,
                             const char *rest);

/* Suspends the exchange until the topic is woken, and returns true. Returns false instead once
 * `seconds` have passed since the first call, or the daemon is stopping. */
bool exchange_wait(exchange *ex, int64_t topic, double seconds);
void service_wake(service *self, int64_t topic);
/* Resumes the exchanges whose time is up or whose client has left; when stopping, all. */
void service_wake_expired(service *self);
/* Seconds until the next deadline, at most `most`. */
double service_patience(const service *self, double most);

#endif
