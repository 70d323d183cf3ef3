/* From spline patches to a surface. */
#include <stdio.h>
#include <string.h>

#include "base/fail.h"
#include "repair/covered.h"
#include "repair/finish.h"
#include "repair/repair.h"

/* Cuts one direction at the knots where the patch is only continuous: creases and poles may lie
 * there. */
static hybem_status add_smooth_parts(hybem_patches *parts, const hybem_patch *patch, int d,
                                     hybem_error *err)
{
    const hybem_basis *basis = &patch->basis[d];
    const double *knots = basis->knots, end = knots[basis->count];
    double from = knots[basis->degree];
    for (int s = basis->degree; from < end; s++) {
        if (knots[s] == from || (knots[s] < end && knots[s + basis->degree - 1] != knots[s]))
            continue;
        hybem_patch *part = hybem_patches_add(parts);
        if (!part)
            return HYBEM_NO_MEMORY(err);
        HYBEM_TRY(hybem_patch_cut(part, patch, d, from, knots[s], err));
        from = knots[s];
    }
    return HYBEM_OK;
}

static hybem_status cut_smooth(hybem_repair_state *state, const hybem_patch *patch, int label,
                               hybem_error *err)
{
    hybem_patches strips = {0}, *parts = &state->surface->patches;
    hybem_status status = add_smooth_parts(&strips, patch, 0, err);
    for (int p = 0; status == HYBEM_OK && p < strips.count; p++)
        status = add_smooth_parts(parts, &strips.items[p], 1, err);
    hybem_patches_free(&strips);
    while (status == HYBEM_OK && state->labels.count < parts->count)
        status = hybem_ints_add(&state->labels, label) ? HYBEM_OK : HYBEM_NO_MEMORY(err);
    return status;
}

static hybem_status take_patches(hybem_repair_state *state, const hybem_patches *patches,
                                 hybem_error *err)
{
    for (int p = 0; p < patches->count; p++) {
        char number[16];
        snprintf(number, sizeof number, "%d", p + 1);
        const char *name = hybem_notes_get(&patches->names, p);
        int label = 0;
        if (!hybem_labels_add(&state->surface->labels, &label, name && *name ? name : number,
                              false))
            return HYBEM_NO_MEMORY(err);
        HYBEM_TRY(cut_smooth(state, &patches->items[p], label, err));
    }
    return HYBEM_OK;
}

/* Moves the middle to the origin and scales each patch's weights to at most 1. */
static hybem_status centre(hybem_repair_state *state, hybem_error *err)
{
    const hybem_surface *surface = state->surface;
    const hybem_patches *patches = &surface->patches;
    hybem_box box = hybem_box_empty();
    for (int p = 0; p < patches->count; p++)
        for (size_t k = 0; k < hybem_patch_points(&patches->items[p]); k++)
            hybem_box_add(&box, hybem_box_around(hybem_unweigh(patches->items[p].net[k]), 0));
    HYBEM_TRY(hybem_repair_frame(state, box, err));
    for (int p = 0; p < patches->count; p++) {
        hybem_weighted *net = patches->items[p].net;
        const size_t count = hybem_patch_points(&patches->items[p]);
        double heaviest = 0;
        for (size_t k = 0; k < count; k++)
            heaviest = max2(heaviest, net[k].at[3]);
        for (size_t k = 0; k < count; k++)
            net[k] = hybem_weigh(v3_sub(hybem_unweigh(net[k]), surface->middle),
                                 net[k].at[3] / heaviest);
    }
    return HYBEM_OK;
}

/* An element must not meet itself: a point on that seam would lie on it twice. */
static hybem_status open_loops(hybem_patch *patch, double tolerance, hybem_error *err)
{
    for (int d = 0; d < 2; d++) {
        const hybem_basis *basis = patch->basis;
        const size_t step[2] = {1, (size_t)basis[0].count};
        bool loop = basis[d].count == basis[d].degree + 1;
        for (int k = 0; loop && k < basis[1 - d].count; k++) {
            const hybem_weighted *first = patch->net + k * step[1 - d];
            loop = v3_distance(hybem_unweigh(*first),
                               hybem_unweigh(first[basis[d].degree * step[d]])) <= tolerance;
        }
        HYBEM_TRY(hybem_patch_divide(patch, d, loop ? 2 : 1, err));
    }
    return HYBEM_OK;
}

static hybem_status assemble(hybem_repair_state *state, const hybem_patches *patches,
                             hybem_error *err)
{
    hybem_surface *surface = state->surface;
    state->built_in = strcmp(surface->info.format, "shape") == 0;
    surface->info.unit = patches->unit;
    HYBEM_TRY(take_patches(state, patches, err));
    HYBEM_TRY(centre(state, err));
    for (int p = 0; p < surface->patches.count; p++)
        HYBEM_TRY(open_loops(&surface->patches.items[p], surface->tolerance, err));
    if (!state->built_in)
        HYBEM_TRY(hybem_repair_drop_covered(state, patches->of_solids, err));
    HYBEM_TRY(hybem_repair_close_seams(state, err));
    return hybem_repair_finish(state, err);
}

hybem_status hybem_surface_create(const hybem_patches *patches, const char *format,
                                  hybem_surface **out, hybem_error *err)
{
    hybem_repair_state state;
    hybem_status status = hybem_repair_init(&state, format, err);
    if (status == HYBEM_OK)
        status = assemble(&state, patches, err);
    return hybem_repair_end(&state, status, out);
}
