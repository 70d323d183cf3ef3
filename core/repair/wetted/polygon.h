/* Convex plane polygons. Their corners go anticlockwise about the normal. */
#ifndef HYBEM_REPAIR_WETTED_POLYGON_H
#define HYBEM_REPAIR_WETTED_POLYGON_H

#include "base/vec3.h"

enum { HYBEM_MOST_CORNERS = 16 };

typedef struct {
    int count;
    vec3 normal;
    vec3 x[HYBEM_MOST_CORNERS];
} hybem_polygon;

static inline vec3 hybem_polygon_side(const hybem_polygon *polygon, int side)
{
    return v3_sub(polygon->x[side + 1 < polygon->count ? side + 1 : 0], polygon->x[side]);
}

/* The unit vector in the plane that points inward from a side. */
static inline vec3 hybem_polygon_inward(const hybem_polygon *polygon, int side)
{
    return v3_unit(v3_cross(polygon->normal, hybem_polygon_side(polygon, side)));
}

double hybem_polygon_area(const hybem_polygon *polygon);
/* The mean of the corners. */
vec3 hybem_polygon_middle(const hybem_polygon *polygon);
/* How far the projection of x lies inside the nearest side; negative outside. */
double hybem_polygon_depth(const hybem_polygon *polygon, vec3 x);

/* The part where direction . x >= level, which has at most one corner more. Corners within `snap`
 * of that plane count as on it. */
void hybem_polygon_clip(const hybem_polygon *polygon, vec3 direction, double level, double snap,
                        hybem_polygon *part);
/* Keeps the part whose projection lies at least `depth` inside the window. False if none does. */
bool hybem_polygon_crop(hybem_polygon *polygon, const hybem_polygon *window, double depth);
/* The same for a segment. */
bool hybem_segment_crop(vec3 ends[2], const hybem_polygon *window, double depth);

#endif
