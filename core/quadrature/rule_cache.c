#include <omp.h>
#include <stdio.h>
#include <string.h>

#include "base/fail.h"
#include "base/memory.h"
#include "quadrature/rule.h"

typedef struct {
    char *key;
    hybem_rule *rule;
    bool computed, used;
} table;

/* Sorted by key. */
struct hybem_rule_cache {
    table *tables;
    int count;
    size_t capacity;
    omp_lock_t lock;
};

hybem_rule_cache *hybem_rule_cache_create(void)
{
    hybem_rule_cache *cache = NULL;
    if (HYBEM_NEW(cache, 1))
        omp_init_lock(&cache->lock);
    return cache;
}

void hybem_rule_cache_destroy(hybem_rule_cache *cache)
{
    if (!cache)
        return;
    for (int i = 0; i < cache->count; i++) {
        free(cache->tables[i].key);
        hybem_rule_destroy(cache->tables[i].rule);
    }
    omp_destroy_lock(&cache->lock);
    free(cache->tables);
    free(cache);
}

/* *place is where the key is, or belongs. */
static bool find(const hybem_rule_cache *cache, const char *key, int *place)
{
    int low = 0, high = cache->count;
    while (low < high) {
        const int middle = (low + high) / 2;
        if (strcmp(cache->tables[middle].key, key) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    *place = low;
    return low < cache->count && strcmp(cache->tables[low].key, key) == 0;
}

/* Takes the rule, also on failure. */
static hybem_status insert(hybem_rule_cache *cache, int place, const char *key, hybem_rule *rule,
                           bool computed, hybem_error *err)
{
    char *copy = strdup(key);
    if (!rule || !copy || !HYBEM_RESERVE(cache->tables, cache->capacity, cache->count + 1)) {
        free(copy);
        hybem_rule_destroy(rule);
        return HYBEM_NO_MEMORY(err);
    }
    memmove(cache->tables + place + 1, cache->tables + place,
            (size_t)(cache->count++ - place) * sizeof *cache->tables);
    cache->tables[place] = (table){copy, rule, computed, false};
    return HYBEM_OK;
}

static hybem_rule *copy_rule(const hybem_rule *rule)
{
    const size_t count = (size_t)rule->count;
    hybem_rule *copy = hybem_rule_allocate(count);
    if (copy) {
        copy->count = rule->count;
        memcpy(copy->points, rule->points, 2 * count * sizeof *copy->points);
        memcpy(copy->weights, rule->weights, count * sizeof *copy->weights);
    }
    return copy;
}

hybem_status hybem_rule_cache_put(hybem_rule_cache *cache, const char *key, const hybem_rule *rule,
                                  hybem_error *err)
{
    if (rule->count < 1)
        return HYBEM_FAIL(err, HYBEM_ERR_ARGUMENT, "the rule table \"%s\" is empty", key);
    int place = 0;
    omp_set_lock(&cache->lock);
    const hybem_status status = find(cache, key, &place)
                                    ? HYBEM_OK
                                    : insert(cache, place, key, copy_rule(rule), false, err);
    omp_unset_lock(&cache->lock);
    return status;
}

static hybem_status get_locked(hybem_rule_cache *cache, const hybem_rule_spec *spec,
                               const hybem_rule **out, hybem_error *err)
{
    char key[HYBEM_RULE_KEY_SIZE];
    hybem_rule_key(spec, key);
    int place = 0;
    if (!find(cache, key, &place)) {
        hybem_rule *rule = NULL;
        HYBEM_TRY(hybem_rule_create(spec, &rule, err));
        HYBEM_TRY(insert(cache, place, key, rule, true, err));
    }
    cache->tables[place].used = true;
    *out = cache->tables[place].rule;
    return HYBEM_OK;
}

hybem_status hybem_rule_cache_get(hybem_rule_cache *cache, const hybem_rule_spec *spec,
                                  const hybem_rule **out, hybem_error *err)
{
    *out = NULL;
    HYBEM_TRY(hybem_rule_check(spec, err));
    omp_set_lock(&cache->lock);
    const hybem_status status = get_locked(cache, spec, out, err);
    omp_unset_lock(&cache->lock);
    return status;
}

/* Taking the lock changes nothing that a reader could see, so a const cache may do it. */
static omp_lock_t *lock_of(const hybem_rule_cache *cache)
{
    return (omp_lock_t *)&cache->lock;
}

int hybem_rule_cache_count(const hybem_rule_cache *cache)
{
    omp_set_lock(lock_of(cache));
    const int count = cache->count;
    omp_unset_lock(lock_of(cache));
    return count;
}

hybem_rule_entry hybem_rule_cache_entry(const hybem_rule_cache *cache, int index)
{
    omp_set_lock(lock_of(cache));
    const table found = index >= 0 && index < cache->count ? cache->tables[index] : (table){0};
    omp_unset_lock(lock_of(cache));
    return (hybem_rule_entry){found.key, found.rule, found.computed, found.used};
}
