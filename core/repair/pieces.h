/* A surface in nearly flat pieces with a tree of their boxes, for finding where it meets itself or
 * a ray. Flat faces give triangles; other elements give squares of their master element. */
#ifndef HYBEM_REPAIR_PIECES_H
#define HYBEM_REPAIR_PIECES_H

#include "repair/state.h"

typedef struct {
    int patch;
    int part; /* the element, or which triangle of the face */
    union {
        struct {
            float at[2]; /* the middle of the square */
            float half;  /* of its side */
        };
        int node[3]; /* of the triangle */
    };
    int component;
    vec3 normal; /* outward */
} hybem_piece;

typedef struct {
    const hybem_repair_state *state;
    hybem_piece *items;
    hybem_box *boxes; /* until the tree is made */
    int count;
    size_t capacity, box_capacity;
    hybem_tree tree;
    hybem_flaw folds; /* elements whose normal turns over */
} hybem_pieces;

/* The surface is measured, and its patches are not yet turned. */
hybem_status hybem_pieces_init(hybem_pieces *pieces, const hybem_repair_state *state,
                               hybem_error *err);
void hybem_pieces_free(hybem_pieces *pieces);

/* Of a piece of a flat face. */
typedef struct {
    int node[3];
    vec3 x[3];
} hybem_triangle;

hybem_triangle hybem_piece_triangle(const hybem_pieces *pieces, const hybem_piece *piece);

/* A point that may move in a rectangle of an element. */
typedef struct {
    const hybem_element *element;
    double at[2], low[2], high[2];
} hybem_moving_point;

/* In the middle of the piece, with both coordinates held within `limit`. */
hybem_moving_point hybem_piece_moving_point(const hybem_pieces *pieces, const hybem_piece *piece,
                                            double limit);
/* Moves two points toward each other; true once they are within `tolerance`. */
bool hybem_moving_points_meet(hybem_moving_point points[2], double tolerance);

/* Adds the element to the surface's `folds`; false when out of memory. */
bool hybem_list_fold(hybem_surface *surface, const hybem_element *element);
/* Finds one place, if there is any, where the closed surface crosses or touches itself. */
hybem_status hybem_find_contact(const hybem_pieces *pieces, hybem_flaw *contact, hybem_error *err);
/* Marks the components that lie inside another. None may touch. */
hybem_status hybem_find_cavities(const hybem_pieces *pieces, bool *inside, hybem_error *err);

#endif
