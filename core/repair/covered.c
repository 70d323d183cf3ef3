#include "repair/covered.h"

#include "base/fail.h"

enum { PROBES = 9 };

typedef struct {
    const hybem_mesh *mesh;
    hybem_tree tree;
    hybem_box *boxes;
    bool *absent, *dropped; /* by patch; an absent one covers no other */
    double reach;
    int patch;
    int only; /* if it is not -1, no other patch counts as a cover */
    vec3 x;
} cover_search;

static hybem_frame probe(const hybem_element *element, int index)
{
    /* No simple fractions, so that a probe does not land on a knot. */
    static const double places[] = {0.1317, -0.9193, 0.9429};
    return hybem_element_frame(element, (double[]){places[index % 3], places[index / 3]});
}

static bool lacks_area(cover_search *s, const hybem_element *element, const hybem_frame *frame)
{
    return 4 * v3_norm(hybem_frame_area(frame)) <= s->mesh->tolerance * element->radius;
}

static bool misses(void *user, int item)
{
    const cover_search *s = user;
    const hybem_element *other = &s->mesh->elements[item];
    double at[2];
    return other->patch == s->patch ||
           (s->only >= 0 ? other->patch != s->only : s->absent[other->patch]) ||
           hybem_element_nearest(other, -1, s->x, at) > s->reach;
}

static bool is_covered(cover_search *s, const hybem_element *element, const hybem_frame *frame)
{
    s->patch = element->patch;
    s->x = frame->x;
    /* Any point of a narrow patch is close to its neighbours. */
    const double width = v3_norm(hybem_frame_area(frame)) / element->radius;
    return width > 4 * s->reach && !hybem_tree_search(&s->tree, s->x, &s->reach, misses, s);
}

static bool holds_all_over(cover_search *s, int patch,
                           bool (*test)(cover_search *, const hybem_element *, const hybem_frame *))
{
    const hybem_grid *grid = &s->mesh->grids[patch];
    for (int k = 0; k < PROBES * grid->count[0] * grid->count[1]; k++) {
        const hybem_element *element = &s->mesh->elements[grid->first + k / PROBES];
        const hybem_frame frame = probe(element, k % PROBES);
        if (!test(s, element, &frame))
            return false;
    }
    return true;
}

/* A face that lies on only a part of a larger one is kept, so that the search for contact reports
 * the two solids as touching. */
static int keep_unmatched(cover_search *s)
{
    const int count = s->mesh->patch_count;
    int kept = 0;
    for (int p = 0; p < count; p++)
        s->absent[p] |= !s->dropped[p];
    for (int p = 0; p < count; p++)
        if (!s->absent[p] && !holds_all_over(s, p, is_covered)) {
            s->dropped[p] = false;
            kept++;
        }
    return kept;
}

/* The patches that lie within a dropped duplicate join its groups. Returns whether they cover it.
 */
static bool pass_on_label(hybem_repair_state *state, cover_search *s, int duplicate, bool *ok)
{
    const int count = s->mesh->patch_count;
    const hybem_grid *grids = s->mesh->grids, *grid = &grids[duplicate];
    hybem_box box = hybem_box_empty();
    for (int e = grid->first; e < grid->first + grid->count[0] * grid->count[1]; e++)
        hybem_box_add(&box, s->boxes[e]);
    s->only = duplicate;
    for (int p = 0; p < count; p++) {
        int *label = &state->labels.items[p];
        const int own = state->labels.items[duplicate];
        s->absent[p] =
            s->dropped[p] ||
            (*label != own && !(hybem_boxes_meet(&box, &s->boxes[grids[p].first], s->reach) &&
                                holds_all_over(s, p, is_covered)));
        *ok = *ok && (s->absent[p] || hybem_labels_unite(&state->surface->labels, label, own));
    }
    s->only = -1;
    return holds_all_over(s, duplicate, is_covered);
}

/* A group that ends inside a patch cannot be a region. It is dropped, since what is left of it
 * would silently be too small. */
static bool pass_on_labels(hybem_repair_state *state, cover_search *s)
{
    hybem_labels *labels = &state->surface->labels;
    hybem_ints partial = {0};
    bool ok = true;
    for (int p = 0; ok && p < s->mesh->patch_count; p++) {
        const int label = state->labels.items[p];
        if (s->dropped[p] && !holds_all_over(s, p, lacks_area) && !pass_on_label(state, s, p, &ok))
            ok = ok && hybem_ints_add(&partial, label);
    }
    hybem_ints_unique(&partial);
    for (int k = 0; ok && k < partial.count; k++)
        ok = hybem_notes_add(&state->surface->repairs,
                             "dropped the group \"%s\", which covers only a part of a patch",
                             labels->names.lines[labels->items[partial.items[k] - 1].group]);
    ok = ok && hybem_labels_keep(labels, &state->labels, &partial);
    free(partial.items);
    return ok;
}

static hybem_status drop(hybem_repair_state *state, cover_search *s, bool of_solids,
                         hybem_error *err)
{
    const hybem_mesh *mesh = s->mesh;
    if (!HYBEM_NEW(s->boxes, mesh->count) || !HYBEM_NEW(s->absent, mesh->patch_count) ||
        !HYBEM_NEW(s->dropped, mesh->patch_count))
        return HYBEM_NO_MEMORY(err);
    for (int e = 0; e < mesh->count; e++)
        s->boxes[e] = mesh->elements[e].box;
    HYBEM_TRY(hybem_tree_init(&s->tree, mesh->count, s->boxes, err));
    int empty = 0, covered = 0;
    for (int p = 0; p < mesh->patch_count; p++)
        empty += s->absent[p] = s->dropped[p] = holds_all_over(s, p, lacks_area);
    for (int p = mesh->patch_count - 1; p >= 0; p--)
        if (!s->dropped[p] && holds_all_over(s, p, is_covered)) {
            s->dropped[p] = true;
            s->absent[p] = !of_solids;
            covered++;
        }
    covered -= of_solids ? keep_unmatched(s) : 0;
    if (!of_solids && covered > 0 && !pass_on_labels(state, s))
        return HYBEM_NO_MEMORY(err);
    hybem_repair_drop(state, s->dropped);
    const bool ok =
        hybem_repair_note(state, "dropped", empty, "face", " of zero area") &&
        hybem_repair_note(state, "dropped", covered, of_solids ? "inner face" : "duplicate face",
                          of_solids ? " between solids" : "");
    return ok ? HYBEM_OK : HYBEM_NO_MEMORY(err);
}

hybem_status hybem_repair_drop_covered(hybem_repair_state *state, bool of_solids, hybem_error *err)
{
    const hybem_surface *surface = state->surface;
    /* Solids that all but touch are closed each, so no later step would join them. */
    const double share = hybem_gap_shares[of_solids ? HYBEM_GAP_SHARES - 1 : 0];
    cover_search s = {
        .mesh = &state->mesh, .only = -1, .reach = share * state->extent + surface->tolerance};
    HYBEM_TRY(hybem_mesh_extract(&state->mesh, &surface->patches, surface->tolerance, err));
    const hybem_status status = drop(state, &s, of_solids, err);
    hybem_tree_free(&s.tree);
    HYBEM_FREE_ALL(s.boxes, s.absent, s.dropped);
    return status;
}
