/* Assertions on doubles that print their numbers and fail on NaN, and other shared helpers. */
#ifndef TESTS_CORE_CHECK_H
#define TESTS_CORE_CHECK_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "base/vec3.h"
#include "hybem/stokes.h"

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

/* Uniform in [low, high), the same on every machine. */
static inline double random_between(uint64_t *seed, double low, double high)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return low + (high - low) * (double)(*seed >> 11) * 0x1p-53;
}

static inline vec3 random_vector(uint64_t *seed)
{
    vec3 v;
    for (int c = 0; c < 3; c++)
        v.at[c] = random_between(seed, -1, 1);
    return v;
}

static inline hybem_geometry ellipsoid(double a, double b, double c, int patches, int level)
{
    hybem_geometry geometry = hybem_geometry_default();
    geometry.shape = HYBEM_SHAPE_ELLIPSOID;
    v3_store(geometry.size, v3(a, b, c));
    geometry.patches = patches;
    geometry.level = level;
    return geometry;
}

static inline hybem_geometry torus(double major, double minor, int level)
{
    hybem_geometry geometry = ellipsoid(major, minor, 0, 0, level);
    geometry.shape = HYBEM_SHAPE_TORUS;
    return geometry;
}

static inline hybem_solution_summary solved(const hybem_problem *problem)
{
    hybem_solution *solution = NULL;
    CHECK_OK(hybem_solve(problem, NULL, &solution, &err));
    const hybem_solution_summary summary = *hybem_solution_describe(solution);
    hybem_solution_destroy(solution);
    return summary;
}

#endif
