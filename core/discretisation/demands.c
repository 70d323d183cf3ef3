#include "discretisation/demands.h"

#include "base/fail.h"
#include "discretisation/mesh_plan.h"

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
        demand->deviation = error / (scale * hybem_error_per_deviation(&gaps[e]));
    }
    return HYBEM_OK;
}

hybem_status hybem_model_demands(const hybem_model *model, const hybem_surface *surface,
                                 double error, hybem_demands *demands, hybem_error *err)
{
    if (model->agglomerated || (hybem_model_is_lone(model) && surface->info.components == 1))
        return HYBEM_OK;
    hybem_mesh_plan plan;
    hybem_discretisation discretisation = {0};
    hybem_gap *gaps = NULL;
    hybem_status status = hybem_mesh_plan_sketch(&plan, model, err);
    if (status == HYBEM_OK)
        status = hybem_mesh_plan_discretise(&plan, &discretisation, err);
    if (status == HYBEM_OK)
        status = HYBEM_NEW(gaps, discretisation.mesh.count)
                     ? hybem_gaps_find(&discretisation.mesh, gaps, err)
                     : HYBEM_NO_MEMORY(err);
    if (status == HYBEM_OK)
        status =
            list_demands(&plan.scene, &discretisation.mesh, gaps, surface, error, demands, err);
    free(gaps);
    hybem_discretisation_free(&discretisation);
    hybem_mesh_plan_free(&plan);
    return status;
}
