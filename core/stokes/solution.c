#include "stokes/solution.h"

#include "base/fail.h"
#include "stokes/flow.h"
#include "stokes/resistance.h"
#include "stokes/survey.h"

static void choose_motions(hybem_solution *solution, bool modes)
{
    const hybem_motion *motion = &solution->exact.motion;
    for (int m = 0; modes && m < HYBEM_MODES; m++) {
        hybem_motion *mode = &solution->motions[solution->sets++];
        mode->rigid = true;
        if (m < 3)
            mode->velocity.at[m] = 1;
        else
            mode->spin.at[m - 3] = 1 / solution->size;
    }
    if (solution->resistance)
        return;
    if (modes && motion->rigid) {
        v3_store(solution->mix.share, hybem_motion_velocity(motion, v3(0, 0, 0)));
        v3_store(solution->mix.share + 3, v3_scale(solution->size, motion->spin));
    } else {
        solution->mix.share[solution->sets] = 1;
        solution->motions[solution->sets++] = *motion;
    }
}

static void add_loads(const void *user, int e, double *sums)
{
    const hybem_solution *solution = user;
    hybem_survey_point p;
    for (hybem_survey_start(&p, &solution->body.space, e); hybem_survey_next(&p);) {
        double q[3 * HYBEM_MAX_SETS];
        hybem_space_evaluate(&solution->body.space, &p.host, &p.frame, solution->traction.fields,
                             3 * solution->sets, q);
        for (int set = 0; set < solution->sets; set++) {
            const vec3 force = v3_scale(p.area, v3_load(q + 3 * set));
            const vec3 torque = v3_scale(1 / solution->size, v3_cross(p.frame.x, force));
            for (int c = 0; c < 3; c++) {
                sums[set * HYBEM_MODES + c] += force.at[c];
                sums[set * HYBEM_MODES + 3 + c] += torque.at[c];
            }
        }
    }
}

hybem_status hybem_solution_compute(hybem_solution *solution, const hybem_problem *problem,
                                    const hybem_settings *settings, hybem_stage stage,
                                    hybem_error *err)
{
    const hybem_space *space = &solution->body.space;
    solution->viscosity = problem->viscosity;
    solution->size = settings->size;
    solution->resistance = problem->resistance;
    solution->exact = hybem_exact_of(problem, &space->mesh->placement);
    choose_motions(solution, settings->modes);
    const hybem_dirichlet dirichlet = {
        space,          settings->scheme,  settings->solver, settings->memory,
        solution->sets, solution->motions, settings->means};
    HYBEM_TRY(hybem_dirichlet_solve(&dirichlet, &solution->traction, stage, err));
    double sums[HYBEM_SURVEY_SUMS];
    hybem_survey_sum(space->mesh, add_loads, solution, sums);
    for (int k = 0; k < solution->sets * HYBEM_MODES; k++) {
        solution->loads[k / HYBEM_MODES][k % HYBEM_MODES] = sums[k];
        if (!isfinite(sums[k]))
            return HYBEM_FAIL(
                err, HYBEM_ERR_SINGULAR,
                "the solution is not finite; use more quadrature points, and look for "
                "elements that touch or overlap");
    }
    const size_t length = 3 * (size_t)space->count;
    if (!HYBEM_NEW(solution->field, length))
        return HYBEM_NO_MEMORY(err);
    for (int set = 0; set < solution->sets; set++)
        for (size_t i = 0; i < length; i++)
            solution->field[i] +=
                solution->mix.share[set] * solution->traction.fields[set * length + i];
    return HYBEM_OK;
}

void hybem_pivot_modes(const hybem_solution *solution, hybem_mix modes[HYBEM_MODES])
{
    const vec3 arm = v3_scale(1 / solution->size, solution->body.mesh.placement.pivot);
    for (int m = 0; m < HYBEM_MODES; m++) {
        modes[m] = (hybem_mix){{0}};
        v3_store(modes[m].share, v3_cross(arm, v3(m == 3, m == 4, m == 5)));
        modes[m].share[m] = 1;
    }
}

double hybem_load_on(const hybem_solution *solution, const hybem_mix *motion, const hybem_mix *mode)
{
    double load = 0;
    for (int set = 0; set < solution->sets; set++)
        for (int m = 0; m < HYBEM_MODES; m++)
            load += motion->share[set] * solution->loads[set][m] * mode->share[m];
    return load;
}

vec3 hybem_solution_traction(const hybem_solution *solution, const hybem_host *point,
                             const hybem_frame *frame)
{
    vec3 traction;
    hybem_space_evaluate(&solution->body.space, point, frame, solution->field, 3, traction.at);
    return traction;
}

static void visit_peaks(void *user, const hybem_host *point, const hybem_frame *frame)
{
    hybem_solution *solution = user;
    solution->peak_traction =
        max2(solution->peak_traction, v3_norm(hybem_solution_traction(solution, point, frame)));
    solution->peak_speed = max2(solution->peak_speed,
                                v3_norm(hybem_motion_velocity(&solution->exact.motion, frame->x)));
}

hybem_status hybem_solution_conclude(hybem_solution *solution, const hybem_problem *problem,
                                     double probe_tolerance, hybem_stage stage, hybem_error *err)
{
    hybem_solution_summary *summary = &solution->summary;
    summary->mesh = hybem_space_summary(&solution->body.space);
    summary->unknowns = 3 * summary->mesh.nodes;
    summary->quadrature = solution->traction.quadrature;
    summary->solver = solution->traction.solver;
    if (solution->resistance)
        return hybem_resistance_conclude(solution, err);
    hybem_mix modes[HYBEM_MODES];
    hybem_pivot_modes(solution, modes);
    for (int c = 0; c < 3; c++) {
        summary->force[c] =
            solution->viscosity * hybem_load_on(solution, &solution->mix, &modes[c]);
        summary->torque[c] = solution->viscosity * solution->size *
                             hybem_load_on(solution, &solution->mix, &modes[3 + c]);
    }
    hybem_survey_grid(&solution->body.mesh, visit_peaks, solution);
    const double start = hybem_seconds();
    if (!HYBEM_NEW(solution->probes, problem->probe_count))
        return HYBEM_NO_MEMORY(err);
    HYBEM_TRY(hybem_flow_at(solution, probe_tolerance, problem->probes,
                            (size_t)problem->probe_count, solution->probes,
                            hybem_stage_part(stage, "computing the probes", 0, 1), err));
    summary->seconds.probes = hybem_seconds() - start;
    return HYBEM_OK;
}

void hybem_solution_destroy(hybem_solution *solution)
{
    if (!solution)
        return;
    hybem_body_free(&solution->body);
    hybem_notes_free(&solution->warnings);
    free(solution->traction.fields);
    free(solution->field);
    free(solution->probes);
    free(solution);
}

const hybem_solution_summary *hybem_solution_describe(const hybem_solution *solution)
{
    return &solution->summary;
}

const char *hybem_solution_warning(const hybem_solution *solution, int index)
{
    return hybem_notes_get(&solution->warnings, index);
}

const hybem_probe *hybem_solution_probe(const hybem_solution *solution, int index)
{
    return &solution->probes[index];
}
