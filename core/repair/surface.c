#include "mesh/surface.h"

#include <stdio.h>
#include <string.h>

#include "base/fail.h"
#include "repair/draft.h"

hybem_patch *hybem_patches_add(hybem_patches *patches)
{
    if (!HYBEM_RESERVE(patches->items, patches->capacity, patches->count + 1))
        return NULL;
    patches->items[patches->count] = (hybem_patch){0};
    return &patches->items[patches->count++];
}

void hybem_patches_free(hybem_patches *patches)
{
    for (int p = 0; p < patches->count; p++)
        hybem_patch_free(&patches->items[p]);
    free(patches->items);
    hybem_notes_free(&patches->names);
    *patches = (hybem_patches){0};
}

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

static hybem_status cut_smooth(hybem_draft *draft, const hybem_patch *patch, int label,
                               hybem_error *err)
{
    hybem_patches strips = {0}, *parts = &draft->surface->patches;
    hybem_status status = add_smooth_parts(&strips, patch, 0, err);
    for (int p = 0; status == HYBEM_OK && p < strips.count; p++)
        status = add_smooth_parts(parts, &strips.items[p], 1, err);
    hybem_patches_free(&strips);
    while (status == HYBEM_OK && draft->labels.count < parts->count)
        status = hybem_ints_add(&draft->labels, label) ? HYBEM_OK : HYBEM_NO_MEMORY(err);
    return status;
}

static hybem_status take_patches(hybem_draft *draft, const hybem_patches *patches, hybem_error *err)
{
    for (int p = 0; p < patches->count; p++) {
        char number[16];
        snprintf(number, sizeof number, "%d", p + 1);
        const char *name = hybem_notes_get(&patches->names, p);
        int label = 0;
        if (!hybem_labels_add(&draft->surface->labels, &label, name && *name ? name : number,
                              false))
            return HYBEM_NO_MEMORY(err);
        HYBEM_TRY(cut_smooth(draft, &patches->items[p], label, err));
    }
    return HYBEM_OK;
}

/* Moves the middle to the origin and scales each patch's weights to at most 1. */
static hybem_status centre(hybem_draft *draft, hybem_error *err)
{
    const hybem_surface *surface = draft->surface;
    const hybem_patches *patches = &surface->patches;
    hybem_box box = hybem_box_empty();
    for (int p = 0; p < patches->count; p++)
        for (size_t k = 0; k < hybem_patch_points(&patches->items[p]); k++)
            hybem_box_add(&box, hybem_box_around(hybem_unweigh(patches->items[p].net[k]), 0));
    HYBEM_TRY(hybem_draft_frame(draft, box, err));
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

static hybem_status assemble(hybem_draft *draft, const hybem_patches *patches, hybem_error *err)
{
    hybem_surface *surface = draft->surface;
    draft->trusted = strcmp(surface->info.format, "shape") == 0;
    surface->info.unit = patches->unit;
    HYBEM_TRY(take_patches(draft, patches, err));
    HYBEM_TRY(centre(draft, err));
    for (int p = 0; p < surface->patches.count; p++)
        HYBEM_TRY(open_loops(&surface->patches.items[p], surface->tolerance, err));
    if (!draft->trusted)
        HYBEM_TRY(hybem_draft_drop_covered(draft, patches->of_solids, err));
    HYBEM_TRY(hybem_draft_close_seams(draft, err));
    return hybem_draft_finish(draft, err);
}

hybem_status hybem_surface_create(const hybem_patches *patches, const char *format,
                                  hybem_surface **out, hybem_error *err)
{
    hybem_draft draft;
    hybem_status status = hybem_draft_init(&draft, format, err);
    if (status == HYBEM_OK)
        status = assemble(&draft, patches, err);
    return hybem_draft_end(&draft, status, out);
}

void hybem_surface_destroy(hybem_surface *surface)
{
    if (!surface)
        return;
    hybem_patches_free(&surface->patches);
    hybem_notes_free(&surface->repairs);
    hybem_labels_free(&surface->labels);
    hybem_facets_free(&surface->facets);
    free(surface->links);
    free(surface->folds);
    free(surface->deviations);
    free(surface->welds);
    free(surface);
}

const hybem_surface_info *hybem_surface_describe(const hybem_surface *surface)
{
    return &surface->info;
}

bool hybem_surface_has_hole(const hybem_surface *surface)
{
    return surface->has_hole;
}

const char *hybem_surface_repair(const hybem_surface *surface, int index)
{
    return hybem_notes_get(&surface->repairs, index);
}

const hybem_fold *hybem_surface_fold(const hybem_surface *surface, int index)
{
    return index >= 0 && index < surface->fold_count ? &surface->folds[index] : NULL;
}

hybem_status hybem_surface_add_repair(hybem_surface *surface, const char *sentence,
                                      hybem_error *err)
{
    return hybem_notes_add(&surface->repairs, "%s", sentence) ? HYBEM_OK : HYBEM_NO_MEMORY(err);
}

const char *hybem_surface_group(const hybem_surface *surface, int index)
{
    return hybem_notes_get(&surface->labels.names, index);
}

void hybem_surface_set_error(hybem_surface *surface, double relative)
{
    surface->gap = fmax(surface->gap, relative);
    surface->weld_count = 0;
}

void hybem_surface_set_unit(hybem_surface *surface, double metres)
{
    surface->info.unit = metres;
}
