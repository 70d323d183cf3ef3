#include <string.h>

#include "http/query.h"
#include "http/routes.h"
#include "http/unwrap.h"
#include "http/upload.h"
#include "store/meshes.h"

enum { LONGEST_NAME = 255 };

static const char *mesh_name(const exchange *ex)
{
    const char *name = query_text(ex, "name");
    return name ? name : unwrap_name(ex);
}

static bool check_name(const char *name, problem *why)
{
    json_t *text = json_string(name);
    const bool fine = !name || (text && strlen(name) <= LONGEST_NAME);
    json_decref(text);
    return fine || problem_set(why, 422, "/name",
                               "The parameter \"name\" must be UTF-8 text of at most %d bytes.",
                               LONGEST_NAME);
}

static reply keep_mesh(exchange *ex, const json_t *report)
{
    store *db = ex->service->db;
    const char *id = json_string_value(json_object_get(report, "id"));
    problem why;
    bool added = false;
    json_t *mesh = NULL;
    if (!store_mesh_add(db, &ex->user, upload_path(ex->upload), mesh_name(ex), ex->size, report,
                        &added, &why) ||
        !(mesh = store_mesh_get(db, id, &why)))
        return reply_problem(ex, &why);
    char address[ADDRESS_SIZE];
    exchange_address(ex, address, API_PREFIX "/meshes/", id);
    return reply_json(ex, added ? 201 : 200, mesh, (const char *[]){"Location", address, NULL});
}

reply post_mesh(exchange *ex)
{
    problem why;
    json_t *report = NULL;
    const char *const arguments[] = {"hybem", "check", upload_path(ex->upload), NULL};
    if (check_name(mesh_name(ex), &why) && !upload_process(ex, arguments, &report, &why))
        return MHD_YES;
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
    return reply_empty(ex, store_mesh_delete(ex->service->db, &ex->user, ex->segments[0], &why),
                       &why);
}
