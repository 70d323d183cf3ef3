#include "schemes/hybrid.h"

#include "schemes/unfold.h"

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

static bool list_ring(const hybem_mesh *mesh, const hybem_target *target, hybem_ints *ring)
{
    for (int h = 0; h < target->host_count; h++)
        for (int k = 0; k < 4; k++) {
            const size_t *range =
                mesh->around.start + mesh->elements[target->hosts[h].element].vertex[k];
            for (size_t i = range[0]; i < range[1]; i++)
                if (!hybem_target_host(target, mesh->around.items[i]) &&
                    !hybem_ints_add(ring, mesh->around.items[i]))
                    return false;
        }
    hybem_ints_unique(ring);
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
    if (scheme->name == HYBEM_SCHEME_DGW &&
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
    if (!list_ring(mesh, target, &plan->elements))
        return false;
    for (int k = 0; k < plan->elements.count; k++)
        if (!choose_near(planner, target, plan->elements.items[k], plan))
            return false;
    return true;
}
