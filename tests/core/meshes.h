/* Meshes made to order, for the tests and the benchmarks. */
#ifndef TESTS_CORE_MESHES_H
#define TESTS_CORE_MESHES_H

#include "nurbs/facets.h"

/* With nodes of its own, as in an STL file. */
static inline void add_loose_face(hybem_facets *facets, int corners, int order, const vec3 *x)
{
    int nodes[49];
    for (int k = 0; k < hybem_face_nodes(corners, order); k++) {
        nodes[k] = facets->node_count;
        if (!hybem_facets_add_node(facets, x[k]))
            abort();
    }
    if (!hybem_facets_add_face(facets, corners, order, nodes, 0))
        abort();
}

/* A point of one of the six faces of [-1, 1]^3, with (s, t) in [0, 1]^2 and the normal outward. */
static inline vec3 cube_point(int face, double s, double t)
{
    vec3 x;
    x.at[face % 3] = face < 3 ? 1 : -1;
    x.at[(face + 1) % 3] = 2 * (face < 3 ? s : t) - 1;
    x.at[(face + 2) % 3] = 2 * (face < 3 ? t : s) - 1;
    return x;
}

/* Triangle `index` of the 12 n^2 on that cube. */
static inline void cube_triangle(int n, int index, vec3 x[3])
{
    static const int steps[5][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}};
    const int i = index / 2 % n, j = index / 2 / n % n;
    for (int k = 0; k < 3; k++) {
        const int *step = steps[index % 2 * 2 + k];
        x[k] = cube_point(index / 2 / n / n, (double)(i + step[0]) / n, (double)(j + step[1]) / n);
    }
}

#endif
