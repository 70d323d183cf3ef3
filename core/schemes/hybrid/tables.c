#include "schemes/hybrid/tables.h"

#include "base/fail.h"
#include "schemes/hybrid/fitted.h"

/* The far rules' floor of r (see hybem_source), over the element's shorter half-side. */
static const double floor_share = 1e-3;

/* A planner's state. */
typedef struct {
    hybem_rule_cache *rules, *own_rules;
} caches;

typedef struct {
    hybem_rule_spec spec;
    const hybem_rule *rule;
    hybem_rule *owned;
} recent_rule;

/* A plan's state. It spares most visits to the cache, which has a lock. */
enum { SLOTS = 128 };
typedef struct {
    hybem_fitted fitted;
    recent_rule slots[SLOTS];
} recent_rules;

hybem_status hybem_tables_prepare(hybem_planner *planner, hybem_integrand integrand,
                                  hybem_stage stage, hybem_error *err)
{
    const hybem_mesh *mesh = planner->space->mesh;
    caches *own = planner->state = hybem_allocate(1, sizeof *own);
    if (!own)
        return HYBEM_NO_MEMORY(err);
    own->rules = stage.context ? stage.context->rules : NULL;
    if (!own->rules && !(own->rules = own->own_rules = hybem_rule_cache_create()))
        return HYBEM_NO_MEMORY(err);
    const int n = planner->scheme.n0;
    HYBEM_TRY(hybem_rule_cache_get(own->rules, &(hybem_rule_spec){HYBEM_RULE_GAUSS, .n = n},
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
        const double floor =
            floor_share * min2(v3_norm(middle.tangent[0]), v3_norm(middle.tangent[1]));
        if (!integrand.active || integrand.active[e])
            planner->far[e] = (hybem_far_rule){{n, n}, floor * floor};
    }
    return HYBEM_OK;
}

void hybem_tables_release(void *state)
{
    hybem_rule_cache_destroy(((caches *)state)->own_rules);
    free(state);
}

static void free_recent_rules(void *state)
{
    recent_rules *recent = state;
    hybem_fitted_free(&recent->fitted);
    for (int k = 0; k < SLOTS; k++)
        hybem_rule_destroy(recent->slots[k].owned);
    free(recent);
}

/* Uneven knots put the points anywhere, and such tables would only fill the cache. */
static bool worth_caching(const hybem_rule_spec *spec)
{
    for (int parts = 1; parts <= HYBEM_MAX_DEGREE; parts++)
        if (fabs(remainder(spec->xi * parts, 1)) + fabs(remainder(spec->eta * parts, 1)) < 1e-12)
            return true;
    return false;
}

static hybem_status find_table(recent_rules *recent, const caches *cache,
                               const hybem_rule_spec *spec, const hybem_rule **rule,
                               hybem_error *err)
{
    const double hash = 4096 + 7 * spec->xi + 46 * spec->eta + 61.0 * spec->kind + 3.0 * spec->n;
    recent_rule *slot = &recent->slots[(size_t)fabs(hash) % SLOTS];
    const hybem_rule_spec *known = &slot->spec;
    if (!slot->rule || known->kind != spec->kind || known->n != spec->n || known->p != spec->p ||
        known->q != spec->q || known->xi != spec->xi || known->eta != spec->eta) {
        hybem_rule_destroy(slot->owned);
        *slot = (recent_rule){.spec = *spec};
        if (worth_caching(spec)) {
            HYBEM_TRY(hybem_rule_cache_get(cache->rules, spec, &slot->rule, err));
        } else {
            HYBEM_TRY(hybem_rule_create(spec, &slot->owned, err));
            slot->rule = slot->owned;
        }
    }
    *rule = slot->rule;
    return HYBEM_OK;
}

hybem_status hybem_tables_rule(const hybem_planner *planner, const hybem_target *target,
                               const hybem_choice *choice, hybem_plan *plan, hybem_error *err)
{
    if (!plan->state && !(plan->state = hybem_allocate(1, sizeof(recent_rules))))
        return HYBEM_NO_MEMORY(err);
    plan->free_state = free_recent_rules;
    recent_rules *recent = plan->state;
    const hybem_rule *rule = NULL;
    HYBEM_TRY(
        choice->fitted
            ? hybem_fitted_rule(&recent->fitted, &planner->space->mesh->elements[choice->element],
                                (int[]){choice->spec.p, choice->spec.q}, target->x, &rule, err)
            : find_table(recent, planner->state, &choice->spec, &rule, err));
    return hybem_lines_add_rule(&plan->lines, rule) ? HYBEM_OK : HYBEM_NO_MEMORY(err);
}
