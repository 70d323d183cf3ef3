/* The estimate against exact answers, on a fixed sample of the problems of bench_hunt. */
#include "../exact/judge.h"
#include "check.h"

#ifdef HYBEM_SANITIZE
enum { FIRST_SEED = 0, COUNT = 3 };
#else
enum { FIRST_SEED = 0, COUNT = 24 };
#endif

TEST(estimates_cover_the_true_errors_and_are_sharp)
{
    exact_tally tally = {0};
    for (uint64_t seed = FIRST_SEED; seed < FIRST_SEED + COUNT; seed++) {
        exact_verdict verdict;
        /* The work is limited by its size, so that the outcome does not depend on the clock. */
        exact_judge(seed, (exact_limits){.seconds = INFINITY, .unknowns = 30000}, &verdict);
        exact_tally_add(&tally, &verdict);
        if (exact_verdict_failed(&verdict))
            exact_verdict_print(&verdict, false);
    }
    const double median = exact_tally_median(&tally);
    exact_tally_free(&tally);
    assert_int_equal(tally.results, COUNT);
    assert_int_equal(tally.past_tolerance, 0);
    CHECK_BETWEEN(tally.converged, 0.95 * COUNT, COUNT);
    CHECK_BETWEEN(tally.covered, 0.99 * COUNT, COUNT);
    CHECK_BETWEEN(tally.outputs_covered, 0.99 * tally.outputs, tally.outputs);
    /* An estimate that is typically as small as the true error has no margin for other seeds. */
    CHECK_BETWEEN(median, 1.5, 30);
}

RUN_TESTS(CASE(estimates_cover_the_true_errors_and_are_sharp))
