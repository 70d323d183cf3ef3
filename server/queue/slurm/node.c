/* `hybem slurm-batch`: what a Slurm job runs on its node. */
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/command.h"
#include "base/stopwatch.h"
#include "queue/executor.h"
#include "queue/slurm/folder.h"
#include "queue/slurm/slurm.h"
#include "store/job_folder.h"

static const char help[] =
    "Usage: hybem slurm-batch FOLDER\n"
    "\n"
    "Runs the jobs that hybem serve has sent to Slurm together. Slurm starts this.\n";

typedef struct {
    const char *folder;
    json_t *plan;
    size_t next, count; /* the cases from next to count are still to run */
    double closing;     /* when the window ends */
} batch;

static const char *take_case(batch *self, char folder[PATH_MAX])
{
    const json_t *name = json_array_get(json_object_get(self->plan, "cases"), self->next++);
    return slurm_path(folder, self->folder, json_string_value(name));
}

static void return_late_cases(batch *self)
{
    char folder[PATH_MAX];
    char note[64];
    snprintf(note, sizeof note, "{\"started\": %zu}", self->next);
    while (self->next < self->count && stopwatch_seconds() > self->closing)
        slurm_mark(take_case(self, folder), CASE_RETURNED, note);
}

static bool cancelled(const char *folder)
{
    char path[PATH_MAX];
    return access(slurm_path(path, folder, FOLDER_REQUEST), F_OK) != 0 &&
           (errno == ENOENT || errno == ESTALE);
}

/* When Slurm ends a job, its signal may reach the worker first. The pause lets it reach this
 * process too, so that the relay reports Slurm's reason, or runs the case again. */
static void report_crash(const char *folder, const char *how)
{
    slurm_sleep(1);
    slurm_fail(folder,
               "The worker %s on its Slurm node before it had a result; post the job again, with "
               "a coarser mesh if it ran out of memory.",
               how);
}

static void watch(batch *self, const char *folder, long worker)
{
    const double limit = slurm_number(self->plan, "seconds");
    const double start = stopwatch_seconds();
    char how[128];
    while (!local_executor.ended(worker, how, sizeof how)) {
        const double elapsed = stopwatch_seconds() - start;
        const bool late = limit > 0 && elapsed > limit;
        if (late || cancelled(folder)) {
            local_executor.discard(worker);
            if (late && !slurm_has(folder, FOLDER_OUTCOME))
                slurm_fail(folder,
                           "The job ran past the time limit of %g s; use a coarser mesh or a "
                           "looser tolerance, or have the limit raised.",
                           limit);
            return;
        }
        return_late_cases(self);
        slurm_sleep(elapsed < 1 ? 0.01 : 0.2);
    }
    if (!slurm_has(folder, FOLDER_OUTCOME) && !cancelled(folder))
        report_crash(folder, how);
}

static void run_case(batch *self, const char *folder)
{
    if (cancelled(folder))
        return;
    slurm_mark(folder, CASE_STARTED, "");
    const executor_task task = {.folder = folder,
                                .threads = (int)slurm_number(self->plan, "cores"),
                                .memory_limit = slurm_number(self->plan, "memory")};
    failure why;
    const long worker = local_executor.start(&task, &why);
    if (worker)
        watch(self, folder, worker);
    else
        slurm_fail(folder, "%s", why.detail);
}

int slurm_batch_main(int argc, char **argv)
{
    int status = EXIT_DONE;
    const command_flag flags[] = {{0}};
    const double start = stopwatch_seconds();
    batch self = {0};
    if (!(self.folder =
              command_parse(&(command_syntax){help, "folder", flags}, argc, argv, &status)))
        return status;
    char path[PATH_MAX];
    if (!slurm_has(self.folder, BATCH_PLAN) ||
        mkdir(slurm_path(path, self.folder, BATCH_CLAIM), 0777) != 0 ||
        !(self.plan = slurm_load(self.folder, BATCH_PLAN))) {
        fprintf(stderr, "hybem slurm-batch: cannot claim the batch: %s.\n", strerror(errno));
        return EXIT_FAILED;
    }
    self.closing = start + batch_window(slurm_number(self.plan, "seconds"));
    self.count = json_array_size(json_object_get(self.plan, "cases"));
    while (self.next < self.count) {
        run_case(&self, take_case(&self, path));
        return_late_cases(&self);
    }
    json_decref(self.plan);
    return EXIT_DONE;
}
