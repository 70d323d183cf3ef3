#include "clerk/tasks.h"
#include "store/rules.h"

/* Sets the json_t * at `out` to {points, weights}. */
static void describe(void *out, const hybem_rule *rule)
{
    json_t *points = json_array();
    json_t *weights = json_array();
    for (int k = 0; k < rule->count; k++) {
        json_array_append_new(points,
                              json_pack("[ff]", rule->points[2 * k], rule->points[2 * k + 1]));
        json_array_append_new(weights, json_real(rule->weights[k]));
    }
    *(json_t **)out = json_pack("{so so}", "points", points, "weights", weights);
}

static bool compute(store *db, const hybem_rule_spec *spec, const char *key, json_t **table,
                    failure *why)
{
    hybem_rule *rule = NULL;
    hybem_error err = {0};
    if (hybem_rule_create(spec, &rule, &err) != HYBEM_OK)
        return failure_from_core(why, &err);
    const bool kept = store_rule_add(db, key, rule, why);
    if (kept)
        describe(table, rule);
    hybem_rule_destroy(rule);
    return kept;
}

json_t *clerk_rule_table(store *db, const hybem_rule_spec *spec, failure *why)
{
    hybem_error err = {0};
    if (hybem_rule_check(spec, &err) != HYBEM_OK) {
        failure_from_core(why, &err);
        return NULL;
    }
    char key[HYBEM_RULE_KEY_SIZE];
    hybem_rule_key(spec, key);
    json_t *table = NULL;
    if (!store_rule_get(db, key, describe, &table, why))
        return NULL;
    const bool cached = table != NULL;
    if (!cached && !compute(db, spec, key, &table, why))
        return NULL;
    json_object_set_new(table, "cached", json_boolean(cached));
    return table;
}
