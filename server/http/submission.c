#include "http/submission.h"

#include "jobs/mesh_report.h"
#include "store/meshes.h"

static bool find_mesh(void *db, const char *id, hybem_surface_info *info)
{
    problem why;
    json_t *mesh = store_mesh_get(db, id, &why);
    const bool found = mesh && mesh_report_info(mesh, info);
    json_decref(mesh);
    return found;
}

request_site service_site(const service *self)
{
    return (request_site){
        .find_mesh = find_mesh, .user = self->db, .memory_limit = self->capacity.memory};
}

bool submission_read(const exchange *ex, submission *out, problem *why)
{
    const request_site site = service_site(ex->service);
    json_t *document = request_decode(ex->body ? ex->body : "", ex->size, why);
    *out = (submission){0};
    if (study_is_request(document))
        out->plan = study_parse(document, &site, why);
    else if (document)
        out->req = request_parse(document, &site, why);
    json_decref(document);
    return out->plan || out->req;
}

void submission_free(submission *asked)
{
    study_destroy(asked->plan);
    request_destroy(asked->req);
}
