#include "adapt/adjoint.h"

#include <cblas.h>

#include "base/fail.h"
#include "equations/load_matrix.h"

/* They cost little once there is an LU. Fitted with `./dev bench truth`. */
static const hybem_adjoint_allowance by_lu = {HYBEM_MOST_OWN_ADJOINTS, 12},
                                     bodies_by_gmres = {3, 3}, probes_by_gmres = {8, 6};

int hybem_adjoint_count(const hybem_model *model)
{
    return model->matrix ? 0
                         : bodies_by_gmres.shared +
                               min_int(4 * min_int(model->probe_count, 2), probes_by_gmres.own);
}

static void add_groups(hybem_adjoints *adjoints, const hybem_outputs *outputs, int first, int end,
                       hybem_adjoint_allowance allowed)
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

hybem_status hybem_adjoints_group(hybem_adjoints *adjoints, const hybem_outputs *outputs,
                                  hybem_adjoint_allowance bodies, hybem_adjoint_allowance probes,
                                  hybem_error *err)
{
    if (!HYBEM_NEW(adjoints->groups, bodies.own + probes.own))
        return HYBEM_NO_MEMORY(err);
    add_groups(adjoints, outputs, 0, outputs->first_of_probes, bodies);
    add_groups(adjoints, outputs, outputs->first_of_probes, outputs->count, probes);
    return HYBEM_OK;
}

/* Where u is given everywhere, the equations times the nodes' areas are symmetric, but for the rows
 * of the levels. The transposed system would take a multiple of each such row off j, which makes it
 * orthogonal to n; then the system itself can be solved, with its fast sums and preconditioners. */
static hybem_status solve_symmetric(hybem_adjoints *adjoints, hybem_equations *eq, double *vectors,
                                    hybem_stage stage, hybem_error *err)
{
    const hybem_setup *setup = eq->setup;
    const hybem_space *space = setup->space;
    const size_t size = adjoints->size, nodes = (size_t)space->count, inner = setup->field_size;
    cblas_dcopy((int)(adjoints->rhs_count * size), adjoints->functionals, 1, vectors, 1);
    for (int k = 0; k < eq->constraints.borders.count; k++) {
        const hybem_border *border = &eq->constraints.borders.items[k];
        const double overlap = border->null ? hybem_strips_dot(&border->row, &border->column) : 0;
        for (double *vector = vectors; vector < vectors + adjoints->rhs_count * size;
             vector += size) {
            if (border->null)
                hybem_strip_add(&border->row,
                                -hybem_strip_dot(&border->column, space->count, vector) / overlap,
                                space->count, vector);
            vector[inner + k] *=
                hybem_balance_weight(space, border->body) / (setup->physics->kappa);
        }
    }
    for (size_t i = 0; i < adjoints->rhs_count * size; i++)
        vectors[i] /= i % size < inner ? eq->moments[i % size % nodes].area : 1;
    HYBEM_TRY(hybem_bordered_solve(&eq->system, adjoints->rhs_count, vectors, adjoints->solutions,
                                   eq->settings.adjoint_tolerance, stage, err));
    cblas_dcopy((int)(adjoints->rhs_count * size), adjoints->solutions, 1, vectors, 1);
    for (size_t rhs = 0; rhs < (size_t)adjoints->rhs_count; rhs++) {
        double *y = adjoints->solutions + rhs * size;
        for (size_t i = 0; i < inner; i++) {
            adjoints->densities[rhs * inner + i] = setup->physics->kappa * y[i];
            y[i] *= eq->moments[i % nodes].area;
        }
        for (int k = 0; k < eq->constraints.borders.count; k++)
            y[inner + k] *= !eq->constraints.borders.items[k].null * setup->physics->kappa /
                            hybem_balance_weight(space, eq->constraints.borders.items[k].body);
    }
    return HYBEM_OK;
}

/* The scales make each equation weigh as a value of u. */
static hybem_status solve_transposed(hybem_adjoints *adjoints, hybem_equations *eq, double *scales,
                                     hybem_stage stage, hybem_error *err)
{
    const hybem_setup *setup = eq->setup;
    const hybem_space *space = setup->space;
    const size_t nodes = (size_t)space->count, inner = setup->field_size;
    for (size_t i = 0; i < inner; i++) {
        const int e = space->targets[i % nodes].hosts->element;
        const double area = eq->moments[i % nodes].area;
        scales[i] = (setup->neumann[e] ? sqrt(area) : 1) / area;
    }
    for (int k = 0; k < eq->constraints.borders.count; k++)
        scales[inner + k] = hybem_balance_weight(space, eq->constraints.borders.items[k].body) /
                            (eq->constraints.borders.items[k].null ? 1 : setup->physics->kappa);
    HYBEM_TRY(hybem_bordered_solve_transposed(&eq->system, scales, adjoints->rhs_count,
                                              adjoints->functionals, adjoints->solutions,
                                              eq->settings.adjoint_tolerance, stage, err));
    for (size_t rhs = 0; rhs < (size_t)adjoints->rhs_count; rhs++) {
        const double *y = adjoints->solutions + rhs * adjoints->size;
        double *z = adjoints->densities + rhs * inner;
        if (eq->settings.galerkin)
            hybem_sampling_density(&eq->sampling, setup->physics->components, y, z);
        for (size_t i = 0; i < inner; i++)
            z[i] = setup->physics->kappa *
                   (eq->settings.galerkin ? z[i] : y[i] / eq->moments[i % nodes].area);
    }
    return HYBEM_OK;
}

static hybem_status mix_fluxes(hybem_adjoints *adjoints, const hybem_fields *fields,
                               hybem_error *err)
{
    const hybem_setup *setup = fields->setup;
    const int rhs_count = adjoints->rhs_count = setup->rhs_count, length = (int)setup->field_size;
    if (!HYBEM_NEW(adjoints->groups, 1) ||
        !HYBEM_NEW(adjoints->densities, (size_t)rhs_count * length))
        return HYBEM_NO_MEMORY(err);
    adjoints->groups[adjoints->group_count++] = (hybem_adjoint_group){.rhs = {0, rhs_count}};
    double *mixes = hybem_orthonormal_mixes(fields);
    if (!mixes)
        return HYBEM_NO_MEMORY(err);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, rhs_count, length, rhs_count, 1, mixes,
                rhs_count, fields->fluxes, length, 0, adjoints->densities, length);
    free(mixes);
    return HYBEM_OK;
}

hybem_status hybem_adjoints_solve(hybem_adjoints *adjoints, hybem_equations *equations,
                                  const hybem_solution *solution, const hybem_outputs *outputs,
                                  hybem_stage stage, hybem_error *err)
{
    const hybem_setup *setup = equations->setup;
    const size_t inner = setup->field_size;
    *adjoints = (hybem_adjoints){.size = equations->size, .shortfall = equations->system.shortfall};

    if (setup->model->matrix)
        return mix_fluxes(adjoints, &solution->fields, err);
    const bool direct = equations->system.report.method == HYBEM_METHOD_DIRECT;
    HYBEM_TRY(hybem_adjoints_group(adjoints, outputs, direct ? by_lu : bodies_by_gmres,
                                   direct ? by_lu : probes_by_gmres, err));
    const size_t length = adjoints->rhs_count * adjoints->size;
    if (!HYBEM_NEW(adjoints->functionals, length) || !HYBEM_NEW(adjoints->solutions, length) ||
        !HYBEM_NEW(adjoints->densities, adjoints->rhs_count * inner))
        return HYBEM_NO_MEMORY(err);
    if (adjoints->rhs_count == 0)
        return HYBEM_OK;
    HYBEM_TRY(hybem_functionals_load(equations, solution, outputs, adjoints->groups,
                                     adjoints->group_count, adjoints->functionals, err));
    double *room = NULL;
    if (!HYBEM_NEW(room, length))
        return HYBEM_NO_MEMORY(err);
    adjoints->unknowns = setup->any_neumann ? NULL : room;
    const hybem_status status = setup->any_neumann
                                    ? solve_transposed(adjoints, equations, room, stage, err)
                                    : solve_symmetric(adjoints, equations, room, stage, err);
    if (!adjoints->unknowns)
        free(room);
    adjoints->shortfall = equations->system.shortfall;
    return status;
}

void hybem_adjoints_free(hybem_adjoints *adjoints)
{
    HYBEM_FREE_ALL(adjoints->groups, adjoints->functionals, adjoints->solutions,
                   adjoints->densities, adjoints->unknowns);
    *adjoints = (hybem_adjoints){0};
}
