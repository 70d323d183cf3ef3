/* What becomes of the cases whose Slurm job waits, cannot start, or ends without their outcome. */
#include "queue/slurm/fate.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/stopwatch.h"
#include "queue/slurm/answers.h"
#include "queue/slurm/case.h"
#include "queue/slurm/command.h"

/* NFS may hide a new file for a minute. */
enum { VISIBLE_SECONDS = 90, MOST_LOSSES = 3, LARGEST_LOG = 1 << 20, LOG_TAIL = 300 };

static bool is_open(const relay_case *item, const batch *group)
{
    return item->batch == group && !item->settled;
}

void batch_fail(relay *self, const batch *group, const char *format, ...)
{
    char detail[1024];
    va_list values;
    va_start(values, format);
    vsnprintf(detail, sizeof detail, format, values);
    va_end(values);
    for (relay_case *item = TAILQ_FIRST(&self->cases); item; item = TAILQ_NEXT(item, link))
        if (is_open(item, group))
            case_fail(item, detail);
}

void batch_show_wait(relay *self, const batch *group, const char *reason)
{
    char stage[160] = "waiting for Slurm";
    if (reason[0] && strcmp(reason, "None") != 0)
        snprintf(stage, sizeof stage, "waiting for Slurm (%.130s)", reason);
    for (relay_case *item = TAILQ_FIRST(&self->cases); item; item = TAILQ_NEXT(item, link))
        if (is_open(item, group))
            case_show_stage(item, stage);
}

static void fail_unstarted(relay *self, const batch *group, const json_t *job)
{
    char path[PATH_MAX];
    size_t size = 0;
    char *log = file_read(slurm_path(path, group->folder, BATCH_LOG), LARGEST_LOG, &size);
    batch_fail(self, group,
               "Slurm job %s ended as %s before it ran anything; post the job again. Unless it was "
               "cancelled, check that the nodes see --slurm-folder and have hybem's libraries.%s%s",
               slurm_text(job, "id"), slurm_text(job, "state"), log && size ? " It printed: " : "",
               log ? log + (size > LOG_TAIL ? size - LOG_TAIL : 0) : "");
    free(log);
}

static bool is_lost(const char *state)
{
    return !state[0] || strcmp(state, "NODE_FAIL") == 0 || strcmp(state, "BOOT_FAIL") == 0 ||
           strcmp(state, "PREEMPTED") == 0;
}

/* A case goes into another batch if its node was lost, or if it had not started. Otherwise it may
 * itself have ended the Slurm job, and it fails. */
static void conclude_case(relay_case *item, const json_t *job)
{
    char detail[256];
    const char *state = slurm_text(job, "state");
    if ((is_lost(state) || !case_has(item, CASE_STARTED)) && ++item->lost < MOST_LOSSES) {
        case_unbatch(item);
        return;
    }
    if (is_lost(state))
        snprintf(detail, sizeof detail,
                 "The job lost its Slurm node %d times; post it again when the cluster is well.",
                 item->lost);
    else if (strcmp(state, "TIMEOUT") == 0 && case_has(item, CASE_STARTED))
        snprintf(detail, sizeof detail,
                 "The job ran past the time limit of %g s (Slurm job %s ended as TIMEOUT); use a "
                 "coarser mesh or a looser tolerance, or have the limit raised.",
                 slurm_number(item->ticket, "seconds"), slurm_text(job, "id"));
    else
        snprintf(detail, sizeof detail,
                 "Slurm job %s ended as %s before the result was there; post the job again, with "
                 "a coarser mesh if it ran out of time or memory.",
                 slurm_text(job, "id"), state);
    case_fail(item, detail);
}

static void conclude(relay *self, const batch *group, const json_t *job)
{
    const char *state = slurm_text(job, "state");
    log_line("slurm %s ended as %s with cases left", group->name, job ? state : "unknown");
    if (!is_lost(state) && !slurm_has(group->folder, BATCH_CLAIM)) {
        fail_unstarted(self, group, job);
        return;
    }
    for (relay_case *item = TAILQ_FIRST(&self->cases); item; item = TAILQ_NEXT(item, link))
        if (is_open(item, group))
            conclude_case(item, job);
}

/* Asks sbatch whether it would still take the job: at the fourth poll in doubt, and then ever more
 * seldom. */
static bool doubt_holds(const relay *self, batch *group)
{
    enum { FIRST_TEST = 4 };
    char said[512];
    const unsigned count = ++group->doubts;
    return count >= FIRST_TEST && (count & (count - 1)) == 0 &&
           slurm_sbatch(self->settings, group->name, group->folder, group->plan, true, said,
                        sizeof said) == SBATCH_REFUSED &&
           slurm_complaint_is_of_account(said);
}

static void judge_pending(relay *self, batch *group, const char *reason)
{
    const slurm_outlook outlook = slurm_outlook_of(reason);
    if (outlook == OUTLOOK_WAITS || (outlook == OUTLOOK_IN_DOUBT && !doubt_holds(self, group))) {
        batch_show_wait(self, group, reason);
        return;
    }
    batch_fail(self, group,
               "Slurm will never start the job (%s). It asked for %.0f cores, %.3g GB and %.0f "
               "minutes; change the service's limits for a job, or its --slurm-* settings.",
               reason, slurm_number(group->plan, "cores"),
               1e-9 * slurm_number(group->plan, "memory"),
               batch_minutes(slurm_number(group->plan, "seconds")));
}

void batch_judge(relay *self, batch *group, const json_t *job)
{
    const char *state = slurm_text(job, "state");
    if (json_is_false(json_object_get(job, "over"))) {
        group->over_since = 0;
        if (strcmp(state, "PENDING") == 0)
            judge_pending(self, group, slurm_text(job, "reason"));
        return;
    }
    bool open = false;
    for (relay_case *item = TAILQ_FIRST(&self->cases); item; item = TAILQ_NEXT(item, link)) {
        if (item->batch == group)
            case_collect(item);
        open = open || is_open(item, group);
    }
    if (group->over_since == 0)
        group->over_since = stopwatch_seconds();
    const bool may_have_finished = !job || strcmp(state, "COMPLETED") == 0;
    if (open && (!may_have_finished || stopwatch_seconds() > group->over_since + VISIBLE_SECONDS))
        conclude(self, group, job);
}
