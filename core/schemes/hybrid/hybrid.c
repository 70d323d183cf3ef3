#include "schemes/hybrid/hybrid.h"

#include "schemes/hybrid/unfold.h"

static bool choose_singular(const hybem_planner *planner, const hybem_host *host, hybem_plan *plan)
{
    const int *degree = planner->space->shapes[host->element].degree;
    const int n0 = planner->scheme.n0;
    const double xi = host->at[0], eta = host->at[1];
    hybem_choice choice = {host->element, host, .spec = {HYBEM_RULE_DUFFY, 2 * n0, 0, 0, xi, eta}};
    if (planner->scheme.name == HYBEM_SCHEME_G) {
        if (fabs(xi) == 1 && fabs(eta) == 1)
            return true; /* classical Gauss is the better one at a corner */
        choice.spec =
            (hybem_rule_spec){HYBEM_RULE_MODIFIED_GAUSS, n0, degree[0], degree[1], xi, eta};
    }
    return hybem_plan_add(plan, choice);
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
    for (int turn = 0; turn < planner->scheme.rings; turn++) {
        if (!list_ring(planner->space, plan, ring))
            return false;
        const int order =
            max_int(ring_order(planner, ring, target->x), turn ? 0 : 2 * planner->scheme.n0);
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

static bool choose_near(const hybem_planner *planner, const hybem_target *target, int element,
                        hybem_plan *plan)
{
    const hybem_scheme *scheme = &planner->scheme;
    const int *degree = planner->space->shapes[element].degree;
    hybem_choice choice = {element, .spec = {HYBEM_RULE_GAUSS, .n = 2 * scheme->n0}};
    double at[2];
    /* Triangles and creases unfold into no regular grid, so their weights are always fitted. */
    const bool discontinuous = planner->space->discontinuous;
    if (scheme->name == HYBEM_SCHEME_DGW &&
        (scheme->weights == HYBEM_WEIGHTS_CURVED || discontinuous)) {
        const int least = discontinuous ? min_int(scheme->n0 - 1, HYBEM_MAX_DEGREE) : 0;
        choice.fitted = true;
        choice.spec = (hybem_rule_spec){HYBEM_RULE_ADJUSTED, .p = max_int(degree[0], least),
                                        .q = max_int(degree[1], least)};
    } else if (scheme->name == HYBEM_SCHEME_DGW &&
               hybem_unfold(planner->space->mesh, target, &plan->elements, element, at)) {
        if (scheme->weights == HYBEM_WEIGHTS_SIMPLE && !strongly_adjusted(at))
            return true;
        choice.spec = (hybem_rule_spec){HYBEM_RULE_ADJUSTED, 0, degree[0], degree[1], at[0], at[1]};
    }
    return hybem_plan_add(plan, choice);
}

bool hybem_hybrid_choose(const hybem_planner *planner, const hybem_target *target, hybem_plan *plan)
{
    const hybem_mesh *mesh = planner->space->mesh;
    bool at_pole = false;
    for (int h = 0; h < target->host_count; h++) {
        const hybem_host *host = &target->hosts[h];
        at_pole |= hybem_element_pole(&mesh->elements[host->element], host->at) >= 0;
        if (!choose_singular(planner, host, plan))
            return false;
    }
    const hybem_scheme_name name = planner->scheme.name;
    if (at_pole || name == HYBEM_SCHEME_G || name == HYBEM_SCHEME_DG)
        return true;
    if (name == HYBEM_SCHEME_DGR && planner->scheme.rings > 1)
        return choose_rings(planner, target, plan);
    if (!list_ring(planner->space, plan, &plan->elements))
        return false;
    for (int k = 0; k < plan->elements.count; k++)
        if (!choose_near(planner, target, plan->elements.items[k], plan))
            return false;
    return true;
}
