/* `hybem slurm-relay`: keeps the shared folder and Slurm's queue in step with the tickets. */
#include "queue/slurm/state.h"

#include <errno.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/command.h"
#include "base/stopwatch.h"
#include "queue/slurm/batch.h"
#include "queue/slurm/case.h"
#include "queue/slurm/slurm.h"
#include "store/job_folder.h"

static const char help[] =
    "Usage: hybem slurm-relay FOLDER\n"
    "\n"
    "Sends the jobs of hybem serve to Slurm, and brings back their results. The\n"
    "service starts this itself.\n";

static const double tick_seconds = 0.2;
/* New cases wait until no more come, so that they can be grouped, but no longer than this. */
static const double gather_seconds = 2;

static void drop_case(relay *self, relay_case *item)
{
    TAILQ_REMOVE(&self->cases, item, link);
    json_decref(item->ticket);
    json_decref(item->shown);
    free(item);
}

/* Returns whether the ticket is new. */
static bool add_case(relay *self, const char *tickets, const char *name)
{
    for (const relay_case *item = TAILQ_FIRST(&self->cases); item; item = TAILQ_NEXT(item, link))
        if (strcmp(item->name, name) == 0)
            return false;
    relay_case *item = calloc(1, sizeof *item);
    if (!item || !(item->ticket = slurm_load(tickets, name))) {
        free(item);
        return false;
    }
    snprintf(item->name, sizeof item->name, "%s", name);
    item->group = (size_t)slurm_number(item->ticket, "group");
    item->settled = slurm_has(slurm_text(item->ticket, "folder"), FOLDER_OUTCOME);
    TAILQ_INSERT_TAIL(&self->cases, item, link);
    return true;
}

static void tend_cases(relay *self, const char *tickets)
{
    for (relay_case *item = TAILQ_FIRST(&self->cases), *next; item; item = next) {
        next = TAILQ_NEXT(item, link);
        if (slurm_has(tickets, item->name)) {
            case_collect(item);
        } else {
            case_unbatch(item);
            drop_case(self, item);
        }
    }
}

/* Returns whether there are new ones. */
static bool read_tickets(relay *self, const char *tickets)
{
    json_t *names = slurm_list(tickets, "");
    bool added = false;
    for (size_t k = 0; k < json_array_size(names); k++)
        added |= add_case(self, tickets, json_string_value(json_array_get(names, k)));
    json_decref(names);
    return added;
}

/* A user's defaults for squeue and scancel would hide our jobs. Those for sbatch are welcome,
 * unless they make it wait for the job. */
static void clear_filters(void)
{
    unsetenv("SBATCH_WAIT");
    for (char **entry = environ; *entry;) {
        char name[NAME_MAX];
        snprintf(name, sizeof name, "%.*s", (int)strcspn(*entry, "="), *entry);
        const bool filter = strstr(name, "SQUEUE_") == name || strstr(name, "SCANCEL_") == name;
        entry = filter && getenv(name) && unsetenv(name) == 0 ? environ : entry + 1;
    }
}

/* Runs until the daemon ends. While Slurm's controller does not answer, only the poll contacts
 * it. */
static void run(relay *self, const char *tickets)
{
    double next_poll = 0;
    double dispatched = stopwatch_seconds();
    bool answers = true;
    for (;;) {
        const bool arriving = read_tickets(self, tickets);
        tend_cases(self, tickets);
        if (stopwatch_seconds() >= next_poll) {
            answers = batches_poll(self);
            next_poll = stopwatch_seconds() + slurm_number(self->settings, "poll");
        } else if (answers && (!arriving || stopwatch_seconds() > dispatched + gather_seconds)) {
            answers = batches_dispatch(self);
            dispatched = stopwatch_seconds();
        }
        slurm_sleep(tick_seconds);
    }
}

int slurm_relay_main(int argc, char **argv)
{
    int status = EXIT_DONE;
    const command_flag flags[] = {{0}};
    const char *spool =
        command_parse(&(command_syntax){help, "folder", flags}, argc, argv, &status);
    if (!spool)
        return status;
    static relay self;
    TAILQ_INIT(&self.cases);
    TAILQ_INIT(&self.batches);
    clear_filters();
    if (sodium_init() >= 0 && (self.settings = slurm_load(spool, SPOOL_SETTINGS))) {
        char tickets[PATH_MAX];
        read_tickets(&self, slurm_path(tickets, spool, SPOOL_TICKETS));
        if (batches_recover(&self))
            run(&self, tickets);
    }
    fprintf(stderr, "hybem slurm-relay: cannot read its folders: %s.\n", strerror(errno));
    slurm_sleep(1); /* the daemon starts it again at once */
    return EXIT_FAILED;
}
