/* The stages of adapt/loop.c, on agglomerates. The adjoint problems are solved beside the problem
 * itself, and the residual and the correction are repeated until the latter is small. */
#include "adapt/agglomerated/loop.h"

#include <cblas.h>
#include <string.h>

#include "adapt/agglomerated/drives.h"
#include "adapt/agglomerated/estimate.h"
#include "base/fail.h"
#include "equations/agglomerated/levels.h"
#include "equations/load_matrix.h"
#include "solvers/lu.h"

/* The reported error over the gain, where that has been added to the results and where it has not.
 * Fitted with `./dev bench rough`, on seeds below 100. */
static const double anticipated_safety = 0.6, plain_safety = 1.8;
/* The factor is at least this many times that which the change since the last step showed. */
static const double history_margin = 1.3;
static const double noise_safety = 2, flux_safety = 2;
/* A correction of a load matrix leaves about this share of itself, or more if the next one shows it
 * to be slow. */
static const double least_remainder = 0.2, most_contraction = 0.9;
/* Short waves have a third of the diagonal's energy, so a shift slows their correction this much.
 */
static const double remainder_a_shift = 3;
enum { MOST_CORRECTIONS = 6 };
/* Shares of the tolerance: for the integrals, for the energy that the solver leaves before the
 * correction, and that refining aims at. */
static const double integral_share = 0.08, solver_share = 0.1, aim_share = 0.85;
static const double least_integral_tolerance = 3e-6; /* they are in single precision */
/* For a correction: the share of the tolerance for a load matrix, and the tolerance of its own
 * energy for other outputs, which are not stationary. */
static const double matrix_change_share = 0.05, change_tolerance = 0.02;
/* A step has at most this many times the agglomerates of the one before. */
static const double most_growth = 4;
/* Below this gap over the bodies' size, the matrix needs its fine far rule. */
static const double narrow_gap = 0.3;
/* The adjoint problems of the bodies and of the probes; two bodies have their own. */
static const hybem_adjoint_allowance bodies_allowance = {22, 5}, probes_allowance = {8, 6};

/* What a step leaves for the next. */
typedef struct {
    double *strengths; /* those of the new agglomerates, without mixes */
    int rhs_count;
    hybem_outputs outputs;
    double gain, rest; /* the worst gain, and the error besides it */
    double shift;      /* the system's */
} history;

static void free_step(hybem_agglomerated_step *s)
{
    hybem_agglomerated_system_free(&s->system);
    hybem_adjoints_free(&s->adjoints);
    hybem_drives_free(&s->drives);
    hybem_gains_free(&s->gains);
    HYBEM_FREE_ALL(s->mixes, s->unmixes, s->outputs.items, s->change, s->errors, s->metric);
}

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
static hybem_status add_adjoints(hybem_agglomerated_step *s, const history *past, hybem_error *err)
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

static hybem_status solve(hybem_agglomerated_step *s, const hybem_control *control,
                          const history *past, hybem_stage stage, hybem_error *err)
{
    const hybem_setup *setup = &s->solution->setup;
    const bool matrix = setup->model->matrix;
    /* An early step need not be solved better than its agglomerates allow. */
    const hybem_energy_tolerance tolerance = {
        solver_share * max2(setup->model->tolerance, past->gain / (2 * most_growth)),
        matrix && control->latest ? setup->physics->kappa : 0};
    if (matrix && control->latest)
        HYBEM_TRY(take_mixes(s, control->latest, err));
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

static int group_count(const hybem_agglomerated_step *s)
{
    return s->solution->setup.model->matrix ? 1 : s->adjoints.group_count;
}

static hybem_agglomerated_error worst_of(const hybem_agglomerated_step *s)
{
    hybem_agglomerated_error worst = {0};
    for (const hybem_agglomerated_error *own = s->errors; own < s->errors + group_count(s); own++)
        worst =
            (hybem_agglomerated_error){max2(worst.gain, own->gain), max2(worst.noise, own->noise),
                                       max2(worst.change, own->change), false};
    return worst;
}

/* Sets *remainder to the share of the last change that is still missing. */
static hybem_status correct(hybem_agglomerated_step *s, double integral_tolerance,
                            double *remainder, hybem_stage stage, hybem_error *err)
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
        const hybem_agglomerated_error worst = worst_of(s);
        const double fall = hybem_share_of(worst.change, before);
        const double contraction = min2(sqrt(fall), most_contraction);
        *remainder =
            max2((model->matrix ? least_remainder : 1) + remainder_a_shift * s->system.shift,
                 contraction / (1 - contraction));
        before = worst.change;
        /* In a narrow gap, only a second correction shows how slow they are. */
        const double doubt = s->system.matrix.fine && turn == 0
                                 ? most_contraction / (1 - most_contraction)
                                 : *remainder;
        if (doubt * worst.change <= max2(worst.gain, model->tolerance) / 5) {
            *remainder = doubt;
            break;
        }
    }
    return HYBEM_OK;
}

/* If the true error is c times the gain, then the results changed since the last step by c times
 * the gain's fall; or by c - 1 times that, where the gain was added to them. */
static double shown_factor(const hybem_agglomerated_step *s, const hybem_control *control,
                           const history *past, double rest)
{
    const double change =
        control->model->matrix
            ? hybem_matrix_distance(&s->solution->fields, &control->latest->fields)
            : hybem_outputs_distance(&s->outputs, &past->outputs);
    const double fall = max2(past->gain - worst_of(s).gain, past->gain / 3);
    return history_margin * hybem_share_of(max2(change - past->rest - rest, 0), fall);
}

/* The factors by which the parts of an error count, and what is added to their sum. */
typedef struct {
    double least_safety, remainder, floor;
} verdict;

static double error_of(const hybem_agglomerated_error *own, verdict v)
{
    const double safety =
        max2(v.least_safety, own->anticipated ? anticipated_safety : plain_safety);
    const double error =
        hypot(safety * own->gain, noise_safety * own->noise) + v.remainder * own->change + v.floor;
    return isnan(error) ? INFINITY : error;
}

/* Writes each output's error into the results, and gives the worst. */
static double report_errors(const hybem_agglomerated_step *s, verdict v)
{
    double worst = v.floor;
    for (int g = 0; g < group_count(s); g++)
        worst = max2(worst, error_of(&s->errors[g], v));
    for (int k = 0, g = 0; k < s->outputs.count; k++) {
        const hybem_output *own = &s->outputs.items[k];
        while (own->components &&
               k >= s->adjoints.groups[g].outputs.first + s->adjoints.groups[g].outputs.count)
            g++;
        *own->error =
            own->components && own->scale > 0 ? error_of(&s->errors[g], v) * own->scale : 0;
    }
    return worst;
}

/* Each new agglomerate starts with its parent's density. */
static hybem_status hand_down(hybem_agglomerated_step *s, hybem_agglomeration *all,
                              const hybem_cuts *cuts, history *past, hybem_error *err)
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

/* `floor` is the part of the error that no cut lowers. */
static hybem_status refine(hybem_agglomerated_step *s, hybem_control *control, double floor,
                           history *past, hybem_error *err)
{
    /* A step should lower the gain this much, so that the change tests it, and add a tenth. */
    static const double first_fall = 0.35, least_fall = 0.6, least_growth = 1.1;
    hybem_agglomeration *all = control->plan.agglomerated.all;
    const double tolerance = control->model->tolerance, error = s->solution->summary.estimate.error;
    const double aim = max2(aim_share * (tolerance - floor), floor / 3);
    const double most = hybem_control_most_nodes(control, most_growth * all->count);
    if (floor >= 0.9 * tolerance && error < 1.5 * floor && control->record.step_count > 1)
        hybem_control_stop(control, hybem_mesh_plan_surface_advice(&control->plan, tolerance));
    else if (most < least_growth * all->count)
        hybem_control_stop(control, hybem_control_obstacle_to(control, least_growth * all->count));
    else
        hybem_control_stop(control, hybem_control_idleness(control));
    if (control->done)
        return HYBEM_OK;
    hybem_cuts *cuts = NULL;
    if (!HYBEM_NEW(cuts, all->count))
        return HYBEM_NO_MEMORY(err);
    hybem_status status = hybem_gains_plan_cuts(
        &s->gains, &s->system, &s->drives, s->metric,
        min2(control->record.step_count == 1 ? first_fall : least_fall, aim / (error - floor)),
        most, cuts, err);
    if (status == HYBEM_OK)
        status = hand_down(s, all, cuts, past, err);
    free(cuts);
    free(past->outputs.items);
    past->outputs = s->outputs;
    s->outputs = (hybem_outputs){0};
    return status;
}

static hybem_status take_step(hybem_agglomerated_step *s, hybem_control *control, history *past,
                              hybem_error *err)
{
    const hybem_model *model = control->model;
    const hybem_agglomerated_mesh *mesh = &control->plan.agglomerated;
    double clock = hybem_seconds();

    /* Discretise. */
    HYBEM_TRY(hybem_solution_create(model, &control->plan, 0, &s->solution, err));
    hybem_solution *solution = s->solution;
    hybem_solution_summary *summary = &solution->summary;
    const hybem_stage stage = hybem_control_step_stage(control, &solution->setup);
    summary->seconds.mesh = hybem_lap(&clock);

    /* Assemble and solve. */
    HYBEM_TRY(hybem_agglomerated_system_init(
        &s->system, &solution->setup, control->record.step_count, mesh->narrowest < narrow_gap,
        hybem_stage_part(stage, "integrating", 0, 0.2), err));
    s->system.shift = past->shift;
    summary->quadrature = (hybem_point_count){1.0 * HYBEM_STRATA * mesh->all->count, HYBEM_STRATA};
    summary->seconds.assembly = hybem_lap(&clock);
    HYBEM_TRY(solve(s, control, past, hybem_stage_part(stage, "solving", 0.2, 0.55), err));
    summary->seconds.solve = hybem_lap(&clock);

    /* Residual, correction and outputs. */
    const double condition = hybem_agglomerated_condition(s);
    const double integral_tolerance =
        max2(least_integral_tolerance, integral_share * model->tolerance / condition);
    verdict v = {.floor = condition * integral_tolerance +
                          hybem_mesh_plan_surface_error(&control->plan)};
    HYBEM_TRY(correct(s, integral_tolerance, &v.remainder,
                      hybem_stage_part(stage, "estimating the error", 0.55, 0.95), err));
    summary->solver = s->system.report;
    summary->seconds.estimate = hybem_lap(&clock);
    if (model->container >= 0)
        HYBEM_TRY(hybem_agglomerated_levels(&solution->fields, err));
    HYBEM_TRY(hybem_points_evaluate(&solution->fields, integral_tolerance, model->probes,
                                    (size_t)model->probe_count, solution->results.probes,
                                    hybem_stage_part(stage, "computing the probes", 0.95, 1), err));
    summary->seconds.probes = hybem_lap(&clock);

    /* Estimate. A first step has no step before it to test its gain, so it does not stand. */
    HYBEM_TRY(hybem_outputs_list(&s->outputs, solution, err));
    const hybem_agglomerated_error worst = worst_of(s);
    const double rest = worst.noise + v.remainder * worst.change;
    v.least_safety = control->latest ? shown_factor(s, control, past, rest) : plain_safety;
    const bool unknown = mesh->unresolved || !summary->solver.converged;
    if (unknown)
        v.floor = INFINITY;
    const double error = report_errors(s, v);
    summary->estimate = (hybem_error_estimate){
        error, model->matrix ? NAN : flux_safety * hybem_agglomerated_flux_error(s),
        error <= model->tolerance && control->latest};
    solution->picture_tolerance = integral_tolerance;
    past->gain = worst.gain;
    past->rest = rest;
    past->shift = s->system.shift;
    hybem_control_record(control, solution);

    /* Mark and refine. */
    if (unknown)
        hybem_control_stop(
            control,
            mesh->unresolved
                ? "a gap, or a probe's distance from a surface, is too small to be resolved within "
                  "solver.max_unknowns and the memory; raise that, or widen it"
                : "the solver ran out of iterations; raise solver.max_iterations");
    return control->done ? HYBEM_OK : refine(s, control, v.floor, past, err);
}

hybem_status hybem_agglomerated_steps(hybem_control *control, hybem_error *err)
{
    history past = {.gain = 0.1};
    hybem_status status = HYBEM_OK;
    while (status == HYBEM_OK && !control->done) {
        hybem_agglomerated_step s = {0};
        status = take_step(&s, control, &past, err);
        if (s.solution != control->latest)
            hybem_solution_destroy(s.solution);
        free_step(&s);
    }
    HYBEM_FREE_ALL(past.strengths, past.outputs.items);
    return status == HYBEM_OK ? hybem_agglomerated_levels(&control->latest->fields, err) : status;
}
