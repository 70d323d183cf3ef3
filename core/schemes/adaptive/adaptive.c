#include "schemes/adaptive/adaptive.h"

#include "base/fail.h"

/* An element that would need more points a side gets special rules for all targets. */
enum { MOST_FAR_ORDER = 32 };
static const double default_tolerance = 1e-8;
/* The far rule's floor of r^2 (see hybem_source), and its least reach, in the element's radii. The
 * reach must exceed the floor, so that every pair that is cut off gets corrected. */
static const double floor_squared = 0.0025, least_reach = 0.2;
/* The range of the rho from which on a spline element's far rule holds. Empirical; it trades far
 * points for near entries, and does not change the accuracy. */
static const double least_far_rho = 5, most_far_rho = 24;
/* A panel's costs, in pairs of the far sum: a near target costs near_cost_once or, if its row is
 * kept for many sums, near_cost_kept, and 2 more for each shape function. A far point meets at most
 * far_partners elements, since larger sums are fast ones. Empirical. They change the cost only, and
 * tenfold changes move that of bench_scalar's cube by 1 %. */
static const double near_cost_once = 20, near_cost_kept = 4, far_partners = 600;

/* A planner's state. */
typedef struct {
    int count;
    hybem_tiling *tilings;
    hybem_box *reach; /* beyond which the far rule holds */
    hybem_tree tree;
    double log_tolerance;
    hybem_integrand integrand; /* only while the tilings are made */
} adaptive_state;

static const adaptive_state *state_of(const hybem_planner *planner)
{
    return planner->state;
}

static hybem_status check(const hybem_scheme *scheme, hybem_error *err)
{
    if (scheme->tolerance == 0 || (scheme->tolerance >= 1e-14 && scheme->tolerance < 1))
        return HYBEM_OK;
    return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/scheme/tolerance",
                        "the scheme's tolerance is %g; give a number from 1e-14 to below 1",
                        scheme->tolerance);
}

static double tolerance_of(const hybem_scheme *scheme)
{
    return scheme->tolerance > 0 ? scheme->tolerance : default_tolerance;
}

/* The far rule holds from this rho on. A larger one saves far points but widens the near field,
 * which pays on larger meshes. */
static double far_rho(double elements)
{
    return clamp(cbrt(elements), least_far_rho, most_far_rho);
}

/* The area element, or a panel's taper, counts as one more degree; n dS as up to three. */
static int integrand_degree(const hybem_space *space, int element, int d)
{
    const hybem_element *own = &space->mesh->elements[element];
    return space->shapes[element].degree[d] + (space->measure == HYBEM_PLAIN
                                                   ? min_int(own->degree[d], 3)
                                                   : !space->panels || own->collapsed);
}

/* On a whole element, the error model reads rho^(degree - 2n) = exp(-log_tolerance). */
static double order_for(double log_tolerance, int degree, double rho)
{
    return ceil((degree + log_tolerance / log(rho)) / 2);
}

static int far_order(const hybem_scheme *scheme, int degree, double elements)
{
    return (int)order_for(hybem_cell_log_tolerance(tolerance_of(scheme), 3), degree + 1,
                          far_rho(elements));
}

/* A root that is delta away in one coordinate is at most this far away in space. */
static double distance_for(const hybem_tiling *tiling, int d, double rho)
{
    const double delta = (rho - 1 / rho) / 2;
    return (tiling->speed[d] + tiling->bend[d] * delta) * delta;
}

/* The far rule that holds from about rho on, and its reach. */
static double far_rule_for(const hybem_planner *planner, int e, double rho, int orders[2])
{
    const adaptive_state *adaptive = state_of(planner);
    const hybem_tiling *tiling = &adaptive->tilings[e];
    const double wanted = max2(distance_for(tiling, 0, rho), distance_for(tiling, 1, rho));
    double reach = least_reach * planner->space->mesh->elements[e].radius;
    for (int d = 0; d < 2; d++) {
        const double speed = tiling->speed[d];
        double delta = 2 * wanted / (speed + sqrt(speed * speed + 4 * tiling->bend[d] * wanted));
        for (int t = 0; t < tiling->count; t++)
            delta = min2(delta, tiling->items[t].clear[d]);
        const int degree = integrand_degree(planner->space, e, d);
        const double order = order_for(adaptive->log_tolerance, degree, delta + hypot(delta, 1));
        const double everywhere = 1e60;
        const bool hopeless = !(order <= MOST_FAR_ORDER);
        orders[d] = hopeless ? degree + 1 : (int)order;
        reach = max2(reach,
                     hopeless ? everywhere
                              : distance_for(tiling, d,
                                             exp(adaptive->log_tolerance / (2 * order - degree))));
    }
    return reach;
}

/* Panels differ widely in size and shape, so each takes the rho that makes it cheapest. */
static double cheapest_rho(const hybem_planner *planner, int e)
{
    static const double choices[] = {1.6, 2.2, 3, 5, 9, 20, 60, 400};
    const hybem_mesh *mesh = planner->space->mesh;
    const double near_cost =
        (state_of(planner)->integrand.repeated ? near_cost_kept : near_cost_once) +
        2 * hybem_shapes_count(&planner->space->shapes[e]);
    double best = 0, least = INFINITY;
    for (size_t k = 0; k < sizeof choices / sizeof *choices; k++) {
        int order[2];
        const double reach = far_rule_for(planner, e, choices[k], order);
        const double near = hybem_tree_count_near(&mesh->tree, &mesh->elements[e].box, reach);
        const double cost =
            order[0] * order[1] * (min2(mesh->count, far_partners) + near) + near_cost * near;
        if (cost > 1.5 * least) /* past the minimum */
            break;
        if (cost < least) {
            least = cost;
            best = choices[k];
        }
    }
    return best;
}

static hybem_status prepare_element(void *shared, void *scratch, int e, hybem_error *err)
{
    (void)scratch;
    const hybem_planner *planner = shared;
    const adaptive_state *adaptive = state_of(planner);
    const hybem_element *element = &planner->space->mesh->elements[e];
    const bool panels = planner->space->panels;
    adaptive->reach[e] = hybem_box_around(element->anchor, -element->radius);
    if (adaptive->integrand.active && !adaptive->integrand.active[e])
        return HYBEM_OK;
    if (!hybem_tiling_init(&adaptive->tilings[e], element, !panels, adaptive->integrand.source,
                           planner->scheme.tolerance))
        return HYBEM_NO_MEMORY(err);
    hybem_far_rule *far = &planner->far[e];
    const double reach = far_rule_for(
        planner, e, panels ? cheapest_rho(planner, e) : far_rho(adaptive->count), far->order);
    far->floor2 = floor_squared * element->radius * element->radius;
    adaptive->reach[e] = hybem_box_widened(&element->box, reach);
    return HYBEM_OK;
}

static void share_far_rules(const hybem_planner *planner)
{
    const hybem_mesh *mesh = planner->space->mesh;
    for (int e = 0; e < mesh->count; e++) {
        const hybem_body *body = hybem_body_of(mesh, e);
        if (body->prototype < 0)
            continue;
        const int first = mesh->bodies[body->prototype].first + e - body->first;
        planner->far[e] = planner->far[first];
        state_of(planner)->reach[e] =
            hybem_box_widened(&mesh->elements[e].box, hybem_adaptive_reach(planner, first));
    }
}

static hybem_status prepare(hybem_planner *planner, hybem_integrand integrand, hybem_stage stage,
                            hybem_error *err)
{
    const int count = planner->space->mesh->count;
    planner->scheme.tolerance = tolerance_of(&planner->scheme);
    adaptive_state *adaptive = planner->state = hybem_allocate(1, sizeof *adaptive);
    if (!adaptive || !HYBEM_NEW(adaptive->tilings, count) || !HYBEM_NEW(adaptive->reach, count))
        return HYBEM_NO_MEMORY(err);
    adaptive->count = count;
    adaptive->integrand = integrand;
    adaptive->log_tolerance = hybem_cell_log_tolerance(planner->scheme.tolerance, integrand.power);
    HYBEM_TRY(hybem_loop_run(
        &(hybem_loop){.count = count, .shared = planner, .step = prepare_element}, stage, err));
    if (integrand.shared)
        share_far_rules(planner);
    return hybem_tree_init(&adaptive->tree, count, adaptive->reach, err);
}

static void release(void *state)
{
    adaptive_state *adaptive = state;
    for (int e = 0; e < adaptive->count; e++)
        free(adaptive->tilings[e].items);
    free(adaptive->tilings);
    free(adaptive->reach);
    hybem_tree_free(&adaptive->tree);
    free(adaptive);
}

double hybem_adaptive_reach(const hybem_planner *planner, int element)
{
    return state_of(planner)->reach[element].high.x -
           planner->space->mesh->elements[element].box.high.x;
}

bool hybem_adaptive_collect(const hybem_planner *planner, const hybem_box *box,
                            hybem_ints *elements)
{
    return hybem_tree_collect_meeting(&state_of(planner)->tree, box, elements);
}

const hybem_tiling *hybem_adaptive_tiling(const hybem_planner *planner, int element)
{
    return &state_of(planner)->tilings[element];
}

hybem_cell_job hybem_adaptive_job(const hybem_planner *planner, int element)
{
    const hybem_space *space = planner->space;
    return (hybem_cell_job){
        &space->mesh->elements[element],
        {integrand_degree(space, element, 0), integrand_degree(space, element, 1)},
        .log_tolerance = state_of(planner)->log_tolerance};
}

static bool choose(const hybem_planner *planner, const hybem_target *target, hybem_plan *plan)
{
    const adaptive_state *adaptive = state_of(planner);
    if (!hybem_tree_collect(&adaptive->tree, target->x, 0, &plan->elements))
        return false;
    for (int k = 0; k < plan->elements.count; k++) {
        const int e = plan->elements.items[k];
        const hybem_box *box = &planner->space->mesh->elements[e].box;
        const double reach = hybem_adaptive_reach(planner, e);
        if (hybem_box_distance2(box, target->x) <= reach * reach &&
            !hybem_plan_add(plan, (hybem_choice){e, .host = hybem_target_host(target, e)}))
            return false;
    }
    return true;
}

static hybem_status rule(const hybem_planner *planner, const hybem_target *target,
                         const hybem_choice *choice, hybem_plan *plan, hybem_error *err)
{
    hybem_lines *lines = &plan->lines;
    const int e = choice->element;
    const hybem_tiling *tiling = &state_of(planner)->tilings[e];
    hybem_cell_job job = hybem_adaptive_job(planner, e);
    job.target = target->x;
    job.on_element = choice->host ? choice->host->at : NULL;
    int cells = 0;
    for (int t = 0; t < tiling->count; t++)
        if (!hybem_cover_tile(&job, &tiling->items[t], lines, &cells))
            return HYBEM_NO_MEMORY(err);
    const int *far = planner->far[e].order;
    if (cells == 1 && !choice->host && lines->items[0].count <= far[0] && lines->count <= far[1])
        lines->count = 0;
    return HYBEM_OK;
}

const hybem_scheme_row hybem_scheme_auto = {"auto",  true,    check,  far_order,
                                            prepare, release, choose, rule};
