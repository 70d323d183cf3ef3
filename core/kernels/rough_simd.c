/* Lengths are taken from the first source, in units of the sources' extent. */
#include "base/simd.h"
#include "kernels/kernel.h"

enum { WIDE = 2 * LANES, CHUNK = 128, RHS_AT_ONCE = LANES == 8 ? 6 : 3 };

typedef float floats __attribute__((vector_size(WIDE * sizeof(float))));
typedef float half __attribute__((vector_size(LANES * sizeof(float))));
typedef union {
    floats whole;
    half halves[2];
} pair;

SIMD_INLINE floats inverse_root(floats x, float least)
{
#if defined(__AVX512F__)
    x = _mm512_max_ps(x, _mm512_set1_ps(least));
    const floats y = _mm512_rsqrt14_ps(x);
    return y * (1.5F - 0.5F * x * y * y);
#elif defined(__AVX2__)
    return 1 / _mm256_sqrt_ps(_mm256_max_ps(x, _mm256_set1_ps(least)));
#else
    for (int l = 0; l < WIDE; l++)
        x[l] = sqrtf(x[l] > least ? x[l] : least);
    return 1 / x;
#endif
}

typedef struct {
    float x[3], floor2;
} source;

/* The start of a hybem_source, and all of that, as vectors. */
typedef double wide_source __attribute__((vector_size(4 * sizeof(double))));
typedef float narrow_source __attribute__((vector_size(sizeof(source))));

typedef struct {
    const hybem_sum *job;
    double scale;
    int count;
    source sources[CHUNK];
    float densities[3 * HYBEM_MAX_RHS * CHUNK];
} chunk;

SIMD_INLINE void sum_sets(const chunk *own, const floats y[3], const floats *inverses, int t,
                          int rhs, int rhs_count)
{
    const hybem_sum *job = own->job;
    floats total[3 * RHS_AT_ONCE] = {{0}};
    const float *f = own->densities + 3 * rhs;
    for (int s = 0; s < own->count; s++, f += job->density_step) {
        const float *x = own->sources[s].x;
        const floats r[3] = {x[0] - y[0], x[1] - y[1], x[2] - y[2]};
        const floats first = inverses[s], second = first * first;
        if (rhs_count == 1) {
            const floats along = (f[0] * r[0] + f[1] * r[1] + f[2] * r[2]) * second;
            SIMD_UNROLL
            for (int c = 0; c < 3; c++)
                total[c] += first * (f[c] + along * r[c]);
            continue;
        }
        const floats third = first * second, a = third * r[0], b = third * r[1];
        const floats entries[6] = {a * r[0] + first, a * r[1], a * r[2],
                                   b * r[1] + first, b * r[2], third * r[2] * r[2] + first};
        SIMD_UNROLL
        for (int k = 0; k < 3 * rhs_count; k++) {
            SIMD_UNROLL
            for (int j = 0; j < 3; j++)
                total[k] +=
                    entries[hybem_kernels[HYBEM_STOKESLET].entry[k % 3][j]] * f[k / 3 * 3 + j];
        }
    }
    SIMD_UNROLL
    for (int k = 0; k < 3 * rhs_count; k++) {
        const pair sum = {total[k]};
        double *out = job->out + (size_t)(3 * rhs + k) * job->out_step + t;
        for (int h = 0; h < 2; h++, out += LANES)
            store(out, load(out) + own->scale * __builtin_convertvector(sum.halves[h], lanes));
    }
}

static void sum_at(const chunk *own, int t)
{
    const hybem_sum *job = own->job;
    floats y[3], inverses[CHUNK];
    SIMD_UNROLL
    for (int c = 0; c < 3; c++) {
        pair place;
        /* Farther out, 1 / r^3 would leave the floats' range. */
        for (int h = 0; h < 2; h++)
            place.halves[h] = __builtin_convertvector(
                lanes_clamp((load(job->target[c] + t + h * LANES) - job->sources->x[c]) *
                                own->scale,
                            -1e11, 1e11),
                half);
        y[c] = place.whole;
    }
    for (int s = 0; s < own->count; s++) {
        const source *x = &own->sources[s];
        const floats r[3] = {x->x[0] - y[0], x->x[1] - y[1], x->x[2] - y[2]};
        inverses[s] = inverse_root(r[0] * r[0] + r[1] * r[1] + r[2] * r[2], x->floor2);
    }
    int rhs = 0;
    for (; job->rhs_count - rhs >= RHS_AT_ONCE; rhs += RHS_AT_ONCE)
        sum_sets(own, y, inverses, t, rhs, RHS_AT_ONCE);
    for (; RHS_AT_ONCE > 5 && job->rhs_count - rhs == 5; rhs += 5)
        sum_sets(own, y, inverses, t, rhs, RHS_AT_ONCE - 1);
    for (; job->rhs_count - rhs >= 3; rhs += 3)
        sum_sets(own, y, inverses, t, rhs, 3);
    for (; rhs < job->rhs_count; rhs++)
        sum_sets(own, y, inverses, t, rhs, 1);
}

static void take_sources(chunk *own, int first)
{
    const hybem_sum *job = own->job;
    own->count = min_int(CHUNK, job->source_count - first);
    const double *x = job->sources->x, scale = own->scale;
    const wide_source origin = {x[0], x[1], x[2], 0}, scales = {scale, scale, scale, scale * scale};
    for (int s = 0; s < own->count; s++) {
        wide_source place;
        memcpy(&place, &job->sources[first + s], sizeof place);
        const narrow_source rounded =
            __builtin_convertvector((place - origin) * scales, narrow_source);
        memcpy(&own->sources[s], &rounded, sizeof rounded);
    }
    const double *density = job->density + (size_t)first * job->density_step;
    const int length = own->count * job->density_step;
    int k = 0;
    for (; k + LANES <= length; k += LANES) {
        const half some = __builtin_convertvector(load(density + k), half);
        memcpy(own->densities + k, &some, sizeof some);
    }
    for (; k < length; k++)
        own->densities[k] = (float)density[k];
}

static void sum(const hybem_sum *job, double extent)
{
    chunk own; /* too large to be cleared each time */
    own.job = job;
    own.scale = 1 / extent;
    for (int first = 0; first < job->source_count; first += CHUNK) {
        take_sources(&own, first);
        for (int t = 0; t < job->target_count; t += WIDE)
            sum_at(&own, t);
    }
}

const hybem_rough_code HYBEM_SIMD_NAME(hybem_rough_code) = {sum};
