/* One HTTP request and its reply.
 *
 * One thread serves all clients, so a handler must never block, and do nothing whose cost the
 * request decides. It replies, or it waits (exchange_wait), or it hands the work to a clerk
 * (http/exchange/clerks.h) or to the queue's thread (http/exchange/queue_thread.h) and names its
 * next step. */
#ifndef SERVER_HTTP_EXCHANGE_EXCHANGE_H
#define SERVER_HTTP_EXCHANGE_EXCHANGE_H

#include <sys/queue.h>

#include "clerk/clerk.h"
#include "http/exchange/mhd.h"
#include "http/settings/settings.h"
#include "queue/queue.h"
#include "store/tokens.h"

#define API_PREFIX "/api/v1"

enum { MOST_SEGMENTS = 2, SEGMENT_SIZE = 128, ADDRESS_SIZE = 512 };
/* What an exchange can wait for: a computation, by its id, the end of any child process, or that
 * of any computation. */
enum { TOPIC_CHILDREN = -1, TOPIC_ANY_COMPUTATION = -2 };

typedef struct exchange exchange;
typedef enum MHD_Result (*exchange_step)(exchange *ex);
/* Runs on the queue's thread, with that thread's store. */
typedef bool (*exchange_change)(exchange *ex, store *db, queue *jobs, failure *why);

typedef struct {
    const settings *settings;
    store *db; /* for reading only */
    struct queue_thread *queue;
    TAILQ_HEAD(, clerk) clerks; /* at work or in the line, oldest first */
    struct repeats *repeats;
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
    int suspended;         /* exchanges that are with a clerk or the queue's thread */
    int replying;          /* exchanges whose reply is on its way */
    bool stopping;
    double closing_time; /* after which nothing more is handed on; INFINITY until the stop */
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
    struct unwrapper *unwrapper; /* takes it out of a form */
    bool gzipped;
    size_t size;
    FILE *body; /* NULL while it is empty, and once a clerk has read it */
    char body_hash[HASH_TEXT_SIZE];
    struct upload *upload;
    failure refusal; /* the reply once the body has been read, if its status is set */

    char job[JOB_ID_SIZE]; /* the job that this exchange made */
    double deadline;       /* 0 until the first wait */
    int64_t topic;
    LIST_ENTRY(exchange) link;

    exchange_step step; /* in place of the route's handler, once that has begun */
    FILE *text;         /* the reply's body, as a clerk wrote it */
    clerk_answer answer;
    exchange_change change;
    TAILQ_ENTRY(exchange) turn; /* with the queue's thread */

    /* A mesh on its way into the store. */
    json_t *report;
    const char *mesh_name;
    bool added;
};

/* NULL if the request has none. */
const char *exchange_header(const exchange *ex, const char *name);
/* path + rest as the client sees it: behind the X-Forwarded-Prefix, if that is a plain path. */
const char *exchange_address(const exchange *ex, char address[ADDRESS_SIZE], const char *path,
                             const char *rest);

/* Adds to ex->body. */
bool exchange_append(exchange *ex, const char *bytes, size_t size, failure *why);
void exchange_drop_body(exchange *ex);
/* Frees all but the upload. */
void exchange_destroy(exchange *ex);

/* Until exchange_resume, after which `then` is called, unless ex->refusal was set. Returns false
 * and sets that if the daemon is about to stop. */
bool exchange_suspend(exchange *ex, exchange_step then);
void exchange_resume(exchange *ex);

/* Suspends the exchange until the topic is woken, and returns true. Returns false instead once
 * `seconds` have passed since the first call, or the daemon is stopping. */
bool exchange_wait(exchange *ex, int64_t topic, double seconds);
void service_wake(service *self, int64_t topic);
/* Makes all that wait look again. */
void service_wake_all(service *self);
/* Resumes the exchanges whose time is up or whose client has left; when stopping, all. */
void service_wake_expired(service *self);
/* Seconds until the next deadline, at most `most`. */
double service_next_deadline(const service *self, double most);

#endif
