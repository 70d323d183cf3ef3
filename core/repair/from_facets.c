/* From a mesh as a file holds it to a surface. */
#include "base/fail.h"
#include "repair/finish.h"
#include "repair/mesh_repairs.h"
#include "repair/repair.h"

/* Heuristic. Gaps that come from the rounding of a file's coordinates are closed up to this share
 * of the extent. */
static const double most_rounding_gap = 1e-4;
/* A quadrilateral is flat within this share of the surface's tolerance, which is near rounding. */
static const double flatness = 1e-4;

static hybem_status centre(hybem_repair_state *state, hybem_error *err)
{
    hybem_facets *facets = &state->surface->facets;
    hybem_box box = hybem_box_empty();
    for (int f = 0; f < facets->face_count; f++)
        for (int k = 0; k < hybem_face_size(facets, f); k++)
            hybem_box_add(&box, hybem_box_around(hybem_face_point(facets, f, k), 0));
    HYBEM_TRY(hybem_repair_frame(state, box, err));
    for (int n = 0; n < facets->node_count; n++)
        facets->nodes[n] = v3_sub(facets->nodes[n], state->surface->middle);
    state->rounding = facets->rounding * (v3_norm(state->surface->middle) + state->extent / 2);
    return HYBEM_OK;
}

static bool repair_faces(hybem_repair_state *state, hybem_repair_counts *done)
{
    hybem_surface *surface = state->surface;
    return hybem_facets_repair_faces(&surface->facets, surface->tolerance, done) &&
           hybem_facets_seams(&surface->facets, &state->seams);
}

/* By node, whether it is on a free side; or NULL. */
static bool *loose_nodes(const hybem_repair_state *state)
{
    const hybem_facets *facets = &state->surface->facets;
    bool *loose = NULL;
    if (!HYBEM_NEW(loose, facets->node_count))
        return NULL;
    for (int f = 0; f < facets->face_count; f++) {
        const hybem_face *face = &facets->faces[f];
        const int *links = hybem_face_links(facets, f);
        for (int side = 0; side < face->corners; side++) {
            if (!hybem_side_free(&state->seams.links[f], hybem_face_patch_side(face, side)))
                continue;
            loose[links[side]] = loose[links[(side + 1) % face->corners]] = true;
            for (int k = 0; k < face->order - 1; k++)
                loose[hybem_face_side_links(facets, f, side)[k]] = true;
        }
    }
    return loose;
}

/* Only what is on a free side moves, so small features of a closed part are safe. */
static bool close_gaps(hybem_repair_state *state, double tolerance, hybem_repair_counts *done)
{
    hybem_facets *facets = &state->surface->facets;
    bool ok = true;
    for (int step = 0; ok && step < 2 && state->seams.free_edges.count > 0; step++) {
        const int before = done->welded + done->junctions;
        bool *loose = loose_nodes(state);
        ok = loose && (step == 0 ? hybem_facets_weld(facets, loose, tolerance, done)
                                 : hybem_facets_cut_junctions(facets, &state->seams, loose,
                                                              tolerance, done));
        free(loose);
        ok = ok && (done->welded + done->junctions == before || repair_faces(state, done));
    }
    return ok;
}

static bool list_repairs(hybem_repair_state *state, const hybem_repair_counts *done)
{
    return hybem_repair_note(state, "welded", done->welded, "node", "  to a duplicate nearby") &&
           hybem_repair_note(state, "dropped", done->duplicates, "duplicate face", "") &&
           hybem_repair_note(state, "dropped", done->inner, "inner face", " between solids") &&
           hybem_repair_note(state, "dropped", done->empty, "face", " of zero area") &&
           hybem_repair_note(state, "made a triangle of", done->triangles, "quadrilateral",
                             " with a repeated corner") &&
           hybem_repair_note(state, "cut", done->halved, "concave or twisted quadrilateral",
                             " into two triangles") &&
           hybem_repair_note(state, "cut faces at", done->junctions, "hanging node", "") &&
           (state->surface->gap == 0 ||
            hybem_notes_add(&state->surface->repairs, "closed gaps of up to %.1g", done->widest));
}

static bool note_loose_nodes(hybem_repair_state *state)
{
    const hybem_facets *facets = &state->surface->facets;
    bool *loose = loose_nodes(state), ok = loose;
    for (int n = 0; ok && n < facets->node_count; n++)
        ok = !loose[n] || hybem_surface_add_weld(state->surface, facets->nodes[n]);
    free(loose);
    return ok;
}

static bool repair_mesh(hybem_repair_state *state)
{
    hybem_surface *surface = state->surface;
    hybem_repair_counts done = {0};
    bool ok = hybem_facets_gather(&surface->facets, state->extent) &&
              hybem_facets_weld(&surface->facets, NULL, surface->tolerance, &done) &&
              repair_faces(state, &done) && note_loose_nodes(state);
    double tolerance = 0;
    for (int k = 0; ok && k < HYBEM_GAP_SHARES; k++) {
        tolerance = hybem_gap_shares[k] * state->extent + surface->tolerance;
        ok = close_gaps(state, tolerance, &done);
    }
    const double rounding_gap = min2(4 * state->rounding, most_rounding_gap * state->extent);
    ok = ok && (rounding_gap <= tolerance || close_gaps(state, rounding_gap, &done));
    if (ok && surface->facets.of_solids && state->seams.non_manifold_edges.count > 0)
        ok = hybem_facets_drop_recut(&surface->facets, &done) && repair_faces(state, &done);
    surface->gap = done.widest > surface->tolerance ? done.widest / state->extent : 0;
    return ok && list_repairs(state, &done);
}

/* Curved faces are not cut at hanging nodes: their seams are found as those of splines are. That is
 * slow, so a large mesh with free sides is taken to be open. */
static hybem_status make_patches(hybem_repair_state *state, hybem_error *err)
{
    enum { MOST_FOR_SEARCH = 20000 };
    hybem_surface *surface = state->surface;
    const hybem_facets *facets = &surface->facets;
    bool flat = true, search = false;
    for (int f = 0; f < facets->face_count; f++) {
        hybem_patch *patch = hybem_patches_add(&surface->patches);
        if (!patch || !hybem_ints_add(&state->labels, facets->faces[f].label))
            return HYBEM_NO_MEMORY(err);
        HYBEM_TRY(hybem_face_patch(facets, f, patch, err));
        surface->info.faceted |= facets->faces[f].order == 1;
        surface->info.degree = max_int(surface->info.degree, facets->faces[f].order);
        const bool curved = !hybem_face_flat(facets, f, flatness * surface->tolerance);
        flat &= !curved;
        search |= curved && state->seams.links[f].seams != HYBEM_ALL_SIDES;
    }
    if (search && facets->face_count <= MOST_FOR_SEARCH)
        return hybem_repair_close_seams(state, err);
    return flat ? HYBEM_OK
                : hybem_mesh_extract(&state->mesh, &surface->patches, surface->tolerance, err);
}

static hybem_status assemble(hybem_repair_state *state, hybem_facets *facets, hybem_error *err)
{
    hybem_surface *surface = state->surface;
    surface->facets = *facets;
    *facets = (hybem_facets){0};
    if (surface->facets.face_count == 0)
        return HYBEM_FAIL(err, HYBEM_ERR_GEOMETRY,
                          "the file holds no faces; give a mesh of a surface or a volume");
    HYBEM_TRY(centre(state, err));
    if (!repair_mesh(state))
        return HYBEM_NO_MEMORY(err);
    surface->labels = surface->facets.labels;
    surface->facets.labels = (hybem_labels){0};
    HYBEM_TRY(make_patches(state, err));
    if (!hybem_labels_keep(&surface->labels, &state->labels, NULL))
        return HYBEM_NO_MEMORY(err);
    return hybem_repair_finish(state, err);
}

hybem_status hybem_surface_from_facets(hybem_facets *facets, const char *format,
                                       hybem_surface **out, hybem_error *err)
{
    hybem_repair_state state;
    hybem_status status = hybem_repair_init(&state, format, err);
    if (status == HYBEM_OK)
        status = assemble(&state, facets, err);
    hybem_facets_free(facets);
    return hybem_repair_end(&state, status, out);
}
