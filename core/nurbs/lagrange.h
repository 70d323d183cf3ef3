/* Single faces of a mesh: the order of their nodes, and the Bezier patches that they equal. */
#ifndef HYBEM_NURBS_LAGRANGE_H
#define HYBEM_NURBS_LAGRANGE_H

#include "nurbs/facets.h"
#include "nurbs/patch.h"

static inline int *hybem_face_links(const hybem_facets *facets, int face)
{
    return facets->links.items + facets->faces[face].first;
}

static inline int hybem_face_size(const hybem_facets *facets, int face)
{
    return hybem_face_nodes(facets->faces[face].corners, facets->faces[face].order);
}

static inline vec3 hybem_face_point(const hybem_facets *facets, int face, int node)
{
    return facets->nodes[hybem_face_links(facets, face)[node]];
}

/* The nodes inside a side, of which there are order - 1. */
static inline const int *hybem_face_side_links(const hybem_facets *facets, int face, int side)
{
    const hybem_face *f = &facets->faces[face];
    return hybem_face_links(facets, face) + f->corners + side * (f->order - 1);
}

/* The side of its patch that a side of a face becomes. */
static inline int hybem_face_patch_side(const hybem_face *face, int side)
{
    return face->corners == 3 && side == 2 ? 3 : side;
}

enum { HYBEM_LATTICE_ROW = HYBEM_MAX_FACET_ORDER + 1 };

/* Node numbers[j][i] is at (i, j) / order in the master element. */
void hybem_face_lattice(int corners, int order, int numbers[HYBEM_LATTICE_ROW][HYBEM_LATTICE_ROW]);
/* Whether it is of first order and its corners are within `tolerance` of a plane. */
bool hybem_face_flat(const hybem_facets *facets, int face, double tolerance);
/* Makes corner k + 1 of a triangle its corner k. */
void hybem_face_turn(hybem_facets *facets, int face);
/* Turns the normal as hybem_patch_flip does: corners 0 and 1 change places. */
void hybem_face_flip(hybem_facets *facets, int face);
/* A triangle T becomes x(u, v) = T(u (1 - v), v), which collapses side 2 into corner 2. */
hybem_status hybem_face_patch(const hybem_facets *facets, int face, hybem_patch *patch,
                              hybem_error *err);

#endif
