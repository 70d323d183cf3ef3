#include <stdio.h>

#include "http/query.h"
#include "http/routes.h"
#include "http/upload.h"
#include "store/meshes.h"

enum { CHECK_SECONDS = 120 };

static reply keep_mesh(exchange *ex, const json_t *report)
{
    store *db = ex->service->db;
    const char *id = json_string_value(json_object_get(report, "id"));
    problem why;
    bool added = false;
    json_t *mesh = NULL;
    if (!store_mesh_add(db, upload_path(ex->upload), ex->size, report, &added, &why) ||
        !(mesh = store_mesh_get(db, id, &why)))
        return reply_problem(ex, &why);
    char address[128];
    snprintf(address, sizeof address, API_PREFIX "/meshes/%s", id);
    return reply_json(ex, added ? 201 : 200, mesh, (const char *[]){"Location", address, NULL});
}

reply post_mesh(exchange *ex)
{
    problem why;
    json_t *report = NULL;
    if (!upload_check(ex->upload, &report, &why)) {
        if (exchange_wait(ex, TOPIC_CHILDREN, CHECK_SECONDS))
            return MHD_YES;
        if (ex->service->stopping)
            problem_set(&why, 503, "", "The service is stopping; upload the file again later.");
        else
            problem_set(&why, 503, "", "The file was not read within %d s; try a smaller one.",
                        CHECK_SECONDS);
    }
    const reply sent = report ? keep_mesh(ex, report) : reply_problem(ex, &why);
    json_decref(report);
    return sent;
}

reply list_meshes(exchange *ex)
{
    problem why;
    store_page page;
    if (!query_page(ex, &page, &why))
        return reply_problem(ex, &why);
    return reply_page(ex, "meshes", store_mesh_list(ex->service->db, &page, &why), &page, &why);
}

reply get_mesh(exchange *ex)
{
    problem why;
    return reply_value(ex, store_mesh_get(ex->service->db, ex->segments[0], &why), &why);
}

reply delete_mesh(exchange *ex)
{
    problem why;
    return reply_empty(ex, store_mesh_delete(ex->service->db, ex->segments[0], &why), &why);
}
