/* A tree of bounding boxes, for finding what is near a point. */
#ifndef HYBEM_BASE_TREE_H
#define HYBEM_BASE_TREE_H

#include "base/memory.h"
#include "base/vec3.h"
#include "hybem/error.h"

typedef struct {
    vec3 low, high;
} hybem_box;

static inline hybem_box hybem_box_around(vec3 x, double radius)
{
    const vec3 reach = v3(radius, radius, radius);
    return (hybem_box){v3_sub(x, reach), v3_add(x, reach)};
}

static inline hybem_box hybem_box_widened(const hybem_box *box, double by)
{
    return (hybem_box){v3_sub(box->low, v3(by, by, by)), v3_add(box->high, v3(by, by, by))};
}

/* Grows to hold anything that is added. */
static inline hybem_box hybem_box_empty(void)
{
    return hybem_box_around(v3(0, 0, 0), -INFINITY);
}

static inline void hybem_box_add(hybem_box *box, hybem_box other)
{
    for (int c = 0; c < 3; c++) {
        box->low.at[c] = min2(box->low.at[c], other.low.at[c]);
        box->high.at[c] = max2(box->high.at[c], other.high.at[c]);
    }
}

static inline vec3 hybem_box_center(hybem_box box)
{
    return v3_scale(0.5, v3_add(box.low, box.high));
}

/* Its longest side. */
static inline double hybem_box_width(const hybem_box *box)
{
    const vec3 sides = v3_sub(box->high, box->low);
    return max2(sides.x, max2(sides.y, sides.z));
}

static inline bool hybem_boxes_meet(const hybem_box *a, const hybem_box *b, double margin)
{
    for (int c = 0; c < 3; c++)
        if (a->low.at[c] > b->high.at[c] + margin || b->low.at[c] > a->high.at[c] + margin)
            return false;
    return true;
}

static inline double hybem_box_distance2(const hybem_box *box, vec3 x)
{
    double sum = 0;
    for (int c = 0; c < 3; c++) {
        const double gap = max2(0, max2(box->low.at[c] - x.at[c], x.at[c] - box->high.at[c]));
        sum += gap * gap;
    }
    return sum;
}

/* A node holds order[first] to order[first + count - 1]. Its first child follows it. */
typedef struct {
    hybem_box box;
    int first, count;
    int second_child; /* 0 in a leaf, which holds one item */
} hybem_tree_node;

typedef struct {
    hybem_tree_node *nodes;
    int node_count;
    int *order;
} hybem_tree;

/* How many threads should share the work on a tree of this many items. */
int hybem_tree_threads(int count);
/* Halves by count, along the longest extent of the centres. */
hybem_status hybem_tree_init(hybem_tree *tree, int count, const hybem_box *boxes, hybem_error *err);
void hybem_tree_free(hybem_tree *tree);

/* Visits the items whose box is within *radius of x, roughly the nearest first. The visitor may
 * shrink *radius; it ends the search, and makes the result false, by returning false. */
bool hybem_tree_search(const hybem_tree *tree, vec3 x, const double *radius,
                       bool (*visit)(void *user, int item), void *user);
/* Adds those items to a list; false when out of memory. */
bool hybem_tree_collect(const hybem_tree *tree, vec3 x, double radius, hybem_ints *found);
/* Visits the items whose box, widened by `margin`, meets a segment, until the visitor is false. */
void hybem_tree_along(const hybem_tree *tree, vec3 from, vec3 to, double margin,
                      bool (*visit)(void *user, int item), void *user);
/* Visits each pair of items whose boxes come within `margin`, until the visitor is false. One item
 * is from each of two nodes, which are the same or have no item in common. */
void hybem_tree_pairs(const hybem_tree *tree, int one_node, int other_node, double margin,
                      bool (*visit)(void *user, int one, int other), void *user);

/* Adds the largest nodes that hold at most `most` items; false when out of memory. */
bool hybem_tree_branches(const hybem_tree *tree, int most, hybem_ints *nodes);
/* About how many items are within `reach` of a box. */
double hybem_tree_count_near(const hybem_tree *tree, const hybem_box *box, double reach);
/* Adds the items whose box meets this one; false when out of memory. */
bool hybem_tree_collect_meeting(const hybem_tree *tree, const hybem_box *box, hybem_ints *found);

#endif
