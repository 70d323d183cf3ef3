#include "schemes/hybrid/hybrid.h"

#include "base/fail.h"
#include "schemes/hybrid/tables.h"
#include "schemes/hybrid/unfold.h"

static hybem_status check(const hybem_scheme *scheme, hybem_error *err)
{
    if (scheme->rings < 0 || scheme->rings > HYBEM_MAX_RINGS)
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/scheme/rings",
                            "rings is %d; give a whole number from 1 to %d", scheme->rings,
                            HYBEM_MAX_RINGS);
    if (scheme->n0 >= 1 && scheme->n0 <= HYBEM_MAX_N0)
        return HYBEM_OK;
    return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/scheme/n0",
                        "n0 is %d; give a whole number from 1 to %d", scheme->n0, HYBEM_MAX_N0);
}

static int far_order(const hybem_scheme *scheme, int degree, double elements)
{
    (void)degree;
    (void)elements;
    return scheme->n0;
}

/* At a corner, classical Gauss is better than the modified rule. */
static bool choose_g(const hybem_planner *planner, const hybem_target *target, hybem_plan *plan)
{
    for (int h = 0; h < target->host_count; h++) {
        const hybem_host *host = &target->hosts[h];
        const int *degree = planner->space->shapes[host->element].degree;
        const hybem_rule_spec spec = {HYBEM_RULE_MODIFIED_GAUSS,
                                      planner->scheme.n0,
                                      degree[0],
                                      degree[1],
                                      host->at[0],
                                      host->at[1]};
        if ((fabs(spec.xi) != 1 || fabs(spec.eta) != 1) &&
            !hybem_plan_add(plan, (hybem_choice){host->element, host, .spec = spec}))
            return false;
    }
    return true;
}

static bool choose_dg(const hybem_planner *planner, const hybem_target *target, hybem_plan *plan)
{
    for (int h = 0; h < target->host_count; h++) {
        const hybem_host *host = &target->hosts[h];
        const hybem_rule_spec spec = {HYBEM_RULE_DUFFY, 2 * planner->scheme.n0, .xi = host->at[0],
                                      .eta = host->at[1]};
        if (!hybem_plan_add(plan, (hybem_choice){host->element, host, .spec = spec}))
            return false;
    }
    return true;
}

static bool add_around(const hybem_mesh *mesh, int element, hybem_ints *list)
{
    for (int k = 0; k < 4; k++) {
        const size_t *range = mesh->around.start + mesh->elements[element].vertex[k];
        for (size_t i = range[0]; i < range[1]; i++)
            if (!hybem_ints_add(list, mesh->around.items[i]))
                return false;
    }
    return true;
}

/* Fills the list with the elements that share a vertex with a chosen one, and are not chosen. */
static bool list_ring(const hybem_space *space, const hybem_plan *plan, hybem_ints *ring)
{
    const hybem_mesh *mesh = space->mesh;
    ring->count = 0;
    for (int k = 0; k < plan->count; k++) {
        const int element = plan->choices[k].element;
        const hybem_element *own = &mesh->elements[element];
        /* Across a T-junction, neighbours need share no vertex. */
        if (!add_around(mesh, element, ring) ||
            (space->discontinuous &&
             !hybem_tree_collect(&mesh->tree, own->anchor, own->radius, ring)))
            return false;
    }
    hybem_ints_unique(ring);
    int kept = 0;
    for (int i = 0; i < ring->count; i++) {
        int k = 0;
        while (k < plan->count && plan->choices[k].element != ring->items[i])
            k++;
        if (k == plan->count)
            ring->items[kept++] = ring->items[i];
    }
    ring->count = kept;
    return true;
}

/* An element's distance from the point, in halves of its longest side. */
static double relative_distance(const hybem_element *element, vec3 x)
{
    double distance = INFINITY, longest = 0;
    vec3 before = hybem_element_point(element, (double[]){-1, -1});
    for (int k = 0; k < 8; k++) {
        double at[2];
        hybem_side_point(k / 2, k % 2, at);
        const vec3 now = hybem_element_point(element, at);
        distance = min2(distance, v3_distance(now, x));
        longest = max2(longest, v3_distance(now, before));
        before = now;
    }
    return distance / longest;
}

/* n Gauss points at the relative distance d leave about exp(-2 n asinh d). A ring gets the order
 * that makes its nearest element as good as n0 makes the first ring that is left alone, which on a
 * regular mesh is 2 rings + 1 away. */
static int ring_order(const hybem_planner *planner, const hybem_ints *ring, vec3 x)
{
    const int n0 = planner->scheme.n0;
    double nearest = INFINITY;
    for (int k = 0; k < ring->count; k++)
        nearest =
            min2(nearest, relative_distance(&planner->space->mesh->elements[ring->items[k]], x));
    return (int)clamp(ceil(n0 * asinh(2 * planner->scheme.rings + 1) / asinh(nearest)), n0, 8 * n0);
}

static bool choose_rings(const hybem_planner *planner, const hybem_target *target, hybem_plan *plan)
{
    hybem_ints *ring = &plan->elements;
    const int rings = max_int(planner->scheme.rings, 1), doubled = 2 * planner->scheme.n0;
    for (int turn = 0; turn < rings; turn++) {
        if (!list_ring(planner->space, plan, ring))
            return false;
        const int order = rings == 1
                              ? doubled
                              : max_int(ring_order(planner, ring, target->x), turn ? 0 : doubled);
        /* Duffy keeps the first ring's order, as in the paper, or it would be the weakest part. */
        for (int k = 0; turn == 0 && k < target->host_count; k++)
            plan->choices[k].spec.n = order;
        for (int k = 0; k < ring->count; k++)
            if (!hybem_plan_add(
                    plan, (hybem_choice){ring->items[k], .spec = {HYBEM_RULE_GAUSS, .n = order}}))
                return false;
    }
    return true;
}

/* The paper's types 1 and 5: the point is one half-length from the element, straight across a side.
 */
static bool strongly_adjusted(const double at[2])
{
    return min2(fabs(at[0]), fabs(at[1])) <= 1 && max2(fabs(at[0]), fabs(at[1])) <= 2;
}

/* DGw's rule on an element of the ring. Where no weights can be adjusted, it is DGr's. */
static bool choose_adjusted(const hybem_planner *planner, const hybem_target *target, int element,
                            hybem_plan *plan)
{
    const hybem_scheme *scheme = &planner->scheme;
    const int *degree = planner->space->shapes[element].degree;
    hybem_choice choice = {element, .spec = {HYBEM_RULE_GAUSS, .n = 2 * scheme->n0}};
    double at[2];
    /* Triangles and creases unfold into no regular grid, so their weights are always fitted. */
    const bool discontinuous = planner->space->discontinuous;
    if (scheme->weights == HYBEM_WEIGHTS_CURVED || discontinuous) {
        const int least = discontinuous ? min_int(scheme->n0 - 1, HYBEM_MAX_DEGREE) : 0;
        choice.fitted = true;
        choice.spec = (hybem_rule_spec){HYBEM_RULE_ADJUSTED, .p = max_int(degree[0], least),
                                        .q = max_int(degree[1], least)};
    } else if (hybem_unfold(planner->space->mesh, target, &plan->elements, element, at)) {
        if (scheme->weights == HYBEM_WEIGHTS_SIMPLE && !strongly_adjusted(at))
            return true;
        choice.spec = (hybem_rule_spec){HYBEM_RULE_ADJUSTED, 0, degree[0], degree[1], at[0], at[1]};
    }
    return hybem_plan_add(plan, choice);
}

static bool at_pole(const hybem_mesh *mesh, const hybem_target *target)
{
    for (int h = 0; h < target->host_count; h++)
        if (hybem_element_pole(&mesh->elements[target->hosts[h].element], target->hosts[h].at) >= 0)
            return true;
    return false;
}

static bool choose_dgr(const hybem_planner *planner, const hybem_target *target, hybem_plan *plan)
{
    return choose_dg(planner, target, plan) &&
           (at_pole(planner->space->mesh, target) || choose_rings(planner, target, plan));
}

static bool choose_dgw(const hybem_planner *planner, const hybem_target *target, hybem_plan *plan)
{
    bool done =
        choose_dg(planner, target, plan) &&
        (at_pole(planner->space->mesh, target) || list_ring(planner->space, plan, &plan->elements));
    for (int k = 0; done && k < plan->elements.count; k++)
        done = choose_adjusted(planner, target, plan->elements.items[k], plan);
    return done;
}

#define ROW(name, choose)                                                                          \
    {                                                                                              \
        name, false, check, far_order, hybem_tables_prepare, hybem_tables_release, choose,         \
            hybem_tables_rule                                                                      \
    }
const hybem_scheme_row hybem_scheme_g = ROW("G", choose_g), hybem_scheme_dg = ROW("DG", choose_dg),
                       hybem_scheme_dgr = ROW("DGr", choose_dgr),
                       hybem_scheme_dgw = ROW("DGw", choose_dgw);
