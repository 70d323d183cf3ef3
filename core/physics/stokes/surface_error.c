#include "physics/stokes/surface_error.h"

#include "base/fail.h"
#include "hybem/cad.h"
#include "physics/stokes/layout.h"

/* The error that a unit deviation of an element's surface causes at its gap. Another body may be as
 * far off again. */
static double error_per_deviation(const hybem_gap *gap)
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
        const double seams = surface->gap * size / max2(gaps[e].width, 1e-6 * size);
        const int patch = element->patch - scene->first_patch[element->body];
        if (seams > errors.seams && hybem_surface_welded_at(surface, patch))
            errors.seams = seams;
        if (surface->deviations)
            at_gaps = max2(at_gaps, error_per_deviation(&gaps[e]) * placed->placement.scale *
                                        surface->deviations[patch]);
    }
    errors.meshing += at_gaps;
    return errors;
}

static hybem_status list_demands(const hybem_scene *scene, const hybem_mesh *mesh,
                                 const hybem_gap *gaps, const hybem_surface *surface, double error,
                                 hybem_demands *demands, hybem_error *err)
{
    if (!HYBEM_NEW(demands->items, mesh->count))
        return HYBEM_NO_MEMORY(err);
    for (int e = 0; e < mesh->count; e++) {
        const hybem_element *element = &mesh->elements[e];
        const hybem_placed *placed = &scene->placed[element->body];
        if (placed->surface != surface || gaps[e].other == HYBEM_NOTHING)
            continue;
        const double scale = placed->placement.scale;
        const vec3 own =
            m3_apply_transposed(&placed->placement.rotation,
                                v3_sub(element->anchor, mesh->bodies[element->body].middle));
        hybem_demand *demand = &demands->items[demands->count++];
        v3_store(demand->middle, v3_step(surface->middle, 1 / scale, own));
        demand->radius = element->radius / scale;
        demand->deviation = error / (scale * error_per_deviation(&gaps[e]));
    }
    return HYBEM_OK;
}

hybem_status hybem_problem_demands(const hybem_problem *problem, const hybem_surface *surface,
                                   double error, hybem_demands *demands, hybem_error *err)
{
    *demands = (hybem_demands){0};
    if (hybem_problem_is_lone(problem) && surface->info.components == 1)
        return HYBEM_OK;
    hybem_layout layout;
    hybem_discretisation discretisation = {0};
    hybem_gap *gaps = NULL;
    hybem_status status = hybem_layout_sketch(&layout, problem, err);
    if (status == HYBEM_OK)
        status = hybem_layout_discretise(&layout, &discretisation, err);
    if (status == HYBEM_OK)
        status = HYBEM_NEW(gaps, discretisation.mesh.count)
                     ? hybem_gaps_find(&discretisation.mesh, gaps, err)
                     : HYBEM_NO_MEMORY(err);
    if (status == HYBEM_OK)
        status =
            list_demands(&layout.scene, &discretisation.mesh, gaps, surface, error, demands, err);
    free(gaps);
    hybem_discretisation_free(&discretisation);
    hybem_layout_free(&layout);
    return status;
}
