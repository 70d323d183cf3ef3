/* Sums of a kernel's entries times shape functions. For *_simd.c files only. */
#ifndef HYBEM_OPERATORS_MOMENT_LANES_H
#define HYBEM_OPERATORS_MOMENT_LANES_H

#include "kernels/point_lanes.h"

/* sum[c] += the sum over k of a[k * a_step + c] b[k * b_step] */
SIMD_INLINE void add_products_of(int entries, int count, const lanes *a, int a_step, const lanes *b,
                                 int b_step, lanes *sum)
{
    lanes total[HYBEM_MAX_ENTRIES];
    SIMD_UNROLL
    for (int c = 0; c < entries; c++)
        total[c] = sum[c];
    for (int k = 0; k < count; k++, a += a_step, b += b_step) {
        SIMD_UNROLL
        for (int c = 0; c < entries; c++)
            total[c] += a[c] * *b;
    }
    SIMD_UNROLL
    for (int c = 0; c < entries; c++)
        sum[c] = total[c];
}

SIMD_INLINE void add_products(int entries, int count, const lanes *a, int a_step, const lanes *b,
                              int b_step, lanes *sum)
{
    if (entries == 6)
        add_products_of(6, count, a, a_step, b, b_step, sum);
    else if (entries == 9)
        add_products_of(9, count, a, a_step, b, b_step, sum);
    else
        for (int c = 0; c < entries; c++)
            add_products_of(1, count, a + c, a_step, b, b_step, sum + c);
}

SIMD_INLINE void clear(lanes *values, int count)
{
    memset(values, 0, (size_t)count * sizeof *values);
}

#endif
