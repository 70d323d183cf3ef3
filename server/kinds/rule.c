/* Jobs of kind `rule`: one rule's error on one element, or on the ring around it. */
#include "base/text.h"
#include "kinds/forecast.h"
#include "kinds/kind.h"
#include "kinds/output/result.h"
#include "request/fields.h"

static const field_range rule_order = {1, HYBEM_MAX_TRIAL_ORDER, NULL};

static const field_choice rules[] = {
    {"gauss", HYBEM_RULE_GAUSS},
    {"modified-gauss", HYBEM_RULE_MODIFIED_GAUSS},
    {"duffy", HYBEM_RULE_DUFFY},
    {"adjusted", HYBEM_RULE_ADJUSTED},
    {0},
};

static const field_choice regions[] = {
    {"singular", HYBEM_REGION_SINGULAR},
    {"ring", HYBEM_REGION_RING},
    {0},
};

static const field_choice places[] = {
    {"corner", HYBEM_AT_CORNER},
    {"edge", HYBEM_AT_EDGE},
    {"middle", HYBEM_AT_MIDDLE},
    {"all", HYBEM_AT_ALL},
    {0},
};

static const field fields[] = {
    {KIND_FIELD},
    {LABEL_FIELD},
    {FIELD("rule", CHOICE, request, rule.rule), .choices = rules, .example = "\"duffy\""},
    {FIELD("region", CHOICE, request, rule.region), .choices = regions, .fallback = "\"singular\""},
    {FIELD("point", CHOICE, request, rule.place), .choices = places, .fallback = "\"middle\""},
    {FIELD("n", INTEGER, request, rule.n), .range = &rule_order},
    {FIELD("degree", DEGREES, request, rule.degree), .range = &degree_range, .fallback = "2"},
    {0},
};

static bool check(request *req, const request_site *site, failure *why)
{
    (void)site;
    hybem_error err = {0};
    if (hybem_rule_trial_check(&req->rule, &req->memory, &err) != HYBEM_OK)
        return failure_from_core(why, &err);
    req->memory += BYTES_PER_PROCESS;
    return true;
}

static json_t *run(const job_task *task, failure *why)
{
    hybem_rule_outcome outcome;
    hybem_error err = {0};
    if (hybem_rule_trial_run(&task->req->rule, task->context, &outcome, &err) != HYBEM_OK) {
        failure_from_core(why, &err);
        return NULL;
    }
    json_t *errors = NULL;
    json_t *warnings = json_array();
    if (outcome.hits_singularity)
        warnings = text_list_add(warnings, "A quadrature point lies on the singularity, so "
                                           "the rule gives no value. Use an even n, or "
                                           "another rule.");
    else
        errors = json_pack("{s:f}", "inverse_distance", outcome.error);
    json_t *result =
        json_pack("{s:o, s:f, s:o*, s:f, s:b, s:o*, s:{}, s:o}", "quadrature",
                  result_point_count(&outcome.quadrature), "least_distance", outcome.least_distance,
                  "value", json_real(outcome.value), "exact", outcome.exact, "hits_singularity",
                  outcome.hits_singularity, "errors", errors, "seconds", "warnings", warnings);
    if (!result)
        failure_out_of_memory(why);
    return result;
}

static const measure true_errors[] = {
    {"inverse_distance", "error of the integral of 1/r", "errors", "inverse_distance"},
    {0},
};

const job_kind rule_kind = {
    .name = "rule",
    .fields = fields,
    .check = check,
    .run = run,
    .plots = {.errors = true_errors},
};
