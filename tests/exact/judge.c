#include "judge.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

typedef struct {
    double deadline;
    char stage[128];
} timer;

static bool in_time(void *user, const char *stage, double fraction)
{
    timer *own = user;
    (void)fraction;
    snprintf(own->stage, sizeof own->stage, "%s", stage);
    return now() < own->deadline;
}

hybem_solution *exact_solve(const exact_statement *stated, exact_limits limits,
                            exact_verdict *verdict)
{
    hybem_problem problem = stated->problem;
    if (limits.tolerance > 0)
        problem.tolerance = limits.tolerance;
    problem.solver.max_unknowns = limits.unknowns;
    verdict->tolerance = problem.tolerance;
    snprintf(verdict->description, sizeof verdict->description, "%s", stated->description);

    const double start = now();
    timer limit = {.deadline = start + limits.seconds};
    hybem_solution *solution = NULL;
    hybem_error err = {0};
    const hybem_status status = hybem_solve(
        &problem, &(hybem_context){.progress = in_time, .user = &limit}, &solution, &err);
    verdict->seconds = now() - start;
    if (status != HYBEM_OK) {
        verdict->fault = err;
        if (status == HYBEM_ERR_CANCELLED)
            snprintf(verdict->fault.message, sizeof verdict->fault.message, "at: %s", limit.stage);
        return NULL;
    }
    const hybem_solution_summary *summary = hybem_solution_describe(solution);
    verdict->converged = summary->estimate.converged && verdict->seconds <= limits.seconds;
    verdict->estimate = summary->estimate.error;
    for (int k = 0; k < summary->step_count; k++) {
        const size_t used = strlen(verdict->steps);
        snprintf(verdict->steps + used, sizeof verdict->steps - used, " %d",
                 summary->steps[k].unknowns);
    }
    return solution;
}

void exact_record(const exact_owner *owner, const char *name, double error, double estimate,
                  double scale)
{
    exact_output output = {"", error / scale, estimate / scale, owner->counts};
    snprintf(output.name, sizeof output.name, "%s %s", owner->name, name);
    exact_verdict_add(owner->verdict, output);
}
