#include "store/record.h"

#include <stdlib.h>
#include <string.h>

#include "base/dump.h"
#include "kinds/kind.h"

enum { LONGEST_NAME = HASH_TEXT_SIZE - 1 };

/* Takes the value. */
static char *to_text(json_t *value)
{
    char *text = dump_to_text(value, DUMP_COMPACT);
    json_decref(value);
    return text;
}

/* A study's base may hold anything where its `vary` replaces it. */
static const char *name_in(const json_t *object, const char *member)
{
    const json_t *value = json_object_get(object, member);
    return json_string_length(value) <= LONGEST_NAME ? json_string_value(value) : NULL;
}

static json_t *describe_subject(const json_t *asked)
{
    const json_t *bodies = json_object_get(asked, "bodies");
    const json_t *geometry =
        json_object_get(json_is_array(bodies) ? json_array_get(bodies, 0) : asked, "geometry");
    const json_int_t count =
        json_is_array(bodies) ? (json_int_t)json_array_size(bodies) : geometry != NULL;
    return json_pack("{sI ss? ss? ss? sb ss*}", "bodies", count, "shape",
                     json_object_get(geometry, "spheres") ? "spheres" : name_in(geometry, "shape"),
                     "mesh", name_in(geometry, "mesh"), "rule", name_in(asked, "rule"), "wall",
                     json_is_object(json_object_get(asked, "wall")), "physics",
                     name_in(json_object_get(asked, "physics"), "name"));
}

/* `shapes` and `meshes` are objects that serve as sets. */
static void gather_names(json_t *value, bool in_shape, json_t *shapes, json_t *meshes)
{
    const char *text = json_string_value(value);
    if (text && strlen(text) <= LONGEST_NAME) {
        if (in_shape)
            json_object_set(shapes, text, json_null());
        if (strspn(text, "0123456789abcdef") == LONGEST_NAME)
            json_object_set(meshes, text, json_null());
    }
    for (void *at = json_object_iter(value); at; at = json_object_iter_next(value, at))
        gather_names(json_object_iter_value(at),
                     in_shape || strstr(json_object_iter_key(at), "shape"), shapes, meshes);
    for (size_t k = 0; k < json_array_size(value); k++)
        gather_names(json_array_get(value, k), in_shape, shapes, meshes);
}

/* Takes the set. */
static char *join_names(json_t *names)
{
    char *text = calloc(json_object_size(names) * (LONGEST_NAME + 1) + 1, 1);
    char *end = text;
    for (void *at = json_object_iter(names); text && at; at = json_object_iter_next(names, at))
        end = stpcpy(stpcpy(end, end > text ? "," : ""), json_object_iter_key(at));
    json_decref(names);
    return text;
}

static bool describe(job_record *record, const char *kind, const json_t *asked, const json_t *base)
{
    const char *label = json_string_value(json_object_get(asked, "label"));
    json_t *shapes = json_object();
    json_t *meshes = json_object();
    gather_names((json_t *)asked, false, shapes, meshes);
    *record = (job_record){.kind = strdup(kind),
                           .label = strdup(label ? label : ""),
                           .text = to_text(json_incref((json_t *)asked)),
                           .subject = to_text(describe_subject(base)),
                           .shapes = join_names(shapes),
                           .meshes = join_names(meshes)};
    return record->kind && record->label && record->text && record->subject && record->shapes &&
           record->meshes;
}

bool job_record_init_study(job_record *record, const json_t *asked)
{
    return describe(record, study_kind.name, asked, json_object_get(asked, "base"));
}

bool job_record_init(job_record *record, const request *req)
{
    json_t *asked = request_to_json(req);
    bool ok = describe(record, request_kind(req), asked, asked);
    request_key(req, record->key);
    record->memory = request_memory(req);
    record->grows = json_number_value(json_object_get(asked, "tolerance")) > 0;
    if (json_object_del(asked, "label") == 0)
        ok = (record->unlabelled = to_text(json_incref(asked))) && ok;
    json_decref(asked);
    json_t *needed = json_array();
    for (int k = 0; request_mesh(req, k); k++)
        ok = json_array_append_new(needed, json_string(request_mesh(req, k))) == 0 && ok;
    return (record->needed = to_text(needed)) && ok;
}

void job_record_free(job_record *record)
{
    char *const texts[] = {record->kind,   record->label,  record->text,       record->subject,
                           record->shapes, record->meshes, record->unlabelled, record->needed};
    for (size_t k = 0; k < sizeof texts / sizeof *texts; k++)
        free(texts[k]);
    *record = (job_record){0};
}
