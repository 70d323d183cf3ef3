#include "verdict.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Of the scale: the rounding in the exact values. */
static const double ROUNDING = 1e-13;

void exact_verdict_add(exact_verdict *verdict, exact_output output)
{
    if (verdict->output_count == EXACT_MAX_OUTPUTS)
        abort();
    if (isnan(output.error))
        output.error = INFINITY;
    if (output.counts && output.error >= verdict->error) {
        verdict->error = output.error;
        verdict->worst = verdict->output_count;
    }
    verdict->outputs[verdict->output_count++] = output;
}

static bool covers(double estimate, double error)
{
    return error <= estimate + ROUNDING;
}

static bool past_tolerance(const exact_verdict *verdict)
{
    return verdict->converged && verdict->error > verdict->tolerance;
}

static bool uncovered(const exact_output *output)
{
    return !covers(output->estimate, output->error);
}

bool exact_verdict_failed(const exact_verdict *verdict)
{
    bool failed = !verdict->converged || past_tolerance(verdict) ||
                  !covers(verdict->estimate, verdict->error);
    for (int k = 0; k < verdict->output_count; k++)
        failed |= uncovered(&verdict->outputs[k]);
    return failed;
}

static const char *outcome(const exact_verdict *verdict)
{
    if (verdict->fault.status != HYBEM_OK)
        return verdict->fault.status == HYBEM_ERR_CANCELLED ? "TIMEOUT" : "REFUSED";
    if (past_tolerance(verdict))
        return "WRONG";
    if (!covers(verdict->estimate, verdict->error))
        return verdict->converged ? "UNCOVERED" : "UNCONVERGED,UNCOVERED";
    return verdict->converged ? "converged" : "UNCONVERGED";
}

void exact_verdict_print(const exact_verdict *verdict, bool outputs)
{
    printf("%4" PRIu64 " %-11s tol %.1e", verdict->seed, outcome(verdict), verdict->tolerance);
    if (verdict->fault.status == HYBEM_OK)
        printf(" true %.1e est %.1e", verdict->error, verdict->estimate);
    printf(" %5.2f s | %s |", verdict->seconds, verdict->description);
    if (verdict->fault.status == HYBEM_OK)
        printf(" worst %s | unknowns%s", verdict->outputs[verdict->worst].name, verdict->steps);
    else
        printf(" %s %s", verdict->fault.field, verdict->fault.message);
    for (int k = 0; k < verdict->output_count; k++) {
        const exact_output *output = &verdict->outputs[k];
        if (outputs)
            printf("\n       %-28s true %.1e est %.1e%s", output->name, output->error,
                   output->estimate, uncovered(output) ? " UNCOVERED" : "");
        else if (uncovered(output))
            printf(" | %s %.1e > its %.1e", output->name, output->error, output->estimate);
    }
    printf("\n");
    fflush(stdout);
}

void exact_tally_add(exact_tally *tally, const exact_verdict *verdict)
{
    tally->problems++;
    tally->seconds += verdict->seconds;
    if (verdict->fault.status != HYBEM_OK)
        return;
    tally->results++;
    tally->covered += covers(verdict->estimate, verdict->error);
    tally->past_tolerance += past_tolerance(verdict);
    tally->outputs += verdict->output_count;
    for (int k = 0; k < verdict->output_count; k++)
        tally->outputs_covered += !uncovered(&verdict->outputs[k]);
    if (!verdict->converged)
        return;
    double *ratios = realloc(tally->ratios, ((size_t)tally->converged + 1) * sizeof *ratios);
    if (!ratios)
        abort();
    ratios[tally->converged++] = verdict->estimate / fmax(verdict->error, 1e-16);
    tally->ratios = ratios;
}

static int compare(const void *a, const void *b)
{
    const double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

double exact_tally_median(exact_tally *tally)
{
    if (tally->converged == 0)
        return NAN;
    qsort(tally->ratios, (size_t)tally->converged, sizeof *tally->ratios, compare);
    return tally->ratios[tally->converged / 2];
}

void exact_tally_free(exact_tally *tally)
{
    free(tally->ratios);
    *tally = (exact_tally){0};
}
