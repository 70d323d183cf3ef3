#include <float.h>
#include <stdio.h>

#include "http/exchange/clerks.h"
#include "http/exchange/query.h"
#include "http/routes/handlers.h"

/* Each table is kept to about 2^16 points. */
enum { HIGHEST_GAUSS = 256, HIGHEST_DUFFY = 90, DEFAULT_DEGREE = 2, ADJUSTED_TYPES = 7 };

static bool require(const exchange *ex, const char *name, failure *why)
{
    char pointer[16];
    snprintf(pointer, sizeof pointer, "/%s", name);
    return query_text(ex, name) ||
           failure_set(why, 400, pointer, "The query parameter \"%s\" is missing.", name);
}

static bool read_count(const exchange *ex, const char *name, int most, int *count, failure *why)
{
    int64_t value = *count;
    const bool ok = query_integer(ex, name, 1, most, &value, why);
    *count = (int)value;
    return ok;
}

static bool read_order(const exchange *ex, int most, hybem_rule_spec *spec, failure *why)
{
    return require(ex, "n", why) && read_count(ex, "n", most, &spec->n, why);
}

static bool read_degrees(const exchange *ex, hybem_rule_spec *spec, failure *why)
{
    spec->p = spec->q = DEFAULT_DEGREE;
    return read_count(ex, "p", HYBEM_MAX_DEGREE, &spec->p, why) &&
           read_count(ex, "q", HYBEM_MAX_DEGREE, &spec->q, why);
}

static bool read_point(const exchange *ex, hybem_rule_spec *spec, failure *why)
{
    return require(ex, "xi", why) && require(ex, "eta", why) &&
           query_number(ex, "xi", -DBL_MAX, DBL_MAX, &spec->xi, why) &&
           query_number(ex, "eta", -DBL_MAX, DBL_MAX, &spec->eta, why);
}

static bool read_type(const exchange *ex, hybem_rule_spec *spec, failure *why)
{
    if (query_text(ex, "xi") || query_text(ex, "eta") || query_text(ex, "p") || query_text(ex, "q"))
        return failure_set(why, 400, "/type", "Give either type, or xi and eta with p and q.");
    int type = 0;
    hybem_error err = {0};
    return read_count(ex, "type", ADJUSTED_TYPES, &type, why) &&
           (hybem_rule_adjusted_type(type, spec, &err) == HYBEM_OK || failure_from_core(why, &err));
}

/* `spec` is NULL if the query was refused. */
static reply reply_table(exchange *ex, const hybem_rule_spec *spec, failure *why)
{
    if (!spec)
        return reply_failure(ex, why);
    clerk_order order = clerks_order(ex, CLERK_RULE);
    order.rule = *spec;
    return clerks_ask(ex, &order, reply_written);
}

reply get_gauss(exchange *ex)
{
    failure why;
    hybem_rule_spec spec = {.kind = HYBEM_RULE_GAUSS};
    return reply_table(ex, read_order(ex, HIGHEST_GAUSS, &spec, &why) ? &spec : NULL, &why);
}

reply get_modified_gauss(exchange *ex)
{
    failure why;
    hybem_rule_spec spec = {.kind = HYBEM_RULE_MODIFIED_GAUSS, .xi = -1, .eta = -1};
    const bool ok = read_order(ex, HIGHEST_GAUSS, &spec, &why) && read_degrees(ex, &spec, &why);
    return reply_table(ex, ok ? &spec : NULL, &why);
}

reply get_duffy(exchange *ex)
{
    failure why;
    hybem_rule_spec spec = {.kind = HYBEM_RULE_DUFFY};
    const bool ok = read_order(ex, HIGHEST_DUFFY, &spec, &why) && read_point(ex, &spec, &why);
    return reply_table(ex, ok ? &spec : NULL, &why);
}

reply get_adjusted(exchange *ex)
{
    failure why;
    hybem_rule_spec spec = {.kind = HYBEM_RULE_ADJUSTED};
    const bool ok = query_text(ex, "type")
                        ? read_type(ex, &spec, &why)
                        : read_point(ex, &spec, &why) && read_degrees(ex, &spec, &why);
    return reply_table(ex, ok ? &spec : NULL, &why);
}
