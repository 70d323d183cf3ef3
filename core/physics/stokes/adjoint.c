#include "physics/stokes/adjoint.h"

#include <cblas.h>
#include <stdint.h>

#include "base/fail.h"
#include "physics/stokes/resistance.h"

/* The adjoint problems that the bodies, or the probes, may have each by itself, and those that they
 * share otherwise. They cost little once there is an LU. */
typedef struct {
    int own, shared;
} allowance;

static const allowance by_lu = {HYBEM_MOST_OWN_ADJOINTS, 12}, bodies_by_gmres = {3, 3},
                       probes_by_gmres = {8, 6};

int hybem_adjoint_count(const hybem_problem *problem)
{
    return problem->resistance
               ? 0
               : bodies_by_gmres.shared +
                     min_int(4 * min_int(problem->probe_count, 2), probes_by_gmres.own);
}

static void add_groups(hybem_adjoints *adjoints, const hybem_outputs *outputs, int first, int end,
                       allowance allowed)
{
    int components = 0;
    for (int k = first; k < end; k++)
        components += outputs->items[k].components;
    for (int k = first; k < end; k++) {
        const bool shared = components > allowed.own;
        const int rhs_count = shared ? allowed.shared : outputs->items[k].components;
        if (rhs_count > 0)
            adjoints->groups[adjoints->group_count++] = (hybem_adjoint_group){
                {k, shared ? end - first : 1}, {adjoints->rhs_count, rhs_count}};
        adjoints->rhs_count += rhs_count;
        if (shared)
            break;
    }
}

/* From -1 to 1, and the same in every run: the finaliser of SplitMix64. */
static double scatter(uint64_t key)
{
    key = (key + 1) * 0x9e3779b97f4a7c15U;
    key = (key ^ key >> 30) * 0xbf58476d1ce4e5b9U;
    key = (key ^ key >> 27) * 0x94d049bb133111ebU;
    return ldexp((double)((key ^ key >> 31) >> 11), -52) - 1;
}

double hybem_adjoint_factor(const hybem_adjoint_group *group, const hybem_outputs *outputs,
                            int output, int component, int rhs)
{
    const hybem_output *own = &outputs->items[output];
    if (component >= own->components || !(own->scale > 0))
        return 0;
    if (group->outputs.count == 1 && group->rhs.count == own->components)
        return (rhs == component) / own->scale;
    const uint64_t key = ((uint64_t)output * 8 + (uint64_t)component) * 16;
    double squares = 0;
    for (int k = 0; k < group->rhs.count; k++)
        squares += pow(scatter(key + (uint64_t)k), 2);
    return scatter(key + (uint64_t)rhs) / (sqrt(squares) * own->scale);
}

/* With velocities alone, the equations times the nodes' areas are symmetric, but for the rows of
 * the pressures. The transposed system would take a multiple of each such row off j, which leaves
 * it no flux; then the system itself can be solved, with its fast sums and preconditioners. */
static hybem_status solve_symmetric(hybem_adjoints *adjoints, hybem_equations *eq, double *sides,
                                    hybem_stage stage, hybem_error *err)
{
    const hybem_space *space = &eq->solution->discretisation.space;
    const size_t size = adjoints->size, nodes = (size_t)space->count, inner = 3 * nodes;
    cblas_dcopy((int)(adjoints->rhs_count * size), adjoints->loads, 1, sides, 1);
    for (int k = 0; k < eq->borders.count; k++) {
        const hybem_border *border = &eq->borders.items[k];
        const double overlap = border->null ? hybem_strips_dot(&border->row, &border->column) : 0;
        for (double *side = sides; side < sides + adjoints->rhs_count * size; side += size) {
            if (border->null)
                hybem_strip_add(&border->row,
                                -hybem_strip_dot(&border->column, space->count, side) / overlap,
                                space->count, side);
            side[inner + k] *= hybem_balance_weight(space, border->body) / (8 * HYBEM_PI);
        }
    }
    for (size_t i = 0; i < adjoints->rhs_count * size; i++)
        sides[i] /= i % size < inner ? eq->moments[i % size % nodes].area : 1;
    HYBEM_TRY(hybem_bordered_solve(&eq->system, adjoints->rhs_count, sides, adjoints->solutions,
                                   eq->settings.adjoint_tolerance, stage, err));
    cblas_dcopy((int)(adjoints->rhs_count * size), adjoints->solutions, 1, sides, 1);
    for (size_t rhs = 0; rhs < (size_t)adjoints->rhs_count; rhs++) {
        double *y = adjoints->solutions + rhs * size;
        for (size_t i = 0; i < inner; i++) {
            adjoints->densities[rhs * inner + i] = 8 * HYBEM_PI * y[i];
            y[i] *= eq->moments[i % nodes].area;
        }
        for (int k = 0; k < eq->borders.count; k++)
            y[inner + k] *= !eq->borders.items[k].null * 8 * HYBEM_PI /
                            hybem_balance_weight(space, eq->borders.items[k].body);
    }
    return HYBEM_OK;
}

/* The scales make each equation weigh as a velocity. */
static hybem_status solve_transposed(hybem_adjoints *adjoints, hybem_equations *eq, double *scales,
                                     hybem_stage stage, hybem_error *err)
{
    const hybem_solution *solution = eq->solution;
    const hybem_space *space = &solution->discretisation.space;
    const size_t nodes = (size_t)space->count, inner = 3 * nodes;
    for (size_t i = 0; i < inner; i++) {
        const int e = space->targets[i % nodes].hosts->element;
        const double area = eq->moments[i % nodes].area;
        scales[i] = (solution->neumann[e] ? sqrt(area) : 1) / area;
    }
    for (int k = 0; k < eq->borders.count; k++)
        scales[inner + k] = hybem_balance_weight(space, eq->borders.items[k].body) /
                            (eq->borders.items[k].null ? 1 : 8 * HYBEM_PI);
    HYBEM_TRY(hybem_bordered_solve_transposed(&eq->system, scales, adjoints->rhs_count,
                                              adjoints->loads, adjoints->solutions,
                                              eq->settings.adjoint_tolerance, stage, err));
    for (size_t rhs = 0; rhs < (size_t)adjoints->rhs_count; rhs++) {
        const double *y = adjoints->solutions + rhs * adjoints->size;
        double *z = adjoints->densities + rhs * inner;
        if (eq->settings.galerkin)
            hybem_sampling_density(&eq->sampling, 3, y, z);
        for (size_t i = 0; i < inner; i++)
            z[i] =
                8 * HYBEM_PI * (eq->settings.galerkin ? z[i] : y[i] / eq->moments[i % nodes].area);
    }
    return HYBEM_OK;
}

static hybem_status mix_tractions(hybem_adjoints *adjoints, const hybem_solution *solution,
                                  hybem_error *err)
{
    const int rhs_count = adjoints->rhs_count = solution->rhs_count,
              length = 3 * solution->discretisation.space.count;
    adjoints->groups[adjoints->group_count++] = (hybem_adjoint_group){.rhs = {0, rhs_count}};
    if (!HYBEM_NEW(adjoints->densities, (size_t)rhs_count * length))
        return HYBEM_NO_MEMORY(err);
    double *mixes = hybem_orthonormal_mixes(solution);
    if (!mixes)
        return HYBEM_NO_MEMORY(err);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, rhs_count, length, rhs_count, 1, mixes,
                rhs_count, solution->tractions, length, 0, adjoints->densities, length);
    free(mixes);
    return HYBEM_OK;
}

hybem_status hybem_adjoints_solve(hybem_adjoints *adjoints, hybem_equations *equations,
                                  const hybem_outputs *outputs, const hybem_problem *problem,
                                  hybem_stage stage, hybem_error *err)
{
    const hybem_solution *solution = equations->solution;
    const size_t inner = 3 * (size_t)solution->discretisation.space.count;
    *adjoints = (hybem_adjoints){.size = inner + equations->borders.count,
                                 .shortfall = equations->system.shortfall};
    if (!HYBEM_NEW(adjoints->groups, 2 * by_lu.own))
        return HYBEM_NO_MEMORY(err);
    if (solution->resistance)
        return mix_tractions(adjoints, solution, err);
    const bool direct = equations->system.report.method == HYBEM_METHOD_DIRECT;
    add_groups(adjoints, outputs, 0, outputs->first_of_probes, direct ? by_lu : bodies_by_gmres);
    add_groups(adjoints, outputs, outputs->first_of_probes, outputs->count,
               direct ? by_lu : probes_by_gmres);
    const size_t length = adjoints->rhs_count * adjoints->size;
    if (!HYBEM_NEW(adjoints->loads, length) || !HYBEM_NEW(adjoints->solutions, length) ||
        !HYBEM_NEW(adjoints->densities, adjoints->rhs_count * inner))
        return HYBEM_NO_MEMORY(err);
    if (adjoints->rhs_count == 0)
        return HYBEM_OK;
    HYBEM_TRY(hybem_adjoints_load(adjoints, equations, outputs, problem, err));
    double *room = NULL;
    if (!HYBEM_NEW(room, length))
        return HYBEM_NO_MEMORY(err);
    adjoints->unknowns = solution->any_neumann ? NULL : room;
    const hybem_status status = solution->any_neumann
                                    ? solve_transposed(adjoints, equations, room, stage, err)
                                    : solve_symmetric(adjoints, equations, room, stage, err);
    if (!adjoints->unknowns)
        free(room);
    adjoints->shortfall = equations->system.shortfall;
    return status;
}

void hybem_adjoints_free(hybem_adjoints *adjoints)
{
    free(adjoints->groups);
    free(adjoints->loads);
    free(adjoints->solutions);
    free(adjoints->densities);
    free(adjoints->unknowns);
    *adjoints = (hybem_adjoints){0};
}
