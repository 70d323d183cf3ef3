/* The daemon is one thread around one poll: for sockets, for signals and for deadlines. It shares
 * nothing, so it needs no locks, and whatever may take long runs in a child process. */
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

#include "cli/cli.h"
#include "http/access.h"
#include "http/intake.h"
#include "http/metrics.h"
#include "http/page.h"
#include "http/peers.h"
#include "http/routes.h"
#include "http/settings.h"
#include "hybem/context.h"
#include "queue/machine.h"

enum { RETRY_SECONDS = 1, LONGEST_SLEEP = 60 };

/* A handler, not a signalfd: OpenBLAS starts threads that block no signal before main runs. */
static int signal_event = -1;
static volatile sig_atomic_t stop_requested;

static void on_signal(int number)
{
    const int saved = errno;
    if (number != SIGCHLD)
        stop_requested = 1;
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

static struct MHD_Daemon *start_http(service *self, socket_address address, problem *why)
{
    const int listener = listen_at(&address);
    const char *reason = strerror(errno);
    struct MHD_Daemon *http = listener < 0 ? NULL : intake_start(self, listener);
    char name[64];
    name_address(&address, name, sizeof name);
    if (!http) {
        problem_set(why, 500, "", "Cannot listen on %s (%s); choose another port with --listen.",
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
    double seconds =
        service_patience(self, queue_stalled(self->jobs) ? RETRY_SECONDS : LONGEST_SLEEP);
    if (self->connections > 0)
        seconds = fmin(seconds, 1); /* for peers_expire */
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
        {.fd = self->hangups, .events = POLLIN},
    };
    queue_advance(self->jobs);
    while (!self->stopping) {
        queue_prune(self->jobs);
        const bool untidy = store_tidy(self->db);
        poll(watched, sizeof watched / sizeof *watched,
             untidy ? 0 : sleep_milliseconds(self, http));
        eventfd_t count = 0;
        const bool signalled = eventfd_read(signal_event, &count) == 0;
        /* Workers that got the same SIGTERM are not collected as failures. */
        self->stopping = stop_requested;
        if (!self->stopping && (signalled || queue_stalled(self->jobs))) {
            queue_advance(self->jobs);
            service_wake(self, TOPIC_CHILDREN);
        }
        service_wake_expired(self);
        self->woken = false;
        mhd.run(http);
        peers_expire(self);
    }
    /* Lets out the replies to those who were waiting. */
    mhd.run(http);
}

static void on_change(void *self, int64_t computation)
{
    service_wake(self, computation);
    service_wake(self, TOPIC_ANY_COMPUTATION);
}

static bool open_slurm(service *self, const slurm_settings *slurm, problem *why)
{
    char spool[PATH_MAX];
    self->capacity.workers = slurm->jobs * SLURM_GROUP;
    return slurm_open(slurm, store_path(self->db, spool, "work/slurm"), why);
}

static bool open_service(service *self, const settings *flags, problem *why)
{
    const char *missing = mhd_load();
    if (missing)
        return problem_set(why, 500, "", "Cannot load libmicrohttpd (%s); install it.", missing);
    const int cores = machine_cores();
    const double memory = flags->memory > 0 ? flags->memory : machine_memory();
    const bool local = flags->executor == &local_executor;
    const double job_memory = flags->job_memory > 0 ? flags->job_memory : memory;
    hybem_set_threads(1);
    /* Or else each request would shrink the heap, and the next fault it in again. */
    mallopt(M_TRIM_THRESHOLD, 8 << 20);
    self->capacity =
        (queue_options){.executor = flags->executor,
                        .workers = flags->workers ? flags->workers : cores,
                        .cores = cores,
                        .memory = memory,
                        .job_memory = local ? fmin(job_memory, memory) : job_memory,
                        .job_time = flags->job_time,
                        .keep_time = flags->keep_time,
                        .limits = {flags->max_queued, flags->max_disk, flags->rule_cache},
                        .changed = on_change,
                        .user = self};
    if (!(self->openapi = openapi_create()))
        return problem_set(why, 500, "", "The built-in schemas are broken; build hybem again.");
    if (!(self->db = store_open(flags->data, why)))
        return false;
    if (!access_check_listening(self, why))
        return false;
    if (!local && !open_slurm(self, &flags->slurm, why))
        return false;
    return ((self->metrics = metrics_create()) && (self->page = page_create(flags->web)) &&
            (self->jobs = queue_create(self->db, &self->capacity)) &&
            (self->hangups = epoll_create1(EPOLL_CLOEXEC)) >= 0 && catch_signals()) ||
           problem_set(why, 500, "", "Cannot start: %s.", strerror(errno));
}

static bool serve(const settings *flags, problem *why)
{
    service self = {.settings = flags, .hangups = -1};
    struct MHD_Daemon *http =
        open_service(&self, flags, why) ? start_http(&self, flags->listen, why) : NULL;
    const bool started = http != NULL;
    if (started) {
        run(&self, http);
        mhd.stop_daemon(http);
    }
    queue_destroy(self.jobs);
    slurm_close();
    store_close(self.db);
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
    problem why;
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
