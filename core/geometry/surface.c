#include "geometry/surface.h"

#include <stdio.h>

#include "base/fail.h"
#include "geometry/seams.h"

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

static hybem_status cut_smooth(hybem_surface *surface, const hybem_patches *patches,
                               hybem_error *err)
{
    hybem_patches strips = {0};
    hybem_status status = HYBEM_OK;
    for (int p = 0; status == HYBEM_OK && p < patches->count; p++)
        status = add_smooth_parts(&strips, &patches->items[p], 0, err);
    for (int p = 0; status == HYBEM_OK && p < strips.count; p++)
        status = add_smooth_parts(&surface->patches, &strips.items[p], 1, err);
    hybem_patches_free(&strips);
    return status;
}

/* Moves the middle to the origin and scales each patch's weights to at most 1. */
static hybem_status centre(hybem_surface *surface, double *extent, hybem_error *err)
{
    const hybem_patches *patches = &surface->patches;
    hybem_box box = hybem_box_empty();
    for (int p = 0; p < patches->count; p++)
        for (size_t k = 0; k < hybem_patch_points(&patches->items[p]); k++)
            hybem_box_add(&box, hybem_box_around(hybem_unweigh(patches->items[p].net[k]), 0));
    surface->middle = hybem_box_center(box);
    *extent = v3_distance(box.low, box.high);
    if (!(*extent >= HYBEM_MIN_LENGTH && *extent <= 4 * HYBEM_MAX_LENGTH))
        return HYBEM_FAIL(err, HYBEM_ERR_GEOMETRY,
                          "the surface measures %g across; use units in which that is between %g "
                          "and %g",
                          *extent, HYBEM_MIN_LENGTH, HYBEM_MAX_LENGTH);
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

/* What a surface is made from while it is checked. */
typedef struct {
    hybem_mesh mesh;
    hybem_seams seams;
    double *volumes; /* by patch, then by component */
} workshop;

/* Takes the tightest tolerance that closes the surface, or the tightest of all if none does. */
static hybem_status close_seams(hybem_surface *surface, workshop *shop, double extent,
                                hybem_error *err)
{
    static const double shares[] = {1e-9, 1e-7, 3e-6, 1e-9};
    const double rounding = 1e-14 * v3_norm(surface->middle);
    for (int k = 0; k < 4; k++) {
        surface->tolerance = shares[k] * extent + rounding;
        hybem_mesh_free(&shop->mesh);
        hybem_seams_free(&shop->seams);
        HYBEM_TRY(hybem_mesh_extract(&shop->mesh, &surface->patches, surface->tolerance, err));
        HYBEM_TRY(hybem_seams_init(&shop->seams, &shop->mesh, surface->tolerance, err));
        if (shop->seams.free_edges.count > 0)
            continue;
        surface->gap = k > 0 ? shares[k] : 0;
        if (k > 0 && !hybem_notes_add(&surface->repairs, "welded seams with gaps of up to %.1g",
                                      surface->tolerance))
            return HYBEM_NO_MEMORY(err);
        break;
    }
    return HYBEM_OK;
}

static void describe_flaws(hybem_surface *surface, const hybem_seams *seams)
{
    const struct {
        const hybem_flaw *flaw;
        const char *what, *advice;
    } kinds[] = {
        {&seams->crowded_edges, "is not a manifold: three or more faces meet at",
         "remove inner or duplicate faces"},
        {&seams->free_edges, "is open: it has no neighbour at", "close the hole"},
        {&seams->twisted_edges, "has only one side: its normals cannot agree at",
         "check the seam there"},
    };
    hybem_surface_info *info = &surface->info;
    info->closed = true;
    for (int k = 0; k < 3 && info->closed; k++) {
        const int count = kinds[k].flaw->count;
        const vec3 x = v3_add(kinds[k].flaw->place, surface->middle);
        info->closed = count == 0;
        if (count > 0)
            snprintf(info->defect, sizeof info->defect,
                     "the surface %s %d edge%s, for example near (%.6g, %.6g, %.6g); %s",
                     kinds[k].what, count, count == 1 ? "" : "s", x.x, x.y, x.z, kinds[k].advice);
    }
}

static hybem_status measure(hybem_surface *surface, workshop *shop, hybem_error *err)
{
    const hybem_mesh *mesh = &shop->mesh;
    if (!HYBEM_NEW(shop->volumes, mesh->patch_count + shop->seams.components))
        return HYBEM_NO_MEMORY(err);
    for (int e = 0; e < mesh->count; e++) {
        const hybem_element *element = &mesh->elements[e];
        double area = 0;
        hybem_element_measure(element, &area, &shop->volumes[element->patch]);
        const vec3 x = v3_add(element->anchor, surface->middle);
        if (!(area > 1e-14 * element->radius * element->radius))
            return HYBEM_FAIL(err, HYBEM_ERR_GEOMETRY,
                              "the element near (%.6g, %.6g, %.6g) has no area; remove it", x.x,
                              x.y, x.z);
        surface->info.area += area;
        surface->info.degree =
            max_int(surface->info.degree, max_int(element->degree[0], element->degree[1]));
    }
    return HYBEM_OK;
}

/* Makes neighbours agree, then turns each closed component that encloses a negative volume. */
static hybem_status orient(hybem_surface *surface, workshop *shop, hybem_error *err)
{
    const hybem_seams *seams = &shop->seams;
    const int count = surface->patches.count;
    double *enclosed = shop->volumes + count;
    for (int p = 0; p < count; p++)
        enclosed[seams->links[p].component] += (seams->flipped[p] ? -1 : 1) * shop->volumes[p];
    int turned = 0;
    for (int p = 0; p < count; p++) {
        hybem_patch_links *links = &seams->links[p];
        if (seams->flipped[p] == (surface->info.closed && enclosed[links->component] < 0))
            continue;
        hybem_patch_flip(&surface->patches.items[p]);
        links->seams = (links->seams & 5) | (links->seams & 2) << 2 | (links->seams & 8) >> 2;
        turned++;
    }
    surface->info.volume = surface->info.closed ? 0 : NAN;
    for (int c = 0; surface->info.closed && c < seams->components; c++) {
        if (!(fabs(enclosed[c]) > 1e-13 * pow(surface->info.area, 1.5)))
            return HYBEM_FAIL(err, HYBEM_ERR_GEOMETRY,
                              "a closed part of the surface encloses no volume; remove duplicate "
                              "faces, or give the body a thickness");
        surface->info.volume += fabs(enclosed[c]);
    }
    if (turned && !hybem_notes_add(&surface->repairs, "turned the normals of %d of %d patches %s",
                                   turned, count, surface->info.closed ? "outward" : "to agree"))
        return HYBEM_NO_MEMORY(err);
    return HYBEM_OK;
}

static hybem_status assemble(hybem_surface *surface, workshop *shop, const hybem_patches *patches,
                             hybem_error *err)
{
    double extent = 0;
    HYBEM_TRY(cut_smooth(surface, patches, err));
    HYBEM_TRY(centre(surface, &extent, err));
    for (int p = 0; p < surface->patches.count; p++)
        HYBEM_TRY(open_loops(&surface->patches.items[p], 1e-9 * extent, err));
    HYBEM_TRY(close_seams(surface, shop, extent, err));
    describe_flaws(surface, &shop->seams);
    HYBEM_TRY(measure(surface, shop, err));
    HYBEM_TRY(orient(surface, shop, err));
    surface->info.patches = surface->patches.count;
    surface->info.elements = shop->mesh.count;
    surface->info.components = shop->seams.components;
    surface->links = shop->seams.links;
    shop->seams.links = NULL;
    return HYBEM_OK;
}

hybem_status hybem_surface_create(const hybem_patches *patches, const char *format,
                                  hybem_surface **out, hybem_error *err)
{
    hybem_surface *surface = *out = NULL;
    if (!HYBEM_NEW(surface, 1))
        return HYBEM_NO_MEMORY(err);
    snprintf(surface->info.format, sizeof surface->info.format, "%s", format);
    workshop shop = {0};
    const hybem_status status = assemble(surface, &shop, patches, err);
    hybem_mesh_free(&shop.mesh);
    hybem_seams_free(&shop.seams);
    free(shop.volumes);
    if (status == HYBEM_OK)
        *out = surface;
    else
        hybem_surface_destroy(surface);
    return status;
}

void hybem_surface_destroy(hybem_surface *surface)
{
    if (!surface)
        return;
    hybem_patches_free(&surface->patches);
    hybem_notes_free(&surface->repairs);
    hybem_notes_free(&surface->groups);
    hybem_facets_free(&surface->facets);
    free(surface->links);
    free(surface);
}

const hybem_surface_info *hybem_surface_describe(const hybem_surface *surface)
{
    return &surface->info;
}

const char *hybem_surface_repair(const hybem_surface *surface, int index)
{
    return hybem_notes_get(&surface->repairs, index);
}

void hybem_surface_set_error(hybem_surface *surface, double relative)
{
    surface->gap = fmax(surface->gap, relative);
}
