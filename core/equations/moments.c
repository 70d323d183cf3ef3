#include "equations/moments.h"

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
        const vec3 arm = hybem_arm(body, p.frame.x);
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

hybem_status hybem_loads_integrate(hybem_fields *fields, const hybem_node_moments *moments,
                                   hybem_error *err)
{
    const hybem_setup *setup = fields->setup;
    const hybem_physics *physics = setup->physics;
    double total = 0;
    for (int rhs = 0; rhs < setup->rhs_count; rhs++)
        for (int b = 0; b < setup->mesh->body_count; b++) {
            const hybem_range range = hybem_space_nodes_of(setup->space, b);
            hybem_linear_field sum = {0}; /* int q, and int q arm^T */
            for (int node = range.first; node < range.first + range.count; node++) {
                const vec3 q =
                    hybem_field_get(fields->fluxes + rhs * setup->field_size, physics->components,
                                    (size_t)setup->space->count, (size_t)node);
                sum.constant = v3_step(sum.constant, moments[node].area, q);
                for (int i = 0; i < 3; i++)
                    sum.gradient.row[i] = v3_step(sum.gradient.row[i], q.at[i], moments[node].arm);
            }
            for (int m = 0; m < physics->moments; m++)
                total += hybem_state_of(fields, rhs, b)->loads[m] =
                    hybem_linear_dot(&sum, &physics->basis[m]);
        }
    return isfinite(total)
               ? HYBEM_OK
               : HYBEM_FAIL(err, HYBEM_ERR_SINGULAR,
                            "the solution is not finite; use more quadrature points, and look for "
                            "elements that touch or overlap");
}
