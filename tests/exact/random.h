/* Seeded random numbers (SplitMix64). C leaves the order of operands open, so an expression must
 * hold at most one draw. */
#ifndef TESTS_EXACT_RANDOM_H
#define TESTS_EXACT_RANDOM_H

#include <stdint.h>

#include "base/vec3.h"

typedef struct {
    uint64_t state;
} exact_random;

static inline double draw_between(exact_random *random, double low, double high)
{
    uint64_t z = random->state += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return low + (high - low) * (double)((z ^ (z >> 31)) >> 11) * 0x1p-53;
}

static inline double draw_log(exact_random *random, double low, double high)
{
    return exp(draw_between(random, log(low), log(high)));
}

static inline bool draw_chance(exact_random *random, double probability)
{
    return draw_between(random, 0, 1) < probability;
}

/* 0 to count - 1 */
static inline int draw_index(exact_random *random, int count)
{
    return (int)draw_between(random, 0, count);
}

/* An index, with the given percentages. They add up to 100. */
static inline int draw_choice(exact_random *random, int count, const int *percent)
{
    int k = 0;
    for (int left = draw_index(random, 100); k < count - 1 && left >= percent[k]; k++)
        left -= percent[k];
    return k;
}
#define DRAW_CHOICE(random, ...)                                                                   \
    draw_choice(random, sizeof((int[]){__VA_ARGS__}) / sizeof(int), (int[]){__VA_ARGS__})

static inline vec3 draw_direction(exact_random *random)
{
    const double z = draw_between(random, -1, 1), angle = draw_between(random, 0, 2 * HYBEM_PI);
    return v3(sqrt(1 - z * z) * cos(angle), sqrt(1 - z * z) * sin(angle), z);
}

/* A unit vector at a right angle to `axis`. */
static inline vec3 draw_across(exact_random *random, vec3 axis)
{
    return v3_unit(v3_cross(axis, draw_direction(random)));
}

/* Of a length between a fifth of `most` and `most`. */
static inline vec3 draw_vector(exact_random *random, double most)
{
    const double length = most * draw_between(random, 0.2, 1);
    return v3_scale(length, draw_direction(random));
}

#endif
