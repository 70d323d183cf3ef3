/* The divergence theorem turns the volume and its moment into integrals over the exposed part E of
 * each sphere, x = c + r u:
 *
 *   V = sum r^2 / 3 int_E (r + c . u),   int x dV = sum r^2 / 2 int_E (c^2 + r^2 + 2 r c . u) u.
 *
 * On the unit sphere, a harmonic Y of degree l has int_E Y = -1 / (l (l + 1)) oint dY/dv, where v
 * is the outward normal of E's border. So only the border's arcs are needed, in any order. */
#include "bodies/spheres/measures.h"

#include <stdatomic.h>

#include "base/fail.h"
#include "bodies/spheres/arcs.h"
#include "bodies/spheres/screen.h"

typedef struct {
    const hybem_sphere *spheres;
    const hybem_rim_screen *screen;
    double *areas, *volumes; /* by sphere */
    atomic_int *parents;     /* a forest of the spheres that share an arc */
    vec3 *moments;           /* by batch */
} sums;

static int root_of(atomic_int *parents, int k)
{
    for (int parent; (parent = atomic_load_explicit(&parents[k], memory_order_relaxed)) != k;) {
        const int next = atomic_load_explicit(&parents[parent], memory_order_relaxed);
        atomic_store_explicit(&parents[k], next, memory_order_relaxed);
        k = next;
    }
    return k;
}

/* The lowest number is the root, so the forest's roots do not depend on the order of the threads.
 */
static void join(atomic_int *parents, int a, int b)
{
    while ((a = root_of(parents, a)) != (b = root_of(parents, b))) {
        int high = max_int(a, b);
        if (atomic_compare_exchange_strong(&parents[high], &high, min_int(a, b)))
            return;
    }
}

/* Signed, of the spherical triangle with these corners (Van Oosterom and Strackee 1983). */
static double solid_angle(vec3 a, vec3 b, vec3 c)
{
    return 2 * atan2(v3_dot(a, v3_cross(b, c)), 1 + v3_dot(a, b) + v3_dot(b, c) + v3_dot(c, a));
}

typedef struct {
    double buried; /* the solid angle, but for a multiple of 4 pi */
    vec3 first;    /* int_E u */
    vec3 second;   /* int_E (u u - I / 3) . c */
} border_integrals;

/* On the arc, u = h n + s e and v = s n - h e, where e turns about the axis n and t = n x e. */
static void add_arc(border_integrals *sum, const hybem_cap *cap, hybem_arc arc, vec3 c)
{
    /* Any pole will do that is not opposite a corner, so it lies along no lattice's direction. */
    const vec3 pole = v3_unit(v3(1, HYBEM_PI, exp(1))), n = cap->axis;
    const double h = cap->height, s = sqrt(1 - h * h);
    sum->buried += arc.angle * (1 - h) +
                   solid_angle(pole, v3_step(v3_scale(h, n), s, arc.from), n) +
                   solid_angle(pole, n, v3_step(v3_scale(h, n), s, arc.to));
    const vec3 e = v3_cross(n, v3_sub(arc.from, arc.to)); /* int e */
    const double along = v3_dot(n, c);
    vec3 ee = v3_scale(arc.angle / 2, v3_step(c, -along, n)); /* int e (e . c) */
    for (int end = 0; end < 2; end++) {
        const vec3 at = end ? arc.to : arc.from, t = v3_cross(n, at);
        ee = v3_step(ee, end ? -0.25 : 0.25, v3_step(v3_scale(v3_dot(t, c), at), v3_dot(at, c), t));
    }
    sum->first = v3_step(sum->first, -s / 2, v3_step(v3_scale(s * arc.angle, n), -h, e));
    const vec3 mixed = v3_step(v3_scale(v3_dot(e, c), n), along, e);
    const vec3 pure = v3_sub(v3_scale(arc.angle * along, n), ee);
    sum->second =
        v3_step(sum->second, -s / 6, v3_step(v3_scale(2 * s * h, pure), s * s - h * h, mixed));
}

static void add_sphere(const sums *all, const hybem_caps *caps, hybem_rim *rim)
{
    const vec3 c = all->spheres[caps->sphere].center;
    const double r = all->spheres[caps->sphere].radius;
    border_integrals sum = {0};
    double largest = 0;
    bool exposed = caps->count == 0;
    unsigned buried = 0;
    for (int k = 0; k < caps->count; k++) {
        buried = k % HYBEM_SCREENED_RIMS ? buried >> 1 : all->screen->buried(caps, k);
        const hybem_cap *cap = &caps->items[k];
        const int arcs = buried & 1 ? 0 : hybem_rim_expose(rim, caps->items, caps->count, k);
        for (int a = 0; a < arcs; a++)
            add_arc(&sum, cap, hybem_rim_arc(rim, a), c);
        if (arcs > 0)
            join(all->parents, caps->sphere, cap->neighbour);
        exposed |= arcs > 0;
        largest = max2(largest, 2 * HYBEM_PI * (1 - cap->height));
    }
    if (!exposed)
        return;
    /* The buried angle lies between the largest cap's and 4 pi. */
    const double whole = 4 * HYBEM_PI;
    const double angle =
        max2(0, whole - sum.buried + whole * floor((sum.buried - largest / 2) / whole));
    all->areas[caps->sphere] = r * r * angle;
    all->volumes[caps->sphere] = r * r / 3 * (r * angle + v3_dot(c, sum.first));
    const vec3 moment = v3_step(v3_scale(v3_dot(c, c) + r * r, sum.first), 2 * r,
                                v3_step(sum.second, angle / 3, c));
    all->moments[caps->batch] = v3_step(all->moments[caps->batch], r * r / 2, moment);
}

static bool visit(void *user, const hybem_caps *caps)
{
    hybem_rim rim = {.spans = malloc(((size_t)caps->count + 1) * sizeof *rim.spans)};
    if (!rim.spans)
        return false;
    add_sphere(user, caps, &rim);
    free(rim.spans);
    return true;
}

/* A tree of the forest is the outside of a component, which holds at least the root's sphere, or
 * else the walls of cavities, whose volume is negative. */
static void add_up(const sums *all, const hybem_sphere_set *set, hybem_union_measures *measures)
{
    for (int k = set->count - 1; k >= 0; k--) {
        const int root = root_of(all->parents, k);
        measures->area += all->areas[k];
        if (root != k) {
            all->volumes[root] += all->volumes[k];
            continue;
        }
        measures->volume += all->volumes[k];
        const double r = set->items[k].radius;
        if (all->volumes[k] > r * r * r)
            measures->component_of[k] = measures->components++;
    }
    for (int k = 0; k < set->count; k++)
        measures->component_of[k] = measures->component_of[root_of(all->parents, k)];
    for (int b = 0; b < set->batches.count; b++)
        measures->centroid = v3_step(measures->centroid, 1 / measures->volume, all->moments[b]);
}

hybem_status hybem_union_measure(const hybem_sphere_set *set, hybem_union_measures *measures,
                                 hybem_error *err)
{
    *measures = (hybem_union_measures){0};
    sums all = {.spheres = set->items,
                .screen = HYBEM_SIMD_PICK(hybem_rim_screen, hybem_isa_chosen())};
    const bool allocated =
        HYBEM_NEW(measures->areas, set->count) && HYBEM_NEW(measures->component_of, set->count) &&
        HYBEM_NEW(all.volumes, set->count) && HYBEM_NEW(all.parents, set->count) &&
        HYBEM_NEW(all.moments, set->batches.count);
    all.areas = measures->areas;
    for (int k = 0; allocated && k < set->count; k++)
        atomic_init(&all.parents[k], k);
    const hybem_status status =
        allocated ? hybem_caps_visit(set, NULL, visit, &all, err) : HYBEM_NO_MEMORY(err);
    if (status == HYBEM_OK)
        add_up(&all, set, measures);
    HYBEM_FREE_ALL(all.volumes, (void *)all.parents, all.moments);
    return status;
}
