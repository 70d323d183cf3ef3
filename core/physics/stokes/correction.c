#include "physics/stokes/correction.h"

#include <cblas.h>

#include "base/fail.h"
#include "physics/stokes/resistance.h"
#include "solvers/lu.h"

/* The share of the difference between the two changes below that is left in the better one. */
static const double asymmetry_share = 0.1;

/* A resistance has each mode's own traction at hand, so int q . r corrects its loads. */
static hybem_status correct_resistance(const hybem_solution *solution, const double *tested,
                                       const hybem_adjoints *adjoints, hybem_correction *correction,
                                       hybem_error *err)
{
    const int length = 3 * solution->discretisation.space.count, rhs_count = solution->rhs_count;
    double *mixes = hybem_orthonormal_mixes(solution);
    if (!mixes)
        return HYBEM_NO_MEMORY(err);
    double *products = mixes + (size_t)rhs_count * rhs_count;
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, rhs_count, rhs_count, length, 1, tested,
                length, solution->tractions, length, 0, products, rhs_count);
    for (int k = 0; k < rhs_count * rhs_count; k++)
        *hybem_set_load(solution, k / rhs_count, k % rhs_count) += products[k];
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, rhs_count, rhs_count, length, 1, tested,
                length, adjoints->densities, length, 0, products, rhs_count);
    cblas_dtrmm(CblasRowMajor, CblasLeft, CblasLower, CblasNoTrans, CblasNonUnit, rhs_count,
                rhs_count, 1, mixes, rhs_count, products, rhs_count);
    *correction = (hybem_correction){hybem_matrix_norm(rhs_count, rhs_count, products), 0};
    free(mixes);
    return HYBEM_OK;
}

/* The most that the right-hand side can change an output by, if no terms cancel. */
static double greatest_effect(const hybem_adjoints *adjoints, const double *side)
{
    double greatest = 0;
    for (const double *y = adjoints->solutions;
         y < adjoints->solutions + adjoints->rhs_count * adjoints->size; y += adjoints->size) {
        double effect = 0;
        for (size_t i = 0; i < adjoints->size; i++)
            effect += fabs(y[i] * side[i]);
        greatest = max2(greatest, effect);
    }
    return greatest;
}

/* For A x = b and A^T y = j, both y . b and j . x are the change in an output. */
static double asked_change(const hybem_adjoints *adjoints, int rhs, const double *side)
{
    return cblas_ddot((int)adjoints->size, adjoints->solutions + rhs * adjoints->size, 1, side, 1);
}

static double made_change(const hybem_adjoints *adjoints, int rhs, const double *x)
{
    return cblas_ddot((int)adjoints->size, adjoints->loads + rhs * adjoints->size, 1, x, 1);
}

static bool is_of_whole_body(const hybem_adjoint_group *group, const hybem_outputs *outputs)
{
    return group->outputs.count == 1 && group->outputs.first < outputs->first_of_probes &&
           outputs->items[group->outputs.first].region == HYBEM_NO_REGION;
}

/* Collocation is not symmetric, so the two changes differ. The one that is asked for is the better
 * where z is smooth, as it is for a whole body's outputs. So x is moved along
 * those adjoint solutions until it makes that change. */
static hybem_status meet_asked_changes(const hybem_adjoints *adjoints, const hybem_outputs *outputs,
                                       const double *side, double *x, hybem_error *err)
{
    int rhs_count[HYBEM_MOST_OWN_ADJOINTS], count = 0;
    for (const hybem_adjoint_group *group = adjoints->groups;
         group < adjoints->groups + adjoints->group_count; group++)
        for (int k = 0; k < group->rhs.count && is_of_whole_body(group, outputs); k++)
            if (made_change(adjoints, group->rhs.first + k,
                            adjoints->unknowns + (group->rhs.first + k) * adjoints->size) != 0)
                rhs_count[count++] = group->rhs.first + k;
    double products[HYBEM_MOST_OWN_ADJOINTS * HYBEM_MOST_OWN_ADJOINTS],
        shares[HYBEM_MOST_OWN_ADJOINTS];
    for (int i = 0; i < count; i++) {
        shares[i] =
            asked_change(adjoints, rhs_count[i], side) - made_change(adjoints, rhs_count[i], x);
        for (int k = 0; k < count; k++)
            products[k * count + i] = made_change(
                adjoints, rhs_count[i], adjoints->unknowns + rhs_count[k] * adjoints->size);
        /* About a far center, the torque's problems are nearly the force's. */
        products[i * count + i] *= 1 + 1e-9;
    }
    if (count > 0)
        HYBEM_TRY(hybem_lu_solve(count, products, false, 1, shares, err));
    for (int k = 0; k < count; k++)
        cblas_daxpy((int)adjoints->size, shares[k],
                    adjoints->unknowns + rhs_count[k] * adjoints->size, 1, x, 1);
    return HYBEM_OK;
}

static void compare(const hybem_adjoints *adjoints, const double *side, const double *x,
                    double weight, hybem_correction *corrections)
{
    for (int g = 0; g < adjoints->group_count; g++) {
        const hybem_range rhs_range = adjoints->groups[g].rhs;
        double size = 0, miss = 0;
        for (int rhs = rhs_range.first; rhs < rhs_range.first + rhs_range.count; rhs++) {
            const double asked = asked_change(adjoints, rhs, side);
            size = hypot(size, asked);
            miss = hypot(miss, asked - made_change(adjoints, rhs, x));
        }
        corrections[g] = (hybem_correction){size, max2(corrections[g].miss, weight * miss)};
    }
}

static hybem_status correct_flow(hybem_equations *equations, const hybem_evidence *evidence,
                                 double tolerance, const double *side, double *x, hybem_stage stage,
                                 hybem_error *err)
{
    const hybem_adjoints *adjoints = evidence->adjoints;
    if (cblas_dnrm2((int)adjoints->size, side, 1) > 0)
        HYBEM_TRY(hybem_bordered_solve(
            &equations->system, 1, side, x,
            clamp(tolerance / greatest_effect(adjoints, side), 1e-9, 0.3), stage, err));
    equations->solution->summary.solver.converged = equations->system.report.converged;
    compare(adjoints, side, x, asymmetry_share, evidence->corrections);
    if (adjoints->unknowns && !evidence->settings->galerkin)
        HYBEM_TRY(meet_asked_changes(adjoints, evidence->outputs, side, x, err));
    compare(adjoints, side, x, 1, evidence->corrections);
    return hybem_equations_add(equations, x, err);
}

hybem_status hybem_correct(hybem_equations *equations, const hybem_layers *accurate,
                           const hybem_evidence *evidence, double tolerance, hybem_stage stage,
                           hybem_error *err)
{
    const hybem_solution *solution = equations->solution;
    const hybem_adjoints *adjoints = evidence->adjoints;
    double *tested = evidence->residuals->tested, *side = NULL;
    if (solution->resistance)
        return correct_resistance(solution, tested, adjoints, evidence->corrections, err);
    const size_t length = 3 * (size_t)solution->discretisation.space.count;
    for (size_t i = 0; i < length; i++)
        tested[i] /= tested[length + i];
    if (!HYBEM_NEW(side, 2 * adjoints->size))
        return HYBEM_NO_MEMORY(err);
    hybem_status status = hybem_equations_correction_side(equations, accurate, tested, side, err);
    if (status == HYBEM_OK)
        status =
            correct_flow(equations, evidence, tolerance, side, side + adjoints->size, stage, err);
    free(side);
    return status;
}
