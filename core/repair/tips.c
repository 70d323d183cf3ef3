/* The tip of a cone, made anew. Side k of face f has the number 4 f + k. */
#include "repair/mesh_repairs.h"

static double corner_distance(const hybem_facets *facets, int face, vec3 x)
{
    double least = INFINITY;
    for (int k = 0; k < facets->faces[face].corners; k++)
        least = min2(least, v3_distance(hybem_face_point(facets, face, k), x));
    return least;
}

/* From 0 at its start to the face's order at its end. */
static int side_node(const hybem_facets *facets, int side, int k)
{
    const hybem_face *face = &facets->faces[side / 4];
    return k % face->order
               ? hybem_face_side_links(facets, side / 4, side % 4)[k - 1]
               : hybem_face_links(facets, side / 4)[(side % 4 + k / face->order) % face->corners];
}

/* Whether no other of these sides has the same ends. */
static bool is_on_rim(const hybem_facets *facets, const hybem_ints *sides, int side)
{
    const int from = side_node(facets, side, 0),
              to = side_node(facets, side, facets->faces[side / 4].order);
    int count = 0;
    for (const int *other = sides->items; other < sides->items + sides->count; other++) {
        const int a = side_node(facets, *other, 0),
                  b = side_node(facets, *other, facets->faces[*other / 4].order);
        count += (a == from && b == to) || (a == to && b == from);
    }
    return count == 1 && from != to;
}

/* x(u, v) = (1 - v) side(u) + v tip. Welding later joins it to its neighbours. */
static bool add_fan_face(hybem_facets *facets, int side, vec3 tip)
{
    const hybem_face face = facets->faces[side / 4];
    int numbers[HYBEM_LATTICE_ROW][HYBEM_LATTICE_ROW] = {{0}};
    int nodes[HYBEM_LATTICE_ROW * HYBEM_LATTICE_ROW] = {0};
    hybem_face_lattice(4, face.order, numbers);
    for (int i = 0; i <= face.order; i++) {
        const vec3 arm = v3_sub(facets->nodes[side_node(facets, side, i)], tip);
        for (int j = 0; j <= face.order; j++) {
            nodes[numbers[j][i]] = j ? facets->node_count : side_node(facets, side, i);
            if (j && !hybem_facets_add_node(facets, v3_step(tip, 1 - (double)j / face.order, arm)))
                return false;
        }
    }
    return hybem_facets_add_face(facets, 4, face.order, nodes, face.label);
}

bool hybem_facets_fan(hybem_facets *facets, vec3 tip, double radius)
{
    int nearest = 0;
    for (int f = 1; f < facets->face_count; f++)
        if (corner_distance(facets, f, tip) < corner_distance(facets, nearest, tip))
            nearest = f;
    hybem_ints sides = {0};
    bool ok = true;
    for (int f = 0; f < facets->face_count; f++)
        if (facets->faces[f].label == facets->faces[nearest].label &&
            corner_distance(facets, f, tip) <= radius)
            for (int k = 0; ok && k < facets->faces[f].corners; k++)
                ok = hybem_ints_add(&sides, 4 * f + k);
    for (int k = 0; ok && k < sides.count; k++)
        ok =
            !is_on_rim(facets, &sides, sides.items[k]) || add_fan_face(facets, sides.items[k], tip);
    for (int k = 0; ok && k < sides.count; k++)
        facets->faces[sides.items[k] / 4].order = 0;
    hybem_facets_sweep(facets);
    free(sides.items);
    return ok;
}
