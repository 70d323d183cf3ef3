#include "stokes/accuracy.h"

#include <stdio.h>
#include <string.h>

#include "base/fail.h"
#include "stokes/check.h"
#include "stokes/effort.h"
#include "stokes/refine.h"

/* An estimate from the residual, and what the steps so far have shown of its worth. */
typedef struct {
    double safety;
    double raw;    /* of the last step */
    double excess; /* the true error over the raw estimate, but at least 1 */
} gauge;

typedef struct {
    const hybem_problem *problem;
    const hybem_context *context;
    hybem_context inner; /* reports through `forward` */
    char headline[96];
    double start, limit, tolerance;
    hybem_settings settings;

    hybem_layout layout; /* of the next step */
    hybem_division *divisions;
    double most_nodes;

    hybem_solution *now, *before, **best;
    hybem_equations equations;
    hybem_estimate estimate;
    gauge loads, probes;
    hybem_solution_summary record; /* the steps and the times, which span all solutions */
    int idle_steps;
    const char *obstacle;
} campaign;

static bool forward(void *user, const char *stage, double fraction)
{
    const campaign *c = user;
    char phrase[160];
    snprintf(phrase, sizeof phrase, "%s: %s", c->headline, stage);
    return c->context->progress(c->context->user, phrase, fraction);
}

static hybem_status begin(campaign *c, hybem_error *err)
{
    const hybem_problem *problem = c->problem;
    hybem_forecast forecast;
    HYBEM_TRY(hybem_problem_forecast(problem, &forecast, err));
    const int most = problem->solver.max_unknowns;
    c->most_nodes =
        most > 0 ? most / 3.0 : max2(HYBEM_DEFAULT_MAX_UNKNOWNS / 3.0, 4 * forecast.nodes);
    HYBEM_TRY(hybem_layout_init(&c->layout, problem, err));
    c->settings = hybem_settings_for(problem, c->layout.narrowest);
    return HYBEM_OK;
}

/* The change since the step before is that step's true error, less this one's. */
static void calibrate(gauge *g, double raw, double change, double noise)
{
    if (raw < 0.5 * g->raw)
        g->excess = max2(max2(1, sqrt(g->excess) / 2), (change - noise) / (g->raw - raw));
    g->raw = raw;
}

static double reading(const gauge *g)
{
    return g->safety * g->excess * g->raw;
}

/* What no refinement removes: the integrals' error, rounding, and the surfaces' own error. */
static double noise_of(const campaign *c)
{
    return 0.2 * hybem_quadrature_for(c->problem) + 1e-13 + hybem_layout_surface_error(&c->layout);
}

static void judge(campaign *c)
{
    hybem_solution *now = c->now;
    const hybem_solution *before = c->before;
    calibrate(&c->loads, c->estimate.loads,
              before ? hybem_loads_distance(&c->estimate, now, before) : 0, noise_of(c));
    calibrate(&c->probes, c->estimate.probes,
              before ? hybem_probes_distance(now, before, c->problem->probe_count) : 0,
              noise_of(c));
    hybem_solution_summary *summary = &now->summary;
    const double error = max2(reading(&c->loads), reading(&c->probes)) + noise_of(c);
    summary->estimate = (hybem_error_estimate){isfinite(error) ? error : INFINITY,
                                               now->resistance ? NAN : 4 * c->estimate.traction,
                                               error <= c->tolerance};
    now->picture_tolerance = clamp(c->estimate.traction / 100, 1e-12, 1e-5);

    hybem_solution_summary *record = &c->record;
    record->steps[record->step_count++] =
        (hybem_step){summary->mesh.elements, summary->unknowns, summary->mesh.degree,
                     summary->estimate.error, hybem_seconds() - c->start};
    record->seconds.assembly += summary->seconds.assembly;
    record->seconds.solve += summary->seconds.solve;
    record->seconds.probes += summary->seconds.probes;
    const double least = *c->best ? (*c->best)->summary.estimate.error : INFINITY;
    c->settings.means |= now->body.space.panels && error > least;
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
static hybem_stage announce(campaign *c, int unknowns)
{
    const int step = c->record.step_count;
    const int length =
        snprintf(c->headline, sizeof c->headline, "step %d, %d unknowns", step + 1, unknowns);
    if (*c->best)
        snprintf(c->headline + length, sizeof c->headline - (size_t)length, ", error so far %.1e",
                 (*c->best)->summary.estimate.error);
    return (hybem_stage){&c->inner, "meshing", 1 - pow(0.75, step), 1 - pow(0.75, step + 1)};
}

static hybem_status take_step(campaign *c, hybem_error *err)
{
    const double start = hybem_seconds();
    hybem_solution *now = NULL;
    const hybem_status created = hybem_solution_create(c->problem, &c->layout, true, &now, err);
    c->now = now; /* to be freed even if unfinished */
    HYBEM_TRY(created);
    const hybem_body *body = &c->now->body;
    if (!c->before) {
        c->loads.excess = hybem_untried_excess(&body->mesh, c->layout.narrowest);
        c->settings.means =
            body->space.panels && (c->now->any_loaded || !hybem_mesh_is_plump(&body->mesh));
    }
    c->record.seconds.mesh += hybem_seconds() - start;
    const hybem_stage stage = announce(c, 3 * body->space.count);
    c->settings.memory = c->limit - hybem_step_bytes(body->space.count, c->before);
    HYBEM_TRY(hybem_equations_solve(&c->equations, c->now, &c->settings,
                                    hybem_stage_part(stage, NULL, 0, 0.5), err));
    const double solved = hybem_seconds();
    hybem_estimate_free(&c->estimate);
    HYBEM_TRY(hybem_estimate_init(&c->estimate, &c->equations, c->problem,
                                  hybem_precision_for(c->problem, &body->mesh, c->layout.narrowest),
                                  hybem_stage_part(stage, NULL, 0.5, 1), err));
    c->record.seconds.estimate += hybem_seconds() - solved - c->now->summary.seconds.probes;
    judge(c);
    return HYBEM_OK;
}

/* What stands in the way of a step with this many nodes, or NULL. */
static const char *obstacle_to(const campaign *c, double nodes)
{
    if (nodes > c->most_nodes)
        return "the next step would pass solver.max_unknowns; raise that, or ask for less";
    if (hybem_step_bytes(nodes, c->before) > c->limit)
        return "the next step would not fit in the memory that a job may use; ask for less";
    return NULL;
}

static const char fixed_obstacle[] =
    "the request's level and degree allow no finer mesh; leave them out";

static void refine_splines(campaign *c)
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

/* Aims a little below the tolerance, but not further in one step than the decay can be trusted. */
static double aim_for(const campaign *c, const gauge *g, double boldest)
{
    const double wanted = c->tolerance - noise_of(c);
    /* Once a second step has shown its worth, an estimate is usually taken at less. */
    const double expected = c->record.step_count == 1 ? g->safety * g->raw : reading(g);
    return reading(g) <= wanted ? 1 : clamp(0.4 * wanted / expected, boldest, 0.3);
}

static hybem_status refine_panels(campaign *c, hybem_error *err)
{
    const hybem_space *space = &c->before->body.space;
    hybem_aim aim = {aim_for(c, &c->loads, 1e-5), .probes = aim_for(c, &c->probes, 1e-4)};
    hybem_unite_twins(&c->layout.scene, space->mesh, c->estimate.indicators);
    free(c->divisions);
    if (!HYBEM_NEW(c->divisions, 2 * (size_t)space->mesh->count))
        return HYBEM_NO_MEMORY(err);
    /* Small steps are wasted work and huge ones guesswork, so the aim is eased until it is modest.
     */
    for (int turn = 0; turn < 12; turn++) {
        const double nodes =
            hybem_plan_refinement(c->problem, space, c->estimate.indicators, aim, c->divisions);
        c->obstacle = nodes == space->count ? (c->obstacle ? c->obstacle : fixed_obstacle)
                                            : obstacle_to(c, nodes);
        const bool modest = nodes <= 4.0 * space->count + 500 || turn >= 8;
        if (nodes == space->count || (!c->obstacle && modest))
            break;
        if (c->obstacle && min2(aim.loads, aim.probes) > 0.4)
            break;
        aim.loads = pow(aim.loads, 0.7);
        aim.probes = pow(aim.probes, 0.7);
    }
    return c->obstacle ? HYBEM_OK : hybem_panels_refine(&c->layout.panels, c->divisions, err);
}

static hybem_status run(campaign *c, hybem_error *err)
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
        if (max2(reading(&c->loads), reading(&c->probes)) < noise_of(c) &&
            noise_of(c) >= 0.9 * c->tolerance)
            c->obstacle = hybem_layout_surface_advice(&c->layout);
        else if (c->idle_steps >= 4 || c->record.step_count == HYBEM_MAX_STEPS)
            c->obstacle = "refining no longer lowers the error, so rounding, the quadrature or the "
                          "solver limits it; leave the scheme and the solver open, or ask for less";
        else if (c->before->body.space.panels)
            HYBEM_TRY(refine_panels(c, err));
        else
            refine_splines(c);
    }
    hybem_solution *best = *c->best;
    best->summary.seconds = c->record.seconds;
    best->summary.step_count = c->record.step_count;
    memcpy(best->summary.steps, c->record.steps, sizeof c->record.steps);
    if (c->obstacle &&
        !hybem_notes_add(&best->warnings,
                         "the tolerance %.2g was not reached: the estimated error is %.2g, and %s",
                         c->tolerance, best->summary.estimate.error, c->obstacle))
        return HYBEM_NO_MEMORY(err);
    return HYBEM_OK;
}

hybem_status hybem_solve_to_tolerance(const hybem_problem *problem, const hybem_context *context,
                                      hybem_solution **best, hybem_error *err)
{
    *best = NULL;
    campaign c = {.problem = problem,
                  .context = context,
                  .inner = context ? *context : (hybem_context){0},
                  .start = hybem_seconds(),
                  .tolerance = hybem_problem_tolerance(problem),
                  .best = best,
                  .loads.safety = 2,
                  .probes = {2, 0, 4}};
    c.limit = hybem_memory_limit(c.inner.memory_limit);
    c.inner.progress = c.inner.progress ? forward : NULL;
    c.inner.user = &c;
    const hybem_status status = run(&c, err);
    hybem_equations_free(&c.equations);
    hybem_solution_destroy(c.now);
    if (c.before != *best)
        hybem_solution_destroy(c.before);
    hybem_layout_free(&c.layout);
    free(c.divisions);
    hybem_estimate_free(&c.estimate);
    return status;
}
