/* hybem_kernel_code.values takes `count` of these and one vector of floors, and writes
 * `entries` vectors for each, times the weight. */
#ifndef HYBEM_KERNELS_POINT_LANES_H
#define HYBEM_KERNELS_POINT_LANES_H

#include "base/simd.h"
#include "kernels/kernel.h"

typedef struct {
    lanes r[3], normal[3], weight;
} point_lanes;

#endif
