/* The intervals of arcs.c in single precision, with a rim in each lane. A rim is cut into equal
 * steps of the pseudo-angle, and has a bit for each step that lies wholly within some cap. */
#include "bodies/spheres/screen.h"

#include <stdint.h>

#include "base/simd.h"

enum { RIMS = HYBEM_SCREENED_RIMS, STEPS = 31, ALL_STEPS = INT32_MAX };
/* Heuristic: smaller caps seldom close the last gap. */
enum { MOST_CAPS = 32, CAPS_A_ROUND = 4 };
/* Far above the rounding of floats. Each cap shrinks by the first, and an interval whose ends are
 * closer than the root of the second is left to arcs.c. */
static const float margin = 1e-4F, least_square = 1e-6F;

/* The rim is center + cos t first + sin t second. */
typedef struct {
    float center[3][RIMS], first[3][RIMS], second[3][RIMS];
    uint32_t steps[RIMS];
} rims;

SIMD_INLINE void load_rims(rims *self, const hybem_caps *caps, int first)
{
    float axis[3][RIMS], height[RIMS];
    for (int j = 0; j < RIMS; j++) {
        const hybem_cap *cap = &caps->items[min_int(first + j, caps->count - 1)];
        for (int c = 0; c < 3; c++)
            axis[c][j] = (float)cap->axis.at[c];
        height[j] = (float)cap->height;
        self->steps[j] = 0;
    }
    /* The frame without branches of Duff and others (2017). */
    for (int j = 0; j < RIMS; j++) {
        const float x = axis[0][j], y = axis[1][j], z = axis[2][j], h = height[j];
        const float radius = sqrtf(1 - h * h), sign = copysignf(1, z), t = -1 / (sign + z);
        self->center[0][j] = h * x;
        self->center[1][j] = h * y;
        self->center[2][j] = h * z;
        self->first[0][j] = radius * (1 + sign * x * x * t);
        self->first[1][j] = radius * sign * x * y * t;
        self->first[2][j] = radius * -sign * x;
        self->second[0][j] = radius * x * y * t;
        self->second[1][j] = radius * (sign + y * y * t);
        self->second[2][j] = radius * -y;
    }
}

/* From 0 to just below STEPS. */
SIMD_INLINE float step_at(float x, float y)
{
    const float cosine = x / (fabsf(x) + fabsf(y) + least_square * least_square);
    return (2 - copysignf(1 + cosine, y)) * (STEPS / 4.0F - least_square);
}

SIMD_INLINE void bury(rims *self, const hybem_cap *cap)
{
    const float x = (float)cap->axis.x, y = (float)cap->axis.y, z = (float)cap->axis.z;
    const float height = (float)cap->height + margin;
    for (int j = 0; j < RIMS; j++) {
        const float a = x * self->first[0][j] + y * self->first[1][j] + z * self->first[2][j];
        const float b = x * self->second[0][j] + y * self->second[1][j] + z * self->second[2][j];
        const float c =
            height - x * self->center[0][j] - y * self->center[1][j] - z * self->center[2][j];
        const float square = a * a + b * b - c * c, root = sqrtf(fabsf(square));
        const float from = step_at(a * c + b * root, b * c - a * root);
        const float to = step_at(a * c - b * root, b * c + a * root);
        const uint32_t after = (UINT32_MAX - 1) << (int)from, before = ~(UINT32_MAX << (int)to);
        const uint32_t wraps = -(uint32_t)(from > to), crosses = -(uint32_t)(square > least_square);
        const uint32_t whole = -(uint32_t)((square <= 0) & (c < 0));
        self->steps[j] |= (((after & before) | ((after | before) & wraps)) & crosses) | whole;
    }
}

static unsigned buried(const hybem_caps *caps, int first)
{
    rims self;
    load_rims(&self, caps, first);
    const int count = min_int(caps->count, MOST_CAPS);
    for (int round = 0; round < count; round += CAPS_A_ROUND) {
        for (int k = round; k < min_int(round + CAPS_A_ROUND, count); k++)
            bury(&self, &caps->items[k]);
        uint32_t common = ALL_STEPS;
        for (int j = 0; j < RIMS; j++)
            common &= self.steps[j];
        if (common == ALL_STEPS)
            break;
    }
    unsigned bits = 0;
    for (int j = 0; j < RIMS; j++)
        bits |= (unsigned)((self.steps[j] & ALL_STEPS) == ALL_STEPS) << j;
    return bits;
}

const hybem_rim_screen HYBEM_SIMD_NAME(hybem_rim_screen) = {buried};
