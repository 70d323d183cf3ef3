/* Jobs of kind `rule`: one rule's error on one element, or on the ring around it. */
#include "base/text.h"
#include "kinds/kind.h"
#include "kinds/output/result.h"

json_t *rule_run(const job_task *task, failure *why)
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
