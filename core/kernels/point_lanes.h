/* hybem_kernel_code.values takes `count` of these points and one setting, and writes
 * `entries` vectors for each, times the weight. */
#ifndef HYBEM_KERNELS_POINT_LANES_H
#define HYBEM_KERNELS_POINT_LANES_H

#include "base/simd.h"
#include "kernels/kernel.h"

typedef struct {
    lanes r[3], normal[3], weight;
} point_lanes;

typedef struct {
    lanes floor2;
    lanes height; /* of the true targets over the wall, for an image */
    vec3 wall_normal;
} kernel_setting;

/* From mirrored targets. */
SIMD_INLINE kernel_setting setting_for(const hybem_plane *wall, const lanes y[3])
{
    const vec3 e = wall->normal;
    return (kernel_setting){.height = wall->level - (e.x * y[0] + e.y * y[1] + e.z * y[2]),
                            .wall_normal = e};
}

SIMD_INLINE void kernel_values(const hybem_kernel *kernel, int count, const point_lanes *points,
                               const kernel_setting *setting, lanes *entries)
{
    kernel->code[HYBEM_SIMD_NAME(HYBEM_ISA_OF)]->values(kernel->parameters, count, points, setting,
                                                        entries);
}

#endif
