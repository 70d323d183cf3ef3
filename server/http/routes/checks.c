/* What can be said of a request before it is queued: its size, and a picture of its body. */
#include "http/exchange/clerks.h"
#include "http/exchange/upload.h"
#include "http/routes/handlers.h"
#include "store/meshes.h"

reply check_job(exchange *ex)
{
    const clerk_order order = clerks_order(ex, CLERK_CHECK);
    return clerks_ask(ex, &order, reply_written);
}

/* Moves the body to where the child reads it. */
static bool start_preview(exchange *ex, failure *why)
{
    if (!(ex->upload = upload_create(ex->service, why)))
        return false;
    char piece[BUFSIZ];
    bool ok = true;
    if (ex->body)
        fseeko(ex->body, 0, SEEK_SET);
    for (size_t size; ok && ex->body && (size = fread(piece, 1, sizeof piece, ex->body)) > 0;)
        ok = upload_append(ex->upload, piece, size, why);
    exchange_drop_body(ex);
    return ok;
}

reply post_preview(exchange *ex)
{
    failure why;
    if (!ex->upload && !start_preview(ex, &why))
        return reply_failure(ex, &why);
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
        return reply_failure(ex, &why);
    json_decref(report);
    return reply_send(ex, 200, file_response(picture), media_type(".bin"), NULL);
}
