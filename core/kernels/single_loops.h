/* The loops of hybem_kernel_code.single_sum, for a square kernel that falls as 1 / r and uses no
 * normal. Lengths are taken from the first source, in units of the sources' extent. */
#ifndef HYBEM_KERNELS_SINGLE_LOOPS_H
#define HYBEM_KERNELS_SINGLE_LOOPS_H

#include "base/floats.h"
#include "kernels/loops.h"

enum { SINGLE_CHUNK = 2 * CHUNK };

/* total += K density, for `rhs_count` right-hand sides. */
typedef void single_product(const floats r[3], floats inverse, const float *density, int rhs_count,
                            floats *total);

/* The start of a hybem_source: its position and floor2. */
typedef double wide_source __attribute__((vector_size(4 * sizeof(double))));
typedef float narrow_source __attribute__((vector_size(4 * sizeof(float))));

typedef struct {
    const hybem_sum *job;
    double scale;
    int count;
    float sources[SINGLE_CHUNK][4];
    float densities[HYBEM_MOST_WIDTH * SINGLE_CHUNK];
} single_chunk;

SIMD_INLINE floats single_inverse(const float *x, const floats y[3])
{
    const floats r[3] = {x[0] - y[0], x[1] - y[1], x[2] - y[2]};
    return floats_rsqrt(floats_max(floats_dot(r, r), floats_splat(x[3])));
}

/* NULL inverses are found on the way. */
SIMD_INLINE void single_pass(int rows, single_product *product, const single_chunk *own,
                             const floats y[3], const floats *inverses, int t, int rhs,
                             int rhs_count)
{
    const hybem_sum *job = own->job;
    floats total[RHS_A_PASS * HYBEM_MAX_COMPONENTS] = {{0}};
    const float *density = own->densities + rows * rhs;
    for (int s = 0; s < own->count; s++, density += job->density_step) {
        const float *x = own->sources[s];
        const floats r[3] = {x[0] - y[0], x[1] - y[1], x[2] - y[2]};
        product(r, inverses ? inverses[s] : single_inverse(x, y), density, rhs_count, total);
    }
    SIMD_UNROLL
    for (int c = 0; c < rows * rhs_count; c++) {
        const float_halves value = {total[c]};
        double *out = job->out + (size_t)(rows * rhs + c) * job->out_step + t;
        for (int h = 0; h < 2; h++, out += LANES)
            store(out, load(out) + own->scale * __builtin_convertvector(value.halves[h], lanes));
    }
}

SIMD_INLINE void single_sum_at(const hybem_kernel *shape, single_product *product,
                               const single_chunk *own, int t)
{
    const hybem_sum *job = own->job;
    const double farthest = 1e11; /* beyond which 1 / r^3 would leave the floats' range */
    floats y[3], inverses[SINGLE_CHUNK];
    SIMD_UNROLL
    for (int c = 0; c < 3; c++) {
        float_halves place;
        for (int h = 0; h < 2; h++)
            place.halves[h] = __builtin_convertvector(
                lanes_clamp((load(job->target[c] + t + h * LANES) - job->sources->x[c]) *
                                own->scale,
                            -farthest, farthest),
                half);
        y[c] = place.whole;
    }
    const bool inverses_first = shape->entries > 1 || LANES < 8;
    for (int s = 0; inverses_first && s < own->count; s++)
        inverses[s] = single_inverse(own->sources[s], y);
    IN_PASSES(shape, job->rhs_count, single_pass, shape->rows, product, own, y,
              inverses_first ? inverses : NULL, t)
}

SIMD_INLINE void round_sources(single_chunk *own, int first)
{
    const hybem_sum *job = own->job;
    own->count = min_int(SINGLE_CHUNK, job->source_count - first);
    const double *x = job->sources->x, scale = own->scale;
    const wide_source origin = {x[0], x[1], x[2], 0}, scales = {scale, scale, scale, scale * scale};
    for (int s = 0; s < own->count; s++) {
        wide_source place;
        memcpy(&place, &job->sources[first + s], sizeof place);
        const narrow_source rounded =
            __builtin_convertvector((place - origin) * scales, narrow_source);
        memcpy(own->sources[s], &rounded, sizeof rounded);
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

SIMD_INLINE void single_sum(const hybem_kernel *shape, single_product *product,
                            const hybem_sum *job, double extent)
{
    single_chunk own; /* too large to be cleared each time */
    own.job = job;
    own.scale = 1 / extent;
    for (int first = 0; first < job->source_count; first += SINGLE_CHUNK) {
        round_sources(&own, first);
        for (int t = 0; t < job->target_count; t += WIDE)
            single_sum_at(shape, product, &own, t);
    }
}

/* As HYBEM_KERNEL, for the basis of the fast multipole method, which deserves more speed. It also
 * takes NAME_product (see inlined_kernel) and the single_product NAME_single. */
#define HYBEM_BASIS_KERNEL(name, ...)                                                              \
    static void name##_single_sum(const hybem_sum *job, double extent)                             \
    {                                                                                              \
        static const hybem_kernel shape = {__VA_ARGS__};                                           \
        single_sum(&shape, name##_single, job, extent);                                            \
    }                                                                                              \
    HYBEM_TUNED_KERNEL(name, name##_product, name##_single_sum, __VA_ARGS__)

#endif
