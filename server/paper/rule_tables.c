/* The points and weights that the paper prints or draws, as the routes /rules/... give them. */
#include "hybem/rule.h"
#include "paper/paper.h"

enum { ADJUSTED_TYPES = 7 };

static const struct {
    const char *name;
    hybem_rule_spec spec;
} drawn[] = {
    {"Gauss, n = 4", {HYBEM_RULE_GAUSS, 4, 2, 2, 0, 0}},
    {"modified, n = 4, degree 2", {HYBEM_RULE_MODIFIED_GAUSS, 4, 2, 2, -1, -1}},
    {"modified, n = 4, degree 3", {HYBEM_RULE_MODIFIED_GAUSS, 4, 3, 3, -1, -1}},
    {"Duffy, n = 2, corner", {HYBEM_RULE_DUFFY, 2, 2, 2, -1, -1}},
    {"Duffy, n = 3, corner", {HYBEM_RULE_DUFFY, 3, 2, 2, -1, -1}},
    {"Duffy, n = 4, corner", {HYBEM_RULE_DUFFY, 4, 2, 2, -1, -1}},
    {"Duffy, n = 3, edge", {HYBEM_RULE_DUFFY, 3, 2, 2, 0, -1}},
    {"Duffy, n = 3, middle", {HYBEM_RULE_DUFFY, 3, 2, 2, 0, 0}},
};

/* With `gauss`, the same points' plain weights, the rows have an adjustment too. */
static bool add_rule(json_t *rows, const char *name, const hybem_rule_spec *spec,
                     const hybem_rule *gauss, hybem_error *err)
{
    hybem_rule *rule = NULL;
    if (hybem_rule_create(spec, &rule, err) != HYBEM_OK)
        return false;
    for (int k = 0; k < rule->count; k++) {
        json_t *adjustment = gauss ? json_real(rule->weights[k] - gauss->weights[k]) : NULL;
        json_array_append_new(rows,
                              json_pack("{ss ss ss sf sf si sf sf sf so*}", "experiment",
                                        "rule-tables", "state", "done", "name", name, "source_xi",
                                        spec->xi, "source_eta", spec->eta, "i", k + 1, "xi",
                                        rule->points[2 * k], "eta", rule->points[2 * k + 1],
                                        "weight", rule->weights[k], "adjustment", adjustment));
    }
    hybem_rule_destroy(rule);
    return true;
}

bool paper_add_rule_tables(paper *self, failure *why)
{
    json_t *rows = json_array();
    hybem_error err = {0};
    hybem_rule *gauss = NULL;
    hybem_rule_spec spec = {.kind = HYBEM_RULE_GAUSS, .n = 3};
    bool ok = hybem_rule_create(&spec, &gauss, &err) == HYBEM_OK;
    for (size_t k = 0; ok && k < sizeof drawn / sizeof *drawn; k++)
        ok = add_rule(rows, drawn[k].name, &drawn[k].spec, NULL, &err);
    for (int type = 1; ok && type <= ADJUSTED_TYPES; type++) {
        char name[32];
        snprintf(name, sizeof name, "type %d", type);
        ok = hybem_rule_adjusted_type(type, &spec, &err) == HYBEM_OK &&
             add_rule(rows, name, &spec, gauss, &err);
    }
    ok = ok ? paper_write_table(self, "rule-tables", rows, why) : failure_from_core(why, &err);
    json_array_extend(self->rows, rows);
    json_decref(rows);
    hybem_rule_destroy(gauss);
    return ok;
}
