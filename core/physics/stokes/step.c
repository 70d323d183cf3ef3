#include "physics/stokes/step.h"

#include "base/fail.h"
#include "physics/stokes/flow.h"
#include "physics/stokes/results.h"

/* The share of the outputs' tolerance that the correction's solve may leave. */
static const double correction_share = 0.02;
/* Pressures close to the surface lose more digits in their integrals than the weights show. */
static const double probe_margin = 1e-4;

hybem_status hybem_step_take(hybem_adaptive_step *step, hybem_solution *solution,
                             const hybem_problem *problem, const hybem_tolerances *tolerances,
                             double memory, hybem_stage stage, hybem_error *err)
{
    hybem_equations *equations = &step->equations;
    hybem_evidence *evidence = &step->evidence;
    step->settings = hybem_settings_for(problem, tolerances, solution);
    step->settings.memory = memory;
    step->residuals.grade = tolerances->grade;
    HYBEM_TRY(hybem_equations_solve(equations, solution, &step->settings,
                                    hybem_stage_part(stage, NULL, 0, 0.45), err));

    HYBEM_TRY(hybem_results_find(solution, err));
    HYBEM_TRY(hybem_flow_locate(solution, problem->probes, err));
    HYBEM_TRY(hybem_outputs_list(&step->outputs, solution, err));
    HYBEM_TRY(hybem_adjoints_solve(&step->adjoints, equations, &step->outputs, problem,
                                   hybem_stage_part(stage, "weighing the outputs", 0.45, 0.6),
                                   err));
    HYBEM_TRY(hybem_error_weights_find(&step->weights, solution, &step->adjoints, err));
    if (!HYBEM_NEW(step->corrections, step->adjoints.group_count))
        return HYBEM_NO_MEMORY(err);
    *evidence = (hybem_evidence){problem,          solution,          &step->settings,
                                 &step->outputs,   &step->adjoints,   &step->weights,
                                 &step->residuals, step->corrections, 0};

    double condition = 0;
    HYBEM_TRY(hybem_estimate_condition(evidence, &condition, err));
    const double integrals = evidence->integral_tolerance =
        hybem_integral_tolerance(tolerances, condition);
    HYBEM_TRY(hybem_layers_init(&step->layers, solution, integrals, err));
    HYBEM_TRY(
        hybem_error_weights_add_velocities(&step->weights, &step->layers, &step->adjoints, err));
    HYBEM_TRY(hybem_residuals_find(
        &step->residuals, &step->layers, &step->settings, &step->adjoints, step->weights.items,
        hybem_stage_part(stage, "estimating the error", 0.6, 0.85), err));
    HYBEM_TRY(hybem_correct(equations, &step->layers, evidence,
                            correction_share * tolerances->outputs,
                            hybem_stage_part(stage, "correcting", 0.85, 0.95), err));
    HYBEM_TRY(hybem_equations_level(equations, &step->layers, err));
    hybem_equations_free(equations);
    hybem_layers_free(&step->layers);

    HYBEM_TRY(hybem_results_find(solution, err));
    HYBEM_TRY(hybem_results_at_probes(
        solution, problem, max2(1e-14, min2(integrals, probe_margin * tolerances->outputs)),
        hybem_stage_part(stage, NULL, 0.95, 1), err));
    HYBEM_TRY(hybem_outputs_list(&step->outputs, solution, err));
    return hybem_estimate_find(&step->estimate, evidence, err);
}

void hybem_step_free(hybem_adaptive_step *step)
{
    hybem_equations_free(&step->equations);
    hybem_layers_free(&step->layers);
    free(step->outputs.items);
    hybem_adjoints_free(&step->adjoints);
    hybem_error_weights_free(&step->weights);
    hybem_residuals_free(&step->residuals);
    free(step->corrections);
    hybem_estimate_free(&step->estimate);
    *step = (hybem_adaptive_step){0};
}
