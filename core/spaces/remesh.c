#include "spaces/remesh.h"

#include "base/fail.h"

/* Side k runs from corner k to corner k + 1. */
typedef struct {
    int corner[3];
    int beyond[3]; /* the coplanar triangle across each side, or -1 */
    bool flat, used;
} triangle;

typedef struct {
    double cost;
    int first, second;
} couple;

typedef struct {
    const hybem_surface *surface;
    const vec3 *nodes;
    double flatness;
    triangle *triangles; /* by face */
    couple *couples;
    hybem_groups around; /* 3 * triangle + corner, by node */
    hybem_patches *out;
    hybem_ints *origins;
} workshop;

static double angle_at(vec3 before, vec3 corner, vec3 after)
{
    const vec3 a = v3_sub(before, corner), b = v3_sub(after, corner);
    return atan2(v3_norm(v3_cross(a, b)), v3_dot(a, b));
}

static vec3 area_of(vec3 a, vec3 b, vec3 c)
{
    return v3_cross(v3_sub(b, a), v3_sub(c, a));
}

static int side_from(const triangle *t, int node)
{
    return t->corner[0] == node ? 0 : t->corner[1] == node ? 1 : 2;
}

/* The quadrilateral of a triangle and the one across its side. That side is the diagonal 0-2. */
static void outline(const workshop *shop, const triangle *t, int side, const triangle *other,
                    vec3 x[4])
{
    x[0] = shop->nodes[t->corner[side]];
    x[1] = shop->nodes[other->corner[(side_from(other, t->corner[side]) + 1) % 3]];
    x[2] = shop->nodes[t->corner[(side + 1) % 3]];
    x[3] = shop->nodes[t->corner[(side + 2) % 3]];
}

static bool coplanar(const workshop *shop, const vec3 x[4])
{
    const vec3 a = area_of(x[0], x[1], x[2]), b = area_of(x[0], x[2], x[3]), both = v3_add(a, b);
    const double height = fabs(v3_dot(v3_unit(both), v3_sub(x[1], x[0])));
    return v3_dot(a, b) > 0.99 * v3_norm(a) * v3_norm(b) &&
           height <= shop->flatness * sqrt(v3_norm(both));
}

static void find_neighbours(const workshop *shop, int index)
{
    const hybem_patch_links *links = shop->surface->links;
    triangle *t = &shop->triangles[index];
    for (int side = 0; side < 3; side++) {
        /* Fans are long at their hub only, so the search starts from the other end. */
        const size_t *from = shop->around.start + t->corner[side],
                     *to = shop->around.start + t->corner[(side + 1) % 3];
        const bool backward = from[1] - from[0] < to[1] - to[0];
        const size_t *range = backward ? from : to;
        for (size_t k = range[0]; k < range[1]; k++) {
            const int other = shop->around.items[k] / 3;
            const int start = (shop->around.items[k] + 2 * backward) % 3;
            triangle *u = &shop->triangles[other];
            if (other <= index || u->corner[start] != t->corner[(side + 1) % 3] ||
                u->corner[(start + 1) % 3] != t->corner[side] ||
                links[other].label != links[index].label)
                continue;
            vec3 x[4];
            outline(shop, t, side, u, x);
            if (coplanar(shop, x)) {
                t->beyond[side] = other;
                u->beyond[start] = index;
            }
        }
    }
}

static void redirect(const workshop *shop, int neighbour, int start, int to)
{
    if (neighbour >= 0)
        shop->triangles[neighbour].beyond[side_from(&shop->triangles[neighbour], start)] = to;
}

/* Delaunay's rule: the other diagonal is better if the angles facing this one exceed pi. */
static bool flip(const workshop *shop, int index, int side)
{
    triangle *t = &shop->triangles[index];
    const int other = t->beyond[side];
    if (other < 0)
        return false;
    triangle *u = &shop->triangles[other];
    vec3 x[4];
    outline(shop, t, side, u, x);
    if (angle_at(x[0], x[1], x[2]) + angle_at(x[2], x[3], x[0]) < HYBEM_PI + 1e-3 ||
        !coplanar(shop, x) || !coplanar(shop, (vec3[]){x[1], x[2], x[3], x[0]}))
        return false;
    const int start = side_from(u, t->corner[side]);
    const int node[4] = {u->corner[start], u->corner[(start + 1) % 3], t->corner[(side + 1) % 3],
                         t->corner[(side + 2) % 3]};
    const int beyond[4] = {u->beyond[start], u->beyond[(start + 1) % 3], t->beyond[(side + 1) % 3],
                           t->beyond[(side + 2) % 3]};
    *t = (triangle){{node[3], node[0], node[1]}, {beyond[3], beyond[0], other}, true, false};
    *u = (triangle){{node[1], node[2], node[3]}, {beyond[1], beyond[2], index}, true, false};
    redirect(shop, beyond[0], node[1], index);
    redirect(shop, beyond[2], node[3], other);
    return true;
}

static hybem_status add_patch(const workshop *shop, int origin, hybem_patch **patch,
                              hybem_error *err)
{
    *patch = hybem_patches_add(shop->out);
    return *patch && hybem_ints_add(shop->origins, origin) ? HYBEM_OK : HYBEM_NO_MEMORY(err);
}

static hybem_status add_quadrilateral(const workshop *shop, int origin, const vec3 x[4],
                                      hybem_error *err)
{
    hybem_patch *patch = NULL;
    HYBEM_TRY(add_patch(shop, origin, &patch, err));
    HYBEM_TRY(hybem_patch_init(patch, (int[]){1, 1}, (int[]){2, 2}, err));
    for (int k = 0; k < 4; k++)
        patch->net[k] = hybem_weigh(x[k < 2 ? k : 5 - k], 1);
    return HYBEM_OK;
}

/* It collapses into its sharpest corner. A blunt one is cut into two right triangles first. */
static hybem_status add_triangle(const workshop *shop, int origin, const vec3 x[3],
                                 hybem_error *err)
{
    int sharpest = 0;
    double angles[3];
    for (int k = 0; k < 3; k++) {
        angles[k] = angle_at(x[(k + 2) % 3], x[k], x[(k + 1) % 3]);
        sharpest = angles[k] < angles[sharpest] ? k : sharpest;
    }
    for (int k = 0; k < 3; k++)
        if (angles[k] > 0.85 * HYBEM_PI) {
            const vec3 a = x[(k + 1) % 3], b = x[(k + 2) % 3], along = v3_unit(v3_sub(b, a));
            const vec3 foot = v3_step(a, v3_dot(v3_sub(x[k], a), along), along);
            HYBEM_TRY(add_quadrilateral(shop, origin, (vec3[]){foot, x[k], a, a}, err));
            return add_quadrilateral(shop, origin, (vec3[]){x[k], foot, b, b}, err);
        }
    return add_quadrilateral(
        shop, origin,
        (vec3[]){x[(sharpest + 1) % 3], x[(sharpest + 2) % 3], x[sharpest], x[sharpest]}, err);
}

static int by_cost(const void *a, const void *b)
{
    const couple *p = a, *q = b;
    return p->cost != q->cost ? (p->cost > q->cost) - (p->cost < q->cost) : p->first - q->first;
}

/* Neighbours become one quadrilateral, the most nearly rectangular first. */
static hybem_status join_couples(workshop *shop, int faces, hybem_error *err)
{
    size_t count = 0;
    vec3 x[4];
    for (int k = 0; k < 3 * faces; k++) {
        const triangle *t = &shop->triangles[k / 3];
        const int other = t->beyond[k % 3];
        if (other <= k / 3)
            continue;
        outline(shop, t, k % 3, &shop->triangles[other], x);
        double cost = 0;
        for (int i = 0; i < 4; i++) {
            const double angle =
                i % 2 ? angle_at(x[i - 1], x[i], x[(i + 1) % 4])
                      : angle_at(x[1], x[i], x[2 - i]) + angle_at(x[3], x[i], x[2 - i]);
            cost = max2(cost, fabs(angle / HYBEM_PI - 0.5));
        }
        if (cost < 0.37 && coplanar(shop, x))
            shop->couples[count++] = (couple){cost, k, other};
    }
    qsort(shop->couples, count, sizeof *shop->couples, by_cost);
    for (const couple *c = shop->couples; c < shop->couples + count; c++) {
        triangle *t = &shop->triangles[c->first / 3], *u = &shop->triangles[c->second];
        if (t->used || u->used)
            continue;
        t->used = u->used = true;
        outline(shop, t, c->first % 3, u, x);
        HYBEM_TRY(add_quadrilateral(shop, c->second, x, err));
    }
    return HYBEM_OK;
}

static bool list_triangles(workshop *shop, const hybem_facets *facets)
{
    hybem_ints keys = {0}, items = {0};
    bool done = true;
    for (int f = 0; done && f < facets->face_count; f++) {
        const hybem_face *face = &facets->faces[f];
        triangle *t = &shop->triangles[f];
        *t = (triangle){.beyond = {-1, -1, -1}, .flat = face->corners == 3 && face->order == 1};
        for (int k = 0; done && t->flat && k < 3; k++) {
            t->corner[k] = facets->links.items[face->first + k];
            done = hybem_ints_add(&keys, t->corner[k]) && hybem_ints_add(&items, 3 * f + k);
        }
    }
    done = done && hybem_groups_init(&shop->around, facets->node_count, (size_t)keys.count,
                                     keys.items, items.items);
    free(keys.items);
    free(items.items);
    return done;
}

static hybem_status tidy(workshop *shop, hybem_error *err)
{
    const hybem_surface *surface = shop->surface;
    const int faces = surface->facets.face_count;
    if (!HYBEM_NEW(shop->triangles, surface->patches.count) ||
        !HYBEM_NEW(shop->couples, 2 * (size_t)faces) || !list_triangles(shop, &surface->facets))
        return HYBEM_NO_MEMORY(err);
    for (int f = 0; f < faces; f++)
        if (shop->triangles[f].flat)
            find_neighbours(shop, f);
    for (int turn = 0, flips = 1; turn < 100 && flips > 0; turn++) {
        flips = 0;
        for (int k = 0; k < 3 * faces; k++)
            flips += flip(shop, k / 3, k % 3);
    }
    HYBEM_TRY(join_couples(shop, faces, err));
    for (int p = 0; p < surface->patches.count; p++) {
        const triangle *t = &shop->triangles[p];
        const vec3 *x = shop->nodes;
        hybem_patch *copy = NULL;
        if (!t->flat) {
            HYBEM_TRY(add_patch(shop, p, &copy, err));
            HYBEM_TRY(hybem_patch_copy(copy, &surface->patches.items[p], err));
        } else if (!t->used) {
            HYBEM_TRY(add_triangle(
                shop, p, (vec3[]){x[t->corner[0]], x[t->corner[1]], x[t->corner[2]]}, err));
        }
    }
    return HYBEM_OK;
}

hybem_status hybem_tidy_faces(const hybem_surface *surface, double flatness, hybem_patches *out,
                              hybem_ints *origins, hybem_error *err)
{
    workshop shop = {surface, surface->facets.nodes, flatness, .out = out, .origins = origins};
    const hybem_status status = tidy(&shop, err);
    free(shop.triangles);
    free(shop.couples);
    hybem_groups_free(&shop.around);
    return status;
}
