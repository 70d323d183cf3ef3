/* One collocation point's rules, element by element. */
#include "base/fail.h"
#include "experiments/assessment.h"
#include "quadrature/adjusted.h"
#include "quadrature/gauss.h"
#include "schemes/planner.h"

hybem_node_report hybem_assessment_node(const hybem_assessment *assessment, int node)
{
    const hybem_space *space = &assessment->discretisation.space;
    if (node < 0 || node >= space->count)
        return (hybem_node_report){{NAN, NAN, NAN}, NAN, {NAN, NAN, NAN}};
    const double *errors = assessment->errors + node;
    hybem_node_report report = {
        .points = assessment->points[node],
        .errors = space->mesh->closed
                      ? (hybem_quadrature_errors){NAN, errors[0], errors[space->count]}
                      : (hybem_quadrature_errors){errors[0], NAN, NAN}};
    v3_store(report.position, hybem_to_world(&space->mesh->placement, space->targets[node].x));
    return report;
}

int hybem_assessment_nearest_node(const hybem_assessment *assessment, const double position[3])
{
    const hybem_space *space = &assessment->discretisation.space;
    const vec3 x = hybem_from_world(&space->mesh->placement, v3_load(position));
    int best = 0;
    for (int node = 1; node < space->count; node++)
        if (v3_distance(space->targets[node].x, x) < v3_distance(space->targets[best].x, x))
            best = node;
    return best;
}

/* A scheme with its choices for the point. */
typedef struct {
    hybem_planner planner;
    hybem_plan plan;
    int *slots; /* by element: its choice, from 1 */
} point_rules;

enum { MOST_OUTLINE = 8 };

typedef struct {
    const hybem_mesh *mesh;
    const hybem_target *target;
    point_rules own, reference;
    double *arrays;
    size_t capacity;
} inspection;

static hybem_status choose_rules(point_rules *rules, const hybem_space *space,
                                 const hybem_scheme *scheme, int power, const hybem_target *target,
                                 const hybem_context *context, hybem_error *err)
{
    HYBEM_TRY(hybem_planner_init(&rules->planner, space, scheme, (hybem_integrand){.power = power},
                                 (hybem_stage){context, "inspecting the point", 1, 1}, err));
    HYBEM_TRY(hybem_plan_choose(&rules->plan, &rules->planner, target, err));
    if (!HYBEM_NEW(rules->slots, space->mesh->count))
        return HYBEM_NO_MEMORY(err);
    for (int k = 0; k < rules->plan.count; k++)
        rules->slots[rules->plan.choices[k].element] = k + 1;
    return HYBEM_OK;
}

/* Leaves the element's rule in the plan's lines. *choice is NULL if that is the far rule. */
static hybem_status find_rule(point_rules *rules, const hybem_target *target, int e,
                              const hybem_choice **choice, hybem_error *err)
{
    *choice = rules->slots[e] ? &rules->plan.choices[rules->slots[e] - 1] : NULL;
    rules->plan.lines.count = 0;
    if (*choice)
        HYBEM_TRY(hybem_plan_rule(&rules->plan, &rules->planner, target, *choice, err));
    if (rules->plan.lines.count > 0)
        return HYBEM_OK;
    *choice = NULL;
    return hybem_planner_far_lines(&rules->planner, e, &rules->plan.lines) ? HYBEM_OK
                                                                           : HYBEM_NO_MEMORY(err);
}

/* int 1/r by some lines. With arrays, also lists each point's xi, eta, position and weight. */
static double integrate(const inspection *job, int e, const hybem_lines *lines, double *arrays)
{
    const size_t count = (size_t)hybem_lines_points(lines);
    long double sum = 0;
    size_t next = 0;
    for (const hybem_line *line = lines->items; line < lines->items + lines->count; line++)
        for (int k = 0; k < line->count; k++, next++) {
            double at[2];
            const double weight = hybem_line_point(line, k, at);
            const hybem_frame frame = hybem_element_frame(&job->mesh->elements[e], at);
            sum +=
                weight * v3_norm(hybem_frame_area(&frame)) / v3_distance(frame.x, job->target->x);
            if (!arrays)
                continue;
            arrays[2 * next] = at[0];
            arrays[2 * next + 1] = at[1];
            v3_store(arrays + 2 * count + 3 * next, hybem_to_world(&job->mesh->placement, frame.x));
            arrays[5 * count + next] = weight;
        }
    return (double)sum;
}

static hybem_role role_of(const inspection *job, int e, const hybem_choice *choice)
{
    if (hybem_target_host(job->target, e))
        return HYBEM_ROLE_SINGULAR;
    for (int h = 0; h < job->target->host_count; h++)
        if (hybem_shared_corners(&job->mesh->elements[job->target->hosts[h].element],
                                 &job->mesh->elements[e]))
            return HYBEM_ROLE_NEAR;
    return choice ? HYBEM_ROLE_NEAR : HYBEM_ROLE_REGULAR;
}

static void name_rule(const hybem_planner *planner, const hybem_choice *choice, double *adjustments,
                      hybem_element_report *report)
{
    static const char *const names[] = {"gauss", "modified-gauss", "duffy", "adjusted"};
    const hybem_far_rule *far = &planner->far[report->element];
    report->rule = !choice                  ? names[HYBEM_RULE_GAUSS]
                   : planner->row->adaptive ? "adaptive"
                                            : names[choice->spec.kind];
    report->n = choice ? choice->spec.n : far->order[0] == far->order[1] ? far->order[0] : 0;
    if (!choice || planner->row->adaptive || choice->spec.kind != HYBEM_RULE_ADJUSTED)
        return;
    const hybem_rule_spec *spec = &choice->spec;
    const hybem_gauss u = hybem_gauss_kept(spec->p + 1), v = hybem_gauss_kept(spec->q + 1);
    report->n = u.count == v.count ? u.count : 0;
    report->type = hybem_adjusted_type(spec->xi, spec->eta);
    report->adjustments = adjustments;
    for (int k = 0; k < report->count; k++)
        adjustments[k] =
            report->weights[k] - u.weights[k % u.count] * v.weights[k / u.count % v.count];
}

static int trace_outline(const hybem_mesh *mesh, int e, double *outline)
{
    const int parts = (int)clamp(ceil(sqrt(1000.0 / mesh->count)), 1, MOST_OUTLINE);
    for (int k = 0; k < 4 * parts; k++) {
        double at[2];
        hybem_side_point(k / parts, 2.0 * (k % parts) / parts - 1, at);
        v3_store(outline + 3 * k,
                 hybem_to_world(&mesh->placement, hybem_element_point(&mesh->elements[e], at)));
    }
    return 4 * parts;
}

static hybem_status report_element(inspection *job, int e, hybem_element_report *report,
                                   hybem_error *err)
{
    const hybem_choice *choice = NULL;
    HYBEM_TRY(find_rule(&job->reference, job->target, e, &choice, err));
    const double reference = integrate(job, e, &job->reference.plan.lines, NULL);
    HYBEM_TRY(find_rule(&job->own, job->target, e, &choice, err));
    const size_t count = (size_t)hybem_lines_points(&job->own.plan.lines);
    if (!HYBEM_RESERVE(job->arrays, job->capacity, 7 * count + 12 * MOST_OUTLINE))
        return HYBEM_NO_MEMORY(err);
    double *arrays = job->arrays;
    *report =
        (hybem_element_report){.element = e,
                               .role = role_of(job, e, choice),
                               .count = (int)count,
                               .points = arrays,
                               .positions = arrays + 2 * count,
                               .weights = arrays + 5 * count,
                               .value = integrate(job, e, &job->own.plan.lines, arrays),
                               .reference = reference,
                               .outline_count = trace_outline(job->mesh, e, arrays + 7 * count),
                               .outline = arrays + 7 * count};
    name_rule(&job->own.planner, choice, arrays + 6 * count, report);
    return HYBEM_OK;
}

hybem_status hybem_assessment_inspect(const hybem_assessment *assessment, int node,
                                      const hybem_context *context,
                                      bool (*visit)(void *user, const hybem_element_report *report),
                                      void *user, hybem_error *err)
{
    const hybem_space *space = &assessment->discretisation.space;
    if (node < 0 || node >= space->count)
        return HYBEM_REFUSE(
            err, HYBEM_ERR_ARGUMENT, "/node",
            "node is %d, but this mesh has nodes 0 to %d; give one of those, or a point", node,
            space->count - 1);
    inspection job = {.mesh = space->mesh, .target = &space->targets[node]};
    hybem_status status = choose_rules(&job.own, space, &assessment->scheme,
                                       hybem_assessed_power(job.mesh), job.target, context, err);
    if (status == HYBEM_OK)
        status = choose_rules(&job.reference, space, &hybem_reference_scheme, 1, job.target,
                              context, err);
    for (int e = 0; status == HYBEM_OK && e < job.mesh->count; e++) {
        hybem_element_report report;
        status = report_element(&job, e, &report, err);
        if (status == HYBEM_OK && !visit(user, &report))
            status = HYBEM_FAIL(err, HYBEM_ERR_CANCELLED, "cancelled");
    }
    point_rules *both[] = {&job.own, &job.reference};
    for (int k = 0; k < 2; k++) {
        hybem_plan_free(&both[k]->plan);
        hybem_planner_free(&both[k]->planner);
        free(both[k]->slots);
    }
    free(job.arrays);
    return status;
}
