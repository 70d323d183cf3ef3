/* Volume cells that were cut into tetrahedra piece by piece may meet in a quadrilateral that one
 * side cuts along one diagonal, and the other along the other or not at all. Three or more faces
 * then meet at each of its four edges. */
#include <string.h>

#include "repair/mesh_repairs.h"

typedef struct {
    int nodes[4]; /* ascending */
    int faces[2]; /* equal for an uncut one */
} quadrilateral;

/* Side k of face f has the number 4 f + k. */
typedef struct {
    hybem_facets *facets;
    int *sharing; /* by side: how many faces have that edge */
    int *partner; /* by side, where that is 2 */
    quadrilateral *found;
    size_t count, capacity;
} search;

static bool match_sides(search *s)
{
    const hybem_facets *facets = s->facets;
    const int count = 4 * facets->face_count;
    hybem_key *keys = NULL;
    if (!HYBEM_NEW(keys, count))
        return false;
    for (int side = 0; side < count; side++) {
        const int *links = hybem_face_links(facets, side / 4);
        const int corners = facets->faces[side / 4].corners;
        if (side % 4 < corners) {
            const int from = links[side % 4], to = links[(side % 4 + 1) % corners];
            keys[side] = (hybem_key){{min_int(from, to), max_int(from, to), 0}};
        }
    }
    int *order = hybem_keys_sort(keys, count, facets->node_count);
    const bool ok = order;
    for (int first = 0, end = 0; ok && first < count; first = end) {
        while (end < count && hybem_keys_equal(&keys[order[first]], &keys[order[end]]))
            end++;
        for (int k = first; k < end; k++) {
            s->sharing[order[k]] = end - first;
            s->partner[order[k]] = order[first + end - 1 - k];
        }
    }
    free(keys);
    free(order);
    return ok;
}

static bool has_non_manifold_sides(const search *s, int face, int corners, int except)
{
    bool non_manifold =
        s->facets->faces[face].corners == corners && s->facets->faces[face].order == 1;
    for (int side = 4 * face; non_manifold && side < 4 * face + corners; side++)
        non_manifold = side == except || s->sharing[side] > 2;
    return non_manifold;
}

static int compare_ints(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

/* Four nodes that are far from one plane are a tetrahedron of their own. */
static bool add(search *s, const int *three, int fourth, int face, int other)
{
    static const double most_warp = 0.1; /* 6 volume / size^3; a cube's corner has 0.35 */
    quadrilateral next = {{three[0], three[1], three[2], fourth}, {face, other}};
    qsort(next.nodes, 4, sizeof *next.nodes, compare_ints);
    vec3 arms[3];
    double size = 0;
    for (int k = 0; k < 3; k++)
        arms[k] = v3_sub(s->facets->nodes[three[k]], s->facets->nodes[fourth]);
    for (int k = 0; k < 3; k++)
        size = max2(size, max2(v3_norm(arms[k]), v3_distance(arms[k], arms[(k + 1) % 3])));
    if (fabs(v3_dot(arms[0], v3_cross(arms[1], arms[2]))) > most_warp * size * size * size)
        return true;
    if (!HYBEM_RESERVE(s->found, s->capacity, s->count + 1))
        return false;
    s->found[s->count++] = next;
    return true;
}

static bool find_quadrilaterals(search *s)
{
    bool ok = true;
    for (int side = 0; ok && side < 4 * s->facets->face_count; side++) {
        const int face = side / 4, across = s->partner[side], other = across / 4;
        const int *links = hybem_face_links(s->facets, face);
        if (side % 4 == 3)
            ok = !has_non_manifold_sides(s, face, 4, -1) || add(s, links, links[3], face, face);
        else if (s->sharing[side] == 2 && side < across &&
                 has_non_manifold_sides(s, face, 3, side) &&
                 has_non_manifold_sides(s, other, 3, across))
            ok = add(s, links, hybem_face_links(s->facets, other)[(across % 4 + 2) % 3], face,
                     other);
    }
    return ok;
}

static int compare_nodes(const void *a, const void *b)
{
    return memcmp(a, b, sizeof((const quadrilateral *)a)->nodes);
}

bool hybem_facets_drop_recut(hybem_facets *facets, hybem_repair_counts *done)
{
    search s = {.facets = facets};
    const bool ok = HYBEM_NEW(s.sharing, 4 * (size_t)facets->face_count) &&
                    HYBEM_NEW(s.partner, 4 * (size_t)facets->face_count) && match_sides(&s) &&
                    find_quadrilaterals(&s);
    if (ok && s.count > 0)
        qsort(s.found, s.count, sizeof *s.found, compare_nodes);
    for (size_t k = 1; ok && k < s.count; k++)
        if (compare_nodes(&s.found[k - 1], &s.found[k]) == 0)
            for (int i = 0; i < 4; i++)
                facets->faces[s.found[k - i / 2].faces[i % 2]].order = 0;
    const int before = facets->face_count;
    hybem_facets_sweep(facets);
    done->inner += before - facets->face_count;
    HYBEM_FREE_ALL(s.sharing, s.partner, s.found);
    return ok;
}
