/* Studies: one request for every combination of the values in `vary`, the last key fastest.
 *
 * A study computes nothing itself. The daemon queues its cases as jobs, and study_run takes them
 * in turn; both then describe them with study/report.h. */
#ifndef SERVER_STUDY_STUDY_H
#define SERVER_STUDY_STUDY_H

#include "hybem/context.h"
#include "request/request.h"
#include "study/check.h"

typedef struct study study;

/* What a service adds to the check of a study. */
typedef struct {
    size_t most_cases;
    /* Sees each case that can run. False ends the check, with that failure. */
    bool (*visit)(void *user, size_t index, const request *req, failure *why);
    void *user;
} study_review;

/* Checks every case. NULL if the study is refused. Borrows what `site` points at. `review` may be
 * NULL. */
study *study_parse(const json_t *document, const request_site *site, const study_review *review,
                   failure *why);
/* Accepts NULL. */
void study_destroy(study *plan);

/* Borrowed. The base stays as it was given, since its defaults differ from case to case. */
const json_t *study_request(const study *plan);
/* Covers the varied paths and the cases in their order, but neither the label nor the plot. */
void study_key(const study *plan, char key[HASH_TEXT_SIZE]);
/* The peak memory of the largest case, in bytes. */
double study_memory(const study *plan);

size_t study_size(const study *plan);
/* Borrowed: {parameters, state: "queued"}, or "skipped" or "failed" with an `error`. */
const json_t *study_case(const study *plan, size_t index);
/* The request of a queued case, to be destroyed. */
request *study_case_request(const study *plan, size_t index, failure *why);

typedef struct {
    /* Stands in for job_run, so that a caller can keep files, or serve a case from disk by its
     * request_key. Gives a new {result, cached?: true}, or NULL. If NULL itself, each case is
     * computed and writes no files. Equal requests are asked for once. */
    json_t *(*run)(void *user, const request *req, const hybem_context *context, failure *why);
    void *user;
} study_hook;

/* Runs the cases in this process, and gives {cases, counts, rates, warnings}. Failed cases are in
 * the result; NULL means that memory ran out. context and hook may be NULL. */
json_t *study_run(study *plan, const hybem_context *context, const study_hook *hook, failure *why);

#endif
