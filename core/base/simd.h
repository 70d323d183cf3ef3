/* The widest vector of doubles that this build has. For *_simd.c files only. */
#ifndef HYBEM_BASE_SIMD_H
#define HYBEM_BASE_SIMD_H

#include <math.h>
#include <string.h>

#if defined(__AVX512F__)
#include <immintrin.h>
enum { LANES = 8 };
#elif defined(__AVX2__)
#include <immintrin.h>
enum { LANES = 4 };
#else
enum { LANES = 2 };
#endif

#define HYBEM_PASTE_NOW(a, b) a##_##b
#define HYBEM_PASTE(a, b) HYBEM_PASTE_NOW(a, b)
#define HYBEM_SIMD_NAME(name) HYBEM_PASTE(name, HYBEM_SIMD)

/* Keeps its arguments in one of the builds only, for what they all share. */
#define HYBEM_SIMD_ONCE HYBEM_SIMD_NAME(HYBEM_ONCE)
#define HYBEM_ONCE_portable(...) __VA_ARGS__
#define HYBEM_ONCE_avx2(...)
#define HYBEM_ONCE_avx512(...)
/* HYBEM_SIMD_NAME(HYBEM_ISA_OF) is this build's hybem_isa. */
enum { HYBEM_ISA_OF_portable, HYBEM_ISA_OF_avx2, HYBEM_ISA_OF_avx512 };

#define SIMD_INLINE static inline __attribute__((always_inline))
/* Before a loop whose count is known once inlined, so that its arrays live in registers. */
#define SIMD_UNROLL _Pragma("GCC unroll 18")

/* May alias double, so that plain arrays of doubles can be handed across as vectors. */
typedef double lanes __attribute__((vector_size(LANES * sizeof(double)), may_alias));

SIMD_INLINE lanes splat(double value)
{
    return value - (lanes){0};
}

SIMD_INLINE lanes load(const double *from)
{
    lanes value;
    memcpy(&value, from, sizeof value);
    return value;
}

SIMD_INLINE void store(double *to, lanes value)
{
    memcpy(to, &value, sizeof value);
}

#if defined(__AVX512F__)

SIMD_INLINE lanes lanes_max(lanes a, lanes b)
{
    return _mm512_max_pd(a, b);
}

SIMD_INLINE lanes lanes_sqrt(lanes x)
{
    return _mm512_sqrt_pd(x);
}

/* 14 bits, then the series of (1 - e)^(-1/2) to third order: what is left is e^4 < 2^-52. */
SIMD_INLINE lanes lanes_rsqrt(lanes x)
{
    const lanes y = _mm512_rsqrt14_pd(x);
    const lanes e = 1 - x * y * y;
    return y + y * e * (0.5 + e * (0.375 + e * 0.3125));
}

/* These two may have only four correct digits. */
SIMD_INLINE lanes lanes_approximate_sqrt(lanes x)
{
    return x * _mm512_rsqrt14_pd(x + 1e-290);
}

SIMD_INLINE lanes lanes_approximate_inverse(lanes x)
{
    return _mm512_rcp14_pd(x);
}

SIMD_INLINE double lanes_sum(lanes a)
{
    return _mm512_reduce_add_pd(a);
}

#else

SIMD_INLINE lanes lanes_max(lanes a, lanes b)
{
#if defined(__AVX2__)
    return _mm256_max_pd(a, b);
#else
    return (lanes){a[0] > b[0] ? a[0] : b[0], a[1] > b[1] ? a[1] : b[1]};
#endif
}

SIMD_INLINE lanes lanes_sqrt(lanes x)
{
#if defined(__AVX2__)
    return _mm256_sqrt_pd(x);
#else
    return (lanes){sqrt(x[0]), sqrt(x[1])};
#endif
}

SIMD_INLINE lanes lanes_rsqrt(lanes x)
{
    return 1 / lanes_sqrt(x);
}

SIMD_INLINE lanes lanes_approximate_sqrt(lanes x)
{
    return lanes_sqrt(x);
}

SIMD_INLINE lanes lanes_approximate_inverse(lanes x)
{
    return 1 / x;
}

SIMD_INLINE double lanes_sum(lanes a)
{
#if defined(__AVX2__)
    return (a[0] + a[2]) + (a[1] + a[3]);
#else
    return a[0] + a[1];
#endif
}

#endif

SIMD_INLINE lanes lanes_min(lanes a, lanes b)
{
#if defined(__AVX512F__)
    return _mm512_min_pd(a, b);
#else
    return -lanes_max(-a, -b);
#endif
}

SIMD_INLINE lanes lanes_clamp(lanes x, double low, double high)
{
    return lanes_min(lanes_max(x, splat(low)), splat(high));
}

SIMD_INLINE lanes lanes_dot(const lanes a[3], const lanes b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

#endif
