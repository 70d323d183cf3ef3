/* Whether tolerances are met and estimates are honest, on random problems with exact answers. */
#include <string.h>

#include "../exact/judge.h"
#include "bench.h"

static const char usage[] =
    "usage: bench_hunt [FIRST_SEED COUNT] [-v] [-vv] [-s SECONDS] [-t TOLERANCE] [-u UNKNOWNS]\n"
    "  -v   prints every problem, and not only the failures; -vv also prints every output\n"
    "  -s   the time limit of a problem (20)\n"
    "  -t   replaces the problems' tolerances\n"
    "  -u   stops refining there, which shows the true error of a slow problem\n";

static double positive_or_zero(const char *text)
{
    char *end = NULL;
    const double value = text ? strtod(text, &end) : NAN;
    if (!text || end == text || *end || !(value >= 0 && value < 1e15)) {
        fputs(usage, stderr);
        exit(2);
    }
    return value;
}

int main(int argc, char **argv)
{
    /* The default seeds are held out: look for faults among those below a million. */
    uint64_t first = 1000000, count = 1000;
    exact_limits limits = {.seconds = 20};
    int verbosity = 0;
    for (int k = 1; k < argc; k++) {
        if (strcmp(argv[k], "-v") == 0 || strcmp(argv[k], "-vv") == 0) {
            verbosity = (int)strlen(argv[k]) - 1;
        } else if (strcmp(argv[k], "-s") == 0) {
            limits.seconds = positive_or_zero(argv[++k]);
        } else if (strcmp(argv[k], "-t") == 0) {
            limits.tolerance = positive_or_zero(argv[++k]);
        } else if (strcmp(argv[k], "-u") == 0) {
            limits.unknowns = (int)fmin(1e9, positive_or_zero(argv[++k]));
        } else {
            first = (uint64_t)positive_or_zero(argv[k]);
            count = (uint64_t)positive_or_zero(argv[++k]);
        }
    }
    hybem_prepare_process();
    exact_tally tally = {0};
    for (uint64_t seed = first; seed < first + count; seed++) {
        exact_verdict verdict;
        exact_judge_stokes(seed, limits, &verdict);
        exact_tally_add(&tally, &verdict);
        if (verbosity > 0 || exact_verdict_failed(&verdict))
            exact_verdict_print(&verdict, verbosity > 1);
    }
    printf("%d problems, %d with a result, solved in %.0f s\n", tally.problems, tally.results,
           tally.seconds);
    report("converged, %", 100.0 * tally.converged / tally.problems, ">=", 95);
    report("converged but past the tolerance", tally.past_tolerance, "<=", 0);
    report("results with the true error within the estimate, %",
           100.0 * tally.covered / tally.results, ">=", 99);
    report("median estimate over the true error", exact_tally_median(&tally), "<=", 30);
    report("single outputs within their own errors, %",
           100.0 * tally.outputs_covered / tally.outputs, ">=", 99);
    exact_tally_free(&tally);
    return 0;
}
