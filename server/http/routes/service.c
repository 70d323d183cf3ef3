/* What the service says of itself: its health and the contract. */
#include <string.h>

#include "base/assets.h"
#include "base/disk.h"
#include "base/text.h"
#include "http/exchange/queue_thread.h"
#include "http/routes/handlers.h"
#include "hybem/context.h"
#include "store/database/paths.h"
#include "store/upkeep/open.h"

#define REQUEST_SCHEMA "#/components/schemas/Request"

/* NULL while all is well. */
static const char *find_trouble(const service *self, failure *why)
{
    const queue_state state = queue_thread_state(self->queue);
    char path[PATH_MAX];
    if (!store_usable(self->db, why))
        return "stalled";
    if (disk_full(store_path(self->db, path, ".")) ||
        store_free_space(self->db) < state.too_little_room ||
        (state.stalled && state.reason.status == 507)) {
        failure_set(why, 507, "",
                    "The data folder's disk is full; delete jobs or meshes, or run hybem prune.");
        return "disk_full";
    }
    *why = state.reason;
    return state.stalled ? "stalled" : NULL;
}

reply get_health(exchange *ex)
{
    const service *self = ex->service;
    failure why;
    const json_int_t queued = store_job_count(self->db, "queued", &why);
    const json_int_t running = store_job_count(self->db, "running", &why);
    if (queued < 0 || running < 0)
        return reply_failure(ex, &why);
    const char *trouble = find_trouble(self, &why);
    json_t *health = json_pack(
        "{ss so* ss si ss si si s{sI sI}}", "status", trouble ? trouble : "ok", "detail",
        trouble ? text_to_json(why.detail) : NULL, "version", hybem_version(), "numerics_version",
        HYBEM_NUMERICS_VERSION, "simd", hybem_simd_name(), "cores", self->capacity.cores, "workers",
        self->capacity.workers, "jobs", "queued", queued, "running", running);
    return reply_json(ex, trouble ? 503 : 200, health, NULL);
}

/* The request schema's references to its own parts must follow it into the contract. */
static void move_references(json_t *value)
{
    const char *target = json_string_value(json_object_get(value, "$ref"));
    if (target && target[0] == '#')
        json_object_set_new(value, "$ref", json_sprintf(REQUEST_SCHEMA "%s", target + 1));
    for (void *at = json_object_iter(value); at; at = json_object_iter_next(value, at))
        move_references(json_object_iter_value(at));
    for (size_t k = 0; k < json_array_size(value); k++)
        move_references(json_array_get(value, k));
}

static json_t *load_schema(const char *name)
{
    const asset *file = asset_find("schema/", name);
    return file ? json_loads(file->bytes, JSON_REJECT_DUPLICATES, NULL) : NULL;
}

json_t *openapi_create(void)
{
    json_t *contract = load_schema("openapi.json");
    json_t *schema = load_schema("request.schema.json");
    json_object_del(schema, "$id");
    json_object_del(schema, "$schema");
    move_references(schema);
    json_object_set_new(json_object_get(contract, "info"), "version", json_string(hybem_version()));
    json_t *schemas = json_object_get(json_object_get(contract, "components"), "schemas");
    if (json_object_set_new(schemas, "Request", schema) == 0)
        return contract;
    json_decref(contract);
    return NULL;
}

reply get_openapi(exchange *ex)
{
    return reply_json(ex, 200, json_incref(ex->service->openapi), NULL);
}
