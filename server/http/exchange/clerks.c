#include "http/exchange/clerks.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/stopwatch.h"
#include "http/exchange/scratch.h"
#include "queue/child.h"
#include "store/database/paths.h"

/* A clerk whose body is larger than this takes much memory, so only one such runs for each core. */
enum { LARGE_BODY = 256 << 10 };

struct clerk {
    exchange *ex;
    clerk_order order;
    pid_t process; /* 0 while it waits in the line */
    FILE *order_file;
    double since; /* when it joined the line, and then when it started */
    bool late;
    TAILQ_ENTRY(clerk) link;
};

clerk_order clerks_order(const exchange *ex, clerk_task task)
{
    const service *self = ex->service;
    clerk_order order = {.task = task,
                         .admin = ex->user.admin,
                         .limits = self->capacity.limits,
                         .max_request = (size_t)self->settings->max_request,
                         .threads = self->settings->executor == &local_executor
                                        ? self->capacity.cores
                                        : self->settings->slurm.cores,
                         .max_nesting = self->settings->max_nesting,
                         .max_cases = self->settings->max_cases};
    snprintf(order.user, sizeof order.user, "%s", ex->user.name);
    snprintf(order.id, sizeof order.id, "%s", ex->segments[0]);
    snprintf(order.name, sizeof order.name, "%s", ex->segments[1]);
    return order;
}

static bool cannot_start(failure *why)
{
    return failure_set(why, errno == ENOSPC || errno == EDQUOT ? 507 : 500, "",
                       "The service cannot work on the request (%s); try again.", strerror(errno));
}

/* Takes the file, which is NULL if it could not be made. */
static bool replace_text(exchange *ex, FILE *file)
{
    if (!file)
        cannot_start(&ex->refusal);
    if (ex->text)
        fclose(ex->text);
    ex->text = file;
    return file != NULL;
}

/* Returns false if it takes too long for the daemon's thread. */
static bool try_at_once(exchange *ex, const clerk_order *order)
{
    store *db = ex->service->db;
    if (!replace_text(ex, scratch_in_memory()))
        return true;
    store_budget_begin(db);
    clerk_perform(db, order, NULL, ex->text, &ex->answer);
    if (!store_budget_end(db)) {
        fclose(ex->text);
        ex->text = NULL;
        return false;
    }
    ex->refusal = ex->answer.why;
    return true;
}

reply clerks_ask(exchange *ex, const clerk_order *order, exchange_step then)
{
    if (clerk_only_reads(order->task) && try_at_once(ex, order))
        return ex->refusal.status ? reply_failure(ex, &ex->refusal) : then(ex);
    struct clerk *clerk = malloc(sizeof *clerk);
    if (!clerk || !exchange_suspend(ex, then)) {
        free(clerk);
        return clerk ? reply_failure(ex, &ex->refusal) : MHD_NO;
    }
    *clerk = (struct clerk){.ex = ex, .order = *order, .since = stopwatch_seconds()};
    TAILQ_INSERT_TAIL(&ex->service->clerks, clerk, link);
    return MHD_YES;
}

static bool has_large_body(const struct clerk *clerk)
{
    return clerk->ex->body && (clerk->ex->size > LARGE_BODY || clerk->ex->gzipped);
}

static bool start(struct clerk *clerk)
{
    exchange *ex = clerk->ex;
    const service *self = ex->service;
    const clerk_task task = clerk->order.task;
    const bool large_reply =
        clerk_only_reads(task) || (task == CLERK_CHECK && has_large_body(clerk));
    char folder[PATH_MAX];
    const char *const arguments[] = {"hybem", "clerk", store_path(self->db, folder, "."), NULL};
    if (!replace_text(ex, large_reply ? scratch_on_disk(self->db) : scratch_in_memory()))
        return false;
    if (!(ex->body || (ex->body = scratch_in_memory())) || fseeko(ex->body, 0, SEEK_SET) != 0 ||
        lseek(fileno(ex->body), 0, SEEK_SET) != 0 || !(clerk->order_file = scratch_in_memory()) ||
        fwrite(&clerk->order, sizeof clerk->order, 1, clerk->order_file) != 1 ||
        fflush(clerk->order_file) != 0)
        return cannot_start(&ex->refusal);
    const child_files files = {fileno(ex->body), fileno(ex->text), fileno(clerk->order_file)};
    const pid_t process = child_start_with(arguments, files, 1);
    if (process < 0)
        return cannot_start(&ex->refusal);
    child_cap_memory(process, self->settings->read_memory);
    clerk->process = process;
    clerk->since = stopwatch_seconds();
    return true;
}

static void explain_delay(const struct clerk *clerk, failure *why)
{
    const service *self = clerk->ex->service;
    if (self->stopping)
        failure_set(why, 503, "", "The service is stopping; send it again later.");
    else if (!clerk->process)
        failure_set(why, 503, "", "The service is busy with other requests; send it again later.");
    else
        failure_set(why, 503, "", "The request took more than %g s (--read-time); %s.",
                    self->settings->read_time,
                    clerk_only_reads(clerk->order.task)
                        ? "read a study's cases in pages, with GET /api/v1/jobs?parent=ID"
                        : "split the study, or use fewer regions and shorter formulas");
}

/* An answer counts even if the clerk was ended after it: its job is stored. */
static void read_answer(const struct clerk *clerk, const char *how)
{
    exchange *ex = clerk->ex;
    if (pread(fileno(clerk->order_file), &ex->answer, sizeof ex->answer, sizeof clerk->order) ==
        sizeof ex->answer)
        ex->refusal = ex->answer.why;
    else if (clerk->late)
        explain_delay(clerk, &ex->refusal);
    else
        failure_set(&ex->refusal, 500, "",
                    "The process that worked on the request %s; try a smaller one.", how);
}

static void dismiss(service *self, struct clerk *clerk)
{
    exchange *ex = clerk->ex;
    if (clerk->order_file)
        fclose(clerk->order_file);
    exchange_drop_body(ex);
    exchange_resume(ex);
    TAILQ_REMOVE(&self->clerks, clerk, link);
    free(clerk);
}

static bool is_late(const service *self, const struct clerk *clerk)
{
    return stopwatch_seconds() >=
           fmin(clerk->since + self->settings->read_time, self->closing_time);
}

/* Returns whether it is over. */
static bool collect(const service *self, struct clerk *clerk)
{
    char how[128];
    if (child_ended(clerk->process, how, sizeof how)) {
        read_answer(clerk, how);
        return true;
    }
    if (!clerk->late && (clerk->late = is_late(self, clerk)))
        kill(clerk->process, SIGKILL);
    return false;
}

void clerks_advance(service *self)
{
    int running = 0;
    int large = 0;
    struct clerk *next = NULL;
    for (struct clerk *clerk = TAILQ_FIRST(&self->clerks); clerk; clerk = next) {
        next = TAILQ_NEXT(clerk, link);
        if (clerk->process && collect(self, clerk)) {
            dismiss(self, clerk);
        } else if (clerk->process) {
            running++;
            large += has_large_body(clerk);
        }
    }
    /* Starts at most one clerk in each pass, so that many starts do not hold up the other
     * clients. */
    bool started = false;
    for (struct clerk *clerk = TAILQ_FIRST(&self->clerks); clerk; clerk = next) {
        next = TAILQ_NEXT(clerk, link);
        const bool has_room = running < self->settings->max_clerks &&
                              (large < self->capacity.cores || !has_large_body(clerk));
        if (clerk->process)
            continue;
        if (has_room && !started) {
            started = self->woken = true;
            if (!start(clerk))
                dismiss(self, clerk);
        } else if (!has_room && is_late(self, clerk)) {
            explain_delay(clerk, &clerk->ex->refusal);
            dismiss(self, clerk);
        }
    }
}
