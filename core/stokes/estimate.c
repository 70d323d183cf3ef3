#include "stokes/estimate.h"

#include "base/fail.h"
#include "solvers/lu.h"
#include "stokes/flow.h"
#include "stokes/resistance.h"

static void followed_modes(const hybem_solution *solution, hybem_mix modes[HYBEM_MODES])
{
    (solution->resistance ? hybem_orthonormal_modes : hybem_pivot_modes)(solution, modes);
}

/* |(F, L/size)| / eta */
static double load_size(const hybem_solution *solution, const hybem_mix modes[HYBEM_MODES])
{
    double size = 0;
    for (int m = 0; m < HYBEM_MODES; m++)
        size = hypot(size, hybem_load_on(solution, &solution->mix, &modes[m]));
    return size;
}

static double share_of(double part, double whole)
{
    return part == 0 ? 0 : part / whole;
}

double hybem_loads_distance(const hybem_solution *a, const hybem_solution *b)
{
    hybem_mix modes[HYBEM_MODES];
    followed_modes(a, modes);
    const hybem_mix *motions = a->resistance ? modes : &a->mix;
    const int count = a->resistance ? HYBEM_MODES : 1;
    double changes[HYBEM_MODES * HYBEM_MODES];
    for (int k = 0; k < count; k++)
        for (int m = 0; m < HYBEM_MODES; m++)
            changes[k * HYBEM_MODES + m] =
                hybem_load_on(a, &motions[k], &modes[m]) - hybem_load_on(b, &motions[k], &modes[m]);
    const double distance = hybem_matrix_norm(HYBEM_MODES, count, changes);
    return a->resistance ? distance : share_of(distance, load_size(a, modes));
}

double hybem_probes_distance(const hybem_solution *a, const hybem_solution *b, int count)
{
    double distance = 0;
    for (const hybem_probe *p = a->probes, *q = b->probes; p < a->probes + count; p++, q++)
        if (p->location != HYBEM_IN_BODY && q->location != HYBEM_IN_BODY)
            distance = max2(
                distance,
                max2(share_of(v3_distance(v3_load(p->velocity), v3_load(q->velocity)),
                              a->peak_speed),
                     share_of(fabs(p->pressure - q->pressure) / a->viscosity, a->peak_traction)));
    return distance;
}

/* Adds the total of one field's Legendre terms along a panel's direction d. */
static void add_spectrum(const hybem_solution *solution, const hybem_mix *mix, int e, int d,
                         double *spectrum)
{
    const hybem_space *space = &solution->body.space;
    const hybem_shapes *shapes = &space->shapes[e];
    const hybem_gauss along = hybem_gauss_kept(shapes->degree[d] + 1),
                      across = hybem_gauss_kept(shapes->degree[1 - d] + 1);
    const int step[2] = {1, shapes->degree[0] + 1};
    double legendre[HYBEM_SIDE][HYBEM_SIDE] = {{0}};
    for (int i = 0; i < along.count; i++)
        hybem_legendre(shapes->degree[d], along.nodes[i], legendre[i]);
    for (int c = 0; c < 3; c++)
        for (int j = 0; j < across.count; j++) {
            double terms[HYBEM_SIDE] = {0};
            for (int i = 0; i < along.count; i++) {
                const size_t node = shapes->first + (size_t)(i * step[d] + j * step[1 - d]);
                double value = 0;
                for (int set = 0; set < solution->sets; set++)
                    value += mix->share[set] *
                             solution->traction.fields[(size_t)(3 * set + c) * space->count + node];
                for (int k = 0; k < along.count; k++)
                    terms[k] += along.weights[i] * legendre[i][k] * value * space->scales[node];
            }
            for (int k = 0; k < along.count; k++)
                spectrum[k] += across.weights[j] * (k + 0.5) * terms[k] * terms[k];
        }
}

/* Terms are taken in pairs, since a symmetric field lacks every other one. */
static double decay_of(const hybem_solution *solution, const hybem_mix *mixes, int count, int e,
                       int d)
{
    const int p = solution->body.space.shapes[e].degree[d];
    if (p < 3 || !solution->body.space.panels)
        return 3;
    double spectrum[HYBEM_SIDE] = {0};
    for (int k = 0; k < count; k++)
        add_spectrum(solution, &mixes[k], e, d, spectrum);
    const int back = p >= 7 ? 4 : 2;
    const double tail = spectrum[p] + spectrum[p - 1],
                 before = spectrum[p - back] + spectrum[p - back - 1];
    return tail > 0 ? clamp(pow(before / tail, 0.5 / back), 1, 10) : 10;
}

/* The error that one element's residual causes at a point. In the fluid, r spreads as a boundary
 * value does: by the solid angle nearby, and as a point force far away. Its terms of degree k are
 * damped by rho^-k, where rho is how smooth that spreading is along the element. */
static double probe_error(const hybem_solution *solution, const hybem_element_residual *residual,
                          const hybem_indicator indicators[2], int e, vec3 y)
{
    const hybem_mesh *mesh = &solution->body.mesh;
    const hybem_element *element = &mesh->elements[e];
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
                          residual->area / mesh->area * mesh->size / (mesh->size + distance);
    const double velocity = min2(spread, 1) * min2(damped, residual->peak);
    /* Over a jump in the traction, the pressure grows as the logarithm of the distance. */
    const double wavenumber = residual->wavenumber / (1 + residual->wavenumber * distance / 2);
    const double pressure = 4 * wavenumber * velocity * (1 + log1p(1 / delta) / 8);
    return max2(share_of(velocity, solution->peak_speed),
                share_of(pressure, solution->peak_traction));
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

static hybem_status estimate_probes(hybem_estimate *estimate, const hybem_solution *solution,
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
            weights[e] = max2(weights[e], share_of(error, residuals[e].peak));
            total += error;
        }
        estimate->probes = max2(estimate->probes, total);
    }
    const bool done = problem->probe_count == 0 || spread_weights(mesh, weights);
    for (int k = 0; k < 2 * mesh->count; k++) {
        const double *energy = residuals[k / 2].group[HYBEM_OF_MOTION].energy;
        estimate->indicators[k].probes = weights[k / 2] * residuals[k / 2].peak *
                                         sqrt(share_of(energy[k % 2], energy[0] + energy[1]));
    }
    free(weights);
    return done ? HYBEM_OK : HYBEM_NO_MEMORY(err);
}

static void locate_errors(hybem_estimate *estimate, const hybem_solution *solution,
                          const hybem_residuals *residuals)
{
    const double totals[HYBEM_GROUPS] = {residuals->motion_energy, residuals->mode_energy};
    for (int e = 0; e < solution->body.mesh.count; e++) {
        const hybem_element_residual *residual = &residuals->elements[e];
        estimate->traction =
            max2(estimate->traction,
                 share_of(4 * residual->wavenumber * residual->peak, solution->peak_traction));
        for (int d = 0; d < 2; d++) {
            double shares[HYBEM_GROUPS];
            for (int g = 0; g < HYBEM_GROUPS; g++)
                shares[g] = share_of(residual->group[g].energy[d], totals[g]);
            const bool modes = shares[HYBEM_OF_MODES] > shares[HYBEM_OF_MOTION];
            estimate->indicators[2 * (size_t)e + d] = (hybem_indicator){
                .loads = shares[0] + shares[1],
                .decay = modes ? decay_of(solution, residuals->modes, HYBEM_MODES, e, d)
                               : decay_of(solution, &solution->mix, 1, e, d),
                .ends = {residual->group[modes].ends[d][0], residual->group[modes].ends[d][1]}};
        }
    }
}

/* Cauchy and Schwarz: a load's error is at most the product of the motion's error and the mode's,
 * plus the leak times the mode itself. */
static double load_error(const hybem_solution *solution, const hybem_residuals *residuals)
{
    if (solution->resistance)
        return residuals->mode_energy + residuals->leak[HYBEM_OF_MODES];
    double stiffest = 0;
    for (int m = 0; m < HYBEM_MODES; m++)
        stiffest = max2(stiffest,
                        fabs(hybem_load_on(solution, &residuals->modes[m], &residuals->modes[m])));
    return share_of(sqrt(residuals->motion_energy) * sqrt(residuals->mode_energy) +
                        residuals->leak[HYBEM_OF_MOTION] * sqrt(stiffest),
                    load_size(solution, residuals->modes));
}

static hybem_status estimate_with(hybem_estimate *estimate, hybem_residuals *residuals,
                                  hybem_solution *solution, const hybem_problem *problem,
                                  double tolerance, hybem_stage stage, hybem_error *err)
{
    followed_modes(solution, residuals->modes);
    HYBEM_TRY(hybem_residuals_find(residuals, solution, tolerance,
                                   hybem_stage_part(stage, "estimating the error", 0, 0.9), err));
    HYBEM_TRY(hybem_solution_conclude(solution, problem, tolerance,
                                      hybem_stage_part(stage, NULL, 0.9, 1), err));
    estimate->loads = load_error(solution, residuals);
    if (!HYBEM_NEW(estimate->indicators, 2 * (size_t)solution->body.mesh.count))
        return HYBEM_NO_MEMORY(err);
    locate_errors(estimate, solution, residuals);
    return estimate_probes(estimate, solution, problem, residuals->elements, err);
}

hybem_status hybem_estimate_init(hybem_estimate *estimate, hybem_solution *solution,
                                 const hybem_problem *problem, double tolerance, hybem_stage stage,
                                 hybem_error *err)
{
    *estimate = (hybem_estimate){0};
    hybem_residuals residuals = {0};
    const hybem_status status =
        estimate_with(estimate, &residuals, solution, problem, tolerance, stage, err);
    free(residuals.elements);
    return status;
}
