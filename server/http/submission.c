#include "http/submission.h"

#include "jobs/mesh_report.h"
#include "store/meshes.h"

static bool find_mesh(void *db, const char *id, hybem_surface_info *info, json_t **groups)
{
    problem why;
    json_t *mesh = store_mesh_get(db, id, &why);
    const bool found = mesh && mesh_report_info(mesh, info);
    *groups = json_incref(json_object_get(mesh, "groups"));
    json_decref(mesh);
    return found;
}

request_site service_site(const service *self)
{
    return (request_site){
        .find_mesh = find_mesh, .user = self->db, .memory_limit = self->capacity.job_memory};
}

static bool nests_within(json_t *value, int levels)
{
    bool within = levels > 0 || !(json_is_array(value) || json_is_object(value));
    for (void *at = json_object_iter(value); within && at; at = json_object_iter_next(value, at))
        within = nests_within(json_object_iter_value(at), levels - 1);
    for (size_t k = 0; within && k < json_array_size(value); k++)
        within = nests_within(json_array_get(value, k), levels - 1);
    return within;
}

static bool check_cases(const study *plan, int most, problem *why)
{
    return study_size(plan) <= (size_t)most ||
           problem_set(why, 422, "/vary",
                       "vary gives %zu cases; this service's limit is %d. Split the study, or use "
                       "fewer values.",
                       study_size(plan), most);
}

bool submission_read(const exchange *ex, submission *out, problem *why)
{
    const request_site site = service_site(ex->service);
    json_t *document = request_decode(ex->body ? ex->body : "", ex->size, why);
    *out = (submission){0};
    const settings *limits = ex->service->settings;
    if (!nests_within(document, limits->max_nesting))
        problem_set(why, 400, "", "The JSON is nested more than %d deep; look for extra brackets.",
                    limits->max_nesting);
    else if (study_is_request(document))
        out->plan = study_parse(document, &site, why);
    else if (document)
        out->req = request_parse(document, &site, why);
    json_decref(document);
    return out->plan ? check_cases(out->plan, limits->max_cases, why) : out->req != NULL;
}

void submission_free(submission *asked)
{
    study_destroy(asked->plan);
    request_destroy(asked->req);
}
