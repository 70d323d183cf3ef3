/* Any bytes give a refusal that blames the client, or a request or study whose echo means the same.
 * The site is the daemon's, so no file is ever opened. */
#include <math.h>
#include <string.h>

#include "base/decode.h"
#include "fuzz.h"
#include "kinds/job.h"
#include "request/part.h"
#include "study/study.h"

/* The id's first digit decides: 0 is unknown, 1 is open, and any other is closed. */
static mesh_presence find_mesh(void *user, const char *id, hybem_surface_info *info,
                               json_t **groups)
{
    (void)user;
    const bool closed = id[0] != '1';
    *info = (hybem_surface_info){"geopdes", 1,      16,         3,
                                 1,         closed, .area = 12, .volume = closed ? 4 : NAN};
    *groups = json_pack("[ss]", "1", "inlet");
    return id[0] == '0' ? MESH_UNKNOWN : id[0] == '2' ? MESH_LOST : MESH_PRESENT;
}

static const request_site site = {.find_mesh = find_mesh, .memory_limit = 4e9};

static void check_refusal(const failure *why)
{
    REQUIRE(why->status >= 400 && why->status < 500);
    REQUIRE(why->detail[0] && (!why->pointer[0] || why->pointer[0] == '/'));
    json_t *document = failure_to_json(why);
    REQUIRE(json_is_string(json_object_get(document, "detail")));
    json_decref(document);
}

/* A worker reads the echo as text, and must arrive at the same key. */
static void check_request(const request *req)
{
    REQUIRE(request_memory(req) >= 0 && request_memory(req) <= site.memory_limit);
    json_t *echo = request_to_json(req);
    char *text = json_dumps(echo, JSON_COMPACT);
    REQUIRE(text);
    failure why;
    request *again = job_read(text, strlen(text), &site, &why);
    if (!again)
        fprintf(stderr, "%s\n%s\n", text, why.detail);
    REQUIRE(again);
    char key[HASH_TEXT_SIZE], key_again[HASH_TEXT_SIZE];
    request_key(req, key);
    request_key(again, key_again);
    REQUIRE(strcmp(key, key_again) == 0);
    request_destroy(again);
    free(text);
    json_decref(echo);
}

static bool try_request(const json_t *document, failure *why)
{
    request *req = job_parse(document, &site, why);
    if (!req)
        return false;
    check_request(req);
    request_destroy(req);
    return true;
}

static bool try_study(const json_t *document, failure *why)
{
    study *plan = study_parse(document, &site, NULL, why);
    if (!plan)
        return false;
    for (size_t index = 0; index < study_size(plan); index++) {
        const char *state = json_string_value(json_object_get(study_case(plan, index), "state"));
        REQUIRE(state);
        if (strcmp(state, "queued") != 0)
            continue;
        request *req = study_case_request(plan, index, why);
        REQUIRE(req);
        if (index == 0)
            check_request(req);
        request_destroy(req);
    }
    study_destroy(plan);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    failure why = {0};
    json_t *document = decode_json((const char *)bytes, size, &why);
    if (!document || !(study_is_request(document) ? try_study : try_request)(document, &why))
        check_refusal(&why);
    json_decref(document);

    request *req = request_read_geometry((const char *)bytes, size, &site, &why);
    if (!req)
        check_refusal(&why);
    request_destroy(req);
    return 0;
}
