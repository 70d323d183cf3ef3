/* A study's cases in turn, in this process. */
#include <stdio.h>

#include "kinds/job.h"
#include "study/report.h"
#include "study/study.h"

typedef struct {
    study *plan;
    const study_hook *hook;
    hybem_context outer, inner;
    size_t index;
    json_t *results; /* by key, so that equal requests are computed once */
} runner;

static bool report_progress(void *user, const char *stage, double fraction)
{
    const runner *self = user;
    const size_t size = study_size(self->plan);
    char phrase[128];
    snprintf(phrase, sizeof phrase, "case %zu of %zu: %s", self->index + 1, size, stage);
    return self->outer.progress(self->outer.user, phrase,
                                ((double)self->index + fraction) / (double)size);
}

static json_t *outcome_of(runner *self, const request *req, failure *why)
{
    char key[HASH_TEXT_SIZE];
    request_key(req, key);
    json_t *equal = json_object_get(self->results, key);
    if (equal)
        return json_pack("{s:O, s:b}", "result", equal, "cached", true);
    json_t *outcome = self->hook && self->hook->run
                          ? self->hook->run(self->hook->user, req, &self->inner, why)
                          : job_run(req, &self->inner, NULL, why);
    json_object_set(self->results, key, json_object_get(outcome, "result"));
    return outcome;
}

static json_t *run_case(runner *self)
{
    const json_t *planned = study_case(self->plan, self->index);
    if (json_object_get(planned, "error"))
        return json_deep_copy(planned);
    failure why;
    failure_out_of_memory(&why);
    request *req = study_case_request(self->plan, self->index, &why);
    json_t *outcome = req ? outcome_of(self, req, &why) : NULL;
    request_destroy(req);
    json_t *parameters = json_object_get(planned, "parameters");
    if (!outcome)
        return json_pack("{s:O, s:s, s:o}", "parameters", parameters, "state", "failed", "error",
                         failure_to_json(&why));
    json_t *entry = json_pack("{s:O, s:s, s:O, s:b}", "parameters", parameters, "state", "done",
                              "result", json_object_get(outcome, "result"), "cached",
                              json_is_true(json_object_get(outcome, "cached")));
    json_decref(outcome);
    return entry;
}

json_t *study_run(study *plan, const hybem_context *context, const study_hook *hook, failure *why)
{
    runner self = {.plan = plan, .hook = hook, .results = json_object()};
    if (context)
        self.outer = *context;
    hybem_rule_cache *own_rules = self.outer.rules ? NULL : hybem_rule_cache_create();
    self.inner = (hybem_context){.progress = self.outer.progress ? report_progress : NULL,
                                 .user = &self,
                                 .rules = own_rules ? own_rules : self.outer.rules,
                                 .memory_limit = self.outer.memory_limit};
    json_t *cases = json_array();
    for (; cases && self.index < study_size(plan); self.index++) {
        if (json_array_append_new(cases, run_case(&self)) != 0) {
            json_decref(cases);
            cases = NULL;
        }
    }
    hybem_rule_cache_destroy(own_rules);
    json_decref(self.results);
    json_t *result = cases ? study_result(study_request(plan), cases) : NULL;
    if (!result)
        failure_out_of_memory(why);
    return result;
}
