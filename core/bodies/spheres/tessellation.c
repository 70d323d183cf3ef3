/* A sphere is exposed on its own side of every radical plane, so each face of its polyhedron leaves
 * one convex polygon. Those of two spheres miss each other by their distance from the spheres. */
#include "bodies/spheres/tessellation.h"

#include <string.h>

#include "base/fail.h"
#include "bodies/spheres/geodesic.h"
#include "nurbs/lagrange.h"

enum { MOST_CORNERS = 32, NEW_NODE = -1 };
/* Shares of a face's area. A smaller triangle is dropped, since the flow through a hole falls as
 * its area to the power 3 / 2. An uncut face stays if so much of it is exposed. */
static const double least_piece = 1e-3, least_exposed = 0.25;

/* In the polyhedron's own frame. */
typedef struct {
    vec3 at[MOST_CORNERS];
    int nodes[MOST_CORNERS]; /* of the polyhedron, or NEW_NODE */
    int count;
} polygon;

typedef struct {
    const hybem_sphere *spheres;
    hybem_fineness fineness;
    hybem_facets polyhedron;
    hybem_facets *batches;
} tessellation;

/* One sphere on its way into the facets of its batch. */
typedef struct {
    hybem_sphere sphere;
    int label;
    mat3 rotation;
    hybem_cap *planes;
    int *numbers; /* by node of the polyhedron: its number in `facets` plus 1, or 0 */
    hybem_facets *facets;
} placed_polyhedron;

/* Evenly spread rotations (Shoemake 1992), from an additive sequence. If all polyhedra were turned
 * alike, a lattice would expose the same corner of each, and their errors would add up. */
static mat3 rotation_of(int index)
{
    const double share = fmod((index + 1) * sqrt(2), 1);
    const double first = 2 * HYBEM_PI * fmod((index + 1) * sqrt(3), 1);
    const double second = 2 * HYBEM_PI * fmod((index + 1) * sqrt(5), 1);
    const double w = sqrt(share) * cos(second);
    const vec3 q =
        v3(sqrt(1 - share) * sin(first), sqrt(1 - share) * cos(first), sqrt(share) * sin(second));
    mat3 rotation;
    for (int c = 0; c < 3; c++) {
        const vec3 unit = v3(c == 0, c == 1, c == 2), turn = v3_scale(2, v3_cross(q, unit));
        rotation.row[c] = v3_add(v3_step(unit, w, turn), v3_cross(q, turn));
    }
    return rotation;
}

/* A corner of the polyhedron rises side^2 / 8 above the sphere. The plane of a smaller neighbour
 * moves out by up to that much, or it would cut off corners that the neighbour does not cover. */
static void place_planes(const tessellation *job, const hybem_caps *caps, placed_polyhedron *self)
{
    const double side = hybem_geodesic_side(job->fineness.frequency);
    for (int k = 0; k < caps->count; k++) {
        const hybem_cap *cap = &caps->items[k];
        const hybem_sphere *other = &job->spheres[cap->neighbour];
        const double excess = self->sphere.radius - other->radius;
        self->planes[k] = (hybem_cap){m3_apply_transposed(&self->rotation, cap->axis), cap->height,
                                      cap->neighbour};
        if (excess > 0)
            self->planes[k].height +=
                side * side / 8 * excess / v3_distance(other->center, self->sphere.center);
    }
}

/* A polygon that has no room for another corner stays as it is. */
static void clip(polygon *shape, const hybem_cap *plane)
{
    double heights[MOST_CORNERS];
    int above = 0;
    for (int k = 0; k < shape->count; k++) {
        heights[k] = v3_dot(shape->at[k], plane->axis) - plane->height;
        above += heights[k] > 0;
    }
    if (above == shape->count)
        shape->count = 0;
    if (above == 0 || shape->count == 0 || shape->count > MOST_CORNERS / 2)
        return;
    vec3 at[MOST_CORNERS];
    int nodes[MOST_CORNERS], count = 0;
    for (int k = 0; k < shape->count; k++) {
        const int next = k + 1 < shape->count ? k + 1 : 0;
        if (heights[k] <= 0) {
            at[count] = shape->at[k];
            nodes[count++] = shape->nodes[k];
        }
        if ((heights[k] > 0) != (heights[next] > 0)) {
            at[count] = v3_step(shape->at[k], heights[k] / (heights[k] - heights[next]),
                                v3_sub(shape->at[next], shape->at[k]));
            nodes[count++] = NEW_NODE;
        }
    }
    memcpy(shape->at, at, (size_t)count * sizeof *at);
    memcpy(shape->nodes, nodes, (size_t)count * sizeof *nodes);
    shape->count = count;
}

static void load_face(polygon *shape, const hybem_facets *polyhedron, int face)
{
    shape->count = 3;
    for (int c = 0; c < 3; c++) {
        shape->nodes[c] = hybem_face_links(polyhedron, face)[c];
        shape->at[c] = polyhedron->nodes[shape->nodes[c]];
    }
}

/* Of the triangle between the corners 0, k - 1 and k. */
static double fan_area(const polygon *shape, int k)
{
    const vec3 *at = shape->at;
    return v3_norm(v3_cross(v3_sub(at[k - 1], at[0]), v3_sub(at[k], at[0]))) / 2;
}

static bool add_polygon(placed_polyhedron *self, const polygon *shape, double least_area)
{
    int own[MOST_CORNERS] = {0};
    for (int k = 2; k < shape->count; k++) {
        if (fan_area(shape, k) < least_area)
            continue;
        int links[3] = {0, k - 1, k};
        for (int c = 0; c < 3; c++) {
            const int corner = links[c], node = shape->nodes[corner];
            int *number = node == NEW_NODE ? &own[corner] : &self->numbers[node];
            if (*number == 0) {
                const vec3 u = m3_apply(&self->rotation, shape->at[corner]);
                if (!hybem_facets_add_node(self->facets,
                                           v3_step(self->sphere.center, self->sphere.radius, u)))
                    return false;
                *number = self->facets->node_count;
            }
            links[c] = *number - 1;
        }
        if (!hybem_facets_add_face(self->facets, 3, 1, links, self->label))
            return false;
    }
    return true;
}

static bool add_face(const tessellation *job, placed_polyhedron *self, int planes, int face)
{
    polygon shape;
    load_face(&shape, &job->polyhedron, face);
    const double whole = fan_area(&shape, 2);
    for (int k = 0; k < planes && shape.count > 0; k++)
        clip(&shape, &self->planes[k]);
    if (!job->fineness.cut) {
        double exposed = 0;
        for (int k = 2; k < shape.count; k++)
            exposed += fan_area(&shape, k);
        if (exposed < least_exposed * whole)
            return true;
        load_face(&shape, &job->polyhedron, face);
    }
    return add_polygon(self, &shape, least_piece * whole);
}

static bool add_sphere(void *user, const hybem_caps *caps)
{
    const tessellation *job = user;
    placed_polyhedron self = {.sphere = job->spheres[caps->sphere],
                              .label = caps->sphere,
                              .rotation = rotation_of(caps->sphere),
                              .facets = &job->batches[caps->batch]};
    bool ok =
        HYBEM_NEW(self.planes, caps->count) && HYBEM_NEW(self.numbers, job->polyhedron.node_count);
    if (ok)
        place_planes(job, caps, &self);
    for (int f = 0; ok && f < job->polyhedron.face_count; f++)
        ok = add_face(job, &self, caps->count, f);
    HYBEM_FREE_ALL(self.planes, self.numbers);
    return ok;
}

static bool append(hybem_facets *facets, const hybem_facets *batch)
{
    const int first = facets->node_count;
    bool ok = true;
    for (int k = 0; ok && k < batch->node_count; k++)
        ok = hybem_facets_add_node(facets, batch->nodes[k]);
    for (int f = 0; ok && f < batch->face_count; f++) {
        const int *links = hybem_face_links(batch, f);
        ok = hybem_facets_add_face(facets, 3, 1,
                                   (int[]){first + links[0], first + links[1], first + links[2]},
                                   batch->faces[f].label);
    }
    return ok;
}

hybem_status hybem_tessellate_spheres(const hybem_sphere_set *set, const bool *kept,
                                      hybem_fineness fineness, hybem_facets *facets,
                                      hybem_error *err)
{
    tessellation job = {.spheres = set->items, .fineness = fineness};
    hybem_status status = hybem_geodesic_sphere(fineness.frequency, &job.polyhedron) &&
                                  HYBEM_NEW(job.batches, set->batches.count)
                              ? hybem_caps_visit(set, kept, add_sphere, &job, err)
                              : HYBEM_NO_MEMORY(err);
    for (int b = 0; job.batches && b < set->batches.count; b++) {
        if (status == HYBEM_OK && !append(facets, &job.batches[b]))
            status = HYBEM_NO_MEMORY(err);
        hybem_facets_free(&job.batches[b]);
    }
    hybem_facets_free(&job.polyhedron);
    free(job.batches);
    return status;
}
