#include "repair/wetted/traces.h"

/* In tolerances. An edge within `reach` of a plate touches it, which is more than the steps that
 * coinciding plates leave. Neighbours that meet only within `corner` of their node do not. */
static const double reach = 3, corner = 16;
/* Plates that coincide are parallel at least to this cosine; a sliver's normal may be far off. */
static const double parallel_cosine = 0.9;
/* These bound the time and the memory for a tangle, at a few seconds and 100 MB beyond what the
 * mesh itself needs. */
enum { MOST_TRACES = 1000000, MOST_TRACES_A_PLATE = 4 };

typedef struct {
    hybem_arrangement *arrangement;
    bool out_of_memory;
} search;

/* One of two plates, as seen from the other. */
typedef struct {
    int index;
    hybem_plate *plate;
    bool shared[4];    /* by corner: the other has that node too */
    double heights[4]; /* over the other's plane */
    hybem_polygon polygon;
} partner;

/* False if all of it but the common nodes lies clear of the other's plane, on one side. */
static bool nears_plane(const hybem_arrangement *a, partner *own, const hybem_plate *other)
{
    const vec3 *nodes = a->facets->nodes, origin = nodes[other->node[0]];
    double low = INFINITY, high = -INFINITY;
    for (int k = 0; k < own->plate->corners; k++) {
        const int node = own->plate->node[k];
        own->shared[k] = node == other->node[0] || node == other->node[1] ||
                         node == other->node[2] || node == other->node[other->corners - 1];
        own->heights[k] = 0;
        if (own->shared[k])
            continue;
        own->heights[k] = v3_dot(other->normal, v3_sub(nodes[node], origin));
        low = min2(low, own->heights[k]);
        high = max2(high, own->heights[k]);
    }
    return low > high || (low <= reach * a->tolerance && high >= -reach * a->tolerance);
}

/* Whether it lies clear beyond a side of the other, but for the nodes of that side. */
static bool is_beside(const hybem_arrangement *a, const partner *own, const partner *other)
{
    const hybem_polygon *window = &other->polygon;
    for (int side = 0; side < window->count; side++) {
        const vec3 along = hybem_polygon_side(window, side);
        const vec3 outward = v3_cross(along, window->normal);
        const double least = pow(reach * a->tolerance, 2) * v3_dot(along, along);
        const int from = other->plate->node[side];
        const int to = other->plate->node[side + 1 < window->count ? side + 1 : 0];
        bool clear = true;
        for (int k = 0; clear && k < own->polygon.count; k++) {
            const double out = v3_dot(outward, v3_sub(own->polygon.x[k], window->x[side]));
            const int node = own->plate->node[k];
            clear = node == from || node == to || (out > 0 && out * out > least);
        }
        if (clear)
            return true;
    }
    return false;
}

static double height_over(const hybem_polygon *polygon, vec3 x)
{
    return v3_dot(polygon->normal, v3_sub(x, polygon->x[0]));
}

/* Whether it comes within reach of the other, away from their common nodes. *farthest is the
 * greatest distance of the part that lies over the other. */
static bool touches(const hybem_arrangement *a, const partner *own, const partner *other,
                    double *farthest)
{
    hybem_polygon over = own->polygon;
    if (!hybem_polygon_crop(&over, &other->polygon, -a->tolerance))
        return false;
    for (int k = 0; k < own->polygon.count; k++) {
        bool all_near = own->shared[k];
        for (int i = 0; all_near && i < over.count; i++)
            all_near = v3_distance(over.x[i], own->polygon.x[k]) <= corner * a->tolerance;
        if (all_near)
            return false;
    }
    double low = INFINITY, high = -INFINITY;
    for (int k = 0; k < over.count; k++) {
        low = min2(low, height_over(&other->polygon, over.x[k]));
        high = max2(high, height_over(&other->polygon, over.x[k]));
    }
    *farthest = max2(-low, high);
    return low <= reach * a->tolerance && high >= -reach * a->tolerance;
}

/* False if the segment misses the plate's inside. */
static bool add_trace(search *s, const partner *on, vec3 from, vec3 to)
{
    hybem_arrangement *a = s->arrangement;
    hybem_trace trace = {{from, to}, on->index};
    if (!hybem_segment_crop(trace.ends, &on->polygon, a->tolerance))
        return false;
    if (HYBEM_RESERVE(a->traces, a->trace_capacity, a->trace_count + 1))
        a->traces[a->trace_count++] = trace;
    else
        s->out_of_memory = true;
    return true;
}

/* Traces the sides of a plate that lie on the other. */
static void trace_sides(search *s, const partner *own, const partner *on)
{
    const double tolerance = s->arrangement->tolerance;
    for (int k = 0; k < own->polygon.count; k++) {
        vec3 ends[2] = {own->polygon.x[k], own->polygon.x[(k + 1) % own->polygon.count]};
        if (hybem_segment_crop(ends, &on->polygon, 0) &&
            fabs(height_over(&on->polygon, ends[0])) <= reach * tolerance &&
            fabs(height_over(&on->polygon, ends[1])) <= reach * tolerance)
            add_trace(s, on, ends[0], ends[1]);
    }
}

/* Traces the line in which a plate passes through the other. */
static void trace_crossing(search *s, const partner *own, const partner *on)
{
    vec3 ends[4];
    int count = 0;
    double low = 0, high = 0;
    for (int k = 0; k < own->polygon.count; k++) {
        const double here = own->heights[k], next = own->heights[(k + 1) % own->polygon.count];
        low = min2(low, here);
        high = max2(high, here);
        if ((here < 0) != (next < 0))
            ends[count++] = v3_step(own->polygon.x[k], here / (here - next),
                                    hybem_polygon_side(&own->polygon, k));
    }
    if (count >= 2 && high > 0 && add_trace(s, on, ends[0], ends[count - 1]) &&
        min2(-low, high) > s->arrangement->tolerance)
        own->plate->crossed = on->plate->crossed = true;
}

/* Whether the plate beyond a side carries on in the same plane, and covers `on` in the same way.
 * The side then need not be traced, which spares most cuts where two fans of triangles coincide. */
static bool carries_on(const hybem_arrangement *a, const partner *own, int side, const partner *on)
{
    const int next = own->plate->beyond[side];
    if (next < 0 || next == on->index || (next < on->index) != (own->index < on->index) ||
        a->pieces[next].label != a->pieces[own->index].label)
        return false;
    hybem_polygon beyond;
    hybem_piece_polygon(a, next, &beyond);
    for (int k = 0; k < beyond.count; k++)
        if (fabs(height_over(&own->polygon, beyond.x[k])) > a->tolerance &&
            fabs(height_over(&on->polygon, beyond.x[k])) > a->tolerance)
            return false;
    return v3_dot(hybem_polygon_inward(&own->polygon, side),
                  v3_sub(hybem_polygon_middle(&beyond), own->polygon.x[side])) < 0;
}

/* The first covers the second. Its pieces there take on the second's groups, if those differ. */
static void cover(search *s, const partner pair[2])
{
    hybem_arrangement *a = s->arrangement;
    for (int k = 0; k < 2; k++) {
        const partner *own = &pair[k], *on = &pair[1 - k];
        own->plate->crossed = true;
        if (k == 1 && a->pieces[own->index].label == a->pieces[on->index].label)
            break;
        for (int side = 0; side < own->polygon.count; side++)
            if (!carries_on(a, own, side, on))
                add_trace(s, on, own->polygon.x[side],
                          own->polygon.x[(side + 1) % own->polygon.count]);
    }
    s->out_of_memory |=
        !hybem_ints_add(&a->covering, pair[0].index) || !hybem_ints_add(&a->covered, pair[1].index);
}

static bool coincide(const hybem_arrangement *a, const partner pair[2], double farthest)
{
    hybem_polygon over = pair[1].polygon;
    return farthest <= a->tolerance &&
           fabs(v3_dot(pair[0].plate->normal, pair[1].plate->normal)) > parallel_cosine &&
           hybem_polygon_crop(&over, &pair[0].polygon, a->tolerance);
}

static bool compare(void *user, int one, int other)
{
    search *s = user;
    hybem_arrangement *a = s->arrangement;
    partner pair[2];
    for (int k = 0; k < 2; k++) {
        pair[k].index = k ? max_int(one, other) : min_int(one, other);
        pair[k].plate = &a->plates[pair[k].index];
    }
    if (!nears_plane(a, &pair[0], pair[1].plate) || !nears_plane(a, &pair[1], pair[0].plate))
        return true;
    for (int k = 0; k < 2; k++)
        hybem_piece_polygon(a, pair[k].index, &pair[k].polygon);
    double farthest = 0;
    if (is_beside(a, &pair[0], &pair[1]) || is_beside(a, &pair[1], &pair[0]) ||
        !touches(a, &pair[1], &pair[0], &farthest))
        return true;
    pair[0].plate->touched = pair[1].plate->touched = true;
    if (coincide(a, pair, farthest)) {
        cover(s, pair);
    } else {
        for (int k = 0; k < 2; k++) {
            trace_crossing(s, &pair[k], &pair[1 - k]);
            trace_sides(s, &pair[k], &pair[1 - k]);
        }
    }
    a->tangled =
        a->trace_count + a->covered.count > MOST_TRACES + MOST_TRACES_A_PLATE * a->plate_count;
    return !s->out_of_memory && !a->tangled;
}

bool hybem_find_traces(hybem_arrangement *arrangement)
{
    search s = {.arrangement = arrangement};
    hybem_tree_pairs(&arrangement->tree, 0, 0, reach * arrangement->tolerance, compare, &s);
    return !s.out_of_memory;
}
