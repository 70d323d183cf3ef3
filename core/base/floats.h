/* The widest vector of floats that this build has. For *_simd.c files only. */
#ifndef HYBEM_BASE_FLOATS_H
#define HYBEM_BASE_FLOATS_H

#include <stdbool.h>
#include <stdint.h>

#include "base/simd.h"

enum { WIDE = 2 * LANES };

typedef float floats __attribute__((vector_size(WIDE * sizeof(float))));
/* A comparison of floats gives all bits set where it holds. */
typedef int32_t float_bits __attribute__((vector_size(WIDE * sizeof(float))));
typedef float half __attribute__((vector_size(LANES * sizeof(float))));
typedef union {
    floats whole;
    half halves[2];
} float_halves;

SIMD_INLINE floats floats_splat(float value)
{
    return value - (floats){0};
}

SIMD_INLINE floats floats_dot(const floats a[3], const floats b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

SIMD_INLINE floats floats_select(float_bits condition, floats then, floats otherwise)
{
    return (floats)((condition & (float_bits)then) | (~condition & (float_bits)otherwise));
}

SIMD_INLINE floats floats_abs(floats x)
{
    return (floats)((float_bits)x & INT32_MAX);
}

#if defined(__AVX512F__)

SIMD_INLINE floats floats_max(floats a, floats b)
{
    return _mm512_max_ps(a, b);
}

SIMD_INLINE floats floats_rsqrt(floats x)
{
    const floats guess = _mm512_rsqrt14_ps(x);
    return guess * (1.5F - 0.5F * x * guess * guess);
}

SIMD_INLINE bool floats_any_below(floats x, float bound)
{
    return _mm512_cmp_ps_mask(x, floats_splat(bound), _CMP_LT_OQ) != 0;
}

#elif defined(__AVX2__)

SIMD_INLINE floats floats_max(floats a, floats b)
{
    return _mm256_max_ps(a, b);
}

SIMD_INLINE floats floats_rsqrt(floats x)
{
    return 1 / _mm256_sqrt_ps(x);
}

SIMD_INLINE bool floats_any_below(floats x, float bound)
{
    return _mm256_movemask_ps((floats)(x < bound)) != 0;
}

#else

SIMD_INLINE floats floats_max(floats a, floats b)
{
    return floats_select(a > b, a, b);
}

SIMD_INLINE floats floats_rsqrt(floats x)
{
    for (int l = 0; l < WIDE; l++)
        x[l] = sqrtf(x[l]);
    return 1 / x;
}

SIMD_INLINE bool floats_any_below(floats x, float bound)
{
    const float_bits below = x < bound;
    return (below[0] | below[1] | below[2] | below[3]) != 0;
}

#endif

/* For positive x = 2^e m, with m within a factor of sqrt(2) of 1: ln m = 2 atanh((m - 1) / (m +
 * 1)).
 */
SIMD_INLINE floats floats_log(floats x)
{
    enum { MANTISSA_BITS = 23, ROOT_HALF = 0x3f3504f3 };
    const float_bits exponent = ((float_bits)x - ROOT_HALF) >> MANTISSA_BITS;
    const floats m = (floats)((float_bits)x - exponent * (1 << MANTISSA_BITS));
    const floats s = (m - 1) / (m + 1), s2 = s * s;
    return 0.69314718F * __builtin_convertvector(exponent, floats) +
           s * (2 + s2 * (2.F / 3 + s2 * (2.F / 5 + s2 * (2.F / 7))));
}

/* |atan2(y, x)|, from the series of the arctangent within pi / 8 of zero. */
SIMD_INLINE floats floats_angle(floats y, floats x)
{
    const float quarter = 0.78539816F, tiny = 1e-30F;
    const floats a = floats_abs(x), b = floats_abs(y), high = floats_max(a, b);
    const floats low = floats_select(a > b, b, a);
    const float_bits steep = low > 0.41421356F * high;
    const floats t =
        floats_select(steep, low - high, low) / (floats_select(steep, low + high, high) + tiny);
    const floats t2 = t * t;
    floats series = floats_splat(1.F / 13);
    SIMD_UNROLL
    for (int k = 11; k > 0; k -= 2)
        series = 1.F / (float)k - t2 * series;
    floats angle = floats_select(steep, quarter + t * series, t * series);
    angle = floats_select(b > a, 2 * quarter - angle, angle);
    return floats_select(x < 0, 4 * quarter - angle, angle);
}

#endif
