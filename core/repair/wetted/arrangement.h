/* The faces of a mesh, cut along the lines where they meet each other.
 *
 * A *plate* is a plane face, or half of a warped quadrilateral. Each is the root of a binary space
 * partition, whose nodes are convex *pieces*. No face crosses a leaf, so each of a leaf's two sides
 * lies in one cell of space, and the medium wets all of that side or none of it.
 *
 * This holds only to within `tolerance` of a leaf's edges, and no step relies on more. Where plates
 * coincide, the pieces of all but the first are `covered`, and count as absent. */
#ifndef HYBEM_REPAIR_WETTED_ARRANGEMENT_H
#define HYBEM_REPAIR_WETTED_ARRANGEMENT_H

#include "base/tree.h"
#include "mesh/surface.h"
#include "repair/wetted/polygon.h"

enum { HYBEM_NO_PLATE = -1, HYBEM_MANY_PLATES = -2 };

typedef struct {
    vec3 normal;
    int node[4];
    int beyond[4]; /* by side: the one other plate there, or one of the two values above */
    int face;
    unsigned char corners;
    bool touched; /* another plate comes within reach, other than at common nodes and sides */
    bool crossed; /* another passes through it, or lies on it */
} hybem_plate;

enum { HYBEM_FRONT = 1, HYBEM_BACK = 2, HYBEM_BOTH_SIDES = 3 };

typedef struct {
    int plate, label;
    int first; /* of its corners in `corners`; a root has those of its plate */
    int cut;   /* in `cuts`, or -1 in a leaf */
    unsigned char count;
    bool covered;
    unsigned char wet; /* the sides that the medium reaches; the normal points to the front */
} hybem_plate_piece;

/* The piece `above` lies where direction . x >= level, and the next one is the rest. */
typedef struct {
    vec3 direction;
    double level;
    int above;
} hybem_cut;

/* Where another plate meets this one. */
typedef struct {
    vec3 ends[2];
    int plate;
} hybem_trace;

/* A side of a piece that meets no other piece. */
typedef struct {
    int piece, side;
} hybem_free_side;

typedef struct {
    const hybem_facets *facets;
    double extent;
    double tolerance; /* plates this close coincide */
    hybem_labels labels;
    hybem_plate *plates;
    int plate_count;
    hybem_tree tree; /* of the plates */

    hybem_trace *traces;
    int trace_count;
    hybem_ints covered, covering; /* pairs of plates that coincide */
    bool tangled;                 /* there is too much to cut, and the work was given up */

    hybem_plate_piece *pieces; /* piece k < plate_count is plate k */
    hybem_cut *cuts;
    vec3 *corners;
    hybem_free_side *free_sides;
    int piece_count, cut_count, corner_count, free_side_count;
    size_t trace_capacity, piece_capacity, cut_capacity, corner_capacity, free_side_capacity;
} hybem_arrangement;

/* The functions that give a bool are false when out of memory. */

/* With a piece for each plate. Borrows the surface's faces, which are of first order. */
bool hybem_arrangement_init(hybem_arrangement *arrangement, const hybem_surface *surface);
void hybem_arrangement_free(hybem_arrangement *arrangement);

void hybem_piece_polygon(const hybem_arrangement *arrangement, int piece, hybem_polygon *polygon);
/* The leaf of a plate that holds the projection of x, or is nearest to it. */
int hybem_leaf_at(const hybem_arrangement *arrangement, int plate, vec3 x);

static inline bool hybem_piece_is_present(const hybem_arrangement *arrangement, int piece)
{
    return arrangement->pieces[piece].cut < 0 && !arrangement->pieces[piece].covered;
}

/* The root of a disjoint-set forest. */
static inline int hybem_set_of(int *parents, int item)
{
    while (parents[item] != item)
        item = parents[item] = parents[parents[item]];
    return item;
}

/* The lower root becomes that of both. False if they were one set already. */
static inline bool hybem_sets_join(int *parents, int a, int b)
{
    a = hybem_set_of(parents, a);
    b = hybem_set_of(parents, b);
    parents[max_int(a, b)] = min_int(a, b);
    return a != b;
}

/* Each item in a set of its own; or NULL. */
int *hybem_sets_create(int count);

#endif
