#include "repair/wetted/polygon.h"

#include <string.h>

double hybem_polygon_area(const hybem_polygon *polygon)
{
    const vec3 *x = polygon->x;
    double twice = 0;
    for (int k = 2; k < polygon->count; k++)
        twice += v3_dot(polygon->normal, v3_cross(v3_sub(x[k - 1], x[0]), v3_sub(x[k], x[0])));
    return twice / 2;
}

vec3 hybem_polygon_middle(const hybem_polygon *polygon)
{
    vec3 sum = v3(0, 0, 0);
    for (int k = 0; k < polygon->count; k++)
        sum = v3_add(sum, polygon->x[k]);
    return v3_scale(1.0 / polygon->count, sum);
}

double hybem_polygon_depth(const hybem_polygon *polygon, vec3 x)
{
    double depth = INFINITY;
    for (int k = 0; k < polygon->count; k++)
        depth = min2(depth, v3_dot(hybem_polygon_inward(polygon, k), v3_sub(x, polygon->x[k])));
    return depth;
}

void hybem_polygon_clip(const hybem_polygon *polygon, vec3 direction, double level, double snap,
                        hybem_polygon *part)
{
    double heights[HYBEM_MOST_CORNERS];
    for (int k = 0; k < polygon->count; k++) {
        const double height = v3_dot(direction, polygon->x[k]) - level;
        heights[k] = fabs(height) <= snap ? 0 : height;
    }
    part->count = 0;
    part->normal = polygon->normal;
    for (int k = 0; k < polygon->count && part->count + 2 <= HYBEM_MOST_CORNERS; k++) {
        const double here = heights[k], next = heights[k + 1 < polygon->count ? k + 1 : 0];
        if (here >= 0)
            part->x[part->count++] = polygon->x[k];
        if (here * next < 0)
            part->x[part->count++] =
                v3_step(polygon->x[k], here / (here - next), hybem_polygon_side(polygon, k));
    }
}

bool hybem_polygon_crop(hybem_polygon *polygon, const hybem_polygon *window, double depth)
{
    for (int k = 0; k < window->count && polygon->count > 0; k++) {
        const vec3 inward = hybem_polygon_inward(window, k);
        hybem_polygon part;
        hybem_polygon_clip(polygon, inward, v3_dot(inward, window->x[k]) + depth, 0, &part);
        polygon->count = part.count;
        memcpy(polygon->x, part.x, (size_t)part.count * sizeof *part.x);
    }
    return polygon->count > 0;
}

bool hybem_segment_crop(vec3 ends[2], const hybem_polygon *window, double depth)
{
    for (int k = 0; k < window->count; k++) {
        const vec3 inward = hybem_polygon_inward(window, k);
        const double first = v3_dot(inward, v3_sub(ends[0], window->x[k])) - depth;
        const double last = v3_dot(inward, v3_sub(ends[1], window->x[k])) - depth;
        if (first < 0 && last < 0)
            return false;
        if (first < 0 || last < 0)
            ends[last < 0] = v3_step(ends[0], first / (first - last), v3_sub(ends[1], ends[0]));
    }
    return true;
}
