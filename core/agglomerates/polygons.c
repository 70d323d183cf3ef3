#include "agglomerates/polygons.h"

#include <string.h>

/* A polygon is clipped if it spans more than this share of its set's extent. Below a third, both
 * sides of a cut through the set's middle third get something. */
static const double clipped_share = 0.2;
/* A set is cut across the line to its farthest point, and not across its principal axis, if that
 * point is this much farther off than the axis reaches. So a hair is seen, however small its area.
 */
static const double hair_ratio = 1.5;

/* Nor is a set cut across a direction in which it is thinner than this share of its length. In a
 * flat one, that would cut along the rounding errors. */
static const double thinnest_share = 1e-3;

/* A corner within this share of its polygon's radius of a cut belongs to both sides, so that no
 * speck is cut off. */
static const double speck_share = 1e-6;

struct hybem_corner_pool {
    hybem_corner_pool *next;
    int used, capacity;
    vec3 corners[];
};

void hybem_corner_pool_join(hybem_corner_pool **to, hybem_corner_pool **from)
{
    hybem_corner_pool **end = from;
    while (*end)
        end = &(*end)->next;
    *end = *to;
    *to = *from;
    *from = NULL;
}

void hybem_corner_pool_free(hybem_corner_pool *pool)
{
    while (pool) {
        hybem_corner_pool *next = pool->next;
        free(pool);
        pool = next;
    }
}

static const vec3 *store_corners(hybem_corner_pool **pool, const vec3 *corners, int count)
{
    enum { FIRST_BLOCK = 32, LARGEST_BLOCK = 1 << 16 };
    hybem_corner_pool *block = *pool;
    if (!block || block->used + count > block->capacity) {
        const int capacity = block ? min_int(3 * block->capacity / 2, LARGEST_BLOCK) : FIRST_BLOCK;
        if (!(block = malloc(sizeof *block + (size_t)capacity * sizeof(vec3))))
            return NULL;
        *block = (hybem_corner_pool){*pool, 0, capacity};
        *pool = block;
    }
    block->used += count;
    return memcpy(block->corners + block->used - count, corners, (size_t)count * sizeof(vec3));
}

/* Twice the area vector of triangle k of the fan from the first corner. */
static inline vec3 fan_area(const vec3 *corners, int k)
{
    return v3_cross(v3_sub(corners[k], corners[0]), v3_sub(corners[k + 1], corners[0]));
}

/* With corners 0, a and b, a triangle's mean of x x^T is (a a^T + b b^T + (a + b)(a + b)^T) / 12.
 */
static hybem_polygon measure(const vec3 *corners, int count)
{
    hybem_polygon polygon = {.count = (unsigned)count};
    vec3 mean = {0}, normal = {0};
    mat3 second = {0};
    for (int k = 1; k + 1 < count; k++) {
        const vec3 a = v3_sub(corners[k], corners[0]), b = v3_sub(corners[k + 1], corners[0]);
        const double area = v3_norm(v3_cross(a, b)) / 2;
        polygon.area += area;
        normal = v3_add(normal, v3_cross(a, b));
        mean = v3_step(mean, area / 3, v3_add(a, b));
        m3_add_square(&second, area / 12, a);
        m3_add_square(&second, area / 12, b);
        m3_add_square(&second, area / 12, v3_add(a, b));
    }
    mean = v3_scale(1 / polygon.area, mean);
    m3_add_square(&second, -polygon.area, mean);
    polygon.centroid = v3_add(corners[0], mean);
    normal = v3_unit(normal);
    for (int c = 0; c < 3; c++)
        polygon.normal[c] = (float)normal.at[c];
    double square = 0;
    for (int k = 0; k < count; k++) {
        const vec3 arm = v3_sub(corners[k], polygon.centroid);
        square = max2(square, v3_dot(arm, arm));
    }
    polygon.radius = sqrt(square);
    const double scale = 1 / (polygon.area * square);
    for (int i = 0, k = 0; i < 3; i++)
        for (int j = i; j < 3; j++)
            polygon.covariance[k++] = (float)(scale * second.row[i].at[j]);
    return polygon;
}

static bool append(hybem_polygons *set, const hybem_polygon *polygon)
{
    if (!HYBEM_RESERVE(set->items, set->capacity, set->count + 1))
        return false;
    set->items[set->count++] = *polygon;
    return true;
}

bool hybem_polygons_add(hybem_polygons *set, hybem_corner_pool **pool, const vec3 *corners,
                        int count, int component)
{
    hybem_polygon polygon = measure(corners, count);
    if (!(polygon.area > 1e-14 * polygon.radius * polygon.radius))
        return true;
    polygon.component = (unsigned)component;
    polygon.corners = store_corners(pool, corners, count);
    return polygon.corners && append(set, &polygon);
}

vec3 hybem_polygon_point(const hybem_polygon *polygon, double first, double second)
{
    const vec3 *corners = polygon->corners;
    double left = 2 * first * polygon->area, area = v3_norm(fan_area(corners, 1));
    int k = 1;
    while (k + 2 < polygon->count && left >= area) {
        left -= area;
        area = v3_norm(fan_area(corners, ++k));
    }
    const double along = min2(hybem_share_of(left, area), 1);
    const vec3 end = v3_step(corners[k], along, v3_sub(corners[k + 1], corners[k]));
    return v3_step(corners[0], sqrt(second), v3_sub(end, corners[0]));
}

hybem_moments hybem_polygons_moments(const hybem_polygon *polygons, int count)
{
    const vec3 origin = polygons->centroid;
    double area = 0, sums[6] = {0};
    vec3 mean = {0};
    for (const hybem_polygon *p = polygons; p < polygons + count; p++) {
        const vec3 x = v3_sub(p->centroid, origin), weighted = v3_scale(p->area, x);
        const double own = p->area * p->radius * p->radius;
        const double products[6] = {weighted.x * x.x, weighted.x * x.y, weighted.x * x.z,
                                    weighted.y * x.y, weighted.y * x.z, weighted.z * x.z};
        area += p->area;
        mean = v3_add(mean, weighted);
        for (int k = 0; k < 6; k++)
            sums[k] += products[k] + own * p->covariance[k];
    }
    mean = v3_scale(1 / area, mean);
    hybem_moments moments = {area, .centroid = v3_add(origin, mean)};
    const mat3 second = {
        {v3_load(sums), v3(sums[1], sums[3], sums[4]), v3(sums[2], sums[4], sums[5])}};
    m3_add(&moments.covariance, 1 / area, &second);
    m3_add_square(&moments.covariance, -1, mean);
    return moments;
}

hybem_moments hybem_moments_joined(const hybem_moments *a, const hybem_moments *b)
{
    const double area = a->area + b->area, share = b->area / area;
    const vec3 step = v3_sub(b->centroid, a->centroid);
    hybem_moments sum = {area, .centroid = v3_step(a->centroid, share, step)};
    m3_add(&sum.covariance, 1 - share, &a->covariance);
    m3_add(&sum.covariance, share, &b->covariance);
    m3_add_square(&sum.covariance, share * (1 - share), step);
    return sum;
}

typedef struct {
    double low, high;
} interval;

static interval span_of(const hybem_polygon *polygon, vec3 direction)
{
    interval span = {INFINITY, -INFINITY};
    for (int k = 0; k < polygon->count; k++) {
        const double height = v3_dot(direction, polygon->corners[k]);
        span = (interval){min2(span.low, height), max2(span.high, height)};
    }
    return span;
}

static interval extent_of(const hybem_polygons *set, vec3 direction)
{
    interval extent = {INFINITY, -INFINITY};
    for (const hybem_polygon *p = set->items; p < set->items + set->count; p++) {
        const double height = v3_dot(direction, p->centroid);
        if (height - p->radius >= extent.low && height + p->radius <= extent.high)
            continue;
        const interval span = span_of(p, direction);
        extent = (interval){min2(extent.low, span.low), max2(extent.high, span.high)};
    }
    return extent;
}

static vec3 farthest_arm(const hybem_polygons *set, vec3 from, double beyond)
{
    vec3 farthest = {0};
    for (const hybem_polygon *p = set->items; p < set->items + set->count; p++) {
        const vec3 arm = v3_sub(p->centroid, from);
        const double room = max2(beyond - p->radius, 0);
        for (int k = 0; v3_dot(arm, arm) >= room * room && k < p->count; k++)
            if (v3_distance(p->corners[k], from) > beyond) {
                farthest = v3_sub(p->corners[k], from);
                beyond = v3_norm(farthest);
            }
    }
    return farthest;
}

/* A few steps of the power method tell the principal axis, wherever it matters. */
static vec3 longest_direction(const hybem_polygons *set, interval *extent)
{
    const hybem_moments moments = hybem_polygons_moments(set->items, set->count);
    const mat3 *m = &moments.covariance;
    const int widest = m->row[0].x > m->row[1].y ? 0 : 1;
    vec3 direction = v3_unit(m->row[m->row[widest].at[widest] > m->row[2].z ? widest : 2]);
    for (int turn = 0; turn < 2; turn++)
        direction = v3_unit(m3_apply(m, direction));
    *extent = extent_of(set, direction);
    const double middle = v3_dot(direction, moments.centroid);
    const vec3 hair = v3_unit(farthest_arm(
        set, moments.centroid, hair_ratio * max2(extent->high - middle, middle - extent->low)));
    if (v3_dot(hair, hair) == 0)
        return direction;
    *extent = extent_of(set, hair);
    return hair;
}

static bool clip(const hybem_polygon *polygon, vec3 direction, double level,
                 hybem_corner_pool **pool, hybem_polygons halves[2])
{
    vec3 corners[2][2 * HYBEM_MOST_CORNERS];
    int counts[2] = {0, 0};

    const double on_plane = speck_share * polygon->radius;
    for (int k = 0; k < polygon->count; k++) {
        const vec3 a = polygon->corners[k], b = polygon->corners[(k + 1) % polygon->count];
        const double from = v3_dot(direction, a) - level, to = v3_dot(direction, b) - level;
        for (int side = 0; side < 2; side++)
            if ((side ? from : -from) > -on_plane)
                corners[side][counts[side]++] = a;
        if (min2(from, to) <= -on_plane && max2(from, to) >= on_plane)
            corners[0][counts[0]++] = corners[1][counts[1]++] =
                v3_step(a, from / (from - to), v3_sub(b, a));
    }
    bool ok = true;
    for (int side = 0; side < 2; side++) {
        const vec3 *own = corners[side];
        int count = counts[side];
        for (; count > HYBEM_MOST_CORNERS; count--)
            ok &= hybem_polygons_add(&halves[side], pool,
                                     (vec3[]){own[0], own[count - 2], own[count - 1]}, 3,
                                     polygon->component);
        ok &= count < 3 || hybem_polygons_add(&halves[side], pool, own, count, polygon->component);
    }
    return ok;
}

bool hybem_polygons_cut(const hybem_polygons *set, vec3 direction, double share,
                        hybem_corner_pool **pool, hybem_polygons halves[2])
{
    interval extent;
    const vec3 longest = longest_direction(set, &extent);
    const interval asked =
        v3_dot(direction, direction) > 0 ? extent_of(set, direction) : (interval){0};
    if (asked.high - asked.low > thinnest_share * (extent.high - extent.low))
        extent = asked;
    else
        direction = longest;
    const double length = extent.high - extent.low, level = extent.low + share * length;
    bool ok = true;
    for (int side = 0; side < 2; side++) {
        halves[side] = (hybem_polygons){0};
        ok &= HYBEM_RESERVE(halves[side].items, halves[side].capacity, 1 + 2 * set->count / 3);
    }
    for (const hybem_polygon *p = set->items; ok && p < set->items + set->count; p++) {
        const interval span =
            2 * p->radius > clipped_share * length ? span_of(p, direction) : (interval){0};
        const double margin = speck_share * p->radius;
        ok = span.low < level - margin && span.high > level + margin &&
                     span.high - span.low > clipped_share * length
                 ? clip(p, direction, level, pool, halves)
                 : append(&halves[v3_dot(direction, p->centroid) > level], p);
    }
    return ok;
}
