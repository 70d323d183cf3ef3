/* The stages of adapt/loop.c, on agglomerates. */
#include "adapt/agglomerated/loop.h"

#include "adapt/agglomerated/cuts.h"
#include "adapt/agglomerated/estimate.h"
#include "adapt/agglomerated/solve.h"
#include "adapt/agglomerated/verdict.h"
#include "base/fail.h"
#include "equations/agglomerated/levels.h"
#include "problem/method.h"

/* Shares of the tolerance: for the integrals, and that refining aims at. */
static const double integral_share = 0.08, aim_share = 0.75;
static const double least_integral_tolerance = 3e-6; /* they are in single precision */
/* Below this gap over the bodies' size, the matrix needs its fine far rule. */
static const double narrow_gap = 0.3;
/* About the first step's gain, which sets its solver's tolerance. */
static const double first_gain = 0.1;

static void free_step(hybem_agglomerated_step *s)
{
    hybem_agglomerated_system_free(&s->system);
    hybem_adjoints_free(&s->adjoints);
    hybem_drives_free(&s->drives);
    hybem_gains_free(&s->gains);
    HYBEM_FREE_ALL(s->mixes, s->unmixes, s->outputs.items, s->change, s->errors, s->metric);
}

/* `floor` is the part of the error that no cut lowers. */
static hybem_status refine(hybem_agglomerated_step *s, hybem_control *control, double floor,
                           hybem_agglomerated_history *past, hybem_error *err)
{
    /* A step should lower the gain this much, so that the change tests it, and add a tenth. */
    static const double first_fall = 0.35, least_fall = 0.6, least_growth = 1.1;
    hybem_agglomeration *all = control->plan.agglomerated.all;
    const double tolerance = control->model->tolerance, error = s->solution->summary.estimate.error;
    const double aim = max2(aim_share * (tolerance - floor), floor / 3);
    const double most = hybem_control_most_nodes(control, 1.0 * HYBEM_MOST_GROWTH * all->count);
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
    hybem_status status = hybem_plan_cuts(
        &s->gains, &s->system, &s->drives, s->metric,
        min2(control->record.step_count == 1 ? first_fall : least_fall, aim / (error - floor)),
        most, cuts, err);
    if (status == HYBEM_OK)
        status = hybem_agglomerated_hand_down(s, all, cuts, past, err);
    free(cuts);
    free(past->outputs.items);
    past->outputs = s->outputs;
    s->outputs = (hybem_outputs){0};
    return status;
}

/* Why a step's error cannot be told, or NULL. */
static const char *obstacle_of(const hybem_agglomerated_mesh *mesh,
                               const hybem_solver_report *solver)
{
    if (mesh->unresolved)
        return "a gap, or a probe's distance from a surface, is too small to be resolved within "
               "solver.max_unknowns and the memory; raise that, or widen it";
    return solver->converged ? NULL
                             : "the solver ran out of iterations; raise solver.max_iterations";
}

static hybem_status take_step(hybem_agglomerated_step *s, hybem_control *control, bool fallback,
                              hybem_agglomerated_history *past, hybem_error *err)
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
    HYBEM_TRY(
        hybem_agglomerated_solve(s, past, hybem_stage_part(stage, "solving", 0.2, 0.55), err));
    summary->seconds.solve = hybem_lap(&clock);

    /* Residual, correction and outputs. */
    const double condition = hybem_agglomerated_condition(s);
    const double integral_tolerance =
        max2(least_integral_tolerance, integral_share * model->tolerance / condition);
    HYBEM_TRY(hybem_agglomerated_correct(
        s, integral_tolerance, hybem_stage_part(stage, "estimating the error", 0.55, 0.95), err));
    summary->solver = s->system.report;
    summary->seconds.estimate = hybem_lap(&clock);
    if (model->container >= 0)
        HYBEM_TRY(hybem_agglomerated_levels(&solution->fields, err));
    HYBEM_TRY(hybem_points_evaluate(&solution->fields, integral_tolerance, model->probes,
                                    (size_t)model->probe_count, solution->results.probes,
                                    hybem_stage_part(stage, "computing the probes", 0.95, 1), err));
    summary->seconds.probes = hybem_lap(&clock);

    /* Estimate. */
    HYBEM_TRY(hybem_outputs_list(&s->outputs, solution, err));
    const char *obstacle = obstacle_of(mesh, &summary->solver);
    const double floor =
        obstacle ? INFINITY
                 : condition * integral_tolerance + hybem_mesh_plan_surface_error(&control->plan);
    hybem_agglomerated_judge(s, floor, past);
    solution->picture_tolerance = integral_tolerance;
    hybem_control_record(control, solution);

    /* Mark and refine. */
    if (fallback && control->record.step_count == 1 &&
        hybem_model_suits_panels(model, summary->estimate.error))
        obstacle = "the body is too slender for its few faces to be solved quickly; ask for less";
    hybem_control_stop(control, obstacle);
    return control->done ? HYBEM_OK : refine(s, control, floor, past, err);
}

hybem_status hybem_agglomerated_steps(hybem_control *control, bool fallback, hybem_error *err)
{
    hybem_agglomerated_history past = {.gain = first_gain};
    hybem_status status = HYBEM_OK;
    while (status == HYBEM_OK && !control->done) {
        hybem_agglomerated_step s = {0};
        status = take_step(&s, control, fallback, &past, err);
        if (s.solution != control->latest)
            hybem_solution_destroy(s.solution);
        free_step(&s);
    }
    HYBEM_FREE_ALL(past.strengths, past.outputs.items);
    return status == HYBEM_OK ? hybem_agglomerated_levels(&control->latest->fields, err) : status;
}
