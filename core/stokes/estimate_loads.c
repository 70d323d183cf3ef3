/* By Cauchy and Schwarz, a load's error is at most the product of the problem's error and its
 * mode's, plus the leak times the mode itself. Loads and motions are in units whose square is an
 * energy: over and times the root of 6 pi size. */
#include "base/fail.h"
#include "stokes/estimate.h"
#include "stokes/resistance.h"

typedef struct {
    double energy[HYBEM_GROUPS], leak2, lost, slip;
    double root;       /* of 6 pi size */
    double error;      /* that its own elements cause */
    double speed;      /* of all that happens at it */
    double importance; /* of its elements, for the worst result */
} tally;

/* A body's outcomes. */
enum { LOADS, MOTION, OUTCOMES };

/* Where a traction is given, both the loads and the mean motion are computed. */
static bool is_computed(const hybem_solution *solution, int b, int kind)
{
    const hybem_part *part = &solution->body.mesh.parts[b];
    for (int e = part->first; e < part->first + part->count; e++)
        if (solution->loaded[e])
            return true;
    return kind == (solution->roles[b] == HYBEM_DRIVEN ? LOADS : MOTION);
}

static void find_outcome(const hybem_solution *solution, int b, int kind,
                         double outcome[HYBEM_MODES])
{
    const hybem_body_result *result = &solution->results[b];
    const double size = solution->body.mesh.parts[b].size, root = sqrt(6 * HYBEM_PI * size);
    const bool loads = kind == LOADS;
    const double unit = loads ? 1 / (root * solution->conditions.viscosity) : root;
    v3_store(outcome, v3_scale(unit, v3_load(loads ? result->force : result->velocity)));
    v3_store(outcome + 3, loads ? v3_scale(unit / size, v3_load(result->torque))
                                : v3_scale(unit * size, v3_load(result->angular_velocity)));
}

static double length_of(const double six[HYBEM_MODES])
{
    return hypot(v3_norm(v3_load(six)), v3_norm(v3_load(six + 3)));
}

double hybem_loads_distance(const hybem_estimate *estimate, const hybem_solution *a,
                            const hybem_solution *b)
{
    if (a->resistance)
        return hybem_resistance_distance(a, b);
    double distance = 0, first[HYBEM_MODES], second[HYBEM_MODES];
    for (int k = 0; k < OUTCOMES * a->conditions.count; k++) {
        find_outcome(a, k / OUTCOMES, k % OUTCOMES, first);
        find_outcome(b, k / OUTCOMES, k % OUTCOMES, second);
        for (int m = 0; m < HYBEM_MODES; m++)
            first[m] -= second[m];
        distance = max2(distance, hybem_share_of(length_of(first), estimate->scales[k]));
    }
    return distance;
}

static double energy_of(const hybem_element_residual *residual, int group)
{
    return residual->group[group].energy[0] + residual->group[group].energy[1];
}

/* The ambient flow and the slip at a body: what moves the fluid besides its own rigid motion. */
static double stirring(const hybem_solution *solution, int b, const tally *own)
{
    const hybem_part *part = &solution->body.mesh.parts[b];
    double speed = own->slip;
    for (int c = 0; c < 3; c++)
        speed =
            max2(speed,
                 v3_norm(hybem_background_at(
                     solution, 0, v3_step(part->middle, part->size, v3(c == 0, c == 1, c == 2)))));
    return speed;
}

static tally add_up(const hybem_solution *solution, const hybem_element_residual *residuals, int b)
{
    const hybem_part *part = &solution->body.mesh.parts[b];
    const int trials = solution->sets - 1;
    tally sum = {.root = sqrt(6 * HYBEM_PI * part->size)};
    for (const hybem_element_residual *r = residuals + part->first;
         r < residuals + part->first + part->count; r++) {
        for (int g = 0; g < HYBEM_GROUPS; g++)
            sum.energy[g] += energy_of(r, g);
        /* Where the correction did not converge, all leaks. */
        sum.leak2 +=
            solution->summary.solver.converged ? r->group->leak2 : energy_of(r, HYBEM_OF_PROBLEM);
        sum.lost += r->lost / sum.root;
        sum.slip = max2(sum.slip, r->speed);
    }
    double stiffness = solution->roles[b] == HYBEM_LOADED;
    for (int set = 1; set <= trials; set++)
        for (int m = 0; m < HYBEM_MODES; m++) {
            const hybem_state *state = hybem_state_of(solution, set, b);
            stiffness += fabs(state->motion[m] * state->loads[m]) / (3 * trials);
        }
    sum.error = sqrt(sum.energy[HYBEM_OF_PROBLEM]) * sqrt(sum.energy[HYBEM_OF_MODES] / trials) +
                sqrt(sum.leak2) * sqrt(stiffness) + sum.lost;
    const hybem_state *state = hybem_state_of(solution, 0, b);
    sum.speed =
        max2(stirring(solution, b, &sum),
             max2(length_of(state->motion), length_of(state->loads) / (sum.root * sum.root)));
    return sum;
}

/* How much of an error at one body reaches another. Where all are free, no error has a net force,
 * so its flow falls as that of a stresslet. */
static double coupling(const hybem_part *a, const hybem_part *b, bool all_free)
{
    if (a->container || b->container)
        return 1;
    const double reach = sqrt(a->size * b->size);
    const double gap = v3_distance(a->middle, b->middle) - a->size - b->size;
    const double larger = max2(a->size, b->size);
    return reach / max2(reach, gap) * (all_free ? larger / max2(larger, gap) : 1);
}

/* An outcome may be zero, so it counts as at least a tenth of what the rest would cause. */
static double least_scale(const hybem_solution *solution, const tally *tallies, int b)
{
    double others = stirring(solution, b, &tallies[b]) * tallies[b].root;
    for (int c = 0; c < solution->conditions.count; c++)
        if (c != b)
            others = max2(others, tallies[c].speed * min2(tallies[c].root, tallies[b].root));
    return 0.1 * others;
}

static void judge_body(hybem_estimate *estimate, const hybem_solution *solution, tally *tallies,
                       bool all_free, int b)
{
    const hybem_part *parts = solution->body.mesh.parts;
    const hybem_state *state = hybem_state_of(solution, 0, b);
    const double least = least_scale(solution, tallies, b);
    double outcome[HYBEM_MODES], work = 0;
    double *scales = estimate->scales + OUTCOMES * (size_t)b;
    /* The loads of a traction that is given all over miss only what its interpolation loses, so
     * they can be held to far less than a pressure, which cancels in them, would cause. */
    const bool summed = solution->roles[b] == HYBEM_LOADED;
    const double floors[OUTCOMES] = {[LOADS] = summed ? 1e-3 * least : least, [MOTION] = least};
    for (int kind = 0; kind < OUTCOMES; kind++) {
        find_outcome(solution, b, kind, outcome);
        scales[kind] =
            is_computed(solution, b, kind) ? max2(length_of(outcome), floors[kind]) : INFINITY;
    }
    for (int m = 0; m < HYBEM_MODES; m++)
        work += state->motion[m] * state->loads[m];
    const double scale = summed ? scales[MOTION] : min2(scales[LOADS], scales[MOTION]);
    const double lever = 1 + v3_distance(parts[b].pivot, parts[b].middle) / parts[b].size;
    const double stirred = max2(least, stirring(solution, b, &tallies[b]) * tallies[b].root);
    const double dissipation = max2(fabs(work), stirred * stirred);
    double error = 0;
    for (int c = 0; c < solution->conditions.count; c++) {
        /* The problem is a trial too: for its own work, and for the stresslet. */
        double own = coupling(&parts[b], &parts[c], all_free) *
                     max2(hybem_share_of(lever * tallies[c].error, scale),
                          hybem_share_of(tallies[c].energy[HYBEM_OF_PROBLEM], dissipation));
        if (summed && c == b)
            own = max2(own, hybem_share_of(lever * tallies[b].lost, scales[LOADS]));
        tallies[c].importance = max2(tallies[c].importance, own);
        error += own;
    }
    estimate->loads = max2(estimate->loads, isnan(error) ? INFINITY : error);
}

static void estimate_resistance(hybem_estimate *estimate, const hybem_solution *solution,
                                const hybem_residuals *residuals)
{
    double leak2 = 0;
    for (int k = 0; k < 2 * solution->body.mesh.count; k++) {
        const hybem_element_energy *group = &residuals->elements[k / 2].group[HYBEM_OF_MODES];
        estimate->indicators[k].loads = group->energy[k % 2];
        leak2 += group->leak2 / 2;
    }
    double trace = 0;
    for (int e = 0; e < solution->body.mesh.count; e++)
        trace += energy_of(&residuals->elements[e], HYBEM_OF_MODES);
    estimate->loads =
        residuals->mode_energy + sqrt(leak2 * hybem_share_of(residuals->mode_energy, trace));
}

hybem_status hybem_estimate_loads(hybem_estimate *estimate, const hybem_solution *solution,
                                  const hybem_residuals *residuals, hybem_error *err)
{
    const hybem_mesh *mesh = &solution->body.mesh;
    if (solution->resistance) {
        estimate_resistance(estimate, solution, residuals);
        return HYBEM_OK;
    }
    tally *tallies = NULL;
    if (!HYBEM_NEW(estimate->scales, OUTCOMES * mesh->part_count) ||
        !HYBEM_NEW(tallies, mesh->part_count))
        return HYBEM_NO_MEMORY(err);
    bool all_free = true;
    for (int b = 0; b < mesh->part_count; b++) {
        tallies[b] = add_up(solution, residuals->elements, b);
        all_free &= solution->roles[b] == HYBEM_FREE;
    }
    for (int b = 0; b < mesh->part_count; b++)
        judge_body(estimate, solution, tallies, all_free, b);
    for (int k = 0; k < 2 * mesh->count; k++) {
        const hybem_element_residual *residual = &residuals->elements[k / 2];
        const tally *own = &tallies[mesh->elements[k / 2].part];
        double share = hybem_share_of(residual->lost / own->root, own->error);
        for (int g = 0; g < HYBEM_GROUPS; g++)
            share += hybem_share_of(residual->group[g].energy[k % 2], own->energy[g]);
        estimate->indicators[k].loads = min2(own->importance, 1e6) * share;
    }
    free(tallies);
    return HYBEM_OK;
}
