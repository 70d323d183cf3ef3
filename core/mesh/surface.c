#include "mesh/surface.h"

#include "base/fail.h"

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

bool hybem_surface_add_weld(hybem_surface *surface, vec3 place)
{
    if (!HYBEM_RESERVE(surface->welds, surface->weld_capacity, surface->weld_count + 1))
        return false;
    surface->welds[surface->weld_count++] = place;
    return true;
}

void hybem_surface_destroy(hybem_surface *surface)
{
    if (!surface)
        return;
    for (int use = 0; use < HYBEM_SURFACE_USES; use++)
        hybem_surface_destroy(surface->wetted[use]);
    if (!surface->borrows_faces) {
        hybem_patches_free(&surface->patches);
        hybem_labels_free(&surface->labels);
        hybem_facets_free(&surface->facets);
        free(surface->links);
    }
    hybem_notes_free(&surface->repairs);
    HYBEM_FREE_ALL(surface->folds, surface->deviations, surface->welds, surface->spheres, surface);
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
