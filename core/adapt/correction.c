#include "adapt/correction.h"

#include <cblas.h>

#include "base/fail.h"
#include "equations/load_matrix.h"
#include "solvers/lu.h"

/* The share of the difference between the two changes below that is left in the better one. Fitted
 * with `./dev bench hunt`. */
static const double asymmetry_share = 0.1;
/* The share of the outputs' tolerance that the correction's solve may leave, and the bounds of that
 * solve's own tolerance. */
static const double correction_share = 0.02, tightest_solve = 1e-9, loosest_solve = 0.3;

/* A load matrix has each mode's own flux at hand, so int q . r corrects its loads. */
static hybem_status correct_matrix(hybem_fields *fields, const double *tested,
                                   const hybem_adjoints *adjoints, hybem_correction *correction,
                                   hybem_error *err)
{
    const int length = (int)fields->setup->field_size, rhs_count = fields->setup->rhs_count;
    double *mixes = hybem_orthonormal_mixes(fields);
    if (!mixes)
        return HYBEM_NO_MEMORY(err);
    double *products = mixes + (size_t)rhs_count * rhs_count;
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, rhs_count, rhs_count, length, 1, tested,
                length, fields->fluxes, length, 0, products, rhs_count);
    for (int k = 0; k < rhs_count * rhs_count; k++)
        *hybem_matrix_load(fields, k / rhs_count, k % rhs_count) += products[k];
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, rhs_count, rhs_count, length, 1, tested,
                length, adjoints->densities, length, 0, products, rhs_count);
    cblas_dtrmm(CblasRowMajor, CblasLeft, CblasLower, CblasNoTrans, CblasNonUnit, rhs_count,
                rhs_count, 1, mixes, rhs_count, products, rhs_count);
    *correction = (hybem_correction){hybem_matrix_norm(rhs_count, rhs_count, products), 0};
    free(mixes);
    return HYBEM_OK;
}

/* The most that the right-hand side can change an output by, if no terms cancel. */
static double greatest_effect(const hybem_adjoints *adjoints, const double *defect)
{
    double greatest = 0;
    for (const double *y = adjoints->solutions;
         y < adjoints->solutions + adjoints->rhs_count * adjoints->size; y += adjoints->size) {
        double effect = 0;
        for (size_t i = 0; i < adjoints->size; i++)
            effect += fabs(y[i] * defect[i]);
        greatest = max2(greatest, effect);
    }
    return greatest;
}

/* For A x = b and A^T y = j, both y . b and j . x are the change in an output. */
static double asked_change(const hybem_adjoints *adjoints, int rhs, const double *defect)
{
    return cblas_ddot((int)adjoints->size, adjoints->solutions + rhs * adjoints->size, 1, defect,
                      1);
}

static double made_change(const hybem_adjoints *adjoints, int rhs, const double *x)
{
    return cblas_ddot((int)adjoints->size, adjoints->functionals + rhs * adjoints->size, 1, x, 1);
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
                                       const double *defect, double *x, hybem_error *err)
{
    int chosen[HYBEM_MOST_OWN_ADJOINTS], count = 0;
    for (const hybem_adjoint_group *group = adjoints->groups;
         group < adjoints->groups + adjoints->group_count; group++)
        for (int k = 0; k < group->rhs.count && is_of_whole_body(group, outputs); k++)
            if (made_change(adjoints, group->rhs.first + k,
                            adjoints->unknowns + (group->rhs.first + k) * adjoints->size) != 0)
                chosen[count++] = group->rhs.first + k;
    double products[HYBEM_MOST_OWN_ADJOINTS * HYBEM_MOST_OWN_ADJOINTS],
        shares[HYBEM_MOST_OWN_ADJOINTS];
    for (int i = 0; i < count; i++) {
        shares[i] = asked_change(adjoints, chosen[i], defect) - made_change(adjoints, chosen[i], x);
        for (int k = 0; k < count; k++)
            products[k * count + i] =
                made_change(adjoints, chosen[i], adjoints->unknowns + chosen[k] * adjoints->size);
        /* About a far center, the problems of a load's moments are nearly those of the load. */
        products[i * count + i] *= 1 + 1e-9;
    }
    if (count > 0)
        HYBEM_TRY(hybem_lu_solve(count, products, false, 1, shares, err));
    for (int k = 0; k < count; k++)
        cblas_daxpy((int)adjoints->size, shares[k], adjoints->unknowns + chosen[k] * adjoints->size,
                    1, x, 1);
    return HYBEM_OK;
}

static void compare(const hybem_adjoints *adjoints, const double *defect, const double *x,
                    double weight, hybem_correction *corrections)
{
    for (int g = 0; g < adjoints->group_count; g++) {
        const hybem_range range = adjoints->groups[g].rhs;
        double size = 0, miss = 0;
        for (int rhs = range.first; rhs < range.first + range.count; rhs++) {
            const double asked = asked_change(adjoints, rhs, defect);
            size = hypot(size, asked);
            miss = hypot(miss, asked - made_change(adjoints, rhs, x));
        }
        corrections[g] = (hybem_correction){size, max2(corrections[g].miss, weight * miss)};
    }
}

static hybem_status solve_for(hybem_equations *equations, const hybem_solved_step *step,
                              const double *defect, double *x, hybem_correction *corrections,
                              hybem_stage stage, hybem_error *err)
{
    const hybem_adjoints *adjoints = step->adjoints;
    const double tolerance =
        correction_share * step->setup->model->tolerance / greatest_effect(adjoints, defect);
    if (cblas_dnrm2((int)adjoints->size, defect, 1) > 0)
        HYBEM_TRY(hybem_bordered_solve(&equations->system, 1, defect, x,
                                       clamp(tolerance, tightest_solve, loosest_solve), stage,
                                       err));
    compare(adjoints, defect, x, asymmetry_share, corrections);
    if (adjoints->unknowns && !step->settings->galerkin)
        HYBEM_TRY(meet_asked_changes(adjoints, step->outputs, defect, x, err));
    compare(adjoints, defect, x, 1, corrections);
    return HYBEM_OK;
}

hybem_status hybem_correct(hybem_fields *fields, hybem_equations *equations,
                           const hybem_layers *accurate, const hybem_solved_step *step,
                           hybem_correction *corrections, hybem_stage stage, hybem_error *err)
{
    const hybem_setup *setup = step->setup;
    const double *tested = step->residuals->tested;
    if (setup->model->matrix)
        return correct_matrix(fields, tested, step->adjoints, corrections, err);
    double *defect = NULL;
    if (!HYBEM_NEW(defect, 2 * equations->size))
        return HYBEM_NO_MEMORY(err);
    double *x = defect + equations->size;
    for (size_t i = 0; i < setup->field_size; i++)
        defect[i] = -setup->physics->kappa * (tested[i] / tested[setup->field_size + i]);
    hybem_status status = hybem_constraints_defect(&equations->constraints, fields,
                                                   setup->any_neumann ? accurate : NULL,
                                                   defect + setup->field_size, 0, err);
    if (status == HYBEM_OK)
        status = solve_for(equations, step, defect, x, corrections, stage, err);
    if (status == HYBEM_OK)
        status = hybem_equations_add(equations, x, fields, err);
    free(defect);
    return status;
}
