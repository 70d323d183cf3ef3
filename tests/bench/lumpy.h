/* A body with no symmetry, as a binary STL file. */
#ifndef TESTS_BENCH_LUMPY_H
#define TESTS_BENCH_LUMPY_H

#include <string.h>

#include "../core/meshes.h"

/* Of 12 n^2 triangles, of which each is `stride` after the one before. */
static inline char *lumpy_stl(int n, int stride, size_t *size)
{
    const uint32_t count = 12 * n * n;
    char *bytes = calloc(*size = 84 + 50 * (size_t)count, 1);
    if (!bytes)
        exit(1);
    memcpy(bytes + 80, &count, sizeof count);
    for (size_t f = 0; f < count; f++) {
        vec3 x[3];
        cube_triangle(n, (int)(f * stride % count), x);
        for (size_t k = 0; k < 3; k++) {
            const vec3 y = v3_unit(x[k]);
            const vec3 z = v3_scale(1 + 0.2 * sin(4 * y.x + 1) * cos(3 * y.y + 5 * y.z),
                                    v3(1.5 * y.x, y.y, 0.8 * y.z));
            memcpy(bytes + 96 + 50 * f + 12 * k, (float[]){(float)z.x, (float)z.y, (float)z.z}, 12);
        }
    }
    return bytes;
}

#endif
