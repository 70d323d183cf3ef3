/* One study to rows. Each finished case is kept in cases/KEY/, whose result.json appears last. */
#include <errno.h>
#include <string.h>

#include "base/file.h"
#include "base/text.h"
#include "kinds/job.h"
#include "paper/paper.h"
#include "study/study.h"

static const char level_path[] = "geometry.level";

/* Drops the levels above the limit, and lowers a fixed one to it. False if none is left. */
static bool limit_levels(json_t *document, int limit)
{
    json_t *fixed = json_object_get(json_object_get(document, "base"), "geometry");
    if (json_integer_value(json_object_get(fixed, "level")) > limit)
        json_object_set_new(fixed, "level", json_integer(limit));
    json_t *levels = json_object_get(json_object_get(document, "vary"), level_path);
    for (size_t i = json_array_size(levels); i-- > 0;)
        if (json_integer_value(json_array_get(levels, i)) > limit)
            json_array_remove(levels, i);
    return !levels || json_array_size(levels) > 0;
}

/* Lists of objects are left out, but for the one body. */
static void flatten(json_t *row, const char *prefix, json_t *object)
{
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(object, key, value)
    {
        char path[NAME_MAX];
        snprintf(path, sizeof path, "%s%s%s", prefix, *prefix ? "." : "", key);
        if (strcmp(key, "bodies") == 0)
            flatten(row, "bodies.0", json_array_get(value, 0));
        else if (json_is_object(value))
            flatten(row, path, value);
        else if (!json_is_object(json_array_get(value, 0)) && strcmp(path, "label") != 0)
            json_object_set(row, path, value);
    }
}

/* {name: content}, or NULL if one is missing. */
static json_t *read_files(const char *folder, json_t *wanted)
{
    json_t *files = json_object(), *fields = NULL;
    const char *name = NULL;
    json_object_foreach(wanted, name, fields)
    {
        if (json_object_set_new(files, name, paper_read_file(folder, name, fields)) != 0) {
            json_decref(files);
            return NULL;
        }
    }
    return files;
}

static json_t *compute(const request *req, const char *folder, bool with_files, failure *why)
{
    char path[PATH_MAX];
    if (!path_join(path, folder, "result.json") || !folder_make(folder)) {
        failure_set(why, 500, "", "Cannot make %s: %s.", folder, strerror(errno));
        return NULL;
    }
    json_t *outcome = job_run(req, &(hybem_context){0}, with_files ? folder : NULL, why);
    json_t *result = json_incref(json_object_get(outcome, "result"));
    json_decref(outcome);
    if (!result || file_write_json(path, result, false))
        return result;
    failure_set(why, 500, "", "Cannot write %s: %s.", path, strerror(errno));
    json_decref(result);
    return NULL;
}

/* The result, from disk if it and its files are whole there. Adds the row's picture. */
static json_t *obtain(paper *self, const request *req, json_t *wanted, json_t *row, failure *why)
{
    char key[HASH_TEXT_SIZE], folder[PATH_MAX];
    request_key(req, key);
    json_object_set_new(row, "key", json_string(key));
    snprintf(folder, sizeof folder, "%s/cases/%s", self->folder, key);
    json_t *result = paper_read_file(folder, "result.json", NULL);
    json_t *files = json_is_object(result) ? read_files(folder, wanted) : NULL;
    if (files) {
        self->reused++;
    } else {
        json_decref(result);
        if (!(result = compute(req, folder, wanted != NULL, why)))
            return NULL;
        if (!(files = read_files(folder, wanted))) {
            failure_set(why, 500, "", "Cannot read the files in %s.", folder);
            json_decref(result);
            return NULL;
        }
        self->computed++;
    }
    if (wanted)
        json_array_append_new(self->pictures, json_pack("{s:O, s:O}", "row", row, "files", files));
    json_decref(files);
    return result;
}

static void set_state(json_t *row, const char *state)
{
    json_object_set_new(row, "state", json_string(state));
}

/* A mesh is not refined further once its solve has not converged. */
static bool follows_failure(const json_t *row, const json_t *previous)
{
    return previous && strcmp(json_string_value(json_object_get(previous, "state")), "done") != 0 &&
           json_integer_value(json_object_get(row, level_path)) ==
               json_integer_value(json_object_get(previous, level_path)) + 1;
}

/* Adds the case's row, or one for each of its samples. Takes row. */
static void add_result(json_t *rows, json_t *row, json_t *result)
{
    flatten(row, "", result);
    set_state(row,
              json_is_false(json_object_get(row, "solver.converged")) ? "unconverged" : "done");
    json_t *samples = json_object_get(result, "samples");
    for (size_t i = 0; i < json_array_size(samples); i++) {
        json_t *copy = json_copy(row);
        flatten(copy, "", json_array_get(samples, i));
        json_array_append_new(rows, copy);
    }
    if (!samples)
        json_array_append(rows, row);
    json_decref(row);
}

static void run_case(paper *self, study *plan, size_t index, json_t *row, json_t *wanted,
                     json_t *rows)
{
    const json_t *planned = study_case(plan, index);
    flatten(row, "", json_object_get(study_request(plan), "base"));
    flatten(row, "", json_object_get(planned, "parameters"));
    if (follows_failure(row, json_array_get(rows, json_array_size(rows) - 1))) {
        set_state(row, "stopped");
        json_array_append_new(rows, row);
        return;
    }
    failure why;
    const json_t *refusal = json_object_get(json_object_get(planned, "error"), "detail");
    if (refusal)
        failure_set(&why, 422, "", "%s", json_string_value(refusal));
    request *req = refusal ? NULL : study_case_request(plan, index, &why);
    json_t *result = req ? obtain(self, req, wanted, row, &why) : NULL;
    request_destroy(req);
    if (result) {
        add_result(rows, row, result);
        json_decref(result);
        return;
    }
    self->failed++;
    fprintf(stderr, "hybem paper: case %zu failed: %s\n", index + 1, why.detail);
    set_state(row, "failed");
    json_object_set_new(row, "reason", text_to_json(why.detail));
    json_array_append_new(rows, row);
}

bool paper_run_experiment(paper *self, const char *name, json_t *document, json_t *wanted,
                          failure *why)
{
    if (!limit_levels(document, self->max_level))
        return true;
    const request_site site = {0};
    study *plan = study_parse(document, &site, NULL, why);
    if (!plan)
        return false;
    json_object_set(self->labels, name, json_object_get(document, "label"));
    fprintf(stderr, "hybem paper: %s, %zu cases\n", name, study_size(plan));
    json_t *rows = json_array();
    for (size_t i = 0; i < study_size(plan); i++)
        run_case(self, plan, i, json_pack("{s:s, s:n}", "experiment", name, "state"), wanted, rows);
    study_destroy(plan);
    const bool ok = paper_write_table(self, name, rows, why);
    json_array_extend(self->rows, rows);
    json_decref(rows);
    return ok;
}
