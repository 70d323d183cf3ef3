/* Sums of a kernel's entries times shape functions. For *_simd.c files only. */
#ifndef HYBEM_OPERATORS_MOMENT_LANES_H
#define HYBEM_OPERATORS_MOMENT_LANES_H

#include "kernels/point_lanes.h"

/* sum[c] += the sum over k of a[k * a_step + c] b[k * b_step] */
SIMD_INLINE void add_products(int entries, int count, const lanes *a, int a_step, const lanes *b,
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

/* call(entries, ...) with a constant, for each number of entries that a kernel may have. */
#define WITH_ENTRIES(entries, call, ...)                                                           \
    ((entries) == 6   ? call(6, __VA_ARGS__)                                                       \
     : (entries) == 1 ? call(1, __VA_ARGS__)                                                       \
     : (entries) == 4 ? call(4, __VA_ARGS__)                                                       \
     : (entries) == 2 ? call(2, __VA_ARGS__)                                                       \
     : (entries) == 3 ? call(3, __VA_ARGS__)                                                       \
                      : call(9, __VA_ARGS__))
_Static_assert(HYBEM_MAX_COMPONENTS == 3, "WITH_ENTRIES lists the products of 1, 2 and 3");

SIMD_INLINE void clear(lanes *values, int count)
{
    memset(values, 0, (size_t)count * sizeof *values);
}

#endif
