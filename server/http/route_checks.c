/* What can be said of a request before it is queued: its size, and a picture of its body. */
#include "http/routes.h"
#include "http/submission.h"
#include "http/upload.h"
#include "store/meshes.h"

/* NULL where there is no mesh. */
static json_t *describe_size(hybem_mesh_size size)
{
    return size.elements == 0
               ? NULL
               : json_pack("{sI sI sI}", "elements", (json_int_t)size.elements, "nodes",
                           (json_int_t)size.nodes, "unknowns", (json_int_t)size.unknowns);
}

static json_t *check_single(store *db, const request *req, problem *why)
{
    bool cached = false;
    if (!store_job_cached(db, req, &cached, why))
        return NULL;
    return json_pack("{so sf so* sb}", "request", request_to_json(req), "memory",
                     request_memory(req), "size", describe_size(request_size(req)), "cached",
                     cached);
}

static json_t *check_study(store *db, study *plan, problem *why)
{
    hybem_mesh_size largest = {0};
    json_t *counts = json_pack("{si si}", "skipped", 0, "failed", 0);
    bool cached = true;
    for (size_t index = 0; index < study_size(plan); index++) {
        const json_t *state = json_object_get(study_case(plan, index), "state");
        json_t *count = json_object_get(counts, json_string_value(state));
        if (count) {
            json_integer_set(count, json_integer_value(count) + 1);
            continue;
        }
        request *req = study_case_request(plan, index, why);
        const bool ok = req && (!cached || store_job_cached(db, req, &cached, why));
        if (ok && request_size(req).nodes > largest.nodes)
            largest = request_size(req);
        request_destroy(req);
        if (!ok) {
            json_decref(counts);
            return NULL;
        }
    }
    cached = cached && json_integer_value(json_object_get(counts, "failed")) == 0;
    return json_pack("{sO sf so* sI so sb}", "request", study_request(plan), "memory",
                     study_memory(plan), "size", describe_size(largest), "cases",
                     (json_int_t)study_size(plan), "counts", counts, "cached", cached);
}

reply check_job(exchange *ex)
{
    problem why;
    problem_out_of_memory(&why); /* unless another reason replaces it */
    submission asked;
    json_t *report = NULL;
    if (submission_read(ex, &asked, &why))
        report = asked.plan ? check_study(ex->service->db, asked.plan, &why)
                            : check_single(ex->service->db, asked.req, &why);
    submission_free(&asked);
    return reply_value(ex, report, &why);
}

static bool start_preview(exchange *ex, problem *why)
{
    const request_site site = service_site(ex->service);
    request *req = request_read_geometry(ex->body ? ex->body : "", ex->size, &site, why);
    if (!req)
        return false;
    request_destroy(req);
    ex->upload = upload_create(ex->service, why);
    return ex->upload && upload_append(ex->upload, ex->body, ex->size, why);
}

reply post_preview(exchange *ex)
{
    problem why;
    if (!ex->upload && !start_preview(ex, &why))
        return reply_problem(ex, &why);
    char meshes[PATH_MAX];
    const char *picture = upload_product_path(ex->upload);
    const char *const arguments[] = {"hybem",
                                     "preview",
                                     upload_path(ex->upload),
                                     "--out",
                                     picture,
                                     "--meshes",
                                     store_mesh_path(ex->service->db, meshes, ""),
                                     NULL};
    json_t *report = NULL;
    if (!upload_process(ex, arguments, &report, &why))
        return MHD_YES;
    if (!report)
        return reply_problem(ex, &why);
    json_decref(report);
    return reply_send(ex, 200, file_response(picture), media_type(".bin"), NULL);
}
