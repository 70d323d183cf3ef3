/* Sets of flat convex polygons, which need no topology, and their cutting by planes. */
#ifndef HYBEM_AGGLOMERATES_POLYGONS_H
#define HYBEM_AGGLOMERATES_POLYGONS_H

#include "base/memory.h"
#include "base/symmetric.h"

enum { HYBEM_MOST_CORNERS = 16 };

typedef struct {
    const vec3 *corners; /* in a pool; anticlockwise as seen from where the normal points */
    vec3 centroid;
    double area, radius;
    float covariance[6]; /* over radius^2: xx, xy, xz, yy, yz, zz */
    float normal[3];
    unsigned count : 5, component : 27;
} hybem_polygon;

/* Starts zeroed. */
typedef struct {
    hybem_polygon *items;
    int count;
    size_t capacity;
} hybem_polygons;

/* Corners that never move, so that many sets can point to them. NULL is the empty pool. */
typedef struct hybem_corner_pool hybem_corner_pool;

/* Empties `from`. */
void hybem_corner_pool_join(hybem_corner_pool **to, hybem_corner_pool **from);
void hybem_corner_pool_free(hybem_corner_pool *pool);

/* Copies the corners into the pool. A polygon without area is left out. False when out of memory.
 */
bool hybem_polygons_add(hybem_polygons *set, hybem_corner_pool **pool, const vec3 *corners,
                        int count, int component);

static inline vec3 hybem_polygon_normal(const hybem_polygon *polygon)
{
    return v3(polygon->normal[0], polygon->normal[1], polygon->normal[2]);
}

/* Evenly spread over the polygon, if the two numbers are so between 0 and 1. */
vec3 hybem_polygon_point(const hybem_polygon *polygon, double first, double second);

/* The moments of a surface up to the second. */
typedef struct {
    double area;
    vec3 centroid;
    mat3 covariance;
} hybem_moments;

hybem_moments hybem_polygons_moments(const hybem_polygon *polygons, int count);
hybem_moments hybem_moments_joined(const hybem_moments *a, const hybem_moments *b);

/* Cuts a set across `direction`, at this share of its extent, into two that the caller frees. The
 * zero vector, or a direction in which the set is flat, stands for that in which it is longest.
 * Small polygons go whole to the side of their centroid. False when out of memory. */
bool hybem_polygons_cut(const hybem_polygons *set, vec3 direction, double share,
                        hybem_corner_pool **pool, hybem_polygons halves[2]);

#endif
