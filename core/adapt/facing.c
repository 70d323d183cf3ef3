#include "adapt/facing.h"

#include "base/fail.h"

/* In half-sides: how far apart the middles may be, and by how much the ends may fail to match. */
static const double greatest_distance = 0.5, greatest_mismatch = 0.1;

/* A jump is followed this far, in its element's radii. Sample rules crowd toward an element's own
 * sides, beyond the coordinate `interior`. */
static const double jump_reach = 0.3, interior = 0.8;

static vec3 half_side(const hybem_mesh *mesh, int k)
{
    return hybem_element_frame(&mesh->elements[k / 2], (double[]){0, 0}).tangent[k % 2];
}

/* 1 or -1 if the pair `other` belongs with the pair k, and else 0. */
static int alignment(const hybem_space *space, int k, vec3 side, int other)
{
    const hybem_mesh *mesh = space->mesh;
    const vec3 offset = v3_sub(mesh->elements[other / 2].anchor, mesh->elements[k / 2].anchor);
    const double length = v3_norm(side);
    if (space->shapes[k / 2].degree[k % 2] != space->shapes[other / 2].degree[other % 2] ||
        v3_norm(offset) > greatest_distance * length ||
        fabs(v3_dot(offset, side)) > greatest_mismatch * length * length)
        return 0;
    const vec3 its = half_side(mesh, other);
    const int sign = v3_dot(its, side) > 0 ? 1 : -1;
    return v3_distance(v3_scale(sign, its), side) <= 2 * greatest_mismatch * length ? sign : 0;
}

hybem_status hybem_facing_find(const hybem_space *space, hybem_facing *facing, hybem_error *err)
{
    const hybem_mesh *mesh = space->mesh;
    hybem_ints near = {0};
    bool done = true;
    for (int k = 0; k < 2 * mesh->count; k++)
        facing[k] = (hybem_facing){k, 1};
    for (int k = 0; done && space->panels && k < 2 * mesh->count; k++) {
        if (facing[k].leader != k || space->shapes[k / 2].degree[k % 2] < 2)
            continue;
        const vec3 side = half_side(mesh, k);
        near.count = 0;
        done = hybem_tree_collect(&mesh->tree, mesh->elements[k / 2].anchor,
                                  greatest_distance * v3_norm(side), &near);
        for (int i = 0; i < 2 * near.count; i++) {
            const int other = 2 * near.items[i / 2] + i % 2;
            const int sign = other / 2 > k / 2 && facing[other].leader == other
                                 ? alignment(space, k, side, other)
                                 : 0;
            if (sign)
                facing[other] = (hybem_facing){k, sign};
        }
    }
    free(near.items);
    return done ? HYBEM_OK : HYBEM_NO_MEMORY(err);
}

hybem_status hybem_facing_jumps(const hybem_space *space, double *distances, hybem_error *err)
{
    enum { POINTS = 8 }; /* the corners, and the middles of the sides */
    const hybem_mesh *mesh = space->mesh;
    const int count = space->panels && mesh->components > 1 ? POINTS * mesh->count : 0;
    struct {
        hybem_host host;
        double distance;
    } *opposite = NULL;
    if (!HYBEM_NEW(opposite, count))
        return HYBEM_NO_MEMORY(err);
#pragma omp parallel for schedule(dynamic, POINTS) if (count > 0)
    for (int k = 0; k < count; k++) {
        const hybem_element *element = &mesh->elements[k / POINTS];
        double at[2];
        hybem_side_point(k % POINTS / 2, k % 2 - 1, at);
        opposite[k].distance =
            hybem_mesh_nearest_beyond(mesh, k / POINTS, hybem_element_point(element, at),
                                      jump_reach * element->radius, &opposite[k].host);
    }
    for (int e = 0; e < mesh->count; e++)
        distances[e] = INFINITY;
    for (int k = 0; k < count; k++) {
        const hybem_host *host = &opposite[k].host;
        if (host->element >= 0 && max2(fabs(host->at[0]), fabs(host->at[1])) < interior)
            distances[host->element] = min2(distances[host->element], opposite[k].distance);
    }
    free(opposite);
    return HYBEM_OK;
}
