/* The estimate against exact answers, on a fixed sample of the problems of bench_hunt. */
#include "../exact/judge.h"
#include "check.h"

/* The seeds below 210 whose problems take about half a second or less. */
static const uint64_t stokes_seeds[] = {
    1,   15,  41,  12,  13,  14,  18,  20,  23,  26,  29,  33,  35,  36,  37,  40,  42,
    46,  49,  55,  66,  68,  69,  77,  85,  87,  107, 118, 119, 124, 129, 133, 136, 145,
    149, 153, 155, 157, 158, 159, 160, 162, 165, 179, 184, 185, 190, 196, 205};
/* Quick ones from 400 to 670, of every family. */
static const uint64_t laplace_seeds[] = {
    427, 409, 501, 406, 411, 415, 416, 422, 423, 424, 425, 426, 444, 446, 453, 475, 476, 479, 484,
    489, 497, 514, 519, 525, 543, 549, 551, 572, 579, 606, 625, 630, 631, 633, 634, 654, 667};

static void check_sample(exact_judge *judge, const uint64_t *seeds, int count)
{
#ifdef HYBEM_SANITIZE
    count = 3;
#endif
    exact_tally tally = {0};
    for (int k = 0; k < count; k++) {
        exact_verdict verdict;
        /* The work is limited by its size, so that the outcome does not depend on the clock. */
        judge(seeds[k], (exact_limits){.seconds = INFINITY, .unknowns = 30000}, &verdict);
        exact_tally_add(&tally, &verdict);
        if (exact_verdict_failed(&verdict))
            exact_verdict_print(&verdict, false);
    }
    const double median = exact_tally_median(&tally);
    assert_int_equal(tally.results, count);
    assert_int_equal(tally.past_tolerance, 0);
    CHECK_BETWEEN(tally.converged, 0.95 * count, count);
    CHECK_BETWEEN(tally.covered, 0.99 * count, count);
    CHECK_BETWEEN(tally.outputs_covered, 0.99 * tally.outputs, tally.outputs);
    exact_tally_free(&tally);
    SKIP_IF_SANITIZED();
    /* An estimate that is typically as small as the true error has no margin for other seeds. */
    CHECK_BETWEEN(median, 1.5, 30);
}

TEST(stokes_estimates_cover_the_true_errors_and_are_sharp)
{
    check_sample(exact_judge_stokes, stokes_seeds, sizeof stokes_seeds / sizeof *stokes_seeds);
}

TEST(laplace_estimates_cover_the_true_errors_and_are_sharp)
{
    check_sample(exact_judge_laplace, laplace_seeds, sizeof laplace_seeds / sizeof *laplace_seeds);
}

RUN_TESTS(CASE(stokes_estimates_cover_the_true_errors_and_are_sharp),
          CASE(laplace_estimates_cover_the_true_errors_and_are_sharp))
