#include "kinds/job.h"

#include "base/decode.h"
#include "base/stopwatch.h"
#include "kinds/table.h"

request *job_parse(const json_t *document, const request_site *site, failure *why)
{
    job_form form;
    if (!job_form_choose(document, &form, why))
        return NULL;
    request *req = request_create(form.fields, document, why);
    if (!req) {
        job_form_explain(&form, why);
        return NULL;
    }
    req->kind = form.kind;
    req->physics = form.physics;
    req->core_physics = form.physics->core;
    if (form.kind->check(req, site, why) && request_compute_key(req, why))
        return req;
    request_destroy(req);
    return NULL;
}

request *job_read(const char *bytes, size_t size, const request_site *site, failure *why)
{
    json_t *document = decode_json(bytes, size, why);
    request *req = document ? job_parse(document, site, why) : NULL;
    json_decref(document);
    return req;
}

json_t *job_run(const request *req, const hybem_context *context, const char *folder, failure *why)
{
    const double start = stopwatch_seconds();
    const job_task task = {req, context, folder, json_array()};
    json_t *result = req->kind->run(&task, why);
    if (!result) {
        json_decref(task.files);
        return NULL;
    }
    json_object_set_new(json_object_get(result, "seconds"), "total",
                        json_real(stopwatch_seconds() - start));
    json_t *outcome = json_pack("{s:o, s:o}", "result", result, "files", task.files);
    if (!outcome)
        failure_out_of_memory(why);
    return outcome;
}
