#include "schemes/planner.h"

#include "base/fail.h"
#include "schemes/adaptive/adaptive.h"
#include "schemes/hybrid/hybrid.h"

static const hybem_scheme_row *const table[] = {
    [HYBEM_SCHEME_G] = &hybem_scheme_g,       [HYBEM_SCHEME_DG] = &hybem_scheme_dg,
    [HYBEM_SCHEME_DGR] = &hybem_scheme_dgr,   [HYBEM_SCHEME_DGW] = &hybem_scheme_dgw,
    [HYBEM_SCHEME_AUTO] = &hybem_scheme_auto,
};
enum { ROWS = sizeof table / sizeof table[0] };

/* NULL for a name that is none. */
static const hybem_scheme_row *row_of(const hybem_scheme *scheme)
{
    return (unsigned)scheme->name < ROWS ? table[scheme->name] : NULL;
}

hybem_status hybem_scheme_check(const hybem_scheme *scheme, hybem_error *err)
{
    if (row_of(scheme))
        return row_of(scheme)->check(scheme, err);
    return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/scheme/name",
                        "no scheme has the number %d; give one from 0 (%s) to %d (%s)",
                        (int)scheme->name, table[0]->name, ROWS - 1, table[ROWS - 1]->name);
}

bool hybem_scheme_is_adaptive(const hybem_scheme *scheme)
{
    return row_of(scheme) && row_of(scheme)->adaptive;
}

int hybem_scheme_far_order(const hybem_scheme *scheme, int degree, double elements)
{
    return row_of(scheme) ? row_of(scheme)->far_order(scheme, degree, elements) : 0;
}

hybem_status hybem_planner_init(hybem_planner *planner, const hybem_space *space,
                                const hybem_scheme *scheme, hybem_integrand integrand,
                                hybem_stage stage, hybem_error *err)
{
    *planner = (hybem_planner){row_of(scheme), *scheme, space, .shared = integrand.shared};
    HYBEM_TRY(hybem_scheme_check(scheme, err));
    if (!HYBEM_NEW(planner->far, space->mesh->count))
        return HYBEM_NO_MEMORY(err);
    return planner->row->prepare(planner, integrand, stage, err);
}

void hybem_planner_free(hybem_planner *planner)
{
    free(planner->far);
    if (planner->state)
        planner->row->release(planner->state);
    *planner = (hybem_planner){0};
}

bool hybem_planner_far_lines(const hybem_planner *planner, int element, hybem_lines *lines)
{
    const int first = lines->count;
    if (!(planner->far_table ? hybem_lines_add_rule(lines, planner->far_table)
                             : hybem_lines_add_gauss(lines, planner->far[element].order)))
        return false;
    for (int i = first; i < lines->count; i++)
        lines->items[i].floor2 = planner->far[element].floor2;
    return true;
}

hybem_status hybem_plan_choose(hybem_plan *plan, const hybem_planner *planner,
                               const hybem_target *target, hybem_error *err)
{
    plan->count = plan->elements.count = 0;
    const bool done = planner->row->choose(planner, target, plan);
    const int chosen = plan->count;
    plan->count = 0;
    for (int k = 0; k < chosen; k++)
        if (planner->far[plan->choices[k].element].order[0] > 0)
            plan->choices[plan->count++] = plan->choices[k];
    return done ? HYBEM_OK : HYBEM_NO_MEMORY(err);
}

hybem_status hybem_plan_rule(hybem_plan *plan, const hybem_planner *planner,
                             const hybem_target *target, const hybem_choice *choice,
                             hybem_error *err)
{
    plan->lines.count = 0;
    return planner->row->rule(planner, target, choice, plan, err);
}

void hybem_plan_free(hybem_plan *plan)
{
    HYBEM_FREE_ALL(plan->choices, plan->lines.items, plan->elements.items);
    if (plan->state)
        plan->free_state(plan->state);
    *plan = (hybem_plan){0};
}
