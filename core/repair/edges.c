/* The seams of a mesh. Side k of face f, and the corner where it starts, have the number 4 f + k.
 */
#include <limits.h>

#include "repair/mesh_repairs.h"

int *hybem_keys_sort(const hybem_key *keys, int count, int bound)
{
    int *order = NULL, *digits = NULL;
    bool ok = HYBEM_NEW(digits, count);
    for (int d = 2; ok && d >= 0; d--) {
        for (int i = 0; i < count; i++)
            digits[i] = keys[order ? order[i] : i].at[d];
        hybem_groups sorted = {0};
        ok = hybem_groups_init(&sorted, bound, (size_t)count, digits, order);
        free(order);
        free(sorted.start);
        order = sorted.items;
    }
    free(digits);
    return order;
}

typedef struct {
    const hybem_facets *facets;
    hybem_seams *seams;
    hybem_key *keys;
    int *sides; /* by key */
    int count;
    int *fans; /* by corner: a forest that joins those next to each other about a node */
} matcher;

static int next_corner(const matcher *m, int corner)
{
    return corner % 4 + 1 < m->facets->faces[corner / 4].corners ? corner + 1 : corner & ~3;
}

static int node_at(const matcher *m, int corner)
{
    return hybem_face_links(m->facets, corner / 4)[corner % 4];
}

static int fan_of(const matcher *m, int corner)
{
    while (m->fans[corner] != corner)
        corner = m->fans[corner] = m->fans[m->fans[corner]];
    return corner;
}

static void join_fans(const matcher *m, int a, int b)
{
    const int top = fan_of(m, a);
    m->fans[top] = fan_of(m, b);
}

/* Curved sides with the same ends may differ, so their inner nodes count too. */
static void list_sides(matcher *m, int face)
{
    const hybem_face *f = &m->facets->faces[face];
    for (int side = 4 * face; side < 4 * face + 4; side++)
        m->fans[side] = side;
    for (int side = 4 * face; side < 4 * face + f->corners; side++) {
        const int *inner = hybem_face_side_links(m->facets, face, side % 4);
        const int from = node_at(m, side), to = node_at(m, next_corner(m, side));
        bool collapsed = from == to;
        size_t sum = 0;
        for (int k = 0; k < f->order - 1; k++) {
            sum += (size_t)inner[k] + 1;
            collapsed &= inner[k] == from;
        }
        if (collapsed) {
            join_fans(m, side, next_corner(m, side));
            continue;
        }
        m->keys[m->count] = (hybem_key){
            {min_int(from, to), max_int(from, to), (int)(sum % (size_t)m->facets->node_count)}};
        m->sides[m->count++] = side;
    }
}

/* False if their faces cannot agree. */
static bool pair(const matcher *m, int a, int b)
{
    const bool opposed = node_at(m, a) == node_at(m, b);
    join_fans(m, a, opposed ? b : next_corner(m, b));
    join_fans(m, next_corner(m, a), opposed ? next_corner(m, b) : b);
    return hybem_seams_join(m->seams, a / 4, b / 4, opposed);
}

static void match(const matcher *m, const int *run, int count)
{
    hybem_seams *seams = m->seams;
    const int side = m->sides[run[0]], *ends = m->keys[run[0]].at;
    bool agree = true;
    for (int k = 1; k < count; k++)
        agree &= pair(m, side, m->sides[run[k]]);
    if (count == 1)
        seams->links[side / 4].seams &=
            ~(1U << hybem_face_patch_side(&m->facets->faces[side / 4], side % 4));
    if (count != 2 || !agree)
        hybem_flaw_add(count == 1  ? &seams->free_edges
                       : count > 2 ? &seams->non_manifold_edges
                                   : &seams->twisted_edges,
                       v3_scale(0.5, v3_add(m->facets->nodes[ends[0]], m->facets->nodes[ends[1]])));
}

/* A node with more than one fan of faces about it. */
static bool find_pinches(const matcher *m)
{
    int *fans = NULL;
    if (!HYBEM_NEW(fans, m->facets->node_count))
        return false;
    for (int f = 0; f < m->facets->face_count; f++)
        for (int corner = 4 * f; corner < 4 * f + m->facets->faces[f].corners; corner++)
            if (m->fans[corner] == corner && ++fans[node_at(m, corner)] == 2)
                hybem_flaw_add(&m->seams->pinches, m->facets->nodes[node_at(m, corner)]);
    free(fans);
    return true;
}

static bool match_all(matcher *m)
{
    for (int f = 0; f < m->facets->face_count; f++)
        list_sides(m, f);
    int *order = hybem_keys_sort(m->keys, m->count, m->facets->node_count);
    if (!order)
        return false;
    for (int first = 0, end = 0; first < m->count; first = end) {
        while (end < m->count && hybem_keys_equal(&m->keys[order[first]], &m->keys[order[end]]))
            end++;
        match(m, order + first, end - first);
    }
    free(order);
    hybem_seams_number(m->seams, m->facets->face_count);
    return find_pinches(m);
}

bool hybem_facets_seams(const hybem_facets *facets, hybem_seams *seams)
{
    hybem_seams_free(seams);
    matcher m = {.facets = facets, .seams = seams};
    const size_t most = 4 * (size_t)facets->face_count;
    const bool ok = most < INT_MAX && hybem_seams_start(seams, facets->face_count) &&
                    HYBEM_NEW(m.keys, most) && HYBEM_NEW(m.sides, most) &&
                    HYBEM_NEW(m.fans, most) && match_all(&m);
    HYBEM_FREE_ALL(m.keys, m.sides, m.fans);
    return ok;
}
