/* A batch's life: grouping cases, submitting them, and clearing up. */
#include "queue/slurm/batch.h"

#include <errno.h>
#include <math.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/disk.h"
#include "base/log.h"
#include "queue/slurm/case.h"
#include "queue/slurm/command.h"
#include "queue/slurm/fate.h"

/* The same for every batch: the folder comes as an argument, and is never read as code. */
static const char script[] =
    "#!/bin/sh\n"
    "exec \"$1/" SHARED_PROGRAM "\" slurm-batch \"$1\" >>\"$1/" BATCH_LOG "\" 2>&1\n";

static const char *shared(const relay *self)
{
    return slurm_text(self->settings, "shared");
}

static batch *batch_add(relay *self, const char *name)
{
    batch *group = calloc(1, sizeof *group);
    if (group) {
        snprintf(group->name, sizeof group->name, "%s", name);
        slurm_path(group->folder, shared(self), name);
        /* squeue and scancel read SLURM_CLUSTERS by themselves, but not this. */
        const char *choice = getenv("SLURM_CLUSTERS") ? NULL : getenv("SBATCH_CLUSTERS");
        snprintf(group->cluster, sizeof group->cluster, "%s", choice ? choice : "");
        TAILQ_INSERT_TAIL(&self->batches, group, link);
    }
    return group;
}

static void note_submission(batch *group, const char *answer)
{
    const char *mark = strchr(answer, ';');
    group->submitted = true;
    if (mark)
        snprintf(group->cluster, sizeof group->cluster, "%s", mark + 1);
}

static void batch_forget(relay *self, batch *group)
{
    TAILQ_REMOVE(&self->batches, group, link);
    json_decref(group->plan);
    free(group);
}

static bool is_wanted(const relay *self, const batch *group)
{
    for (const relay_case *item = TAILQ_FIRST(&self->cases); item; item = TAILQ_NEXT(item, link))
        if (item->batch == group)
            return true;
    return false;
}

static void recover_case(relay *self, batch *group, const char *name)
{
    char path[PATH_MAX];
    if (!name || !slurm_has(group->folder, name))
        return;
    relay_case *item = TAILQ_FIRST(&self->cases);
    while (item && strcmp(item->name, name) != 0)
        item = TAILQ_NEXT(item, link);
    if (item && !item->batch)
        item->batch = group;
    else
        disk_remove(slurm_path(path, group->folder, name));
}

bool batches_recover(relay *self)
{
    json_t *names = slurm_list(shared(self), BATCH_PREFIX);
    bool recovered = names != NULL;
    for (size_t k = 0; recovered && k < json_array_size(names); k++) {
        batch *group = batch_add(self, json_string_value(json_array_get(names, k)));
        if (!(recovered = group != NULL))
            break;
        group->plan = slurm_load(group->folder, BATCH_PLAN);
        char path[PATH_MAX];
        size_t size = 0;
        char *answer = file_read(slurm_path(path, group->folder, BATCH_SUBMITTED), PATH_MAX, &size);
        if (answer)
            note_submission(group, answer);
        free(answer);
        const json_t *cases = json_object_get(group->plan, "cases");
        for (size_t j = 0; j < json_array_size(cases); j++)
            recover_case(self, group, json_string_value(json_array_get(cases, j)));
    }
    json_decref(names);
    return recovered;
}

/* Copies this executable for the nodes, since results must come from the same code as the cache
 * keys. */
static bool place_program(relay *self, const batch *group)
{
    char copy[PATH_MAX];
    char program[PATH_MAX];
    char path[PATH_MAX];
    slurm_path(program, shared(self), SHARED_PROGRAM);
    if (!self->program_copied)
        self->program_copied = slurm_copy("/proc/self", shared(self), "exe", true) &&
                               rename(slurm_path(copy, shared(self), "exe"), program) == 0;
    return self->program_copied &&
           (link(program, slurm_path(path, group->folder, SHARED_PROGRAM)) == 0 ||
            slurm_copy(shared(self), group->folder, SHARED_PROGRAM, true)) &&
           chmod(path, 0700) == 0;
}

static bool is_waiting(const relay_case *item)
{
    return !item->batch && !item->settled;
}

/* Puts the first case into the batch, and as many waiting cases of the same weight as fit. */
static json_t *gather(const relay *self, batch *group, relay_case *first)
{
    json_t *cases = json_array();
    double memory = 0;
    for (relay_case *item = first; item && json_array_size(cases) < first->group;
         item = TAILQ_NEXT(item, link)) {
        if (!is_waiting(item) || item->group != first->group)
            continue;
        item->batch = group;
        json_array_append_new(cases, json_string(item->name));
        memory = fmax(memory, slurm_number(item->ticket, "memory"));
    }
    return json_pack("{sf sf sf so}", "cores", slurm_number(self->settings, "cores"), "memory",
                     memory, "seconds", slurm_number(first->ticket, "seconds"), "cases", cases);
}

static bool stage(relay *self, const batch *group)
{
    char path[PATH_MAX];
    bool staged = mkdir(group->folder, 0777) == 0 && place_program(self, group) &&
                  slurm_mark(group->folder, BATCH_SCRIPT, script);
    for (relay_case *item = TAILQ_FIRST(&self->cases); item; item = TAILQ_NEXT(item, link))
        staged = staged && (item->batch != group || case_stage(item));
    return staged &&
           file_write_json(slurm_path(path, group->folder, BATCH_PLAN), group->plan, true);
}

/* False if it should be tried again. */
static bool submit(relay *self, batch *group)
{
    char said[512], reason[sizeof said + 32];
    if (!group->deferred)
        batch_show_wait(self, group, "");
    switch (slurm_sbatch(self->settings, group->name, group->folder, group->plan, false, said,
                         sizeof said)) {
    case SBATCH_ACCEPTED:
        note_submission(group, said);
        slurm_mark(group->folder, BATCH_SUBMITTED, said);
        log_line("slurm job %s is %s, with %zu cases", said, group->name,
                 json_array_size(json_object_get(group->plan, "cases")));
        break;
    case SBATCH_REFUSED:
        batch_fail(self, group,
                   "Slurm refused the job (%s). It asked for %.0f cores and %.3g GB; check the "
                   "service's --slurm-* settings and its limits for a job.",
                   said, slurm_number(group->plan, "cores"),
                   1e-9 * slurm_number(group->plan, "memory"));
        break;
    case SBATCH_TRY_AGAIN:
        log_line("slurm %s is not submitted yet: %s", group->name, said);
        snprintf(reason, sizeof reason, "it takes no jobs now: %.*s", (int)strcspn(said, ";"),
                 said);
        batch_show_wait(self, group, reason);
        group->deferred = true;
        return false;
    }
    return true;
}

static bool launch(relay *self, relay_case *first)
{
    unsigned char noise[8];
    char name[sizeof BATCH_PREFIX + 2 * sizeof noise] = BATCH_PREFIX;
    randombytes_buf(noise, sizeof noise);
    sodium_bin2hex(name + strlen(BATCH_PREFIX), 2 * sizeof noise + 1, noise, sizeof noise);
    batch *group = batch_add(self, name);
    if (!group)
        return false;
    group->plan = gather(self, group, first);
    if (stage(self, group))
        return submit(self, group);
    batch_fail(self, group, "Cannot write the job to the shared folder (%s); check its disk.",
               strerror(errno));
    return true;
}

bool batches_dispatch(relay *self)
{
    int room = (int)slurm_number(self->settings, "jobs");
    for (const batch *group = TAILQ_FIRST(&self->batches); group; group = TAILQ_NEXT(group, link))
        room -= is_wanted(self, group);
    for (relay_case *item = TAILQ_FIRST(&self->cases); item; item = TAILQ_NEXT(item, link)) {
        if (!is_waiting(item))
            continue;
        if (room-- <= 0)
            case_show_stage(item, "waiting for Slurm");
        else if (!launch(self, item))
            return false;
    }
    return true;
}

/* A batch that has started ends by itself when it has no case left, so it gets one poll's time. */
static void retire(relay *self, batch *group, const json_t *job)
{
    if (!json_is_false(json_object_get(job, "over"))) {
        disk_remove(group->folder);
        batch_forget(self, group);
        return;
    }
    if (group->idle || !slurm_has(group->folder, BATCH_CLAIM))
        slurm_scancel(group->cluster, group->name);
    group->idle = true;
}

/* One squeue for each cluster. NULL if that failed. */
static const json_t *jobs_on(json_t *queues, const char *cluster)
{
    if (!json_object_get(queues, cluster)) {
        json_t *jobs = slurm_squeue(cluster);
        json_object_set_new_nocheck(queues, cluster, jobs ? jobs : json_null());
    }
    const json_t *jobs = json_object_get(queues, cluster);
    return json_is_object(jobs) ? jobs : NULL;
}

bool batches_poll(relay *self)
{
    json_t *queues = json_object();
    bool answers = true;
    for (batch *group = TAILQ_FIRST(&self->batches), *next; group; group = next) {
        next = TAILQ_NEXT(group, link);
        const json_t *jobs = jobs_on(queues, group->cluster);
        const json_t *job = json_object_get(jobs, group->name);
        if (!jobs)
            answers = false;
        else if (!is_wanted(self, group))
            retire(self, group, job);
        else if ((group->submitted |= job || slurm_has(group->folder, BATCH_CLAIM)))
            batch_judge(self, group, job);
        else if (answers && slurm_has(group->folder, BATCH_PLAN))
            answers = submit(self, group);
    }
    json_decref(queues);
    return answers;
}
