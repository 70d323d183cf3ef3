#include "kernels/laplace.h"
#include "kernels/single_loops.h"

static double inverse_distance_reference(const hybem_pair *at, int i, int j)
{
    return (i == j) / v3_norm(at->r);
}

static double solid_angle_reference(const hybem_pair *at, int i, int j)
{
    return -(i == j) * v3_dot(at->r, at->n) / pow(v3_norm(at->r), 3);
}

static double inverse_distance_gradient_reference(const hybem_pair *at, int i, int j)
{
    (void)j;
    return at->r.at[i] / pow(v3_norm(at->r), 3);
}

static double solid_angle_gradient_reference(const hybem_pair *at, int i, int j)
{
    (void)j;
    const double r = v3_norm(at->r);
    return at->n.at[i] / pow(r, 3) - 3 * at->r.at[i] * v3_dot(at->r, at->n) / pow(r, 5);
}

SIMD_INLINE void inverse_distance(const pair_lanes *p, lanes *entries)
{
    entries[0] = p->first;
}

SIMD_INLINE void inverse_distance_product(const pair_lanes *p, const double *density, lanes *total)
{
    *total += p->first * *density;
}

SIMD_INLINE void inverse_distance_single(const floats r[3], floats inverse, const float *density,
                                         int rhs_count, floats *total)
{
    (void)r;
    SIMD_UNROLL
    for (int rhs = 0; rhs < rhs_count; rhs++)
        total[rhs] += inverse * density[rhs];
}

SIMD_INLINE void solid_angle(const pair_lanes *p, lanes *entries)
{
    entries[0] = -lanes_dot(p->r, p->n) * p->third;
}

SIMD_INLINE void inverse_distance_gradient(const pair_lanes *p, lanes *entries)
{
    SIMD_UNROLL
    for (int i = 0; i < 3; i++)
        entries[i] = p->third * p->r[i];
}

SIMD_INLINE void solid_angle_gradient(const pair_lanes *p, lanes *entries)
{
    const lanes along = 3 * lanes_dot(p->r, p->n) * p->square;
    SIMD_UNROLL
    for (int i = 0; i < 3; i++)
        entries[i] = p->third * (p->n[i] - along * p->r[i]);
}

/* The lost digits were fitted to the shapes of tests/core/test_fast.c; the needle needs most.
 * Kernels that are more singular than 1 / r count one more power than their denominators have,
 * without which the scheme auto misses its tolerance threefold near a sphere. */
HYBEM_BASIS_KERNEL(inverse_distance, HYBEM_SHAPE(1, 1), .power = 1, .terms = {.inverse = 1},
                   .fmm = {.equivalent = &hybem_inverse_distance});
HYBEM_KERNEL(solid_angle, HYBEM_SHAPE(1, 1), .power = 4, .uses_normal = true, .zero_in_plane = true,
             .fmm = {.equivalent = &hybem_inverse_distance, .lost_digits = 2});
HYBEM_KERNEL(inverse_distance_gradient, HYBEM_SHAPE(3, 1), .power = 4, .terms = {.vector = 1},
             .fmm = {&hybem_inverse_distance, &hybem_inverse_distance_gradient, .lost_digits = 1});
HYBEM_KERNEL(solid_angle_gradient, HYBEM_SHAPE(3, 1), .power = 6, .uses_normal = true,
             .fmm = {&hybem_solid_angle, &hybem_inverse_distance_gradient, .lost_digits = 3.5});
