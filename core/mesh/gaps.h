/* How far a closed surface is from the others, and from the wall. */
#ifndef HYBEM_MESH_GAPS_H
#define HYBEM_MESH_GAPS_H

#include "mesh/mesh.h"

enum { HYBEM_NOTHING = -1, HYBEM_THE_WALL = -2 };

typedef struct {
    double width; /* negative behind the other surface */
    int other;    /* the body across the gap, or HYBEM_NOTHING or HYBEM_THE_WALL */
    vec3 x;
} hybem_gap;

static inline bool hybem_mesh_has_gaps(const hybem_mesh *mesh)
{
    return mesh->components > 1 || hybem_plane_exists(&mesh->wall);
}

/* The size of the smaller of `body` and the body across its gap. */
static inline double hybem_size_at_gap(const hybem_mesh *mesh, int body, const hybem_gap *gap)
{
    return min2(mesh->bodies[body].size, gap->other < 0 ? INFINITY : mesh->bodies[gap->other].size);
}

/* At a point of an element. The width is `reach` if nothing is nearer. */
hybem_gap hybem_gap_at(const hybem_mesh *mesh, int element, vec3 x, double reach);
/* The narrowest gap of each element. Gaps wider than the element are not looked for. */
hybem_status hybem_gaps_find(const hybem_mesh *mesh, hybem_gap *gaps, hybem_error *err);

/* Bodies closer than this share of their size count as touching. */
#define HYBEM_LEAST_GAP 1e-6

#endif
