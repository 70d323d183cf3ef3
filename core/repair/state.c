#include "repair/state.h"

#include <stdio.h>

#include "base/fail.h"

const double hybem_gap_shares[HYBEM_GAP_SHARES] = {1e-9, 1e-7, 3e-6};

hybem_status hybem_repair_init(hybem_repair_state *state, const char *format, hybem_error *err)
{
    *state = (hybem_repair_state){0};
    if (!HYBEM_NEW(state->surface, 1))
        return HYBEM_NO_MEMORY(err);
    snprintf(state->surface->info.format, sizeof state->surface->info.format, "%s", format);
    return HYBEM_OK;
}

hybem_status hybem_repair_end(hybem_repair_state *state, hybem_status status, hybem_surface **out)
{
    hybem_mesh_free(&state->mesh);
    hybem_seams_free(&state->seams);
    HYBEM_FREE_ALL(state->labels.items, state->patches, state->components);
    *out = status == HYBEM_OK ? state->surface : NULL;
    if (status != HYBEM_OK)
        hybem_surface_destroy(state->surface);
    return status;
}

static double tolerance_for(const hybem_repair_state *state, double share)
{
    return share * state->extent + HYBEM_COORDINATE_ROUNDING * v3_norm(state->surface->middle);
}

hybem_status hybem_repair_frame(hybem_repair_state *state, hybem_box box, hybem_error *err)
{
    hybem_surface *surface = state->surface;
    surface->middle = hybem_box_center(box);
    state->extent = v3_distance(box.low, box.high);
    surface->tolerance = tolerance_for(state, hybem_gap_shares[0]);
    if (!(state->extent >= HYBEM_MIN_LENGTH && state->extent <= 4 * HYBEM_MAX_LENGTH))
        return HYBEM_FAIL(err, HYBEM_ERR_GEOMETRY,
                          "the surface measures %g across; use units in which that is between %g "
                          "and %g",
                          state->extent, HYBEM_MIN_LENGTH, HYBEM_MAX_LENGTH);
    if (!(surface->tolerance < state->extent))
        return HYBEM_FAIL(err, HYBEM_ERR_GEOMETRY,
                          "the surface measures %g across, which is lost in rounding so far from "
                          "the origin; move it closer",
                          state->extent);
    return HYBEM_OK;
}

bool hybem_repair_note(hybem_repair_state *state, const char *verb, int count, const char *noun,
                       const char *rest)
{
    return count == 0 || hybem_notes_add(&state->surface->repairs, "%s %d %s%s%s", verb, count,
                                         noun, count == 1 ? "" : "s", rest);
}

void hybem_repair_drop(hybem_repair_state *state, const bool *dropped)
{
    hybem_patches *patches = &state->surface->patches;
    hybem_facets *facets = &state->surface->facets;
    int kept = 0;
    for (int p = 0; p < patches->count; p++) {
        if (dropped[p]) {
            hybem_patch_free(&patches->items[p]);
            continue;
        }
        if (facets->faces)
            facets->faces[kept] = facets->faces[p];
        if (state->seams.links) {
            state->seams.links[kept] = state->seams.links[p];
            state->seams.flipped[kept] = state->seams.flipped[p];
        }
        state->labels.items[kept] = state->labels.items[p];
        patches->items[kept++] = patches->items[p];
    }
    patches->count = state->labels.count = kept;
    facets->face_count = facets->faces ? kept : 0;
}

hybem_status hybem_repair_close_seams(hybem_repair_state *state, hybem_error *err)
{
    hybem_surface *surface = state->surface;
    for (int turn = 0; turn <= HYBEM_GAP_SHARES; turn++) {
        const int k = turn % HYBEM_GAP_SHARES;
        surface->tolerance = tolerance_for(state, hybem_gap_shares[k]);
        hybem_mesh_free(&state->mesh);
        hybem_seams_free(&state->seams);
        HYBEM_TRY(hybem_mesh_extract(&state->mesh, &surface->patches, surface->tolerance, err));
        HYBEM_TRY(hybem_seams_init(&state->seams, &state->mesh, surface->tolerance, err));
        for (int p = 0; turn == 0 && p < surface->patches.count; p++)
            if (state->seams.links[p].seams != HYBEM_ALL_SIDES &&
                !hybem_surface_add_weld(surface,
                                        state->mesh.elements[state->mesh.grids[p].first].anchor))
                return HYBEM_NO_MEMORY(err);
        if (state->seams.free_edges.count > 0)
            continue;
        surface->gap = fmax(surface->gap, k > 0 ? hybem_gap_shares[k] : 0);
        if (k > 0 && !hybem_notes_add(&surface->repairs, "welded seams with gaps of up to %.1g",
                                      surface->tolerance))
            return HYBEM_NO_MEMORY(err);
        break;
    }
    return HYBEM_OK;
}
