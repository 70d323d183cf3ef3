#include "base/tree.h"

#include <omp.h>

#include "base/fail.h"

/* Threads pay from about this many items on. They are few, since the readers of uploads run under a
 * cap on their memory, which each thread's stack counts against. */
enum { FEWEST_TO_SHARE = 30000, MOST_THREADS = 4 };

int hybem_tree_threads(int count)
{
    return count < FEWEST_TO_SHARE ? 1 : min_int(omp_get_max_threads(), MOST_THREADS);
}

/* Centres move with their items, so that a large tree is built from memory in order. */
typedef struct {
    vec3 center;
    int item;
} entry;

/* Puts the items with the `rank` lowest centres first (Hoare's selection). */
static void select_lowest(entry *items, int count, int rank, int axis)
{
    for (int low = 0, high = count - 1; low < high;) {
        const double pivot = items[(low + high) / 2].center.at[axis];
        int i = low, j = high;
        while (i <= j) {
            while (items[i].center.at[axis] < pivot)
                i++;
            while (items[j].center.at[axis] > pivot)
                j--;
            if (i <= j) {
                const entry kept = items[i];
                items[i++] = items[j];
                items[j--] = kept;
            }
        }
        if (j < rank)
            low = i;
        if (rank < i)
            high = j;
    }
}

static void build(hybem_tree *tree, int index, int first, int count, const hybem_box *boxes,
                  entry *entries)
{
    hybem_tree_node *node = &tree->nodes[index];
    entry *items = entries + first;
    *node = (hybem_tree_node){.first = first, .count = count};
    if (count == 1) {
        node->box = boxes[items->item];
        tree->order[first] = items->item;
        return;
    }
    hybem_box spread = hybem_box_empty();
    for (int i = 0; i < count; i++)
        hybem_box_add(&spread, hybem_box_around(items[i].center, 0));
    const vec3 extent = v3_sub(spread.high, spread.low);
    const int axis = extent.x >= max2(extent.y, extent.z) ? 0 : extent.y >= extent.z ? 1 : 2;
    select_lowest(items, count, count / 2, axis);
    node->second_child = index + count / 2 * 2;
    if (count >= FEWEST_TO_SHARE) {
#pragma omp task
        build(tree, index + 1, first, count / 2, boxes, entries);
        build(tree, node->second_child, first + count / 2, count - count / 2, boxes, entries);
#pragma omp taskwait
    } else {
        build(tree, index + 1, first, count / 2, boxes, entries);
        build(tree, node->second_child, first + count / 2, count - count / 2, boxes, entries);
    }
    node->box = node[1].box;
    hybem_box_add(&node->box, tree->nodes[node->second_child].box);
}

hybem_status hybem_tree_init(hybem_tree *tree, int count, const hybem_box *boxes, hybem_error *err)
{
    *tree = (hybem_tree){0};
    entry *entries = NULL;
    if (!HYBEM_NEW(tree->nodes, 2 * (size_t)count) || !HYBEM_NEW(tree->order, count) ||
        !HYBEM_NEW(entries, count))
        return HYBEM_NO_MEMORY(err);
    for (int i = 0; i < count; i++)
        entries[i] = (entry){hybem_box_center(boxes[i]), i};
    tree->node_count = max_int(2 * count - 1, 0);
    if (count >= FEWEST_TO_SHARE) {
#pragma omp parallel num_threads(hybem_tree_threads(count))
#pragma omp single
        build(tree, 0, 0, count, boxes, entries);
    } else if (count > 0) {
        build(tree, 0, 0, count, boxes, entries);
    }
    free(entries);
    return HYBEM_OK;
}

void hybem_tree_free(hybem_tree *tree)
{
    free(tree->nodes);
    free(tree->order);
    *tree = (hybem_tree){0};
}

bool hybem_tree_search(const hybem_tree *tree, vec3 x, const double *radius,
                       bool (*visit)(void *user, int item), void *user)
{
    if (tree->node_count == 0)
        return true;
    struct {
        int node;
        double distance2;
    } stack[64] = {{0, hybem_box_distance2(&tree->nodes[0].box, x)}};
    for (int top = 1; top > 0;) {
        const int index = stack[--top].node;
        const hybem_tree_node *node = &tree->nodes[index];
        if (stack[top].distance2 > *radius * *radius)
            continue;
        if (!node->second_child) {
            if (!visit(user, tree->order[node->first]))
                return false;
            continue;
        }
        const int child[2] = {index + 1, node->second_child};
        const double gap[2] = {hybem_box_distance2(&tree->nodes[child[0]].box, x),
                               hybem_box_distance2(&tree->nodes[child[1]].box, x)};
        for (int k = 0, pick = gap[1] > gap[0]; k < 2; k++, pick = !pick) {
            stack[top].node = child[pick];
            stack[top++].distance2 = gap[pick];
        }
    }
    return true;
}

static bool collect(void *list, int item)
{
    return hybem_ints_add(list, item);
}

bool hybem_tree_collect(const hybem_tree *tree, vec3 x, double radius, hybem_ints *found)
{
    return hybem_tree_search(tree, x, &radius, collect, found);
}

static bool segment_meets(const hybem_box *box, vec3 from, vec3 to, double margin)
{
    double enter = 0, leave = 1;
    for (int c = 0; c < 3; c++) {
        const double step = to.at[c] - from.at[c];
        const double low = box->low.at[c] - margin - from.at[c];
        const double high = box->high.at[c] + margin - from.at[c];
        if (low > max2(0, step) || high < min2(0, step))
            return false;
        if (step != 0) {
            enter = max2(enter, min2(low / step, high / step));
            leave = min2(leave, max2(low / step, high / step));
        }
    }
    return enter <= leave;
}

void hybem_tree_along(const hybem_tree *tree, vec3 from, vec3 to, double margin,
                      bool (*visit)(void *user, int item), void *user)
{
    for (int index = 0; index < tree->node_count;) {
        const hybem_tree_node *node = &tree->nodes[index];
        const bool meets = segment_meets(&node->box, from, to, margin);
        if (meets && !node->second_child && !visit(user, tree->order[node->first]))
            return;
        index += meets ? 1 : 2 * node->count - 1;
    }
}

typedef struct {
    const hybem_tree *tree;
    double margin;
    bool (*visit)(void *user, int one, int other);
    void *user;
} pair_search;

/* The boxes of the two nodes meet. The larger is opened. */
static bool pairs_between(const pair_search *s, const hybem_tree_node *a, const hybem_tree_node *b)
{
    if (a->count + b->count == 2)
        return s->visit(s->user, s->tree->order[a->first], s->tree->order[b->first]);
    const hybem_tree_node *large = a->count < b->count ? b : a, *small = large == a ? b : a;
    const hybem_tree_node *first = large + 1, *second = &s->tree->nodes[large->second_child];
    return (!hybem_boxes_meet(&first->box, &small->box, s->margin) ||
            pairs_between(s, first, small)) &&
           (!hybem_boxes_meet(&second->box, &small->box, s->margin) ||
            pairs_between(s, second, small));
}

static bool pairs_within(const pair_search *s, const hybem_tree_node *node)
{
    if (node->count <= 1)
        return true;
    const hybem_tree_node *first = node + 1, *second = &s->tree->nodes[node->second_child];
    return pairs_within(s, first) && pairs_within(s, second) &&
           (!hybem_boxes_meet(&first->box, &second->box, s->margin) ||
            pairs_between(s, first, second));
}

void hybem_tree_pairs(const hybem_tree *tree, int one_node, int other_node, double margin,
                      bool (*visit)(void *user, int one, int other), void *user)
{
    const pair_search s = {tree, margin, visit, user};
    const hybem_tree_node *one = &tree->nodes[one_node], *other = &tree->nodes[other_node];
    if (one == other)
        pairs_within(&s, one);
    else if (hybem_boxes_meet(&one->box, &other->box, margin))
        pairs_between(&s, one, other);
}

bool hybem_tree_branches(const hybem_tree *tree, int most, hybem_ints *nodes)
{
    for (int n = 0; n < tree->node_count;) {
        const int count = tree->nodes[n].count;
        if (count <= most && !hybem_ints_add(nodes, n))
            return false;
        n += count <= most ? 2 * count - 1 : 1;
    }
    return true;
}

double hybem_tree_count_near(const hybem_tree *tree, const hybem_box *box, double reach)
{
    double total = 0;
    for (int n = 0; n < tree->node_count;) {
        const hybem_tree_node *node = &tree->nodes[n];
        const bool meets = hybem_boxes_meet(&node->box, box, reach);
        const bool whole = node->count == 1 || v3_distance(node->box.low, node->box.high) < reach;
        if (meets && whole && hybem_box_distance2(box, hybem_box_center(node->box)) < reach * reach)
            total += node->count;
        n += !meets || whole ? 2 * node->count - 1 : 1;
    }
    return total;
}

bool hybem_tree_collect_meeting(const hybem_tree *tree, const hybem_box *box, hybem_ints *found)
{
    for (int n = 0; n < tree->node_count;) {
        const hybem_tree_node *node = &tree->nodes[n];
        const bool meets = hybem_boxes_meet(&node->box, box, 0);
        if (meets && node->count == 1 && !hybem_ints_add(found, tree->order[node->first]))
            return false;
        n += meets ? 1 : 2 * node->count - 1;
    }
    return true;
}
