#include "discretisation/surface_error.h"

/* Another body may be as far off again. */
double hybem_error_per_deviation(const hybem_gap *gap)
{
    return (gap->other == HYBEM_THE_WALL ? 3 : 6) / fabs(gap->width);
}

hybem_surface_errors hybem_surface_errors_of(const hybem_scene *scene, const hybem_mesh *mesh,
                                             const hybem_gap *gaps)
{
    hybem_surface_errors errors = {0};
    for (int b = 0; b < scene->count; b++) {
        errors.seams = max2(errors.seams, scene->placed[b].surface->gap);
        errors.meshing = max2(errors.meshing, scene->placed[b].surface->meshing_error);
    }
    double at_gaps = 0;
    for (int e = 0; gaps && e < mesh->count; e++) {
        const hybem_element *element = &mesh->elements[e];
        const hybem_placed *placed = &scene->placed[element->body];
        const hybem_surface *surface = placed->surface;
        if (gaps[e].other == HYBEM_NOTHING)
            continue;
        const double size = mesh->bodies[element->body].size;
        const double seams = surface->gap * size / max2(gaps[e].width, HYBEM_LEAST_GAP * size);
        const int patch = element->patch - scene->first_patch[element->body];
        if (seams > errors.seams && hybem_surface_welded_at(surface, patch))
            errors.seams = seams;
        if (surface->deviations)
            at_gaps = max2(at_gaps, hybem_error_per_deviation(&gaps[e]) * placed->placement.scale *
                                        surface->deviations[patch]);
    }
    errors.meshing += at_gaps;
    return errors;
}

hybem_surface_errors hybem_surface_errors_at(const hybem_scene *scene,
                                             const hybem_agglomeration *all, double narrowest)
{
    hybem_surface_errors errors = hybem_surface_errors_of(scene, NULL, NULL);
    double at_gaps = 0, least_size = INFINITY;
    for (int b = 0; narrowest < 1 && b < scene->count; b++) {
        const hybem_placed *placed = &scene->placed[b];
        const hybem_gap gap = {narrowest * scene->bodies[b].size,
                               .other = scene->count > 1 ? b : HYBEM_THE_WALL};
        least_size = min2(least_size, scene->bodies[b].size);
        for (int p = 0; placed->surface->deviations && p < placed->surface->patches.count; p++)
            at_gaps = max2(at_gaps, hybem_error_per_deviation(&gap) * placed->placement.scale *
                                        placed->surface->deviations[p]);
    }
    /* Flattened cells lie as much above as below, so a gap feels only their mean square distance,
     * which is a ninth of the greatest's square, and magnifies their other error as the root of its
     * width does. */
    errors.flattening = all->flattening_error / sqrt(narrowest) +
                        pow(all->flattening_distance / (3 * narrowest * least_size), 2);
    errors.seams /= narrowest;
    errors.meshing = errors.meshing / sqrt(narrowest) + at_gaps;
    return errors;
}
