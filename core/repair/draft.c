#include "repair/draft.h"

#include <stdio.h>

#include "base/fail.h"

const double hybem_gap_shares[HYBEM_GAP_SHARES] = {1e-9, 1e-7, 3e-6};

hybem_status hybem_draft_init(hybem_draft *draft, const char *format, hybem_error *err)
{
    *draft = (hybem_draft){0};
    if (!HYBEM_NEW(draft->surface, 1))
        return HYBEM_NO_MEMORY(err);
    snprintf(draft->surface->info.format, sizeof draft->surface->info.format, "%s", format);
    return HYBEM_OK;
}

hybem_status hybem_draft_end(hybem_draft *draft, hybem_status status, hybem_surface **out)
{
    hybem_mesh_free(&draft->mesh);
    hybem_seams_free(&draft->seams);
    free(draft->labels.items);
    free(draft->patches);
    free(draft->components);
    *out = status == HYBEM_OK ? draft->surface : NULL;
    if (status != HYBEM_OK)
        hybem_surface_destroy(draft->surface);
    return status;
}

static double tolerance_for(const hybem_draft *draft, double share)
{
    return share * draft->extent + 1e-14 * v3_norm(draft->surface->middle);
}

hybem_status hybem_draft_frame(hybem_draft *draft, hybem_box box, hybem_error *err)
{
    hybem_surface *surface = draft->surface;
    surface->middle = hybem_box_center(box);
    draft->extent = v3_distance(box.low, box.high);
    surface->tolerance = tolerance_for(draft, hybem_gap_shares[0]);
    if (!(draft->extent >= HYBEM_MIN_LENGTH && draft->extent <= 4 * HYBEM_MAX_LENGTH))
        return HYBEM_FAIL(err, HYBEM_ERR_GEOMETRY,
                          "the surface measures %g across; use units in which that is between %g "
                          "and %g",
                          draft->extent, HYBEM_MIN_LENGTH, HYBEM_MAX_LENGTH);
    if (!(surface->tolerance < draft->extent))
        return HYBEM_FAIL(err, HYBEM_ERR_GEOMETRY,
                          "the surface measures %g across, which is lost in rounding so far from "
                          "the origin; move it closer",
                          draft->extent);
    return HYBEM_OK;
}

bool hybem_draft_note(hybem_draft *draft, const char *verb, int count, const char *noun,
                      const char *rest)
{
    return count == 0 || hybem_notes_add(&draft->surface->repairs, "%s %d %s%s%s", verb, count,
                                         noun, count == 1 ? "" : "s", rest);
}

void hybem_draft_drop(hybem_draft *draft, const bool *dropped)
{
    hybem_patches *patches = &draft->surface->patches;
    hybem_facets *facets = &draft->surface->facets;
    int kept = 0;
    for (int p = 0; p < patches->count; p++) {
        if (dropped[p]) {
            hybem_patch_free(&patches->items[p]);
            continue;
        }
        if (facets->faces)
            facets->faces[kept] = facets->faces[p];
        if (draft->seams.links) {
            draft->seams.links[kept] = draft->seams.links[p];
            draft->seams.flipped[kept] = draft->seams.flipped[p];
        }
        draft->labels.items[kept] = draft->labels.items[p];
        patches->items[kept++] = patches->items[p];
    }
    patches->count = draft->labels.count = kept;
    facets->face_count = facets->faces ? kept : 0;
}

hybem_status hybem_draft_close_seams(hybem_draft *draft, hybem_error *err)
{
    hybem_surface *surface = draft->surface;
    for (int turn = 0; turn <= HYBEM_GAP_SHARES; turn++) {
        const int k = turn % HYBEM_GAP_SHARES;
        surface->tolerance = tolerance_for(draft, hybem_gap_shares[k]);
        hybem_mesh_free(&draft->mesh);
        hybem_seams_free(&draft->seams);
        HYBEM_TRY(hybem_mesh_extract(&draft->mesh, &surface->patches, surface->tolerance, err));
        HYBEM_TRY(hybem_seams_init(&draft->seams, &draft->mesh, surface->tolerance, err));
        for (int p = 0; turn == 0 && p < surface->patches.count; p++)
            if (draft->seams.links[p].seams != 15 &&
                !hybem_surface_add_weld(surface,
                                        draft->mesh.elements[draft->mesh.grids[p].first].anchor))
                return HYBEM_NO_MEMORY(err);
        if (draft->seams.free_edges.count > 0)
            continue;
        surface->gap = fmax(surface->gap, k > 0 ? hybem_gap_shares[k] : 0);
        if (k > 0 && !hybem_notes_add(&surface->repairs, "welded seams with gaps of up to %.1g",
                                      surface->tolerance))
            return HYBEM_NO_MEMORY(err);
        break;
    }
    return HYBEM_OK;
}
