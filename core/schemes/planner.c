#include "schemes/planner.h"

#include "base/fail.h"
#include "schemes/adaptive/adaptive.h"
#include "schemes/hybrid/hybrid.h"

hybem_status hybem_scheme_check(const hybem_scheme *scheme, hybem_error *err)
{
    if (scheme->name == HYBEM_SCHEME_AUTO) {
        if (scheme->tolerance == 0 || (scheme->tolerance >= 1e-14 && scheme->tolerance < 1))
            return HYBEM_OK;
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/scheme/tolerance",
                            "the scheme's tolerance is %g; give a number from 1e-14 to below 1",
                            scheme->tolerance);
    }
    if (scheme->rings < 0 || scheme->rings > HYBEM_MAX_RINGS)
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/scheme/rings",
                            "rings is %d; give a whole number from 1 to %d", scheme->rings,
                            HYBEM_MAX_RINGS);
    if (scheme->n0 >= 1 && scheme->n0 <= HYBEM_MAX_N0)
        return HYBEM_OK;
    return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/scheme/n0",
                        "n0 is %d; give a whole number from 1 to %d", scheme->n0, HYBEM_MAX_N0);
}

bool hybem_scheme_is_adaptive(const hybem_scheme *scheme)
{
    return scheme->name == HYBEM_SCHEME_AUTO;
}

static double tolerance_of(const hybem_scheme *scheme)
{
    return scheme->tolerance > 0 ? scheme->tolerance : 1e-8;
}

int hybem_scheme_far_order(const hybem_scheme *scheme, int degree, double elements)
{
    return scheme->name == HYBEM_SCHEME_AUTO
               ? hybem_adaptive_far_order(tolerance_of(scheme), degree, elements)
               : scheme->n0;
}

hybem_status hybem_planner_init(hybem_planner *planner, const hybem_space *space,
                                const hybem_scheme *scheme, hybem_integrand integrand,
                                hybem_stage stage, hybem_error *err)
{
    *planner = (hybem_planner){.scheme = *scheme, .space = space, .shared = integrand.shared};
    HYBEM_TRY(hybem_scheme_check(scheme, err));
    planner->scheme.tolerance = tolerance_of(scheme);
    const hybem_mesh *mesh = space->mesh;
    if (!HYBEM_NEW(planner->far, mesh->count))
        return HYBEM_NO_MEMORY(err);
    if (scheme->name == HYBEM_SCHEME_AUTO)
        return hybem_adaptive_create(planner, integrand, stage, err);
    planner->rules = stage.context ? stage.context->rules : NULL;
    if (!planner->rules)
        planner->rules = planner->own_rules = hybem_rule_cache_create();
    if (!planner->rules)
        return HYBEM_NO_MEMORY(err);
    const int n = scheme->n0;
    HYBEM_TRY(hybem_rule_cache_get(planner->rules, &(hybem_rule_spec){HYBEM_RULE_GAUSS, .n = n},
                                   &planner->far_table, err));
    const double *points = planner->far_table->points;
    bool tensor = planner->far_table->count == n * n;
    for (int k = 0; tensor && k < n * n; k++)
        tensor = points[2 * k] == points[2 * (k % n)] && points[2 * k + 1] == points[2 * (k / n)];
    if (!tensor)
        return HYBEM_FAIL(err, HYBEM_ERR_ARGUMENT,
                          "the cached Gauss rule of order %d is damaged; clear the rule cache", n);
    for (int e = 0; e < mesh->count; e++) {
        const hybem_frame middle = hybem_element_frame(&mesh->elements[e], (double[]){0, 0});
        const double floor = 1e-3 * min2(v3_norm(middle.tangent[0]), v3_norm(middle.tangent[1]));
        if (!integrand.active || integrand.active[e])
            planner->far[e] = (hybem_far_rule){{n, n}, floor * floor};
    }
    return HYBEM_OK;
}

void hybem_planner_free(hybem_planner *planner)
{
    free(planner->far);
    hybem_rule_cache_destroy(planner->own_rules);
    hybem_adaptive_destroy(planner->adaptive);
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

bool hybem_plan_add(hybem_plan *plan, hybem_choice choice)
{
    if (!HYBEM_RESERVE(plan->choices, plan->capacity, plan->count + 1))
        return false;
    plan->choices[plan->count++] = choice;
    return true;
}

const hybem_host *hybem_target_host(const hybem_target *target, int element)
{
    for (int h = 0; h < target->host_count; h++)
        if (target->hosts[h].element == element)
            return &target->hosts[h];
    return NULL;
}

hybem_status hybem_plan_choose(hybem_plan *plan, const hybem_planner *planner,
                               const hybem_target *target, hybem_error *err)
{
    plan->count = plan->elements.count = 0;
    const bool done = planner->adaptive ? hybem_adaptive_choose(planner, target, plan)
                                        : hybem_hybrid_choose(planner, target, plan);
    const int chosen = plan->count;
    plan->count = 0;
    for (int k = 0; k < chosen; k++)
        if (planner->far[plan->choices[k].element].order[0] > 0)
            plan->choices[plan->count++] = plan->choices[k];
    return done ? HYBEM_OK : HYBEM_NO_MEMORY(err);
}

/* Uneven knots put the points anywhere, and such tables would only fill the cache. */
static bool worth_caching(const hybem_rule_spec *spec)
{
    for (int parts = 1; parts <= HYBEM_MAX_DEGREE; parts++)
        if (fabs(remainder(spec->xi * parts, 1)) + fabs(remainder(spec->eta * parts, 1)) < 1e-12)
            return true;
    return false;
}

static hybem_status find_table(hybem_plan *plan, const hybem_planner *planner,
                               const hybem_rule_spec *spec, const hybem_rule **rule,
                               hybem_error *err)
{
    const size_t slots = sizeof plan->remembered / sizeof *plan->remembered;
    const double mix = 4096 + 7 * spec->xi + 46 * spec->eta + 61.0 * spec->kind + 3.0 * spec->n;
    hybem_remembered_rule *slot = &plan->remembered[(size_t)fabs(mix) % slots];
    const hybem_rule_spec *known = &slot->spec;
    if (!slot->rule || known->kind != spec->kind || known->n != spec->n || known->p != spec->p ||
        known->q != spec->q || known->xi != spec->xi || known->eta != spec->eta) {
        hybem_rule_destroy(slot->owned);
        *slot = (hybem_remembered_rule){.spec = *spec};
        if (worth_caching(spec)) {
            HYBEM_TRY(hybem_rule_cache_get(planner->rules, spec, &slot->rule, err));
        } else {
            HYBEM_TRY(hybem_rule_create(spec, &slot->owned, err));
            slot->rule = slot->owned;
        }
    }
    *rule = slot->rule;
    return HYBEM_OK;
}

hybem_status hybem_plan_rule(hybem_plan *plan, const hybem_planner *planner,
                             const hybem_target *target, const hybem_choice *choice,
                             hybem_error *err)
{
    plan->lines.count = 0;
    if (choice->adaptive)
        return hybem_adaptive_rule(planner, target, choice, &plan->lines) ? HYBEM_OK
                                                                          : HYBEM_NO_MEMORY(err);
    const hybem_rule *rule = NULL;
    HYBEM_TRY(choice->fitted ? hybem_fitted_rule(
                                   &plan->fitted, &planner->space->mesh->elements[choice->element],
                                   (int[]){choice->spec.p, choice->spec.q}, target->x, &rule, err)
                             : find_table(plan, planner, &choice->spec, &rule, err));
    return hybem_lines_add_rule(&plan->lines, rule) ? HYBEM_OK : HYBEM_NO_MEMORY(err);
}

void hybem_plan_free(hybem_plan *plan)
{
    free(plan->choices);
    free(plan->lines.items);
    free(plan->elements.items);
    hybem_fitted_free(&plan->fitted);
    for (size_t k = 0; k < sizeof plan->remembered / sizeof *plan->remembered; k++)
        hybem_rule_destroy(plan->remembered[k].owned);
    *plan = (hybem_plan){0};
}
