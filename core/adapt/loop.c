/* discretise -> assemble -> solve -> residual -> correct -> outputs -> estimate -> mark -> refine
 *
 * A mesh as given takes one step, without the residual, the correction and the last three. */
#include "adapt/loop.h"

#include "adapt/correction.h"
#include "base/fail.h"
#include "results/warnings.h"

/* What the stages of one step make. Starts zeroed. */
typedef struct {
    hybem_solution *solution;
    hybem_settings settings;
    hybem_equations equations;
    hybem_layers accurate;
    hybem_outputs outputs;
    hybem_adjoints adjoints;
    hybem_error_weights weights;
    hybem_residuals residuals;
    hybem_correction *corrections;
    hybem_solved_step view; /* of those above */
    hybem_estimate estimate;
} step;

static void free_step(step *s)
{
    hybem_equations_free(&s->equations);
    hybem_layers_free(&s->accurate);
    hybem_adjoints_free(&s->adjoints);
    hybem_error_weights_free(&s->weights);
    hybem_residuals_free(&s->residuals);
    hybem_estimate_free(&s->estimate);
    HYBEM_FREE_ALL(s->outputs.items, s->corrections);
    *s = (step){0};
}

/* The adjoint problems come first: they say how accurate the residual must be, and what it weighs.
 * They need the scales of the outputs, for which the uncorrected results will do. */
static hybem_status find_residual(step *s, const hybem_tolerances *tolerances, hybem_stage stage,
                                  hybem_error *err)
{
    hybem_solution *solution = s->solution;
    HYBEM_TRY(hybem_solution_report(solution, err));
    HYBEM_TRY(hybem_probes_locate(&solution->setup, solution->results.probes, err));
    HYBEM_TRY(hybem_outputs_list(&s->outputs, solution, err));
    HYBEM_TRY(hybem_adjoints_solve(&s->adjoints, &s->equations, solution, &s->outputs,
                                   hybem_stage_part(stage, "weighing the outputs", 0, 0.4), err));
    HYBEM_TRY(hybem_error_weights_find(&s->weights, &solution->fields, &s->adjoints, err));
    if (!HYBEM_NEW(s->corrections, s->adjoints.group_count))
        return HYBEM_NO_MEMORY(err);
    s->view = (hybem_solved_step){solution,      &solution->setup, &s->settings,
                                  &s->outputs,   &s->adjoints,     &s->weights,
                                  &s->residuals, s->corrections,   0};
    double condition = 0;
    HYBEM_TRY(hybem_estimate_condition(&s->view, &condition, err));
    s->view.integral_tolerance = hybem_integral_tolerance(tolerances, condition);
    HYBEM_TRY(hybem_layers_init_accurate(&s->accurate, &solution->setup, HYBEM_WHOLE_LAYERS,
                                         s->view.integral_tolerance, err));
    HYBEM_TRY(hybem_error_weights_add_values(&s->weights, &s->accurate, &s->adjoints, err));
    s->residuals.grade = tolerances->grade;
    return hybem_residuals_find(&s->residuals, &solution->fields, &s->accurate, &s->settings,
                                &s->adjoints, s->weights.items,
                                hybem_stage_part(stage, "estimating the error", 0.4, 1), err);
}

/* The last change to the fields. The matrix is freed then, to make room for the probes. */
static hybem_status settle_fields(step *s, hybem_error *err)
{
    const hybem_setup *setup = &s->solution->setup;
    if (hybem_needs_levels(setup) && !s->accurate.setup)
        HYBEM_TRY(hybem_layers_init_accurate(&s->accurate, setup, HYBEM_WHOLE_LAYERS,
                                             HYBEM_ACCURATE, err));
    if (hybem_needs_levels(setup))
        HYBEM_TRY(
            hybem_set_levels(&s->equations.constraints, &s->accurate, &s->solution->fields, err));
    hybem_equations_free(&s->equations);
    hybem_layers_free(&s->accurate);
    s->accurate = (hybem_layers){0};
    return HYBEM_OK;
}

static hybem_status take_step(step *s, hybem_control *control, hybem_error *err)
{
    const hybem_model *model = control->model;
    const hybem_tolerances *tolerances = &control->tolerances;
    const bool adaptive = model->tolerance > 0;
    double clock = hybem_seconds();

    /* Discretise. */
    HYBEM_TRY(hybem_solution_create(model, &control->plan, tolerances->data, &s->solution, err));
    hybem_solution *solution = s->solution;
    hybem_solution_summary *summary = &solution->summary;
    const hybem_stage stage = hybem_control_start_step(control, &solution->setup, &s->settings);
    const double solved = adaptive ? 0.45 : 0.9; /* the share of the step's progress */
    summary->seconds.mesh = hybem_lap(&clock);

    /* Assemble. */
    HYBEM_TRY(hybem_equations_assemble(&s->equations, &solution->fields, &s->settings,
                                       hybem_stage_part(stage, "integrating", 0, 0.3 * solved),
                                       err));
    const double points = s->equations.quadrature_points, nodes = summary->mesh.nodes;
    const double identity_error = s->equations.identity_error;
    summary->quadrature = (hybem_point_count){points, points / nodes};
    control->near_fill = s->equations.near_entries / (nodes * nodes);
    summary->seconds.assembly = hybem_lap(&clock);

    /* Solve. */
    HYBEM_TRY(hybem_equations_solve(&s->equations, &solution->fields,
                                    hybem_stage_part(stage, NULL, 0.3 * solved, solved), err));
    summary->solver = s->equations.system.report;
    summary->seconds.solve = hybem_lap(&clock);

    /* Residual and correction. */
    if (adaptive) {
        HYBEM_TRY(find_residual(s, tolerances, hybem_stage_part(stage, NULL, solved, 0.85), err));
        HYBEM_TRY(hybem_correct(&solution->fields, &s->equations, &s->accurate, &s->view,
                                s->corrections, hybem_stage_part(stage, "correcting", 0.85, 0.9),
                                err));
        summary->solver.converged = s->equations.system.report.converged;
    }
    HYBEM_TRY(settle_fields(s, err));

    /* Outputs. */
    HYBEM_TRY(hybem_solution_report(solution, err));
    summary->seconds.estimate = adaptive * hybem_lap(&clock);
    HYBEM_TRY(hybem_points_evaluate(
        &solution->fields, hybem_probe_tolerance(tolerances, s->view.integral_tolerance),
        model->probes, (size_t)model->probe_count, solution->results.probes,
        hybem_stage_part(stage, "computing the probes", 0.9, 1), err));
    summary->seconds.probes = hybem_lap(&clock);
    if (!adaptive) {
        hybem_control_accept(control, solution);
        return hybem_warn_of_given_mesh(solution, identity_error, control->plan.narrowest)
                   ? HYBEM_OK
                   : HYBEM_NO_MEMORY(err);
    }

    /* Estimate. */
    HYBEM_TRY(hybem_outputs_list(&s->outputs, solution, err));
    HYBEM_TRY(hybem_estimate_find(&s->estimate, &s->view, err));
    summary->seconds.estimate += hybem_lap(&clock);
    hybem_control_judge(control, solution, &s->estimate, &s->view);

    /* Mark and refine. */
    return control->done ? HYBEM_OK : hybem_control_refine(control, &s->estimate, &s->view, err);
}

hybem_status hybem_take_steps(hybem_control *control, hybem_error *err)
{
    hybem_status status = HYBEM_OK;
    while (status == HYBEM_OK && !control->done) {
        step s = {0};
        status = take_step(&s, control, err);
        hybem_solution *unfinished = s.solution == control->latest ? NULL : s.solution;
        free_step(&s);
        hybem_solution_destroy(unfinished);
        status = hybem_control_survive(control, status);
    }
    return status;
}
