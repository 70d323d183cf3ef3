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

typedef struct {
    const hybem_solution *solution;
    const hybem_element_residual *residuals;
    const hybem_indicator *indicators;
    double *weights; /* by element: the worst error at a probe, over the residual's peak */
    /* With many probes, by branch of the mesh's tree: its error at the distance from which on it is
     * taken as a whole, once that is known. */
    double *bounds;
} survey;

/* The error that one element's residual causes at a point. In the fluid, r spreads as a boundary
 * value does: by the solid angle nearby, and as a point force far away. Its terms of degree k are
 * damped by rho^-k, where rho is how smooth that spreading is along the element. */
static double probe_error(const survey *s, int e, double distance)
{
    const hybem_solution *solution = s->solution;
    const hybem_mesh *mesh = &solution->body.mesh;
    const hybem_element_residual *residual = &s->residuals[e];
    const hybem_indicator *indicators = s->indicators + 2 * (size_t)e;
    const hybem_part *part = hybem_part_of(mesh, e);
    const int *degree = solution->body.space.shapes[e].degree;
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

static double weigh(const survey *s, int e, double distance)
{
    const double error = probe_error(s, e, distance);
    s->weights[e] = max2(s->weights[e], hybem_share_of(error, s->residuals[e].peak));
    return error;
}

static double error_at(const survey *s, vec3 y)
{
    const hybem_mesh *mesh = &s->solution->body.mesh;
    double total = 0, at[2];
    for (int n = 0; n < mesh->tree.node_count;) {
        const hybem_tree_node *branch = &mesh->tree.nodes[n];
        const int *elements = mesh->tree.order + branch->first;
        const double beyond = 3 * v3_distance(branch->box.low, branch->box.high);
        const double away = sqrt(hybem_box_distance2(&branch->box, y));
        const bool whole = s->bounds && away > beyond, fresh = whole && s->bounds[n] == 0;
        for (int k = 0; fresh && k < branch->count; k++)
            s->bounds[n] += weigh(s, elements[k], beyond);
        if (whole) {
            total += s->bounds[n] * (mesh->size + beyond) / (mesh->size + away);
        } else if (branch->count == 1) {
            const hybem_element *element = &mesh->elements[*elements];
            const double rough = v3_distance(y, element->anchor) - element->radius;
            total +=
                weigh(s, *elements,
                      rough >= element->radius ? rough
                                               : max2(hybem_element_nearest(element, -1, y, at),
                                                      hybem_flow_skin(mesh, *elements)));
        }
        n += whole ? 2 * branch->count - 1 : 1;
    }
    return total;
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
    const bool many = (double)problem->probe_count * mesh->count > 1e6;
    double *weights = NULL;
    if (!HYBEM_NEW(weights, mesh->count + mesh->tree.node_count))
        return HYBEM_NO_MEMORY(err);
    const survey s = {solution, residuals, estimate->indicators, weights,
                      many ? weights + mesh->count : NULL};
    for (int k = 0; k < problem->probe_count; k++) {
        const vec3 y = hybem_from_world(&mesh->placement, v3_load(problem->probes + 3 * (size_t)k));
        if (solution->probes[k].location != HYBEM_IN_BODY)
            estimate->probes = max2(estimate->probes, error_at(&s, y));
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
