#include "repair/seams.h"

#include "base/fail.h"

typedef struct {
    const hybem_element *element;
    int side;
} edge;

typedef struct {
    edge *edges;
    hybem_box *boxes;
    int count;
    hybem_tree tree;
    hybem_ints near;
    double tolerance;
} seam_search;

static vec3 heading(edge e, const double at[2])
{
    const hybem_frame frame = hybem_element_frame(e.element, at);
    return v3_scale(e.side < 2 ? 1 : -1, frame.tangent[1 - hybem_side_axis(e.side)]);
}

static void list_edges(seam_search *s, const hybem_mesh *mesh)
{
    for (int p = 0; p < mesh->patch_count; p++) {
        const hybem_grid *grid = &mesh->grids[p];
        for (int side = 0; side < 4; side++) {
            const int axis = hybem_side_axis(side);
            int at[2];
            at[axis] = hybem_side_level(side) > 0 ? grid->count[axis] - 1 : 0;
            for (at[1 - axis] = 0; at[1 - axis] < grid->count[1 - axis]; at[1 - axis]++) {
                const hybem_element *element = &mesh->elements[hybem_grid_element(grid, at)];
                if (element->collapsed >> side & 1)
                    continue;
                s->boxes[s->count] = element->box;
                s->edges[s->count++] = (edge){element, side};
            }
        }
    }
}

static int root(hybem_seams *s, int patch)
{
    bool *flipped = s->flipped;
    int top = patch;
    bool turn = false;
    for (; s->parent[top] != top; top = s->parent[top])
        turn ^= flipped[top];
    while (patch != top) {
        const int next = s->parent[patch];
        const bool own = flipped[patch];
        s->parent[patch] = top;
        flipped[patch] = turn;
        turn ^= own;
        patch = next;
    }
    return top;
}

bool hybem_seams_start(hybem_seams *seams, int count)
{
    if (!HYBEM_NEW(seams->parent, count) || !HYBEM_NEW(seams->links, count) ||
        !HYBEM_NEW(seams->flipped, count))
        return false;
    for (int p = 0; p < count; p++) {
        seams->parent[p] = p;
        seams->links[p].seams = HYBEM_ALL_SIDES;
    }
    return true;
}

bool hybem_seams_join(hybem_seams *seams, int a, int b, bool opposed)
{
    const int top_a = root(seams, a), top_b = root(seams, b);
    const bool turn = seams->flipped[a] ^ seams->flipped[b] ^ opposed;
    if (top_a == top_b)
        return !turn;
    seams->parent[max_int(top_a, top_b)] = min_int(top_a, top_b);
    seams->flipped[max_int(top_a, top_b)] = turn;
    return true;
}

void hybem_seams_number(hybem_seams *seams, int count)
{
    for (int p = 0; p < count; p++) {
        const int top = root(seams, p);
        seams->links[p].component = top == p ? seams->components++ : seams->links[top].component;
    }
}

/* Neighbours that agree run along their seam in opposite directions. */
static hybem_status probe(hybem_seams *seams, seam_search *s, int index, double place,
                          hybem_flaw **flaw, hybem_error *err)
{
    const edge own = s->edges[index];
    double at[2], other_at[2];
    hybem_side_point(own.side, place, at);
    const vec3 x = hybem_element_point(own.element, at);
    s->near.count = 0;
    if (!hybem_tree_collect(&s->tree, x, s->tolerance, &s->near))
        return HYBEM_NO_MEMORY(err);
    int partners = 0;
    bool twisted = false;
    for (int k = 0; k < s->near.count && partners < 2; k++) {
        const edge other = s->edges[s->near.items[k]];
        if (s->near.items[k] == index ||
            hybem_element_nearest(other.element, other.side, x, other_at) > s->tolerance)
            continue;
        partners++;
        twisted |= !hybem_seams_join(seams, own.element->patch, other.element->patch,
                                     v3_dot(heading(own, at), heading(other, other_at)) > 0);
    }
    *flaw = partners == 0  ? &seams->free_edges
            : partners > 1 ? &seams->non_manifold_edges
            : twisted      ? &seams->twisted_edges
                           : NULL;
    if (*flaw)
        hybem_flaw_add(*flaw, x);
    return HYBEM_OK;
}

static hybem_status find_seams(hybem_seams *seams, seam_search *s, const hybem_mesh *mesh,
                               hybem_error *err)
{
    /* No simple fractions, so that a probe does not land on a junction. */
    static const double places[] = {0.1317, -0.7193, 0.8429};
    size_t most = 0;
    for (int p = 0; p < mesh->patch_count; p++)
        most += 2 * (size_t)(mesh->grids[p].count[0] + mesh->grids[p].count[1]);
    if (!HYBEM_NEW(s->edges, most) || !HYBEM_NEW(s->boxes, most) ||
        !hybem_seams_start(seams, mesh->patch_count))
        return HYBEM_NO_MEMORY(err);
    list_edges(s, mesh);
    HYBEM_TRY(hybem_tree_init(&s->tree, s->count, s->boxes, err));
    for (int e = 0; e < s->count; e++) {
        hybem_flaw *flaw = NULL;
        for (int k = 0; k < 3 && !flaw; k++)
            HYBEM_TRY(probe(seams, s, e, places[k], &flaw, err));
        if (flaw == &seams->free_edges)
            seams->links[s->edges[e].element->patch].seams &= ~(1U << s->edges[e].side);
    }
    hybem_seams_number(seams, mesh->patch_count);
    return HYBEM_OK;
}

hybem_status hybem_seams_init(hybem_seams *seams, const hybem_mesh *mesh, double tolerance,
                              hybem_error *err)
{
    *seams = (hybem_seams){0};
    seam_search s = {.tolerance = tolerance};
    const hybem_status status = find_seams(seams, &s, mesh, err);
    HYBEM_FREE_ALL(s.edges, s.boxes, s.near.items);
    hybem_tree_free(&s.tree);
    return status;
}

void hybem_seams_free(hybem_seams *seams)
{
    HYBEM_FREE_ALL(seams->links, seams->flipped, seams->parent);
    *seams = (hybem_seams){0};
}
