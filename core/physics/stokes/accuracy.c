#include "physics/stokes/accuracy.h"

#include <stdio.h>
#include <string.h>

#include "base/fail.h"
#include "physics/stokes/check.h"
#include "physics/stokes/history.h"
#include "physics/stokes/refine.h"
#include "physics/stokes/step.h"

/* The reported error over the estimate. Fitted with `./dev bench hunt` on seeds below 210. */
static const double safety = 2.2;
/* The same for the traction at the worst point, which is a rough guide. */
static const double traction_safety = 4;
/* Refining aims at this share of the tolerance, and asks no error to fall further in one step than
 * the decay can be trusted. */
static const double aim_share = 0.45, boldest_fall = 1e-5;
enum { MOST_IDLE_STEPS = 4 };

typedef struct {
    const hybem_problem *problem;
    const hybem_context *context;
    hybem_context inner; /* reports through `forward` */
    char headline[96];
    double start, limit;
    hybem_tolerances tolerances;

    hybem_layout layout; /* of the next step */
    hybem_mark *marks;
    hybem_division *divisions;
    double most_nodes;

    hybem_solution *now, *before, **best;
    hybem_adaptive_step step;
    hybem_history history;
    hybem_solution_summary record; /* the steps and the times, which span all solutions */
    int idle_steps;
    bool refined;   /* by the divisions */
    bool same_mesh; /* as in the step before */
    const char *obstacle;
} adaptive_loop;

static bool forward(void *user, const char *stage, double fraction)
{
    const adaptive_loop *c = user;
    char phrase[160];
    snprintf(phrase, sizeof phrase, "%s: %s", c->headline, stage);
    return c->context->progress(c->context->user, phrase, fraction);
}

static hybem_status begin(adaptive_loop *c, hybem_error *err)
{
    const hybem_problem *problem = c->problem;
    hybem_forecast forecast;
    HYBEM_TRY(hybem_problem_forecast(problem, &forecast, err));
    const int most = problem->solver.max_unknowns;
    c->most_nodes =
        most > 0 ? most / 3.0 : max2(HYBEM_DEFAULT_MAX_UNKNOWNS / 3.0, 4 * forecast.nodes);
    HYBEM_TRY(hybem_layout_init(&c->layout, problem, err));
    c->tolerances = hybem_tolerances_first(problem, &c->layout);
    c->record.seconds.mesh = hybem_seconds() - c->start;
    return HYBEM_OK;
}

/* What no refinement removes: rounding, and the surfaces' own errors. */
static double floor_of(const adaptive_loop *c)
{
    return 1e-13 + hybem_layout_surface_error(&c->layout);
}

/* A first step has no step before it to test its estimate. So it stands only if it also meets the
 * tolerance by the bound, which extrapolates nothing. */
static void judge(adaptive_loop *c)
{
    hybem_solution *now = c->now;
    hybem_solution_summary *summary = &now->summary;
    const hybem_estimate *estimate = &c->step.estimate;
    const double tolerance = c->tolerances.outputs;
    hybem_history_review(&c->history, &c->step.estimate, &c->step.evidence, floor_of(c));
    double factor = safety * c->history.shortfall;
    if (!c->before && factor * estimate->worst.error <= tolerance &&
        estimate->worst.bound > tolerance)
        factor = estimate->worst.bound / estimate->worst.error;
    const double error = factor * estimate->worst.error + floor_of(c);
    hybem_estimate_report(estimate, &c->step.evidence, factor, floor_of(c));
    summary->estimate = (hybem_error_estimate){
        isfinite(error) ? error : INFINITY,
        now->resistance ? NAN : traction_safety * estimate->traction, error <= tolerance};
    now->picture_tolerance = clamp(estimate->traction / 100, 1e-12, 1e-5);
}

static void keep_step(adaptive_loop *c)
{
    hybem_solution *now = c->now;
    const hybem_solution_summary *summary = &now->summary;
    const double error = summary->estimate.error;
    hybem_solution_summary *record = &c->record;
    record->steps[record->step_count++] =
        (hybem_step){summary->mesh.elements, summary->unknowns, summary->mesh.degree,
                     summary->estimate.error, hybem_seconds() - c->start};
    record->seconds.assembly += summary->seconds.assembly;
    record->seconds.solve += summary->seconds.solve;
    record->seconds.probes += summary->seconds.probes;
    const double least = *c->best ? (*c->best)->summary.estimate.error : INFINITY;
    c->tolerances.galerkin |= c->step.estimate.worst.error * safety > least;
    c->idle_steps = error < 0.8 * least ? 0 : c->idle_steps + 1;
    hybem_solution *old_best = *c->best;
    if (!old_best || error < least)
        *c->best = now;
    if (old_best != *c->best && old_best != c->before)
        hybem_solution_destroy(old_best);
    if (c->before != *c->best)
        hybem_solution_destroy(c->before);
    c->before = now;
    c->now = NULL;
}

/* Each step gets a part of the progress that is left, more as the estimate nears the tolerance. */
static hybem_stage announce(adaptive_loop *c, int unknowns)
{
    const int step = c->record.step_count;
    const int length =
        snprintf(c->headline, sizeof c->headline, "step %d, %d unknowns", step + 1, unknowns);
    if (*c->best)
        snprintf(c->headline + length, sizeof c->headline - (size_t)length, ", error so far %.1e",
                 (*c->best)->summary.estimate.error);
    return (hybem_stage){&c->inner, "meshing", 1 - pow(0.75, step), 1 - pow(0.75, step + 1)};
}

static hybem_status take_step(adaptive_loop *c, hybem_error *err)
{
    hybem_step_free(&c->step);
    const double start = hybem_seconds();
    hybem_solution *now = NULL;
    const hybem_status created =
        hybem_solution_create(c->problem, &c->layout, c->tolerances.data, &now, err);
    c->now = now; /* to be freed even if unfinished */
    HYBEM_TRY(created);
    if (!c->before)
        hybem_tolerances_adapt(&c->tolerances, now);
    const double meshed = hybem_seconds();
    const int nodes = now->discretisation.space.count;
    HYBEM_TRY(hybem_step_take(&c->step, now, c->problem, &c->tolerances,
                              c->limit - hybem_step_bytes(c->problem, nodes, c->before),
                              announce(c, 3 * nodes), err));
    c->record.seconds.mesh += meshed - start;
    c->record.seconds.estimate += hybem_seconds() - meshed - now->summary.seconds.assembly -
                                  now->summary.seconds.solve - now->summary.seconds.probes;
    judge(c);
    keep_step(c);
    return HYBEM_OK;
}

/* What stands in the way of a step with this many nodes, or NULL. */
static const char *obstacle_to(const adaptive_loop *c, double nodes)
{
    if (nodes > c->most_nodes)
        return "the next step would pass solver.max_unknowns; raise that, or ask for less";
    if (hybem_step_bytes(c->problem, nodes, c->before) > c->limit)
        return "the next step would not fit in the memory that a job may use; ask for less";
    return NULL;
}

static const char fixed_obstacle[] =
    "the request's level and degree allow no finer mesh; leave them out";

static void refine_splines(adaptive_loop *c)
{
    bool finer = false, possible = true;
    double nodes = 0;
    for (int b = 0; b < c->layout.scene.count; b++) {
        const hybem_geometry asked = hybem_body_at(c->problem, b).geometry;
        hybem_geometry *geometry = &c->layout.scene.geometries[b];
        hybem_forecast forecast = {0};
        finer |= asked.level < 0 || asked.degree == 0;
        if (asked.level < 0)
            geometry->level++;
        else if (asked.degree == 0)
            geometry->degree = c->before->summary.mesh.degree + 1;
        possible &= hybem_geometry_forecast(geometry, &forecast, NULL) == HYBEM_OK;
        nodes += forecast.nodes;
    }
    c->obstacle = finer && possible ? obstacle_to(c, nodes) : fixed_obstacle;
}

/* An estimate that already meets the tolerance is made to fall too, so that the change tests it. */
static double aim_of(const adaptive_loop *c)
{
    const hybem_error_parts *parts = &c->step.estimate.worst.parts;
    const double wanted =
        aim_share * (c->tolerances.outputs - floor_of(c)) / (safety * c->history.shortfall);
    return min2(wanted > 0 ? wanted : floor_of(c) / 10, 0.9 * max2(parts->mesh, parts->sampling));
}

static hybem_status refine_panels(adaptive_loop *c, hybem_error *err)
{
    const hybem_space *space = &c->before->discretisation.space;
    const hybem_error_parts *parts = &c->step.estimate.worst.parts;
    const double aim = aim_of(c);
    free(c->marks);
    free(c->divisions);
    c->divisions = NULL;
    if (!HYBEM_NEW(c->marks, 2 * (size_t)space->mesh->count) ||
        !HYBEM_NEW(c->divisions, 2 * (size_t)space->mesh->count))
        return HYBEM_NO_MEMORY(err);
    /* Small steps are wasted work and huge ones guesswork, so the aim is eased until it is modest.
     */
    double fall = max2(boldest_fall, hybem_share_of(aim, parts->mesh + parts->sampling));
    for (int turn = 0; turn < 12; turn++) {
        HYBEM_TRY(hybem_mark_elements(&c->step.estimate, &c->step.evidence, &c->layout.scene, aim,
                                      turn ? fall : boldest_fall, c->marks, err));
        const double nodes = hybem_plan_refinement(c->problem, space, c->marks, c->divisions);
        c->obstacle = nodes == space->count ? (c->obstacle ? c->obstacle : fixed_obstacle)
                                            : obstacle_to(c, nodes);
        const bool modest = nodes <= 4.0 * space->count + 500 || turn >= 8;
        if (nodes == space->count || (!c->obstacle && modest) || (c->obstacle && fall > 0.4))
            break;
        fall = pow(fall, 0.7);
    }
    c->refined = !c->obstacle;
    return c->obstacle ? HYBEM_OK : hybem_panels_refine(&c->layout.panels, c->divisions, err);
}

/* Where the mesh is good enough, or can be no finer, tighter tolerances get the same mesh again. */
static hybem_status prepare_next_step(adaptive_loop *c, hybem_error *err)
{
    const hybem_estimate *estimate = &c->step.estimate;
    const double tolerance = c->tolerances.outputs, floor = floor_of(c);
    c->refined = false;
    const bool tightened = hybem_tolerances_revise(&c->tolerances, estimate);
    if (safety * c->history.shortfall * estimate->worst.error < floor && floor >= 0.9 * tolerance) {
        c->obstacle = hybem_layout_surface_advice(&c->layout);
        return HYBEM_OK;
    }
    if (c->idle_steps >= MOST_IDLE_STEPS || c->record.step_count == HYBEM_MAX_STEPS) {
        c->obstacle = "refining no longer lowers the error, so rounding, the quadrature or the "
                      "solver limits it; leave the scheme and the solver open, or ask for less";
        return HYBEM_OK;
    }
    const double of_mesh = estimate->worst.parts.mesh;
    c->same_mesh = tightened && !c->same_mesh && c->record.step_count > 1 &&
                   safety * c->history.shortfall * of_mesh < aim_share * tolerance &&
                   of_mesh < estimate->worst.error / 4;
    if (c->same_mesh)
        return HYBEM_OK;
    if (c->before->discretisation.space.panels)
        HYBEM_TRY(refine_panels(c, err));
    else
        refine_splines(c);
    if (tightened && safety * of_mesh < tolerance && c->before->discretisation.space.panels)
        c->obstacle = NULL;
    return HYBEM_OK;
}

static hybem_status run(adaptive_loop *c, hybem_error *err)
{
    HYBEM_TRY(begin(c, err));
    while (!c->obstacle) {
        const hybem_status status = take_step(c, err);
        if (*c->best && (status == HYBEM_ERR_MEMORY || status == HYBEM_ERR_SINGULAR)) {
            c->obstacle = status == HYBEM_ERR_MEMORY ? "the memory ran out; ask for less"
                                                     : "the next step's matrix was singular; look "
                                                       "for elements that touch or overlap";
            break;
        }
        HYBEM_TRY(status);
        if (!*c->best)
            return HYBEM_FAIL(err, HYBEM_ERR_INTERNAL, "a step left no result");
        if ((*c->best)->summary.estimate.converged)
            break;
        HYBEM_TRY(prepare_next_step(c, err));
        HYBEM_TRY(hybem_history_record(&c->history, &c->step.estimate, &c->step.evidence,
                                       c->refined ? c->divisions : NULL, err));
    }
    hybem_solution *best = *c->best;
    best->summary.seconds = c->record.seconds;
    best->summary.step_count = c->record.step_count;
    memcpy(best->summary.steps, c->record.steps, sizeof c->record.steps);
    if (c->obstacle &&
        !hybem_notes_add(&best->warnings,
                         "the tolerance %.2g was not reached: the estimated error is %.2g, and %s",
                         c->tolerances.outputs, best->summary.estimate.error, c->obstacle))
        return HYBEM_NO_MEMORY(err);
    return HYBEM_OK;
}

hybem_status hybem_solve_to_tolerance(const hybem_problem *problem, const hybem_context *context,
                                      hybem_solution **best, hybem_error *err)
{
    *best = NULL;
    adaptive_loop c = {.problem = problem,
                       .context = context,
                       .inner = context ? *context : (hybem_context){0},
                       .start = hybem_seconds(),
                       .best = best};
    c.limit = hybem_memory_limit(c.inner.memory_limit);
    c.inner.progress = c.inner.progress ? forward : NULL;
    c.inner.user = &c;
    const hybem_status status = run(&c, err);
    hybem_step_free(&c.step);
    hybem_history_free(&c.history);
    hybem_solution_destroy(c.now);
    if (c.before != *best)
        hybem_solution_destroy(c.before);
    hybem_layout_free(&c.layout);
    free(c.divisions);
    free(c.marks);
    return status;
}
