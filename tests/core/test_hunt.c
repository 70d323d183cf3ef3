/* The estimate against exact answers, on a fixed sample of the problems of bench_hunt. */
#include "../exact/judge.h"
#include "check.h"

/* The seeds below 210 whose problems take about half a second or less. */
static const uint64_t seeds[] = {1,   15,  41,  12,  13,  14,  18,  20,  23,  26,  29,  33,  35,
                                 36,  37,  40,  42,  46,  49,  55,  66,  68,  69,  77,  85,  87,
                                 107, 118, 119, 124, 129, 133, 136, 145, 149, 153, 155, 157, 158,
                                 159, 160, 162, 165, 179, 184, 185, 190, 196, 205};
#ifdef HYBEM_SANITIZE
enum { COUNT = 3 };
#else
enum { COUNT = sizeof seeds / sizeof *seeds };
#endif

TEST(estimates_cover_the_true_errors_and_are_sharp)
{
    exact_tally tally = {0};
    for (int k = 0; k < COUNT; k++) {
        exact_verdict verdict;
        /* The work is limited by its size, so that the outcome does not depend on the clock. */
        exact_judge_stokes(seeds[k], (exact_limits){.seconds = INFINITY, .unknowns = 30000},
                           &verdict);
        exact_tally_add(&tally, &verdict);
        if (exact_verdict_failed(&verdict))
            exact_verdict_print(&verdict, false);
    }
    const double median = exact_tally_median(&tally);
    assert_int_equal(tally.results, COUNT);
    assert_int_equal(tally.past_tolerance, 0);
    CHECK_BETWEEN(tally.converged, 0.95 * COUNT, COUNT);
    CHECK_BETWEEN(tally.covered, 0.99 * COUNT, COUNT);
    CHECK_BETWEEN(tally.outputs_covered, 0.99 * tally.outputs, tally.outputs);
    exact_tally_free(&tally);
    SKIP_IF_SANITIZED();
    /* An estimate that is typically as small as the true error has no margin for other seeds. */
    CHECK_BETWEEN(median, 1.5, 30);
}

RUN_TESTS(CASE(estimates_cover_the_true_errors_and_are_sharp))
