#include "study/study.h"

#include <math.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "kinds/job.h"
#include "study/axes.h"
#include "study/check.h"
#include "study/path.h"

struct study {
    json_t *asked, *cases;
    study_axes axes;
    char pointers[MOST_AXES][POINTER_SIZE]; /* where each axis puts its value */
    request_site site;
    size_t size;
    double memory;
    char key[HASH_TEXT_SIZE];
};

static bool fill_case(const study *plan, size_t index, json_t *document, failure *why)
{
    for (int k = 0; k < plan->axes.count; k++) {
        const study_axis *axis = &plan->axes.at[k];
        char blame[POINTER_SIZE];
        pointer_join(blame, "/vary", axis->path);
        if (!pointer_put(document, plan->pointers[k],
                         json_array_get(axis->values, axis_place(axis, index)), blame, why))
            return false;
    }
    return !study_is_request(document) ||
           field_refuse(why, "/kind", "makes the case a study itself. Put all paths in one vary.");
}

/* The axis whose value holds the place, or lies in it; -1 if there is none. */
static int axis_at(const study *plan, const char *pointer)
{
    for (int k = 0; pointer[0] && k < plan->axes.count; k++)
        if (pointer_within(pointer, plan->pointers[k]) ||
            pointer_within(plan->pointers[k], pointer))
            return k;
    return -1;
}

/* A base may be the echo of a job, with all its defaults. If such a default does not apply to this
 * case, it is dropped and the case is parsed again. */
static request *parse_case(const study *plan, size_t index, failure *why)
{
    json_t *document = json_deep_copy(json_object_get(plan->asked, "base"));
    request *req = NULL;
    if (document ? fill_case(plan, index, document, why) : failure_out_of_memory(why))
        while (!(req = job_parse(document, &plan->site, why)) && why->fault == FAULT_COMBINATION &&
               axis_at(plan, why->pointer) < 0 && pointer_drop_default(document, why->pointer))
            continue;
    json_decref(document);
    return req;
}

/* Turns a pointer into a case's request into one into the study's. */
static bool blame_study(const study *plan, size_t index, failure *why)
{
    if (pointer_within(why->pointer, "/vary") && why->pointer[strlen("/vary")])
        return false;
    char pointer[POINTER_SIZE] = "";
    const int k = axis_at(plan, why->pointer);
    const bool in_value = k >= 0 && pointer_within(why->pointer, plan->pointers[k]);
    if (k < 0 || (!in_value && pointer_get(json_object_get(plan->asked, "base"), why->pointer))) {
        text_append(pointer, sizeof pointer, "/base%s", why->pointer);
    } else {
        const study_axis *axis = &plan->axes.at[k];
        const char *rest = in_value ? why->pointer + strlen(plan->pointers[k]) : "";
        pointer_join(pointer, "/vary", axis->path);
        if (in_value && (rest[0] || why->fault != FAULT_NAME))
            text_append(pointer, sizeof pointer, "/%zu%s", axis_place(axis, index), rest);
    }
    return failure_set(why, why->status, pointer, "%s", why->detail);
}

static void hash_text(crypto_hash_sha256_state *hash, const char *text)
{
    crypto_hash_sha256_update(hash, (const unsigned char *)text, strlen(text) + 1);
}

static void count_request(study *plan, const request *req, crypto_hash_sha256_state *hash)
{
    char key[HASH_TEXT_SIZE];
    request_key(req, key);
    hash_text(hash, key);
    plan->memory = fmax(plan->memory, request_memory(req));
}

/* `fault` is why the case cannot run, or NULL. */
static json_t *describe_case(const study *plan, size_t index, const failure *fault)
{
    const char *state = "queued";
    if (fault)
        state = fault->fault == FAULT_COMBINATION ? "skipped" : "failed";
    return json_pack("{s:o, s:s, s:o*}", "parameters", axes_parameters(&plan->axes, index, NULL),
                     "state", state, "error", fault ? failure_to_json(fault) : NULL);
}

static bool refuse_all(const study *plan, failure *why)
{
    parse_case(plan, 0, why);
    blame_study(plan, 0, why);
    return failure_set(why, why->status, why->pointer,
                       "No case of the study can run. The first: %s", why->detail);
}

static bool expand(study *plan, const study_review *review, failure *why)
{
    crypto_hash_sha256_state hash;
    crypto_hash_sha256_init(&hash);
    for (int k = 0; k < plan->axes.count; k++) {
        path_to_pointer(plan->axes.at[k].path, plan->pointers[k]);
        hash_text(&hash, plan->pointers[k]);
    }
    bool runnable = false;
    for (size_t index = 0; index < plan->size; index++) {
        request *req = parse_case(plan, index, why);
        if (!req && (why->fault == FAULT_FORM || why->fault == FAULT_NAME))
            return blame_study(plan, index, why);
        json_t *entry = describe_case(plan, index, req ? NULL : why);
        runnable |= req != NULL;
        if (req)
            count_request(plan, req, &hash);
        else
            hash_text(&hash, why->detail);
        const bool accepted = !req || !review || review->visit(review->user, index, req, why);
        request_destroy(req);
        if (json_array_append_new(plan->cases, entry) != 0)
            return failure_out_of_memory(why);
        if (!accepted)
            return false;
    }
    unsigned char digest[crypto_hash_sha256_BYTES];
    crypto_hash_sha256_final(&hash, digest);
    sodium_bin2hex(plan->key, sizeof plan->key, digest, sizeof digest);
    return runnable || refuse_all(plan, why);
}

static bool check_size(const study *plan, const study_review *review, failure *why)
{
    return !review || plan->size <= review->most_cases ||
           failure_set(why, 422, "/vary",
                       "vary gives %zu cases; this service's limit is %zu. Split the study, or use "
                       "fewer values.",
                       plan->size, review->most_cases);
}

study *study_parse(const json_t *document, const request_site *site, const study_review *review,
                   failure *why)
{
    study *plan = calloc(1, sizeof *plan);
    if (!plan) {
        failure_out_of_memory(why);
        return NULL;
    }
    if ((plan->asked = study_check(document, &plan->size, why)) && check_size(plan, review, why)) {
        plan->axes = axes_of(plan->asked);
        plan->site = *site;
        plan->cases = json_array();
        if (expand(plan, review, why))
            return plan;
    }
    study_destroy(plan);
    return NULL;
}

void study_destroy(study *plan)
{
    if (!plan)
        return;
    json_decref(plan->cases);
    json_decref(plan->asked);
    free(plan);
}

const json_t *study_request(const study *plan)
{
    return plan->asked;
}

void study_key(const study *plan, char key[HASH_TEXT_SIZE])
{
    memcpy(key, plan->key, HASH_TEXT_SIZE);
}

double study_memory(const study *plan)
{
    return plan->memory;
}

size_t study_size(const study *plan)
{
    return plan->size;
}

const json_t *study_case(const study *plan, size_t index)
{
    return json_array_get(plan->cases, index);
}

request *study_case_request(const study *plan, size_t index, failure *why)
{
    return parse_case(plan, index, why);
}
