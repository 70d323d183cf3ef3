#include "spaces/remesh.h"

#include "base/fail.h"

/* All these are heuristic. */
/* Of the angle between the normals of coplanar triangles, however thin they are (8 degrees). */
static const double least_cosine = 0.99;
/* In radians; it keeps the diagonal of a rectangle from flipping for ever. */
static const double flip_margin = 1e-3;
enum { MOST_FLIP_SWEEPS = 100 };
/* In units of pi: a triangle with a wider angle is blunt, and two triangles stay apart if an angle
 * of their quadrilateral is further than `most_skew` from a right one. */
static const double blunt_angle = 0.85, most_skew = 0.37;
/* Grading serves the edges of a quadrilateral far better than those of a collapsed one. So in a
 * mesh of at most FEW_FACES, a triangle whose angles exceed `least_angle` becomes three. Those of
 * an icosahedron still gain by it, and those of 80 faces lose. */
enum { FEW_FACES = 20 };
static const double least_angle = 0.02;

/* Side k runs from corner k to corner k + 1. */
typedef struct {
    int corner[3];
    int beyond[3]; /* the coplanar triangle across each side, or -1 */
    bool flat, used;
} triangle;

typedef struct {
    double cost;
    int first, second;
} triangle_pair;

typedef struct {
    const hybem_surface *surface;
    const vec3 *nodes;
    double flatness;
    triangle *triangles; /* by face */
    triangle_pair *pairs;
    hybem_groups around; /* 3 * triangle + corner, by node */
    hybem_patches *out;
    hybem_ints *origins;
} remesher;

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
static void outline(const remesher *job, const triangle *t, int side, const triangle *other,
                    vec3 x[4])
{
    x[0] = job->nodes[t->corner[side]];
    x[1] = job->nodes[other->corner[(side_from(other, t->corner[side]) + 1) % 3]];
    x[2] = job->nodes[t->corner[(side + 1) % 3]];
    x[3] = job->nodes[t->corner[(side + 2) % 3]];
}

static bool coplanar(const remesher *job, const vec3 x[4])
{
    const vec3 a = area_of(x[0], x[1], x[2]), b = area_of(x[0], x[2], x[3]), both = v3_add(a, b);
    const double height = fabs(v3_dot(v3_unit(both), v3_sub(x[1], x[0])));
    return v3_dot(a, b) > least_cosine * v3_norm(a) * v3_norm(b) &&
           height <= job->flatness * sqrt(v3_norm(both));
}

static void find_neighbours(const remesher *job, int index)
{
    const hybem_patch_links *links = job->surface->links;
    triangle *t = &job->triangles[index];
    for (int side = 0; side < 3; side++) {
        /* The hub of a fan has many triangles, so search about the end of the side that has fewer.
         */
        const size_t *from = job->around.start + t->corner[side],
                     *to = job->around.start + t->corner[(side + 1) % 3];
        const bool backward = from[1] - from[0] < to[1] - to[0];
        const size_t *range = backward ? from : to;
        for (size_t k = range[0]; k < range[1]; k++) {
            const int other = job->around.items[k] / 3;
            const int start = (job->around.items[k] + 2 * backward) % 3;
            triangle *u = &job->triangles[other];
            if (other <= index || u->corner[start] != t->corner[(side + 1) % 3] ||
                u->corner[(start + 1) % 3] != t->corner[side] ||
                links[other].label != links[index].label)
                continue;
            vec3 x[4];
            outline(job, t, side, u, x);
            if (coplanar(job, x)) {
                t->beyond[side] = other;
                u->beyond[start] = index;
            }
        }
    }
}

static void redirect(const remesher *job, int neighbour, int start, int to)
{
    if (neighbour >= 0)
        job->triangles[neighbour].beyond[side_from(&job->triangles[neighbour], start)] = to;
}

/* Delaunay's rule: the other diagonal is better if the angles facing this one exceed pi. */
static bool flip(const remesher *job, int index, int side)
{
    triangle *t = &job->triangles[index];
    const int other = t->beyond[side];
    if (other < 0)
        return false;
    triangle *u = &job->triangles[other];
    vec3 x[4];
    outline(job, t, side, u, x);
    if (angle_at(x[0], x[1], x[2]) + angle_at(x[2], x[3], x[0]) < HYBEM_PI + flip_margin ||
        !coplanar(job, x) || !coplanar(job, (vec3[]){x[1], x[2], x[3], x[0]}))
        return false;
    const int start = side_from(u, t->corner[side]);
    const int node[4] = {u->corner[start], u->corner[(start + 1) % 3], t->corner[(side + 1) % 3],
                         t->corner[(side + 2) % 3]};
    const int beyond[4] = {u->beyond[start], u->beyond[(start + 1) % 3], t->beyond[(side + 1) % 3],
                           t->beyond[(side + 2) % 3]};
    *t = (triangle){{node[3], node[0], node[1]}, {beyond[3], beyond[0], other}, true, false};
    *u = (triangle){{node[1], node[2], node[3]}, {beyond[1], beyond[2], index}, true, false};
    redirect(job, beyond[0], node[1], index);
    redirect(job, beyond[2], node[3], other);
    return true;
}

static hybem_status add_patch(const remesher *job, int origin, hybem_patch **patch,
                              hybem_error *err)
{
    *patch = hybem_patches_add(job->out);
    return *patch && hybem_ints_add(job->origins, origin) ? HYBEM_OK : HYBEM_NO_MEMORY(err);
}

static hybem_status add_quadrilateral(const remesher *job, int origin, const vec3 x[4],
                                      hybem_error *err)
{
    hybem_patch *patch = NULL;
    HYBEM_TRY(add_patch(job, origin, &patch, err));
    HYBEM_TRY(hybem_patch_init(patch, (int[]){1, 1}, (int[]){2, 2}, err));
    for (int k = 0; k < 4; k++)
        patch->net[k] = hybem_weigh(x[k < 2 ? k : 5 - k], 1);
    return HYBEM_OK;
}

/* From each corner to the middles of its sides and the centroid. */
static hybem_status add_thirds(const remesher *job, int origin, const vec3 x[3], hybem_error *err)
{
    const vec3 centroid = v3_scale(1.0 / 3, v3_add(x[0], v3_add(x[1], x[2])));
    for (int k = 0; k < 3; k++) {
        const vec3 ahead = v3_scale(0.5, v3_add(x[k], x[(k + 1) % 3]));
        const vec3 behind = v3_scale(0.5, v3_add(x[k], x[(k + 2) % 3]));
        HYBEM_TRY(add_quadrilateral(job, origin, (vec3[]){x[k], ahead, centroid, behind}, err));
    }
    return HYBEM_OK;
}

/* A triangle's patch collapses into its sharpest corner. A blunt one is cut into two right
 * triangles first. */
static hybem_status add_triangle(const remesher *job, int origin, const vec3 x[3], hybem_error *err)
{
    int sharpest = 0;
    double angles[3];
    for (int k = 0; k < 3; k++) {
        angles[k] = angle_at(x[(k + 2) % 3], x[k], x[(k + 1) % 3]);
        sharpest = angles[k] < angles[sharpest] ? k : sharpest;
    }
    for (int k = 0; k < 3; k++)
        if (angles[k] > blunt_angle * HYBEM_PI) {
            const vec3 a = x[(k + 1) % 3], b = x[(k + 2) % 3], along = v3_unit(v3_sub(b, a));
            const vec3 foot = v3_step(a, v3_dot(v3_sub(x[k], a), along), along);
            HYBEM_TRY(add_quadrilateral(job, origin, (vec3[]){foot, x[k], a, a}, err));
            return add_quadrilateral(job, origin, (vec3[]){x[k], foot, b, b}, err);
        }
    if (job->flatness > 0 && job->surface->facets.face_count <= FEW_FACES &&
        angles[sharpest] > least_angle * HYBEM_PI)
        return add_thirds(job, origin, x, err);
    return add_quadrilateral(
        job, origin,
        (vec3[]){x[(sharpest + 1) % 3], x[(sharpest + 2) % 3], x[sharpest], x[sharpest]}, err);
}

static int by_cost(const void *a, const void *b)
{
    const triangle_pair *p = a, *q = b;
    return p->cost != q->cost ? (p->cost > q->cost) - (p->cost < q->cost) : p->first - q->first;
}

/* Neighbours become one quadrilateral, the most nearly rectangular first. */
static hybem_status join_pairs(remesher *job, int faces, hybem_error *err)
{
    size_t count = 0;
    vec3 x[4];
    for (int k = 0; k < 3 * faces; k++) {
        const triangle *t = &job->triangles[k / 3];
        const int other = t->beyond[k % 3];
        if (other <= k / 3)
            continue;
        outline(job, t, k % 3, &job->triangles[other], x);
        double cost = 0;
        for (int i = 0; i < 4; i++) {
            const double angle =
                i % 2 ? angle_at(x[i - 1], x[i], x[(i + 1) % 4])
                      : angle_at(x[1], x[i], x[2 - i]) + angle_at(x[3], x[i], x[2 - i]);
            cost = max2(cost, fabs(angle / HYBEM_PI - 0.5));
        }
        if (cost < most_skew && coplanar(job, x))
            job->pairs[count++] = (triangle_pair){cost, k, other};
    }
    qsort(job->pairs, count, sizeof *job->pairs, by_cost);
    for (const triangle_pair *c = job->pairs; c < job->pairs + count; c++) {
        triangle *t = &job->triangles[c->first / 3], *u = &job->triangles[c->second];
        if (t->used || u->used)
            continue;
        t->used = u->used = true;
        outline(job, t, c->first % 3, u, x);
        HYBEM_TRY(add_quadrilateral(job, c->second, x, err));
    }
    return HYBEM_OK;
}

static bool list_triangles(remesher *job, const hybem_facets *facets)
{
    hybem_ints keys = {0}, items = {0};
    bool done = true;
    for (int f = 0; done && f < facets->face_count; f++) {
        const hybem_face *face = &facets->faces[f];
        triangle *t = &job->triangles[f];
        *t = (triangle){.beyond = {-1, -1, -1}, .flat = face->corners == 3 && face->order == 1};
        for (int k = 0; done && t->flat && k < 3; k++) {
            t->corner[k] = facets->links.items[face->first + k];
            done = hybem_ints_add(&keys, t->corner[k]) && hybem_ints_add(&items, 3 * f + k);
        }
    }
    done = done && hybem_groups_init(&job->around, facets->node_count, (size_t)keys.count,
                                     keys.items, items.items);
    free(keys.items);
    free(items.items);
    return done;
}

static hybem_status remesh(remesher *job, hybem_error *err)
{
    const hybem_surface *surface = job->surface;
    const int faces = surface->facets.face_count;
    if (!HYBEM_NEW(job->triangles, surface->patches.count) ||
        !HYBEM_NEW(job->pairs, 2 * (size_t)faces) || !list_triangles(job, &surface->facets))
        return HYBEM_NO_MEMORY(err);
    for (int f = 0; f < faces; f++)
        if (job->triangles[f].flat)
            find_neighbours(job, f);
    for (int turn = 0, flips = 1; turn < MOST_FLIP_SWEEPS && flips > 0; turn++) {
        flips = 0;
        for (int k = 0; k < 3 * faces; k++)
            flips += flip(job, k / 3, k % 3);
    }
    HYBEM_TRY(join_pairs(job, faces, err));
    for (int p = 0; p < surface->patches.count; p++) {
        const triangle *t = &job->triangles[p];
        const vec3 *x = job->nodes;
        hybem_patch *copy = NULL;
        if (!t->flat) {
            HYBEM_TRY(add_patch(job, p, &copy, err));
            HYBEM_TRY(hybem_patch_copy(copy, &surface->patches.items[p], err));
        } else if (!t->used) {
            HYBEM_TRY(add_triangle(
                job, p, (vec3[]){x[t->corner[0]], x[t->corner[1]], x[t->corner[2]]}, err));
        }
    }
    return HYBEM_OK;
}

hybem_status hybem_remesh_faces(const hybem_surface *surface, double flatness, hybem_patches *out,
                                hybem_ints *origins, hybem_error *err)
{
    remesher job = {surface, surface->facets.nodes, flatness, .out = out, .origins = origins};
    const hybem_status status = remesh(&job, err);
    free(job.triangles);
    free(job.pairs);
    hybem_groups_free(&job.around);
    return status;
}
