#include "results/nodes.h"

#include "base/fail.h"
#include "results/solution.h"

static void read_node(const hybem_fields *fields, size_t node, hybem_node_arrays arrays)
{
    const hybem_setup *setup = fields->setup;
    const int components = setup->physics->components;
    const hybem_target *target = &setup->space->targets[node];
    const hybem_element *element = &setup->mesh->elements[target->hosts->element];
    hybem_host point = *target->hosts;
    hybem_element_off_poles(element, target->hosts->at, point.at);
    const hybem_frame frame = hybem_element_frame(element, point.at);
    const vec3 normal = v3_unit(hybem_frame_area(&frame));
    if (arrays.positions)
        v3_store(arrays.positions + 3 * node, hybem_to_world(&setup->mesh->placement, target->x));
    if (arrays.normals)
        v3_store(arrays.normals + 3 * node, normal);
    if (arrays.bodies)
        arrays.bodies[node] = element->body;
    if (arrays.values)
        hybem_field_put(arrays.values + components * node, components,
                        hybem_value_at(fields, &point, &frame));
    if (arrays.fluxes)
        hybem_field_put(arrays.fluxes + components * node, components,
                        v3_step(v3_scale(-setup->conditions.datum, normal),
                                setup->model->coefficient,
                                hybem_flux_at(fields, 0, &point, &frame)));
}

void hybem_nodes_read(const hybem_fields *fields, const hybem_node_moments *moments,
                      hybem_node_arrays arrays)
{
    for (size_t node = 0; node < (size_t)fields->setup->space->count; node++) {
        read_node(fields, node, arrays);
        if (arrays.weights)
            arrays.weights[node] = moments[node].area;
    }
}

hybem_status hybem_solution_read_nodes(const hybem_solution *solution, hybem_node_arrays arrays,
                                       hybem_error *err)
{
    if (solution->setup.model->matrix && (arrays.values || arrays.fluxes))
        return HYBEM_FAIL(err, HYBEM_ERR_UNSUPPORTED,
                          "a %s has no single field; pass NULL for the values and the fluxes",
                          solution->setup.physics->words.matrix);
    hybem_node_moments *moments = NULL;
    const hybem_status status = hybem_node_moments_find(solution->setup.space, &moments, err);
    if (status == HYBEM_OK)
        hybem_nodes_read(&solution->fields, moments, arrays);
    free(moments);
    return status;
}
