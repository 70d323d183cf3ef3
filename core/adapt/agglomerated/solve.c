#include "adapt/agglomerated/solve.h"

#include <cblas.h>
#include <string.h>

#include "adapt/agglomerated/drives.h"
#include "adapt/agglomerated/estimate.h"
#include "base/fail.h"
#include "equations/load_matrix.h"
#include "solvers/lu.h"

/* The share of the tolerance for the energy that the solver leaves before the correction. */
static const double solver_share = 0.05;
/* For a correction: the share of the tolerance for a load matrix, and the tolerance of its own
 * energy for other outputs, which are not stationary. */
static const double matrix_change_share = 0.05, change_tolerance = 0.02;
/* A correction of a load matrix leaves about this share of itself, or more if the next one shows it
 * to be slow. */
static const double least_remainder = 0.2, most_contraction = 0.9;
/* Short waves have a third of the diagonal's energy, so a shift slows their correction this much.
 */
static const double remainder_a_shift = 3;
enum { MOST_CORRECTIONS = 6 };
/* The adjoint problems of the bodies and of the probes; two bodies have their own. */
static const hybem_adjoint_allowance bodies_allowance = {22, 5}, probes_allowance = {8, 6};

/* to = mixes from, at each agglomerate. */
static void mix(const hybem_setup *setup, int n, const double *mixes, const double *from,
                double *to)
{
    const int components = setup->physics->components;
    for (size_t k = 0; k < n * setup->field_size; k += (size_t)n * components)
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, n, components, n, 1, mixes, n,
                    from + k, components, 0, to + k, components);
}

static hybem_status take_mixes(hybem_agglomerated_step *s, const hybem_solution *before,
                               hybem_error *err)
{
    const size_t n = (size_t)s->solution->setup.rhs_count;
    if (!(s->mixes = hybem_orthonormal_mixes(&before->fields)) || !HYBEM_NEW(s->unmixes, n * n))
        return HYBEM_NO_MEMORY(err);
    memcpy(s->unmixes, s->mixes, n * n * sizeof *s->mixes);
    return hybem_lu_invert((int)n, &s->unmixes, err);
}

/* The first right-hand sides start from these strengths. */
static void guess(hybem_agglomerated_step *s, const double *strengths, int rhs_count)
{
    const hybem_setup *setup = &s->solution->setup;
    const size_t components = (size_t)setup->physics->components;
    if (s->mixes)
        mix(setup, rhs_count, s->mixes, strengths, s->drives.strengths);
    for (size_t e = 0; strengths && !s->mixes && e < (size_t)setup->mesh->count; e++)
        memcpy(s->drives.strengths + e * s->drives.count * components,
               strengths + e * rhs_count * components,
               min_int(rhs_count, s->drives.count) * components * sizeof *strengths);
}

/* They need the scales of the outputs, for which the uncorrected results will do. */
static hybem_status add_adjoints(hybem_agglomerated_step *s, const hybem_agglomerated_history *past,
                                 hybem_error *err)
{
    hybem_solution *solution = s->solution;
    hybem_drives_to_fields(&s->drives, NULL, NULL, &solution->fields);
    HYBEM_TRY(hybem_solution_report(solution, err));
    HYBEM_TRY(hybem_probes_locate(&solution->setup, solution->results.probes, err));
    HYBEM_TRY(hybem_outputs_list(&s->outputs, solution, err));
    HYBEM_TRY(
        hybem_adjoints_group(&s->adjoints, &s->outputs, bodies_allowance, probes_allowance, err));
    hybem_drives alone = s->drives;
    const bool made = hybem_drives_init(&s->drives, &solution->setup, 1 + s->adjoints.rhs_count);
    if (made) {
        hybem_drives_from_fields(&s->drives, &solution->fields, NULL);
        guess(s, past->strengths, past->rhs_count);
        guess(s, alone.strengths, 1);
    }
    hybem_drives_free(&alone);
    return made ? hybem_drives_add_adjoints(&s->drives, &s->system, solution, &s->outputs,
                                            &s->adjoints, err)
                : HYBEM_NO_MEMORY(err);
}

hybem_status hybem_agglomerated_solve(hybem_agglomerated_step *s,
                                      const hybem_agglomerated_history *past, hybem_stage stage,
                                      hybem_error *err)
{
    const hybem_setup *setup = &s->solution->setup;
    const bool matrix = setup->model->matrix;
    /* An early step need not be solved better than its agglomerates allow. */
    const hybem_energy_tolerance tolerance = {
        solver_share * max2(setup->model->tolerance, past->gain / (2 * HYBEM_MOST_GROWTH)),
        matrix && past->solution ? setup->physics->kappa : 0};
    if (matrix && past->solution)
        HYBEM_TRY(take_mixes(s, past->solution, err));
    if (!hybem_drives_init(&s->drives, setup, setup->rhs_count))
        return HYBEM_NO_MEMORY(err);
    hybem_drives_from_fields(&s->drives, &s->solution->fields, s->mixes);
    guess(s, past->strengths, past->rhs_count);
    HYBEM_TRY(hybem_drives_solve(&s->system, &s->drives, tolerance,
                                 hybem_stage_part(stage, NULL, 0, matrix ? 1 : 0.2), err));
    if (matrix)
        return HYBEM_OK;
    HYBEM_TRY(add_adjoints(s, past, err));
    return hybem_drives_solve(&s->system, &s->drives, tolerance,
                              hybem_stage_part(stage, "weighing the outputs", 0.2, 1), err);
}

hybem_status hybem_agglomerated_correct(hybem_agglomerated_step *s, double integral_tolerance,
                                        hybem_stage stage, hybem_error *err)
{
    const hybem_model *model = s->solution->setup.model;
    const size_t length = s->drives.count * s->solution->setup.field_size;
    if (!HYBEM_NEW(s->change, length))
        return HYBEM_NO_MEMORY(err);
    double before = INFINITY;
    /* Each mix of a load matrix has the energy kappa. A first step has none, and needs little. */
    const hybem_energy_tolerance tolerance =
        model->matrix ? (hybem_energy_tolerance){matrix_change_share * model->tolerance,
                                                 s->mixes ? model->physics->kappa : INFINITY}
                      : (hybem_energy_tolerance){change_tolerance, 0};
    for (int turn = 0; turn < MOST_CORRECTIONS; turn++) {
        const hybem_stage part =
            hybem_stage_part(stage, NULL, 1 - ldexp(1, -2 * turn), 1 - ldexp(0.25, -2 * turn));
        cblas_daxpy((int)length, 1, s->change, 1, s->drives.strengths, 1);
        HYBEM_TRY(hybem_drives_find_residuals(&s->system, &s->drives, integral_tolerance,
                                              hybem_stage_part(part, NULL, 0, 0.6), err));
        HYBEM_TRY(hybem_gains_find(&s->gains, &s->system, &s->drives,
                                   hybem_agglomerated_anticipates(s), err));
        HYBEM_TRY(hybem_drives_find_change(&s->system, &s->drives, tolerance, s->change,
                                           hybem_stage_part(part, "correcting", 0.6, 1), err));
        HYBEM_TRY(hybem_agglomerated_estimate(s, err));
        const hybem_agglomerated_error worst = hybem_agglomerated_worst(s);
        const double fall = hybem_share_of(worst.change, before);
        const double contraction = min2(sqrt(fall), most_contraction);
        s->remainder =
            max2((model->matrix ? least_remainder : 1) + remainder_a_shift * s->system.shift,
                 contraction / (1 - contraction));
        before = worst.change;
        /* In a narrow gap, only a second correction shows how slow they are. */
        const double doubt = s->system.matrix.fine && turn == 0
                                 ? most_contraction / (1 - most_contraction)
                                 : s->remainder;
        if (doubt * worst.change <= max2(worst.gain, model->tolerance) / 5) {
            s->remainder = doubt;
            break;
        }
    }
    return HYBEM_OK;
}

hybem_status hybem_agglomerated_hand_down(hybem_agglomerated_step *s, hybem_agglomeration *all,
                                          const hybem_cuts *cuts, hybem_agglomerated_history *past,
                                          hybem_error *err)
{
    const hybem_setup *setup = &s->solution->setup;
    const size_t width = (size_t)s->drives.count * setup->physics->components;
    double *densities = s->drives.strengths;
    for (size_t k = 0; k < width * all->count; k++)
        densities[k] = (densities[k] + s->change[k]) / all->items[k / width].moments.area;
    if (s->unmixes)
        mix(setup, s->drives.count, s->unmixes, s->drives.strengths, densities = s->change);
    hybem_ints parents = {0};
    hybem_status status = hybem_agglomeration_refine(all, cuts, &parents, err);
    free(past->strengths);
    past->rhs_count = s->drives.count;
    if (!HYBEM_NEW(past->strengths, width * all->count))
        status = HYBEM_NO_MEMORY(err);
    for (size_t e = 0; status == HYBEM_OK && e < (size_t)all->count; e++)
        for (size_t k = 0; k < width; k++)
            past->strengths[e * width + k] =
                densities[parents.items[e] * width + k] * all->items[e].moments.area;
    free(parents.items);
    return status;
}
