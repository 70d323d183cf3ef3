/* How far a surface may be from the true one, and where: by its distance from a finer mesh, and at
 * its welded seams. */
#include "base/fail.h"
#include "hybem/cad.h"
#include "mesh/mesh.h"
#include "quadrature/gauss.h"

enum { ORDER = 4 };

/* `greatest` is by patch, or NULL. */
static double mean_distance(const hybem_mesh *from, const hybem_mesh *to, vec3 shift,
                            double *greatest)
{
    double nodes[ORDER], weights[ORDER], sum = 0, area = 0;
    hybem_gauss_compute(ORDER, nodes, weights);
    for (int e = 0; e < from->count; e++)
        for (int k = 0; k < ORDER * ORDER; k++) {
            const double at[2] = {nodes[k % ORDER], nodes[k / ORDER]};
            const hybem_element *element = &from->elements[e];
            const hybem_frame frame = hybem_element_frame(element, at);
            const double weight =
                weights[k % ORDER] * weights[k / ORDER] * v3_norm(hybem_frame_area(&frame));
            hybem_host nearest;
            const double distance = hybem_mesh_nearest(
                to, v3_add(hybem_element_point(element, at), shift), element->radius, &nearest);
            sum += weight * distance;
            area += weight;
            if (greatest)
                greatest[element->patch] = max2(greatest[element->patch], distance);
        }
    return sum / area;
}

static hybem_status mesh_as_given(hybem_mesh *mesh, const hybem_surface *surface, hybem_error *err)
{
    if (hybem_is_tessellated_union(&surface->info))
        return HYBEM_FAIL(err, HYBEM_ERR_UNSUPPORTED, "a union of spheres has no mesh to compare");
    return hybem_mesh_init(mesh, surface, &(hybem_placement){.scale = 1}, &surface->patches, NULL,
                           err);
}

static hybem_status compare(const hybem_surface *from, const hybem_surface *to, double *mean,
                            double *greatest, hybem_error *err)
{
    hybem_mesh first = {0}, second = {0};
    hybem_status status = mesh_as_given(&first, from, err);
    if (status == HYBEM_OK)
        status = mesh_as_given(&second, to, err);
    if (status == HYBEM_OK)
        *mean = mean_distance(&first, &second, v3_sub(from->middle, to->middle), greatest);
    hybem_mesh_free(&first);
    hybem_mesh_free(&second);
    return status;
}

hybem_status hybem_surface_distance(const hybem_surface *from, const hybem_surface *to,
                                    double *distance, hybem_error *err)
{
    return compare(from, to, distance, NULL, err);
}

/* Moving a sphere's surface by d changes a result that goes as R^3 by the share 3 d / R. The mean
 * distance has no signs that could cancel, and the changes of area and volume catch thin parts.
 * Twice a difference bounds the coarse mesh's error if the fine one has at most half of it. */
hybem_status hybem_surface_measure_error(hybem_surface *surface, const hybem_surface *finer,
                                         double *relative, hybem_error *err)
{
    const hybem_surface_info *a = &surface->info, *b = &finer->info;
    double mean = 0;
    free(surface->deviations);
    if (!HYBEM_NEW(surface->deviations, surface->patches.count))
        return HYBEM_NO_MEMORY(err);
    HYBEM_TRY(compare(surface, finer, &mean, surface->deviations, err));
    for (int p = 0; p < surface->patches.count; p++)
        surface->deviations[p] *= 2;
    const double radius = sqrt(b->area / (4 * HYBEM_PI));
    *relative = surface->meshing_error =
        2 *
        fmax(3 * mean / radius, fmax(fabs(a->area / b->area - 1), fabs(a->volume / b->volume - 1)));
    return HYBEM_OK;
}

bool hybem_surface_is_measured(const hybem_surface *surface)
{
    return surface->deviations;
}

static hybem_box box_of(const hybem_surface *surface, int p)
{
    const hybem_patch *patch = &surface->patches.items[p];
    hybem_box box = hybem_box_empty();
    for (size_t k = 0; k < hybem_patch_points(patch); k++)
        hybem_box_add(&box,
                      hybem_box_around(v3_add(surface->middle, hybem_unweigh(patch->net[k])), 0));
    return box;
}

/* Flat faces are recut into panels that reach beyond them (remesh.h), so any of their panels may
 * hold a weld. */
bool hybem_surface_welded_at(const hybem_surface *surface, int patch)
{
    if (surface->weld_count == 0 || surface->info.faceted)
        return true;
    const hybem_box box = box_of(surface, patch);
    const double safety = 10; /* heuristic: welding has moved the point by about the gap */
    const double reach = surface->tolerance + safety * surface->gap * sqrt(surface->info.area);
    for (int k = 0; k < surface->weld_count; k++)
        if (hybem_box_distance2(&box, v3_add(surface->middle, surface->welds[k])) <= reach * reach)
            return true;
    return false;
}

double hybem_surface_excess(const hybem_surface *surface, const hybem_demand *demand, double *width)
{
    double greatest = 0;
    *width = 0;
    for (int p = 0; p < surface->patches.count && surface->deviations; p++) {
        if (surface->deviations[p] <= greatest)
            continue;
        const hybem_box box = box_of(surface, p);
        if (hybem_box_distance2(&box, v3_load(demand->middle)) <= pow(demand->radius, 2)) {
            greatest = surface->deviations[p];
            *width = v3_distance(box.low, box.high) / sqrt(2);
        }
    }
    return greatest / demand->deviation;
}
