/* Whether tolerances are met and estimates are honest, on random problems with exact answers. */
#include <string.h>

#include "../exact/judge.h"
#include "bench.h"

static const char usage[] =
    "usage: bench_hunt [FIRST_SEED COUNT] [-p PHYSICS] [-v] [-vv] [-s SECONDS] [-t TOLERANCE]\n"
    "                  [-u UNKNOWNS]\n"
    "  -p   stokes (the default) or laplace; with no arguments at all, it runs both\n"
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

/* Seeds from `held_out` on are for the final figures: look for faults among those below a million.
 */
typedef struct {
    const char *name;
    exact_judge *judge;
    uint64_t held_out;
} physics;

static const physics all_physics[] = {{"stokes", exact_judge_stokes, 1000000},
                                      {"laplace", exact_judge_laplace, 2000000}};
enum { PHYSICS_COUNT = sizeof all_physics / sizeof *all_physics };

static const physics *physics_named(const char *name)
{
    for (int k = 0; name && k < PHYSICS_COUNT; k++)
        if (strcmp(name, all_physics[k].name) == 0)
            return &all_physics[k];
    fputs(usage, stderr);
    exit(2);
}

static void hunt(const physics *kind, uint64_t first, uint64_t count, exact_limits limits,
                 int verbosity)
{
    exact_tally tally = {0};
    for (uint64_t seed = first; seed < first + count; seed++) {
        exact_verdict verdict;
        kind->judge(seed, limits, &verdict);
        exact_tally_add(&tally, &verdict);
        if (verbosity > 0 || exact_verdict_failed(&verdict))
            exact_verdict_print(&verdict, verbosity > 1);
    }
    printf("%s: %d problems, %d with a result, solved in %.0f s\n", kind->name, tally.problems,
           tally.results, tally.seconds);
    report("converged, %", 100.0 * tally.converged / tally.problems, ">=", 95);
    report("converged but past the tolerance", tally.past_tolerance, "<=", 0);
    report("results with the true error within the estimate, %",
           100.0 * tally.covered / tally.results, ">=", 99);
    report("median estimate over the true error", exact_tally_median(&tally), "<=", 30);
    report("single outputs within their own errors, %",
           100.0 * tally.outputs_covered / tally.outputs, ">=", 99);
    exact_tally_free(&tally);
}

int main(int argc, char **argv)
{
    const physics *kind = all_physics;
    uint64_t first = UINT64_MAX, count = 1000;
    exact_limits limits = {.seconds = 20};
    int verbosity = 0;
    for (int k = 1; k < argc; k++) {
        if (strcmp(argv[k], "-v") == 0 || strcmp(argv[k], "-vv") == 0) {
            verbosity = (int)strlen(argv[k]) - 1;
        } else if (strcmp(argv[k], "-p") == 0) {
            kind = physics_named(argv[++k]);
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
    do
        hunt(kind, first == UINT64_MAX ? kind->held_out : first, count, limits, verbosity);
    while (argc == 1 && ++kind < all_physics + PHYSICS_COUNT);
    return 0;
}
