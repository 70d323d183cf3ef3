/* What the C benchmarks share. Every figure is a ratio of times taken in the same run. */
#ifndef TESTS_BENCH_BENCH_H
#define TESTS_BENCH_BENCH_H

#include <stdio.h>
#include <stdlib.h>

#include "../core/samples.h"
#include "base/work.h"
#include "hybem/assess.h"
#include "kernels/stokes.h"
#include "operators/far.h"
#include "spaces/discretisation.h"

/* The call passes `&err`. */
#define MUST(call)                                                                                 \
    do {                                                                                           \
        hybem_error err = {0};                                                                     \
        if ((call) != HYBEM_OK) {                                                                  \
            fprintf(stderr, "%s: %s\n", #call, err.message);                                       \
            exit(1);                                                                               \
        }                                                                                          \
    } while (0)

static inline double *doubles(size_t count)
{
    double *values = malloc(count * sizeof *values);
    if (!values)
        exit(1);
    for (size_t k = 0; k < count; k++)
        values[k] = (double)(k * k * 2654435761U % 1000003) / 500000 - 1;
    return values;
}

static inline void report(const char *what, double value, const char *bound, double target)
{
    const bool met = bound[0] == '>' ? value >= target : value <= target;
    printf("%-66s %8.3g  (target %s %g: %s)\n", what, value, bound, target, met ? "met" : "MISSED");
    fflush(stdout);
}

/* The six-patch sphere rising, with DGr and n0 = 3. */
static inline hybem_problem rising_sphere(int level)
{
    hybem_problem problem = hybem_problem_default();
    problem.geometry.patches = 6;
    problem.geometry.level = level;
    problem.scheme = (hybem_scheme){HYBEM_SCHEME_DGR, .n0 = 3};
    problem.boundary.velocity[2] = 1;
    return problem;
}

static inline double solve_seconds(const hybem_problem *problem, int turns,
                                   hybem_solution_summary *summary)
{
    double best = INFINITY;
    for (int turn = 0; turn < turns; turn++) {
        hybem_solution *solution = NULL;
        const double start = hybem_seconds();
        MUST(hybem_solve(problem, NULL, &solution, &err));
        best = min2(best, hybem_seconds() - start);
        *summary = *hybem_solution_describe(solution);
        hybem_solution_destroy(solution);
    }
    return best;
}

/* Every far point against every collocation point, best of `turns`. */
static inline double far_sum_seconds(const hybem_far *far, int turns)
{
    const hybem_space *space = far->planner.space;
    double *field = doubles(3 * (size_t)space->count), *out = doubles(3 * (size_t)space->count);
    double best = INFINITY;
    for (int turn = 0; turn < turns; turn++) {
        const double start = hybem_seconds();
        MUST(hybem_far_sum(far, &hybem_stokeslet, (hybem_density){1, .fields = field},
                           space->targets, space->count, out, (hybem_stage){0}, &err));
        best = min2(best, hybem_seconds() - start);
    }
    free(field);
    free(out);
    return best;
}

/* Seconds a Stokeslet pair in plain C, with the sources in the cache. Y is 1e9 times this. */
static inline double scalar_loop(const hybem_far *far)
{
    enum { SOURCES = 2000, TARGETS = 4000 };
    const hybem_target *targets = far->planner.space->targets;
    double *f = doubles(3 * (size_t)SOURCES), best = INFINITY;
    volatile double sink = 0;
    for (int turn = 0; turn < 5; turn++) {
        const double start = hybem_seconds();
        for (int t = 0; t < TARGETS; t++) {
            const vec3 y = v3_scale(1.01, targets[t].x);
            vec3 u = v3(0, 0, 0);
            for (int s = 0; s < SOURCES; s++) {
                const vec3 r = v3_sub(v3_load(far->sources[s].x), y), force = v3_load(f + 3 * s);
                const double inverse = 1 / v3_norm(r);
                u = v3_step(u, inverse, v3_step(force, v3_dot(force, r) * inverse * inverse, r));
            }
            sink += u.x + u.y + u.z;
        }
        best = min2(best, hybem_seconds() - start);
    }
    (void)sink;
    free(f);
    return best / SOURCES / TARGETS;
}

#endif
