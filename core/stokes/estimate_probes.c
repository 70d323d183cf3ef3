/* The error that the residual causes at the probes. */
#include "base/fail.h"
#include "stokes/estimate.h"
#include "stokes/flow.h"

double hybem_probes_distance(const hybem_solution *a, const hybem_solution *b, int count)
{
    double distance = 0;
    for (const hybem_probe *p = a->probes, *q = b->probes; p < a->probes + count; p++, q++)
        if (p->location != HYBEM_IN_BODY && q->location != HYBEM_IN_BODY)
            distance =
                max2(distance,
                     max2(hybem_share_of(v3_distance(v3_load(p->velocity), v3_load(q->velocity)),
                                         a->peak_speed),
                          hybem_share_of(fabs(p->pressure - q->pressure) / a->conditions.viscosity,
                                         a->peak_traction)));
    return distance;
}

/* The error that one element's residual causes at a point. In the fluid, r spreads as a boundary
 * value does: by the solid angle nearby, and as a point force far away. Its terms of degree k are
 * damped by rho^-k, where rho is how smooth that spreading is along the element. */
static double probe_error(const hybem_solution *solution, const hybem_element_residual *residual,
                          const hybem_indicator indicators[2], int e, vec3 y)
{
    const hybem_mesh *mesh = &solution->body.mesh;
    const hybem_element *element = &mesh->elements[e];
    const hybem_part *part = hybem_part_of(mesh, e);
    const int *degree = solution->body.space.shapes[e].degree;
    double distance = v3_distance(y, element->anchor) - element->radius, at[2];
    if (distance < element->radius)
        distance = max2(hybem_element_nearest(element, -1, y, at), hybem_flow_skin(mesh, e));
    const double delta = distance / max2(residual->length[0], residual->length[1]);
    const double rho =
        min2(delta + hypot(delta, 1), min2(indicators[0].decay, indicators[1].decay));
    double damped = residual->peak * pow(rho, -1 - min_int(degree[0], degree[1])), damping = 1;
    for (int k = 0; k <= max_int(degree[0], degree[1]); k++) {
        damped += residual->terms[k] * damping;
        damping /= rho;
    }
    const double spread = residual->area / (2 * HYBEM_PI * distance * distance) +
                          residual->area / part->area * part->size / (part->size + distance);
    const double velocity = min2(spread, 1) * min2(damped, residual->peak);
    /* Over a jump in the traction, the pressure grows as the logarithm of the distance, and over
     * one in the slip as its inverse. */
    const double wavenumber = residual->wavenumber / (1 + residual->wavenumber * distance / 2);
    const double pressure =
        velocity * (4 * wavenumber * (1 + log1p(1 / delta) / 8) + solution->loaded[e] / distance);
    return max2(hybem_share_of(velocity, solution->peak_speed),
                hybem_share_of(pressure, solution->peak_traction));
}

/* A rough element puts a singularity on its neighbours' sides, which they cannot resolve. So how
 * much a residual matters spreads to the neighbours, at a third of its strength. */
static bool spread_weights(const hybem_mesh *mesh, double *weights)
{
    hybem_ints near = {0};
    bool done = true;
    for (int k = 0; done && k < 3 * mesh->count; k++) {
        const hybem_element *element = &mesh->elements[k % mesh->count];
        near.count = 0;
        done = hybem_tree_collect(&mesh->tree, element->anchor, element->radius, &near);
        for (int i = 0; i < near.count; i++)
            if (hybem_boxes_meet(&element->box, &mesh->elements[near.items[i]].box,
                                 mesh->tolerance))
                weights[near.items[i]] = max2(weights[near.items[i]], weights[k % mesh->count] / 3);
    }
    free(near.items);
    return done;
}

hybem_status hybem_estimate_probes(hybem_estimate *estimate, const hybem_solution *solution,
                                   const hybem_problem *problem,
                                   const hybem_element_residual *residuals, hybem_error *err)
{
    const hybem_mesh *mesh = &solution->body.mesh;
    double *weights = NULL; /* the worst error at a probe, over the residual's peak */
    if (!HYBEM_NEW(weights, mesh->count))
        return HYBEM_NO_MEMORY(err);
    for (int k = 0; k < problem->probe_count; k++) {
        const vec3 y = hybem_from_world(&mesh->placement, v3_load(problem->probes + 3 * (size_t)k));
        double total = 0;
        for (int e = 0; e < mesh->count && solution->probes[k].location != HYBEM_IN_BODY; e++) {
            const double error =
                probe_error(solution, &residuals[e], estimate->indicators + 2 * (size_t)e, e, y);
            weights[e] = max2(weights[e], hybem_share_of(error, residuals[e].peak));
            total += error;
        }
        estimate->probes = max2(estimate->probes, total);
    }
    const bool done = problem->probe_count == 0 || spread_weights(mesh, weights);
    for (int k = 0; k < 2 * mesh->count; k++) {
        const double *energy = residuals[k / 2].group[HYBEM_OF_PROBLEM].energy;
        estimate->indicators[k].probes = weights[k / 2] * residuals[k / 2].peak *
                                         sqrt(hybem_share_of(energy[k % 2], energy[0] + energy[1]));
    }
    free(weights);
    return done ? HYBEM_OK : HYBEM_NO_MEMORY(err);
}
