/* Assertions on doubles that print their numbers and fail on NaN, and other shared helpers. */
#ifndef TESTS_CORE_CHECK_H
#define TESTS_CORE_CHECK_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "hybem/assess.h"
#include "samples.h"

/* cmocka's failures jump out, but are not declared so. */
#define FAIL(...)                                                                                  \
    do {                                                                                           \
        fail_msg(__VA_ARGS__);                                                                     \
        abort();                                                                                   \
    } while (0)

#define CHECK_BETWEEN(value, low, high)                                                            \
    do {                                                                                           \
        const double checked = (value), least = (low), most = (high);                              \
        if (!(checked >= least && checked <= most))                                                \
            FAIL("%s = %.16g, expected %.16g to %.16g", #value, checked, least, most);             \
    } while (0)

#define CHECK_NEAR(value, expected, tolerance)                                                     \
    CHECK_BETWEEN(value, (expected) - (tolerance), (expected) + (tolerance))
#define CHECK_BELOW(value, bound) CHECK_BETWEEN(value, 0, bound)

/* The call passes `&err`. */
#define CHECK_OK(call)                                                                             \
    do {                                                                                           \
        hybem_error err = {0};                                                                     \
        if ((call) != HYBEM_OK)                                                                    \
            FAIL("%s: %s", #call, err.message);                                                    \
    } while (0)

#define TEST(name) static void name(void **state __attribute__((unused)))
#define RUN_TESTS(...)                                                                             \
    int main(void)                                                                                 \
    {                                                                                              \
        const struct CMUnitTest tests[] = {__VA_ARGS__};                                           \
        return cmocka_run_group_tests(tests, NULL, NULL);                                          \
    }
#define CASE cmocka_unit_test

/* For a case that is long only for its accuracy, and whose code a shorter case runs too. */
#ifdef HYBEM_SANITIZE
#define SKIP_IF_SANITIZED() skip()
#else
#define SKIP_IF_SANITIZED() (void)0
#endif

static inline hybem_solution_summary solved(const hybem_problem *problem)
{
    hybem_solution *solution = NULL;
    CHECK_OK(hybem_solve(problem, NULL, &solution, &err));
    const hybem_solution_summary summary = *hybem_solution_describe(solution);
    hybem_solution_destroy(solution);
    return summary;
}

static inline void check_honest(const hybem_solution_summary *summary, double error,
                                double tolerance)
{
    assert_true(summary->estimate.converged);
    CHECK_BELOW(error, summary->estimate.error);
    CHECK_BELOW(summary->estimate.error, tolerance);
}

static inline hybem_assessment_summary assessed(const hybem_geometry *geometry, hybem_scheme scheme)
{
    hybem_assessment *assessment = NULL;
    CHECK_OK(hybem_assess(geometry, &scheme, NULL, &assessment, &err));
    const hybem_assessment_summary summary = *hybem_assessment_describe(assessment);
    hybem_assessment_destroy(assessment);
    return summary;
}

#endif
