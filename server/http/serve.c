/* The thread that serves the clients is one poll: for sockets, for signals and for deadlines. It
 * only reads the store, and only a little at a time. Whatever may take long runs in a child process
 * or on the queue's thread. */
#include "http/serve.h"

#include <arpa/inet.h>
#include <errno.h>
#include <malloc.h>
#include <math.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/command.h"
#include "base/stopwatch.h"
#include "http/access.h"
#include "http/exchange/clerks.h"
#include "http/exchange/peers.h"
#include "http/exchange/queue_thread.h"
#include "http/exchange/repeats.h"
#include "http/intake.h"
#include "http/routes/handlers.h"
#include "http/routes/metrics.h"
#include "http/routes/page.h"
#include "http/settings/settings.h"
#include "hybem/context.h"
#include "queue/machine.h"
#include "store/database/paths.h"
#include "store/upkeep/open.h"

/* At a stop, the requests in hand get CLOSING_SECONDS to be answered. */
enum { LONGEST_SLEEP = 60, CLOSING_SECONDS = 3 };

/* A handler, not a signalfd: OpenBLAS starts threads that block no signal before main runs. */
static int signal_event = -1;
static volatile sig_atomic_t stop_requested;
/* Written by the queue's thread. */
static int queue_event = -1;

static void on_signal(int number)
{
    const int saved = errno;
    if (number != SIGCHLD) {
        stop_requested = 1;
        queue_thread_freeze();
    }
    eventfd_write(signal_event, 1);
    errno = saved;
}

static bool catch_signals(void)
{
    const struct sigaction action = {.sa_handler = on_signal,
                                     .sa_flags = SA_RESTART | SA_NOCLDSTOP};
    signal_event = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    return signal_event >= 0 && signal(SIGPIPE, SIG_IGN) != SIG_ERR &&
           sigaction(SIGCHLD, &action, NULL) == 0 && sigaction(SIGTERM, &action, NULL) == 0 &&
           sigaction(SIGINT, &action, NULL) == 0;
}

static void name_address(const socket_address *address, char *text, size_t size)
{
    char host[INET6_ADDRSTRLEN];
    if (address->any.sa_family == AF_INET6)
        snprintf(text, size, "[%s]:%d",
                 inet_ntop(AF_INET6, &address->v6.sin6_addr, host, sizeof host),
                 ntohs(address->v6.sin6_port));
    else
        snprintf(text, size, "%s:%d", inet_ntop(AF_INET, &address->v4.sin_addr, host, sizeof host),
                 ntohs(address->v4.sin_port));
}

/* Fills in the port that was picked. Returns -1 and sets errno on failure. */
static int listen_at(socket_address *address)
{
    const int on = 1;
    socklen_t size = sizeof *address;
    const int listener =
        socket(address->any.sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (listener < 0)
        return -1;
    if (setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) == 0 &&
        setsockopt(listener, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on) == 0 &&
        bind(listener, &address->any, size) == 0 && listen(listener, SOMAXCONN) == 0 &&
        getsockname(listener, &address->any, &size) == 0)
        return listener;
    close(listener);
    return -1;
}

static struct MHD_Daemon *start_http(service *self, socket_address address, failure *why)
{
    const int listener = listen_at(&address);
    const char *reason = strerror(errno);
    struct MHD_Daemon *http = listener < 0 ? NULL : intake_start(self, listener);
    char name[64];
    name_address(&address, name, sizeof name);
    if (!http) {
        failure_set(why, 500, "", "Cannot listen on %s (%s); choose another port with --listen.",
                    name, listener < 0 ? reason : "libmicrohttpd did not start");
        return NULL;
    }
    printf("listening on http://%s\n", name);
    fflush(stdout);
    return http;
}

static int sleep_milliseconds(const service *self, struct MHD_Daemon *http)
{
    if (self->woken)
        return 0;
    double seconds = service_next_deadline(self, LONGEST_SLEEP);
    if (self->connections > 0)
        seconds = fmin(seconds, 1); /* for the deadlines of peers and clerks */
    MHD_UNSIGNED_LONG_LONG milliseconds = 0;
    if (mhd.get_timeout(http, &milliseconds) == MHD_YES)
        seconds = fmin(seconds, 1e-3 * milliseconds);
    return (int)ceil(1e3 * seconds);
}

static void run(service *self, struct MHD_Daemon *http)
{
    struct pollfd watched[] = {
        {.fd = mhd.get_daemon_info(http, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd, .events = POLLIN},
        {.fd = signal_event, .events = POLLIN},
        {.fd = queue_event, .events = POLLIN},
        {.fd = self->hangups, .events = POLLIN},
    };
    while (!self->stopping || self->suspended > 0 ||
           (self->woken && stopwatch_seconds() < self->closing_time)) {
        poll(watched, sizeof watched / sizeof *watched, sleep_milliseconds(self, http));
        eventfd_t count = 0;
        const bool signalled = eventfd_read(signal_event, &count) == 0;
        if (stop_requested && !self->stopping) {
            self->stopping = true;
            self->closing_time = stopwatch_seconds() + CLOSING_SECONDS;
        }
        if (signalled && !self->stopping) {
            queue_thread_poke(self->queue);
            service_wake(self, TOPIC_CHILDREN);
        }
        if (eventfd_read(queue_event, &count) == 0)
            queue_thread_collect(self);
        service_wake_expired(self);
        self->woken = false;
        mhd.run(http);
        clerks_advance(self);
        peers_expire(self);
    }
    /* Lets out the last replies, and takes on nothing new. */
    self->closing_time = 0;
    const double end = stopwatch_seconds() + CLOSING_SECONDS;
    do
        mhd.run(http);
    while (self->replying > 0 && stopwatch_seconds() < end && poll(watched, 1, 1) >= 0);
}

static bool open_slurm(service *self, const slurm_settings *slurm, failure *why)
{
    char spool[PATH_MAX];
    self->capacity.workers = slurm->jobs * SLURM_GROUP;
    return slurm_open(slurm, store_path(self->db, spool, "work/slurm"), why);
}

/* `writer` is the store of the queue's thread. */
static bool open_service(service *self, const settings *flags, store **writer, failure *why)
{
    const char *missing = mhd_load();
    if (missing)
        return failure_set(why, 500, "",
                           "Cannot load libmicrohttpd (%s); install version " LEAST_MICROHTTPD
                           " or later.",
                           missing);
    const int cores = machine_cores();
    const double memory = flags->memory > 0 ? flags->memory : machine_memory();
    const bool local = flags->executor == &local_executor;
    const double job_memory = flags->job_memory > 0 ? flags->job_memory : memory;
    hybem_set_threads(1);
    /* Keeps freed memory in the heap. Otherwise each request would shrink it, and the next would
     * pay the page faults. */
    mallopt(M_TRIM_THRESHOLD, 8 << 20);
    self->capacity =
        (queue_options){.executor = flags->executor,
                        .workers = flags->workers ? flags->workers : cores,
                        .cores = cores,
                        .memory = memory,
                        .job_time = flags->job_time,
                        .keep_time = flags->keep_time,
                        .limits = {flags->max_queued, flags->max_disk, flags->rule_cache,
                                   local ? fmin(job_memory, memory) : job_memory}};
    if (!(self->openapi = openapi_create()))
        return failure_set(why, 500, "", "The built-in schemas are broken; build hybem again.");
    if (!(*writer = store_open(flags->data, why)) || !(self->db = store_connect(flags->data, why)))
        return false;
    if (!access_check_listening(self, why))
        return false;
    if (!local && !open_slurm(self, &flags->slurm, why))
        return false;
    return ((self->metrics = metrics_create()) && (self->page = page_create(flags->web)) &&
            (self->repeats = repeats_create()) &&
            (self->hangups = epoll_create1(EPOLL_CLOEXEC)) >= 0 && catch_signals() &&
            (queue_event = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) >= 0 &&
            (self->queue = queue_thread_create(*writer, &self->capacity, queue_event))) ||
           failure_set(why, 500, "", "Cannot start: %s.", strerror(errno));
}

static bool serve(const settings *flags, failure *why)
{
    service self = {.settings = flags, .hangups = -1, .closing_time = INFINITY};
    TAILQ_INIT(&self.clerks);
    store *writer = NULL;
    struct MHD_Daemon *http =
        open_service(&self, flags, &writer, why) ? start_http(&self, flags->listen, why) : NULL;
    const bool started = http != NULL;
    if (started) {
        run(&self, http);
        mhd.stop_daemon(http);
    }
    queue_thread_destroy(self.queue);
    slurm_close();
    store_close(self.db);
    store_close(writer);
    free(self.repeats);
    json_decref(self.openapi);
    page_destroy(self.page);
    free(self.metrics);
    if (self.hangups >= 0)
        close(self.hangups);
    return started;
}

int serve_main(int argc, char **argv)
{
    settings flags;
    failure why;
    const bool understood = settings_parse(argc, argv, &flags, &why);
    if (understood && flags.help)
        settings_print_help(stdout);
    const bool ok = understood && (flags.help || serve(&flags, &why));
    settings_free(&flags);
    if (ok)
        return EXIT_DONE;
    fprintf(stderr, "hybem serve: %s\n", why.detail);
    return understood ? EXIT_FAILED : EXIT_REFUSED;
}
