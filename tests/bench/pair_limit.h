/* The pair-rate limit: a bare Stokeslet loop on data in the cache, with none of the far sum's
 * duties. AVX-512 takes rsqrt14 and two Newton steps, and AVX2 a square root and a division. */
#ifndef TESTS_BENCH_PAIR_LIMIT_H
#define TESTS_BENCH_PAIR_LIMIT_H

#include "base/cpu.h"
#include "bench.h"

enum { LIMIT_SOURCES = 512, LIMIT_TARGETS = 65536 };

#if defined(__x86_64__)
#include <immintrin.h>

#define DEFINE_PAIR_LOOP(name, features, vector, inverse_root)                                     \
    __attribute__((target(features))) static double name(const double *sources)                    \
    {                                                                                              \
        vector u[3] = {{0}}, y = {2, 3, 4, 5};                                                     \
        for (size_t t = 0; t < LIMIT_TARGETS; t += sizeof y / sizeof(double)) {                    \
            y += 1e-3;                                                                             \
            for (const double *x = sources; x < sources + 6 * LIMIT_SOURCES; x += 6) {             \
                const vector a = x[0] - y, b = x[1] - 2 * y, c = x[2] - 3 * y;                     \
                const vector first = inverse_root(a * a + b * b + c * c);                          \
                const vector along = (x[3] * a + x[4] * b + x[5] * c) * (first * first);           \
                u[0] += first * (x[3] + along * a);                                                \
                u[1] += first * (x[4] + along * b);                                                \
                u[2] += first * (x[5] + along * c);                                                \
            }                                                                                      \
        }                                                                                          \
        return u[0][0] + u[1][1] + u[2][2];                                                        \
    }

__attribute__((target("avx512f"))) static inline __m512d by_newton(__m512d x)
{
    const __m512d half = 0.5 * x, rough = _mm512_rsqrt14_pd(x);
    const __m512d better = rough * (1.5 - half * rough * rough);
    return better * (1.5 - half * better * better);
}

__attribute__((target("avx2"))) static inline __m256d by_division(__m256d x)
{
    return 1 / _mm256_sqrt_pd(x);
}

DEFINE_PAIR_LOOP(pairs_avx512, "avx512f,fma", __m512d, by_newton)
DEFINE_PAIR_LOOP(pairs_avx2, "avx2,fma", __m256d, by_division)
#endif

/* Pairs a second on one core, or 0 without vector kernels. */
static inline double pair_rate_limit(void)
{
    double best = INFINITY;
#if defined(__x86_64__)
    double *sources = doubles(6 * (size_t)LIMIT_SOURCES);
    volatile double sink = 0;
    for (int turn = 0; turn < 20 && hybem_isa_chosen() != HYBEM_ISA_PORTABLE; turn++) {
        const double start = hybem_seconds();
        sink += (hybem_isa_chosen() == HYBEM_ISA_AVX512 ? pairs_avx512 : pairs_avx2)(sources);
        best = min2(best, hybem_seconds() - start);
    }
    (void)sink;
    free(sources);
#endif
    return (double)LIMIT_SOURCES * LIMIT_TARGETS / best;
}

#endif
