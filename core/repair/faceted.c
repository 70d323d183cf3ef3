/* From a mesh as a file holds it to a surface. */
#include "base/fail.h"
#include "repair/draft.h"
#include "repair/mend.h"

static hybem_status centre(hybem_draft *draft, hybem_error *err)
{
    hybem_facets *facets = &draft->surface->facets;
    hybem_box box = hybem_box_empty();
    for (int f = 0; f < facets->face_count; f++)
        for (int k = 0; k < hybem_face_size(facets, f); k++)
            hybem_box_add(&box, hybem_box_around(hybem_face_point(facets, f, k), 0));
    HYBEM_TRY(hybem_draft_frame(draft, box, err));
    for (int n = 0; n < facets->node_count; n++)
        facets->nodes[n] = v3_sub(facets->nodes[n], draft->surface->middle);
    draft->rounding = facets->rounding * (v3_norm(draft->surface->middle) + draft->extent / 2);
    return HYBEM_OK;
}

static bool tidy(hybem_draft *draft, hybem_mending *done)
{
    hybem_surface *surface = draft->surface;
    return hybem_facets_tidy(&surface->facets, surface->tolerance, done) &&
           hybem_facets_seams(&surface->facets, &draft->seams);
}

/* By node, whether it is on a free side; or NULL. */
static bool *loose_nodes(const hybem_draft *draft)
{
    const hybem_facets *facets = &draft->surface->facets;
    bool *loose = NULL;
    if (!HYBEM_NEW(loose, facets->node_count))
        return NULL;
    for (int f = 0; f < facets->face_count; f++) {
        const hybem_face *face = &facets->faces[f];
        const int *links = hybem_face_links(facets, f);
        for (int side = 0; side < face->corners; side++) {
            if (!hybem_side_free(&draft->seams.links[f], hybem_face_patch_side(face, side)))
                continue;
            loose[links[side]] = loose[links[(side + 1) % face->corners]] = true;
            for (int k = 0; k < face->order - 1; k++)
                loose[hybem_face_side_links(facets, f, side)[k]] = true;
        }
    }
    return loose;
}

/* Only what is on a free side moves, so small features of a closed part are safe. */
static bool close_gaps(hybem_draft *draft, double tolerance, hybem_mending *done)
{
    hybem_facets *facets = &draft->surface->facets;
    bool room = true;
    for (int step = 0; room && step < 2 && draft->seams.free_edges.count > 0; step++) {
        const int before = done->welded + done->junctions;
        bool *loose = loose_nodes(draft);
        room = loose && (step == 0 ? hybem_facets_weld(facets, loose, tolerance, done)
                                   : hybem_facets_cut_junctions(facets, &draft->seams, loose,
                                                                tolerance, done));
        free(loose);
        room = room && (done->welded + done->junctions == before || tidy(draft, done));
    }
    return room;
}

static bool list_repairs(hybem_draft *draft, const hybem_mending *done)
{
    return hybem_draft_note(draft, "welded", done->welded, "node", " to a twin nearby") &&
           hybem_draft_note(draft, "dropped", done->duplicates, "duplicate face", "") &&
           hybem_draft_note(draft, "dropped", done->inner, "inner face", " between solids") &&
           hybem_draft_note(draft, "dropped", done->empty, "face", " of zero area") &&
           hybem_draft_note(draft, "made a triangle of", done->triangles, "quadrilateral",
                            " with a repeated corner") &&
           hybem_draft_note(draft, "cut", done->halved, "concave or twisted quadrilateral",
                            " into two triangles") &&
           hybem_draft_note(draft, "cut faces at", done->junctions, "hanging node", "") &&
           (draft->surface->gap == 0 ||
            hybem_notes_add(&draft->surface->repairs, "closed gaps of up to %.1g", done->widest));
}

static bool note_loose_nodes(hybem_draft *draft)
{
    const hybem_facets *facets = &draft->surface->facets;
    bool *loose = loose_nodes(draft), room = loose;
    for (int n = 0; room && n < facets->node_count; n++)
        room = !loose[n] || hybem_surface_add_weld(draft->surface, facets->nodes[n]);
    free(loose);
    return room;
}

static bool mend(hybem_draft *draft)
{
    hybem_surface *surface = draft->surface;
    hybem_mending done = {0};
    bool room = hybem_facets_gather(&surface->facets, draft->extent) &&
                hybem_facets_weld(&surface->facets, NULL, surface->tolerance, &done) &&
                tidy(draft, &done) && note_loose_nodes(draft);
    double tolerance = 0;
    for (int k = 0; room && k < HYBEM_GAP_SHARES; k++) {
        tolerance = hybem_gap_shares[k] * draft->extent + surface->tolerance;
        room = close_gaps(draft, tolerance, &done);
    }
    const double blur = min2(4 * draft->rounding, 1e-4 * draft->extent);
    room = room && (blur <= tolerance || close_gaps(draft, blur, &done));
    if (room && surface->facets.of_solids && draft->seams.crowded_edges.count > 0)
        room = hybem_facets_drop_recut(&surface->facets, &done) && tidy(draft, &done);
    surface->gap = done.widest > surface->tolerance ? done.widest / draft->extent : 0;
    return room && list_repairs(draft, &done);
}

/* Curved faces are not cut at hanging nodes: their seams are found as those of splines are. That is
 * slow, so a large mesh with free sides is taken to be open. */
static hybem_status make_patches(hybem_draft *draft, hybem_error *err)
{
    enum { MOST_FOR_SEARCH = 20000 };
    hybem_surface *surface = draft->surface;
    const hybem_facets *facets = &surface->facets;
    bool flat = true, search = false;
    for (int f = 0; f < facets->face_count; f++) {
        hybem_patch *patch = hybem_patches_add(&surface->patches);
        if (!patch || !hybem_ints_add(&draft->labels, facets->faces[f].label))
            return HYBEM_NO_MEMORY(err);
        HYBEM_TRY(hybem_face_patch(facets, f, patch, err));
        surface->info.faceted |= facets->faces[f].order == 1;
        const bool curved = !hybem_face_flat(facets, f, 1e-4 * surface->tolerance);
        flat &= !curved;
        search |= curved && draft->seams.links[f].seams != 15;
    }
    if (search && facets->face_count <= MOST_FOR_SEARCH)
        return hybem_draft_close_seams(draft, err);
    return flat ? HYBEM_OK
                : hybem_mesh_extract(&draft->mesh, &surface->patches, surface->tolerance, err);
}

static hybem_status assemble(hybem_draft *draft, hybem_facets *facets, hybem_error *err)
{
    hybem_surface *surface = draft->surface;
    surface->facets = *facets;
    *facets = (hybem_facets){0};
    if (surface->facets.face_count == 0)
        return HYBEM_FAIL(err, HYBEM_ERR_GEOMETRY,
                          "the file holds no faces; give a mesh of a surface or a volume");
    HYBEM_TRY(centre(draft, err));
    if (!mend(draft))
        return HYBEM_NO_MEMORY(err);
    surface->labels = surface->facets.labels;
    surface->facets.labels = (hybem_labels){0};
    HYBEM_TRY(make_patches(draft, err));
    if (!hybem_labels_keep(&surface->labels, &draft->labels, NULL))
        return HYBEM_NO_MEMORY(err);
    return hybem_draft_finish(draft, err);
}

hybem_status hybem_surface_from_facets(hybem_facets *facets, const char *format,
                                       hybem_surface **out, hybem_error *err)
{
    hybem_draft draft;
    hybem_status status = hybem_draft_init(&draft, format, err);
    if (status == HYBEM_OK)
        status = assemble(&draft, facets, err);
    hybem_facets_free(facets);
    return hybem_draft_end(&draft, status, out);
}
