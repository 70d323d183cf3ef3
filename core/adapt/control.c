#include "adapt/control.h"

#include <stdio.h>
#include <string.h>

#include "adapt/refine.h"
#include "base/fail.h"
#include "problem/memory.h"
#include "problem/method.h"
#include "results/warnings.h"

/* The reported error over the estimate. Fitted with `./dev bench hunt` on seeds below 210. */
static const double safety = 2.2;
/* The same for the flux at the worst point, which is only a guide. */
static const double flux_safety = 4;
/* The rest were chosen for the least time in `./dev bench truth`. Refining aims at `aim_share` of
 * the tolerance, and asks no error to fall below `boldest_fall` of itself in one step. */
static const double aim_share = 0.45, boldest_fall = 1e-5;
/* A step may have this many times the nodes of the one before, plus `free_nodes`. Until it does,
 * the fall that is asked for is raised to the power `easing`; at a limit, down to `least_fall`. */
static const double modest_growth = 4, free_nodes = 500, easing = 0.7, least_fall = 0.4;
enum { MOST_EASINGS = 12, EASINGS_FOR_GROWTH = 8 };
/* A step is idle unless its error is below this share of the best so far. */
static const double idle_share = 0.8;
enum { MOST_IDLE_STEPS = 4 };
/* A grid's integrals are a hundred times as accurate as the flux, within these bounds. */
static const double picture_share = 0.01, tightest_picture = 1e-12, loosest_picture = 1e-5;
/* The relative error that rounding leaves. */
static const double rounding = 1e-13;

static bool report_progress(void *user, const char *stage, double fraction)
{
    const hybem_control *c = user;
    char phrase[160];
    snprintf(phrase, sizeof phrase, "%s%s", c->headline, stage);
    return c->context->progress(c->context->user, phrase, fraction);
}

hybem_status hybem_control_init(hybem_control *control, const hybem_model *model,
                                const hybem_context *context, hybem_error *err)
{
    hybem_control *c = control;
    *c = (hybem_control){model, context, context ? *context : (hybem_context){0},
                         .start = hybem_seconds()};
    c->memory_limit = hybem_memory_limit(c->inner.memory_limit);
    c->inner.progress = c->inner.progress ? report_progress : NULL;
    c->inner.user = c;
    hybem_forecast forecast;
    HYBEM_TRY(hybem_model_forecast(model, &forecast, err));
    const double most = model->solver.max_unknowns, components = model->physics->components;
    const double first = model->agglomerated ? hybem_model_faces(model) : forecast.nodes;
    c->most_nodes =
        most > 0 ? most / components : max2(HYBEM_DEFAULT_MAX_UNKNOWNS / components, 4 * first);
    c->given_mesh_bytes = hybem_solve_bytes(&forecast, model);
    HYBEM_TRY(hybem_stage_report((hybem_stage){context, "meshing", 0, 1}, 0, err));
    if (model->agglomerated) {
        /* Half is left for refining. */
        HYBEM_TRY(hybem_mesh_plan_agglomerate(&c->plan, model,
                                              hybem_control_most_nodes(c, INFINITY) / 2, err));
    } else {
        HYBEM_TRY(hybem_mesh_plan_init(&c->plan, model, err));
        c->tolerances = hybem_tolerances_first(model, &c->plan);
    }
    c->record.seconds.mesh = hybem_seconds() - c->start;
    return HYBEM_OK;
}

/* Each step gets a quarter of the progress that is left. */
hybem_stage hybem_control_step_stage(hybem_control *control, const hybem_setup *setup)
{
    hybem_control *c = control;
    const int step = c->record.step_count;
    char so_far[32] = "";
    if (c->best)
        snprintf(so_far, sizeof so_far, ", error so far %.1e", c->best->summary.estimate.error);
    snprintf(c->headline, sizeof c->headline, "step %d, %zu unknowns%s: ", step + 1,
             setup->field_size, so_far);
    return (hybem_stage){&c->inner, "meshing", 1 - pow(0.75, step), 1 - pow(0.75, step + 1)};
}

hybem_stage hybem_control_start_step(hybem_control *control, const hybem_setup *setup,
                                     hybem_settings *settings)
{
    hybem_control *c = control;
    const bool adaptive = c->model->tolerance > 0;
    if (adaptive && c->record.step_count == 0)
        hybem_tolerances_suit_mesh(&c->tolerances, setup);
    *settings = hybem_settings_for(&c->tolerances, setup);
    settings->memory =
        c->memory_limit - (adaptive ? hybem_step_bytes(c->model, setup->space->count, c->near_fill)
                                    : c->given_mesh_bytes);
    return adaptive ? hybem_control_step_stage(c, setup)
                    : (hybem_stage){&c->inner, "meshing", 0.02, 1};
}

static void keep(hybem_control *c, hybem_solution *solution)
{
    const hybem_solution_summary *summary = &solution->summary;
    c->record.seconds.mesh += summary->seconds.mesh;
    c->record.seconds.assembly += summary->seconds.assembly;
    c->record.seconds.solve += summary->seconds.solve;
    c->record.seconds.estimate += summary->seconds.estimate;
    c->record.seconds.probes += summary->seconds.probes;
    hybem_solution *old_best = c->best;
    /* Agglomerates are refined in place, so only the latest solution has them. */
    if (!old_best || c->model->agglomerated ||
        summary->estimate.error < old_best->summary.estimate.error)
        c->best = solution;
    if (old_best != c->best && old_best != c->latest)
        hybem_solution_destroy(old_best);
    if (c->latest != c->best)
        hybem_solution_destroy(c->latest);
    c->latest = solution;
}

void hybem_control_accept(hybem_control *control, hybem_solution *solution)
{
    solution->picture_tolerance = 1e-7; /* pictures are stored in single precision */
    solution->summary.estimate =
        (hybem_error_estimate){NAN, NAN, solution->summary.solver.converged};
    keep(control, solution);
    control->done = true;
}

/* What no refinement removes: rounding, and the surfaces' own errors. */
static double floor_of(const hybem_control *c)
{
    return rounding + hybem_mesh_plan_surface_error(&c->plan);
}

/* A first step has no step before it to test its estimate. So it stands only if it also meets the
 * tolerance by the bound, which extrapolates nothing. */
void hybem_control_judge(hybem_control *control, hybem_solution *solution, hybem_estimate *estimate,
                         const hybem_solved_step *step)
{
    hybem_control *c = control;
    hybem_solution_summary *summary = &solution->summary;
    const double tolerance = c->model->tolerance;
    hybem_history_calibrate(&c->history, estimate, step, floor_of(c));
    double factor = safety * c->history.underestimate;
    if (!c->latest && factor * estimate->worst.error <= tolerance &&
        estimate->worst.bound > tolerance)
        factor = estimate->worst.bound / estimate->worst.error;
    const double sum = factor * estimate->worst.error + floor_of(c);
    const double error = isfinite(sum) ? sum : INFINITY;
    hybem_estimate_report(estimate, step, factor, floor_of(c));
    summary->estimate = (hybem_error_estimate){
        error, c->model->matrix ? NAN : flux_safety * estimate->flux, error <= tolerance};
    solution->picture_tolerance =
        clamp(picture_share * estimate->flux, tightest_picture, loosest_picture);

    /* An error that grows is a sign that collocation is unstable. */
    c->tolerances.galerkin |=
        c->best && estimate->worst.error * safety > c->best->summary.estimate.error;
    hybem_control_record(c, solution);
}

void hybem_control_record(hybem_control *control, hybem_solution *solution)
{
    hybem_control *c = control;
    const hybem_solution_summary *summary = &solution->summary;
    const double error = summary->estimate.error;
    c->record.steps[c->record.step_count++] =
        (hybem_step){summary->mesh.elements, summary->unknowns, summary->mesh.degree, error,
                     hybem_seconds() - c->start};
    const double least = c->best ? c->best->summary.estimate.error : INFINITY;
    c->idle_steps = error < idle_share * least ? 0 : c->idle_steps + 1;
    c->done = summary->estimate.converged;
    keep(c, solution);
}

const char *hybem_control_obstacle_to(const hybem_control *control, double nodes)
{
    const hybem_model *model = control->model;
    if (nodes > control->most_nodes)
        return "the next step would pass solver.max_unknowns; raise that, or ask for less";
    const double bytes = model->agglomerated ? hybem_agglomerated_bytes(model, nodes)
                                             : hybem_step_bytes(model, nodes, control->near_fill);
    if (bytes > control->memory_limit)
        return "the next step would not fit in the memory that a job may use; ask for less";
    return NULL;
}

const char *hybem_control_idleness(const hybem_control *control)
{
    return control->idle_steps >= MOST_IDLE_STEPS || control->record.step_count == HYBEM_MAX_STEPS
               ? "refining no longer lowers the error, so rounding, the quadrature or the "
                 "solver limits it; leave the scheme and the solver open, or ask for less"
               : NULL;
}

double hybem_control_most_nodes(const hybem_control *control, double wanted)
{
    double nodes = min2(wanted, control->most_nodes);
    while (nodes > 1 && hybem_control_obstacle_to(control, nodes))
        nodes *= 0.95;
    return nodes;
}

void hybem_control_stop(hybem_control *control, const char *obstacle)
{
    control->obstacle = obstacle ? obstacle : control->obstacle;
    control->done |= obstacle != NULL;
}

static const char fixed_obstacle[] =
    "the request's level and degree allow no finer mesh; leave them out";

static void refine_splines(hybem_control *c)
{
    bool finer = false, possible = true;
    double nodes = 0;
    for (int b = 0; b < c->model->body_count; b++) {
        const hybem_geometry *asked = &c->model->bodies[b].geometry;
        hybem_geometry *geometry = &c->plan.scene.geometries[b];
        hybem_forecast forecast = {0};
        finer |= asked->level < 0 || asked->degree == 0;
        if (asked->level < 0)
            geometry->level++;
        else if (asked->degree == 0)
            geometry->degree = c->latest->summary.mesh.degree + 1;
        possible &= hybem_geometry_forecast(geometry, &forecast, NULL) == HYBEM_OK;
        nodes += forecast.nodes;
    }
    c->obstacle = finer && possible ? hybem_control_obstacle_to(c, nodes) : fixed_obstacle;
}

/* An estimate that already meets the tolerance is made to fall too, so that the change tests it. */
static double aim_of(const hybem_control *c, const hybem_error_parts *parts)
{
    const double wanted =
        aim_share * (c->model->tolerance - floor_of(c)) / (safety * c->history.underestimate);
    return min2(wanted > 0 ? wanted : floor_of(c) / 10, 0.9 * max2(parts->mesh, parts->sampling));
}

/* Small steps are wasted work and huge ones guesswork, so the aim is eased until it is modest. The
 * arrays have two entries for each element. */
static hybem_status plan_panels(hybem_control *c, const hybem_estimate *estimate,
                                const hybem_solved_step *step, hybem_mark *marks,
                                hybem_division *divisions, hybem_error *err)
{
    const hybem_space *space = step->setup->space;
    const hybem_error_parts *parts = &estimate->worst.parts;
    const double aim = aim_of(c, parts);
    double fall = max2(boldest_fall, hybem_share_of(aim, parts->mesh + parts->sampling));
    for (int turn = 0; turn < MOST_EASINGS; turn++) {
        HYBEM_TRY(hybem_mark_elements(estimate, step, &c->plan.scene, aim,
                                      turn ? fall : boldest_fall, marks, err));
        const double nodes = hybem_plan_refinement(c->model, space, marks, divisions);
        c->obstacle = nodes == space->count ? (c->obstacle ? c->obstacle : fixed_obstacle)
                                            : hybem_control_obstacle_to(c, nodes);
        const bool modest =
            nodes <= modest_growth * space->count + free_nodes || turn >= EASINGS_FOR_GROWTH;
        if (nodes == space->count || (c->obstacle ? fall > least_fall : modest))
            break;
        fall = pow(fall, easing);
    }
    return HYBEM_OK;
}

static hybem_status refine_panels(hybem_control *c, const hybem_estimate *estimate,
                                  const hybem_solved_step *step, hybem_error *err)
{
    const size_t count = 2 * (size_t)step->setup->mesh->count;
    hybem_mark *marks = NULL;
    hybem_division *divisions = NULL;
    hybem_status status = HYBEM_NEW(marks, count) && HYBEM_NEW(divisions, count)
                              ? plan_panels(c, estimate, step, marks, divisions, err)
                              : HYBEM_NO_MEMORY(err);
    if (status == HYBEM_OK && !c->obstacle)
        status = hybem_panels_refine(&c->plan.panels, divisions, err);
    if (status == HYBEM_OK)
        status =
            hybem_history_record(&c->history, estimate, step, c->obstacle ? NULL : divisions, err);
    HYBEM_FREE_ALL(marks, divisions);
    return status;
}

/* Where the mesh is good enough, or can be no finer, tighter tolerances get the same mesh again. */
hybem_status hybem_control_refine(hybem_control *control, const hybem_estimate *estimate,
                                  const hybem_solved_step *step, hybem_error *err)
{
    hybem_control *c = control;
    const double tolerance = c->model->tolerance, factor = safety * c->history.underestimate;
    const double of_mesh = estimate->worst.parts.mesh;
    const bool tightened = hybem_tolerances_revise(&c->tolerances, estimate);
    c->same_mesh = tightened && !c->same_mesh && c->record.step_count > 1 &&
                   factor * of_mesh < aim_share * tolerance && of_mesh < estimate->worst.error / 4;
    if (factor * estimate->worst.error < floor_of(c) && floor_of(c) >= 0.9 * tolerance) {
        c->obstacle = hybem_mesh_plan_surface_advice(&c->plan, tolerance);
    } else if (c->idle_steps > 0 && hybem_tolerances_are_overruled(&c->tolerances, c->model)) {
        c->obstacle = "scheme.tolerance or solver.tolerance is too loose for it; leave both out";
    } else if (hybem_control_idleness(c)) {
        c->obstacle = hybem_control_idleness(c);
    } else if (c->same_mesh || !step->setup->space->panels) {
        if (!c->same_mesh)
            refine_splines(c);
        HYBEM_TRY(hybem_history_record(&c->history, estimate, step, NULL, err));
    } else {
        HYBEM_TRY(refine_panels(c, estimate, step, err));
        if (tightened && safety * of_mesh < tolerance)
            c->obstacle = NULL;
    }
    c->done = c->obstacle != NULL;
    return HYBEM_OK;
}

hybem_status hybem_control_survive(hybem_control *control, hybem_status status)
{
    if (!control->best || control->done ||
        (status != HYBEM_ERR_MEMORY && status != HYBEM_ERR_SINGULAR))
        return status;
    control->obstacle =
        status == HYBEM_ERR_MEMORY
            ? "the memory ran out; ask for less"
            : "the next step's matrix was singular; look for elements that touch or overlap";
    control->done = true;
    return HYBEM_OK;
}

hybem_status hybem_control_conclude(hybem_control *control, hybem_error *err)
{
    hybem_solution *best = control->best;
    best->summary.seconds = control->record.seconds;
    best->summary.step_count = control->record.step_count;
    memcpy(best->summary.steps, control->record.steps, sizeof control->record.steps);
    if (control->obstacle &&
        !hybem_notes_add(&best->warnings,
                         "the tolerance %.2g was not reached: the estimated error is %.2g, and %s",
                         control->model->tolerance, best->summary.estimate.error,
                         control->obstacle))
        return HYBEM_NO_MEMORY(err);
    return hybem_warn_of_model(best) ? best->setup.physics->conclude(best, err)
                                     : HYBEM_NO_MEMORY(err);
}

hybem_solution *hybem_control_finish(hybem_control *control)
{
    hybem_history_free(&control->history);
    if (control->latest != control->best)
        hybem_solution_destroy(control->latest);
    if (control->best) {
        control->best->agglomeration = control->plan.agglomerated.all;
        control->plan.agglomerated.all = NULL;
    }
    hybem_mesh_plan_free(&control->plan);
    return control->best;
}
