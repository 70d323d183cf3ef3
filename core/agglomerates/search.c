#include "agglomerates/search.h"

static double segment_distance(vec3 x, vec3 from, vec3 to)
{
    const vec3 along = v3_sub(to, from), arm = v3_sub(x, from);
    const double share = hybem_share_of(v3_dot(arm, along), v3_dot(along, along));
    return v3_norm(v3_step(arm, -clamp(share, 0, 1), along));
}

/* Whether the foot of x on the polygon's plane lies within the polygon. */
static bool lies_over(const hybem_polygon *polygon, vec3 normal, vec3 x)
{
    for (int k = 0; k < polygon->count; k++) {
        const vec3 from = polygon->corners[k], to = polygon->corners[(k + 1) % polygon->count];
        if (v3_dot(normal, v3_cross(v3_sub(to, from), v3_sub(x, from))) < 0)
            return false;
    }
    return true;
}

/* The stored normal has too few digits to tell whether a point lies on a polygon. */
static vec3 exact_normal(const hybem_polygon *polygon)
{
    vec3 sum = {0};
    for (int k = 0; k < polygon->count; k++)
        sum = v3_add(
            sum, v3_cross(v3_sub(polygon->corners[k], polygon->centroid),
                          v3_sub(polygon->corners[(k + 1) % polygon->count], polygon->centroid)));
    return v3_unit(sum);
}

static double polygon_distance(const hybem_polygon *polygon, vec3 x)
{
    const vec3 normal = hybem_polygon_normal(polygon);
    if (lies_over(polygon, normal, x))
        return fabs(v3_dot(exact_normal(polygon), v3_sub(x, polygon->centroid)));
    double distance = INFINITY;
    for (int k = 0; k < polygon->count; k++)
        distance = min2(distance, segment_distance(x, polygon->corners[k],
                                                   polygon->corners[(k + 1) % polygon->count]));
    return distance;
}

typedef struct query query;
struct query {
    const hybem_agglomeration *all;
    vec3 from, to; /* equal for a point */
    double reach;
    int body;  /* the one that is looked at, */
    bool only; /* or else the one that is not */
    void (*visit)(query *own, const hybem_polygon *polygon, int e);
    int found, crossings;
};

/* Visits the polygons of the leaves that are within reach. */
static bool descend(void *user, int e)
{
    static const double rounding = 1e-6; /* of the nodes, which are in single precision */
    query *own = user;
    const hybem_agglomerate *item = &own->all->items[e];
    for (int n = 0; (item->body == own->body) == own->only && n < item->node_count;) {
        const hybem_polygon_node *node = &item->nodes[n];
        const bool near =
            segment_distance(hybem_node_place(item, node->center), own->from, own->to) <=
            own->reach + (node->radius + rounding) * item->radius;
        for (int k = 0; near && hybem_node_is_leaf(item, n) && k < node->count; k++)
            own->visit(own, &item->pieces.items[node->first + k], e);
        n = near ? n + 1 : node->next;
    }
    return true;
}

static void visit_nearest(query *own, const hybem_polygon *polygon, int e)
{
    const double distance = polygon_distance(polygon, own->from);
    if (distance < own->reach) {
        own->reach = distance;
        own->found = e;
    }
}

double hybem_agglomeration_nearest(const hybem_agglomeration *all, vec3 x, int except, double reach,
                                   int *nearest)
{
    query own = {all, x, x, reach, except, false, visit_nearest, -1, 0};
    hybem_tree_search(&all->tree, x, &own.reach, descend, &own);
    *nearest = own.found;
    return own.reach;
}

/* A crossing counts as 1 along the polygon's normal, and as -1 against it. */
static void visit_crossing(query *own, const hybem_polygon *polygon, int e)
{
    const vec3 normal = hybem_polygon_normal(polygon);
    const double from = v3_dot(normal, v3_sub(own->from, polygon->centroid)),
                 to = v3_dot(normal, v3_sub(own->to, polygon->centroid));
    if ((from > 0) == (to > 0) ||
        !lies_over(polygon, normal,
                   v3_step(own->from, from / (from - to), v3_sub(own->to, own->from))))
        return;
    own->crossings += to > 0 ? 1 : -1;
    own->found = e;
}

static query follow(const hybem_agglomeration *all, vec3 from, vec3 to, int body, bool only)
{
    query own = {all, from, to, 0, body, only, visit_crossing, -1, 0};
    hybem_tree_along(&all->tree, from, to, 0, descend, &own);
    return own;
}

int hybem_agglomeration_pierced(const hybem_agglomeration *all, int e, vec3 *place)
{
    const hybem_polygons *set = &all->items[e].polygons;
    for (const hybem_polygon *p = set->items; p < set->items + set->count; p++)
        for (int k = 0; k < p->count; k++) {
            const vec3 from = p->corners[k], to = p->corners[(k + 1) % p->count];
            const int found = follow(all, from, to, all->items[e].body, false).found;
            *place = v3_scale(0.5, v3_add(from, to));
            if (found >= 0)
                return found;
        }
    return -1;
}

/* Three rays vote, since one may pass through a crack. Their directions are arbitrary. */
static bool holds(const hybem_agglomeration *all, const hybem_body *body, int b, vec3 x)
{
    static const double rays[3][3] = {
        {0.5377, 0.3188, 0.7805}, {-0.8314, 0.4336, -0.3476}, {0.2769, -0.9058, -0.3207}};
    if (v3_distance(x, body->middle) > body->size)
        return false;
    int votes = 0;
    for (int k = 0; k < 3 && (k < 2 || votes == 1); k++) {
        const int crossings =
            follow(all, x, v3_step(x, 3 * body->size, v3_load(rays[k])), b, true).crossings;
        votes += body->container ? crossings < 0 : crossings > 0;
    }
    return votes >= 2;
}

int hybem_agglomeration_holder(const hybem_agglomeration *all, const hybem_body *bodies,
                               int body_count, int except, vec3 x)
{
    for (int b = 0; b < body_count; b++)
        if (b != except && !bodies[b].sheet && holds(all, &bodies[b], b, x) != bodies[b].container)
            return b;
    return HYBEM_NO_BODY;
}
