#include "physics/stokes/loads.h"

#include <string.h>

#include "base/fail.h"
#include "spaces/integrals.h"

static void integrate_shapes(const hybem_space *space, int e, hybem_node_moments *own)
{
    const hybem_shapes *shapes = &space->shapes[e];
    const hybem_body *body = hybem_body_of(space->mesh, e);
    hybem_integration_point p;
    for (hybem_integration_start(&p, space, e); hybem_integration_next(&p);) {
        double a[HYBEM_SIDE] = {0}, b[HYBEM_SIDE] = {0};
        hybem_shapes_along(shapes, 0, p.host.at[0], a);
        hybem_shapes_along(shapes, 1, p.host.at[1], b);
        const double weight = p.area * hybem_space_factor(space, &p.host, &p.frame);
        const vec3 arm = v3_scale(1 / body->size, v3_sub(p.frame.x, body->middle));
        const vec3 normal = v3_unit(hybem_frame_area(&p.frame));
        for (int j = 0, k = 0; j <= shapes->degree[1]; j++)
            for (int i = 0; i <= shapes->degree[0]; i++, k++) {
                const double shape = weight * a[i] * b[j] * space->scales[shapes->first + k];
                own[k].area += shape;
                own[k].arm = v3_step(own[k].arm, shape, arm);
                own[k].normal = v3_step(own[k].normal, shape, normal);
            }
    }
}

hybem_status hybem_node_moments_find(const hybem_space *space, hybem_node_moments **moments,
                                     hybem_error *err)
{
    const size_t total = space->support.start[space->count];
    hybem_node_moments *own = NULL;
    if (!HYBEM_NEW(*moments, space->count) || !HYBEM_NEW(own, total))
        return HYBEM_NO_MEMORY(err);
#pragma omp parallel for schedule(dynamic)
    for (int e = 0; e < space->mesh->count; e++)
        integrate_shapes(space, e, own + space->shapes[e].first);
    for (size_t k = 0; k < total; k++) {
        hybem_node_moments *sum = *moments + space->nodes[k];
        *sum = (hybem_node_moments){sum->area + own[k].area, v3_add(sum->arm, own[k].arm),
                                    v3_add(sum->normal, own[k].normal)};
    }
    free(own);
    return HYBEM_OK;
}

vec3 hybem_node_weight(const hybem_node_moments *moments, int m)
{
    if (m >= HYBEM_MODES)
        return m3_apply(&hybem_strains[m - HYBEM_MODES], moments->arm);
    const vec3 axis = v3(m % 3 == 0, m % 3 == 1, m % 3 == 2);
    return m < 3 ? v3_scale(moments->area, axis) : v3_cross(axis, moments->arm);
}

hybem_status hybem_loads_integrate(hybem_solution *solution, const hybem_node_moments *moments,
                                   hybem_error *err)
{
    const hybem_space *space = &solution->discretisation.space;
    const size_t nodes = (size_t)space->count;
    double total = 0;
    for (int b = 0; b < space->mesh->body_count; b++) {
        const hybem_range range = hybem_space_nodes_of(space, b);
        for (int rhs = 0; rhs < solution->rhs_count; rhs++)
            memset(hybem_state_of(solution, rhs, b)->loads, 0, HYBEM_MOMENTS * sizeof(double));
        for (int node = range.first; node < range.first + range.count; node++)
            for (int m = 0; m < HYBEM_MOMENTS; m++) {
                const vec3 weight = hybem_node_weight(&moments[node], m);
                for (int rhs = 0; rhs < solution->rhs_count; rhs++) {
                    const double *q = hybem_field_of(solution, solution->tractions, rhs) + node;
                    total += hybem_state_of(solution, rhs, b)->loads[m] +=
                        v3_dot(weight, v3(q[0], q[nodes], q[2 * nodes]));
                }
            }
    }
    return isfinite(total)
               ? HYBEM_OK
               : HYBEM_FAIL(err, HYBEM_ERR_SINGULAR,
                            "the solution is not finite; use more quadrature points, and look for "
                            "elements that touch or overlap");
}

hybem_status hybem_pressures_inside(const hybem_layers *layers, const vec3 *inside, int rhs_count,
                                    double *pressures, hybem_error *err)
{
    const hybem_solution *solution = layers->solution;
    const hybem_mesh *mesh = &solution->discretisation.mesh;
    hybem_target *targets = NULL;
    if (!HYBEM_NEW(targets, mesh->components))
        return HYBEM_NO_MEMORY(err);
    for (int k = 0; k < mesh->components; k++)
        targets[k].x = inside[k];
    memset(pressures, 0, (size_t)rhs_count * mesh->components * sizeof *pressures);
    const hybem_status status = hybem_layers_add(layers, true, rhs_count, targets, mesh->components,
                                                 pressures, (hybem_stage){0}, err);
    for (int rhs = 0; rhs < rhs_count && solution->conditions.container >= 0; rhs++)
        pressures[(size_t)rhs * mesh->components +
                  mesh->bodies[solution->conditions.container].first_component] = 0;
    free(targets);
    return status;
}
