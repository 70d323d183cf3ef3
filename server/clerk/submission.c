/* A job's request, checked against what this service has, and then described or stored. */
#include <stdlib.h>

#include "clerk/tasks.h"
#include "kinds/job.h"
#include "kinds/output/mesh_report.h"
#include "store/meshes.h"
#include "store/studies.h"

/* A single request counts as one case. */
typedef struct {
    store *db;
    bool keeps; /* the cases' records, to store them */
    job_record *records;
    size_t capacity;
    hybem_mesh_size largest;
    bool cached; /* every case so far */
    request *req;
    study *plan;
} submission;

static mesh_presence find_mesh(void *db, const char *id, hybem_surface_info *info, json_t **groups)
{
    failure why;
    json_t *mesh = store_mesh_get(db, "", id, &why);
    const mesh_presence presence = !mesh || !mesh_report_info(mesh, info) ? MESH_UNKNOWN
                                   : json_object_get(mesh, "lost")        ? MESH_LOST
                                                                          : MESH_PRESENT;
    *groups = json_incref(json_object_get(mesh, "groups"));
    json_decref(mesh);
    return presence;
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

static bool take_case(void *user, size_t index, const request *req, failure *why)
{
    submission *self = user;
    char key[HASH_TEXT_SIZE];
    bool cached = false;
    request_key(req, key);
    if (!store_job_cached(self->db, key, &cached, why))
        return false;
    self->cached &= cached;
    if (self->keeps)
        return job_record_init(&self->records[index], req) || failure_out_of_memory(why);
    const hybem_mesh_size size = request_size(req);
    if (size.nodes > self->largest.nodes)
        self->largest = size;
    return true;
}

static bool read_submission(submission *self, const clerk_order *order, const json_t *document,
                            failure *why)
{
    const request_site site = {.find_mesh = find_mesh,
                               .user = self->db,
                               .memory_limit = order->limits.job_memory,
                               .threads = order->threads};
    if (!nests_within((json_t *)document, order->max_nesting))
        return failure_set(why, 400, "",
                           "The JSON is nested more than %d deep; look for extra brackets.",
                           order->max_nesting);
    const bool is_study = study_is_request(document);
    self->cached = true;
    self->capacity = is_study ? (size_t)order->max_cases : 1;
    if (!(self->records = calloc(self->capacity, sizeof *self->records)))
        return failure_out_of_memory(why);
    if (is_study)
        return (self->plan = study_parse(document, &site,
                                         &(study_review){self->capacity, take_case, self}, why));
    return (self->req = job_parse(document, &site, why)) && take_case(self, 0, self->req, why);
}

static void release(submission *self)
{
    for (size_t k = 0; self->records && k < self->capacity; k++)
        job_record_free(&self->records[k]);
    free(self->records);
    study_destroy(self->plan);
    request_destroy(self->req);
}

/* NULL where there is no mesh. */
static json_t *describe_size(hybem_mesh_size size)
{
    return size.elements == 0
               ? NULL
               : json_pack("{sI sI sI}", "elements", (json_int_t)size.elements, "nodes",
                           (json_int_t)size.nodes, "unknowns", (json_int_t)size.unknowns);
}

static json_t *describe_single(const submission *self)
{
    return json_pack("{so sf so* sb}", "request", request_to_json(self->req), "memory",
                     request_memory(self->req), "size", describe_size(self->largest), "cached",
                     self->cached);
}

static json_t *describe_study(const submission *self)
{
    const study *plan = self->plan;
    json_t *counts = json_pack("{si si}", "skipped", 0, "failed", 0);
    for (size_t index = 0; index < study_size(plan); index++) {
        const json_t *state = json_object_get(study_case(plan, index), "state");
        json_t *count = json_object_get(counts, json_string_value(state));
        json_integer_set(count, json_integer_value(count) + 1);
    }
    const bool cached = self->cached && json_integer_value(json_object_get(counts, "failed")) == 0;
    return json_pack("{sO sf so* sI so sb}", "request", study_request(plan), "memory",
                     study_memory(plan), "size", describe_size(self->largest), "cases",
                     (json_int_t)study_size(plan), "counts", counts, "cached", cached);
}

json_t *clerk_check(store *db, const clerk_order *order, const json_t *document, failure *why)
{
    submission self = {.db = db};
    json_t *report = NULL;
    if (read_submission(&self, order, document, why) &&
        !(report = self.plan ? describe_study(&self) : describe_single(&self)))
        failure_out_of_memory(why);
    release(&self);
    return report;
}

bool clerk_submit(store *db, const clerk_order *order, const json_t *document, clerk_answer *answer)
{
    const actor who = {order->user, order->admin};
    failure *why = &answer->why;
    submission self = {.db = db, .keeps = true};
    const bool ok =
        read_submission(&self, order, document, why) &&
        (self.plan ? store_study_add(db, &who, self.plan, self.records, answer->job, why)
                   : store_job_add(db, &who, self.records, answer->job, why));
    clerk_text_set(&answer->label, self.req ? request_label(self.req) : NULL);
    release(&self);
    return ok;
}
