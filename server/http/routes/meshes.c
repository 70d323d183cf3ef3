#include <string.h>

#include "http/exchange/clerks.h"
#include "http/exchange/query.h"
#include "http/exchange/queue_thread.h"
#include "http/exchange/unwrap.h"
#include "http/exchange/upload.h"
#include "http/routes/handlers.h"
#include "store/meshes.h"

enum { LONGEST_NAME = 255 };

static const char *mesh_name(const exchange *ex)
{
    const char *name = query_text(ex, "name");
    return name ? name : unwrap_name(ex);
}

static bool check_name(const char *name, failure *why)
{
    json_t *text = json_string(name);
    const bool fine = !name || (text && strlen(name) <= LONGEST_NAME);
    json_decref(text);
    return fine || failure_set(why, 422, "/name",
                               "The parameter \"name\" must be UTF-8 text of at most %d bytes.",
                               LONGEST_NAME);
}

static const char *uploaded_id(const exchange *ex)
{
    return json_string_value(json_object_get(ex->report, "id"));
}

static reply send_uploaded(exchange *ex)
{
    char address[ADDRESS_SIZE];
    exchange_address(ex, address, API_PREFIX "/meshes/", uploaded_id(ex));
    return reply_text(ex, ex->added ? 201 : 200, (const char *[]){"Location", address, NULL});
}

static reply describe_uploaded(exchange *ex)
{
    clerk_order order = clerks_order(ex, CLERK_MESH);
    snprintf(order.id, sizeof order.id, "%s", uploaded_id(ex));
    return clerks_ask(ex, &order, send_uploaded);
}

static bool keep_mesh(exchange *ex, store *db, queue *jobs, failure *why)
{
    (void)jobs;
    return store_mesh_add(db, &ex->user, upload_path(ex->upload), ex->mesh_name, ex->report,
                          &ex->added, why);
}

reply post_mesh(exchange *ex)
{
    failure why;
    const char *const arguments[] = {"hybem", "check", upload_path(ex->upload), NULL};
    ex->mesh_name = mesh_name(ex);
    if (check_name(ex->mesh_name, &why) && !upload_process(ex, arguments, &ex->report, &why))
        return MHD_YES;
    return ex->report ? queue_thread_ask(ex, keep_mesh, describe_uploaded)
                      : reply_failure(ex, &why);
}

reply list_meshes(exchange *ex)
{
    failure why;
    clerk_order order = clerks_order(ex, CLERK_MESHES);
    return query_page(ex, &order.page, &why) ? clerks_ask(ex, &order, reply_page)
                                             : reply_failure(ex, &why);
}

reply get_mesh(exchange *ex)
{
    const clerk_order order = clerks_order(ex, CLERK_MESH);
    return clerks_ask(ex, &order, reply_written);
}

static bool discard(exchange *ex, store *db, queue *jobs, failure *why)
{
    (void)jobs;
    return store_mesh_delete(db, &ex->user, ex->segments[0], why);
}

reply delete_mesh(exchange *ex)
{
    return queue_thread_ask(ex, discard, reply_empty);
}
