#include "http/exchange/queue_thread.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/stopwatch.h"
#include "store/database/trash.h"

enum { MOST_ENDINGS = 64, RETRY_MILLISECONDS = 1000, IDLE_MILLISECONDS = 10000 };
/* A round that takes longer than this is waiting for something. */
static const double longest_round = 5; /* seconds */

TAILQ_HEAD(exchanges, exchange);

/* The computations whose jobs have ended. A count past MOST_ENDINGS stands for any. */
typedef struct {
    int64_t computations[MOST_ENDINGS];
    size_t count;
} endings;

struct queue_thread {
    pthread_t thread;
    int wake, event; /* eventfds, to this thread and from it */
    /* Only this thread uses these. */
    store *db;
    queue *jobs;
    endings recent;
    /* The lock guards the rest. */
    pthread_mutex_t lock;
    struct exchanges asked, answered;
    endings ended;
    queue_state state;
    double busy_since; /* 0 between rounds */
    bool leaving;
};

static atomic_bool frozen;

static void add_ending(endings *list, int64_t computation)
{
    if (list->count < MOST_ENDINGS)
        list->computations[list->count] = computation;
    list->count++;
}

static void on_change(void *self, int64_t computation)
{
    add_ending(&((queue_thread *)self)->recent, computation);
}

static void publish(queue_thread *self, struct exchanges *answered)
{
    const queue_state state = queue_describe(self->jobs);
    const bool news = self->recent.count > 0 || !TAILQ_EMPTY(answered);
    pthread_mutex_lock(&self->lock);
    for (size_t k = 0; k < self->recent.count; k++)
        add_ending(&self->ended, self->recent.computations[k % MOST_ENDINGS]);
    TAILQ_CONCAT(&self->answered, answered, turn);
    self->state = state;
    self->busy_since = 0;
    pthread_mutex_unlock(&self->lock);
    self->recent.count = 0;
    if (news)
        eventfd_write(self->event, 1);
}

/* Returns the milliseconds until the next one, or -1 if the thread is to end. */
static int run_round(queue_thread *self)
{
    struct exchanges batch = TAILQ_HEAD_INITIALIZER(batch);
    pthread_mutex_lock(&self->lock);
    TAILQ_CONCAT(&batch, &self->asked, turn);
    self->busy_since = stopwatch_seconds();
    const bool leaving = self->leaving;
    pthread_mutex_unlock(&self->lock);
    if (leaving)
        return -1;
    for (exchange *ex = TAILQ_FIRST(&batch); ex; ex = TAILQ_NEXT(ex, turn)) {
        failure why;
        if (ex->change && !ex->change(ex, self->db, self->jobs, &why))
            ex->refusal = why;
    }
    /* Workers that got the same SIGTERM as the daemon are not collected as failures. */
    if (!frozen)
        queue_advance(self->jobs);
    queue_prune(self->jobs);
    const bool untidy = store_tidy(self->db);
    publish(self, &batch);
    return untidy ? 0 : queue_describe(self->jobs).stalled ? RETRY_MILLISECONDS : IDLE_MILLISECONDS;
}

static void *run(void *user)
{
    queue_thread *self = user;
    for (int pause; (pause = run_round(self)) >= 0;) {
        eventfd_t count = 0;
        poll(&(struct pollfd){.fd = self->wake, .events = POLLIN}, 1, pause);
        eventfd_read(self->wake, &count);
    }
    /* The queue is destroyed on this thread, since the kernel ends the workers when the thread that
     * started them ends. */
    queue_destroy(self->jobs);
    return NULL;
}

/* Signals go to the other thread, so that none interrupts a write. */
static int start_thread(queue_thread *self)
{
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    const int error = pthread_create(&self->thread, NULL, run, self);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return error;
}

queue_thread *queue_thread_create(store *db, const queue_options *options, int event)
{
    queue_thread *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    *self = (queue_thread){.wake = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK),
                           .event = event,
                           .db = db,
                           .lock = PTHREAD_MUTEX_INITIALIZER};
    TAILQ_INIT(&self->asked);
    TAILQ_INIT(&self->answered);
    queue_options own = *options;
    own.changed = on_change;
    own.user = self;
    if (self->wake >= 0 && (self->jobs = queue_create(db, &own))) {
        /* One round before any client is served, so that interrupted jobs already show as running
         * again. */
        run_round(self);
        if ((errno = start_thread(self)) == 0)
            return self;
    }
    const int reason = errno;
    queue_destroy(self->jobs);
    if (self->wake >= 0)
        close(self->wake);
    free(self);
    errno = reason;
    return NULL;
}

void queue_thread_destroy(queue_thread *self)
{
    if (!self)
        return;
    pthread_mutex_lock(&self->lock);
    self->leaving = true;
    pthread_mutex_unlock(&self->lock);
    queue_thread_poke(self);
    pthread_join(self->thread, NULL);
    close(self->wake);
    free(self);
}

void queue_thread_poke(queue_thread *self)
{
    eventfd_write(self->wake, 1);
}

void queue_thread_freeze(void)
{
    frozen = true;
}

reply queue_thread_ask(exchange *ex, exchange_change change, exchange_step then)
{
    queue_thread *self = ex->service->queue;
    if (!exchange_suspend(ex, then))
        return reply_failure(ex, &ex->refusal);
    ex->change = change;
    pthread_mutex_lock(&self->lock);
    TAILQ_INSERT_TAIL(&self->asked, ex, turn);
    pthread_mutex_unlock(&self->lock);
    queue_thread_poke(self);
    return MHD_YES;
}

void queue_thread_collect(service *owner)
{
    queue_thread *self = owner->queue;
    struct exchanges answered = TAILQ_HEAD_INITIALIZER(answered);
    pthread_mutex_lock(&self->lock);
    TAILQ_CONCAT(&answered, &self->answered, turn);
    const endings ended = self->ended;
    self->ended.count = 0;
    pthread_mutex_unlock(&self->lock);
    for (exchange *ex = TAILQ_FIRST(&answered); ex; ex = TAILQ_NEXT(ex, turn))
        exchange_resume(ex);
    if (ended.count > MOST_ENDINGS) {
        service_wake_all(owner);
    } else if (ended.count > 0) {
        for (size_t k = 0; k < ended.count; k++)
            service_wake(owner, ended.computations[k]);
        service_wake(owner, TOPIC_ANY_COMPUTATION);
    }
}

queue_state queue_thread_state(queue_thread *self)
{
    pthread_mutex_lock(&self->lock);
    queue_state state = self->state;
    const double busy = self->busy_since > 0 ? stopwatch_seconds() - self->busy_since : 0;
    pthread_mutex_unlock(&self->lock);
    if (!state.stalled && (state.stalled = busy > longest_round))
        failure_set(&state.reason, 503, "",
                    "The queue has waited %.0f s for the disk, or for another program that holds "
                    "the database.",
                    busy);
    return state;
}
