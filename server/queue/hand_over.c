#include "queue/hand_over.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/disk.h"
#include "base/file.h"
#include "base/log.h"
#include "queue/outcome.h"
#include "store/computations.h"
#include "store/database/paths.h"
#include "store/job_folder.h"
#include "store/meshes.h"
#include "store/rules.h"

static bool link_meshes(const store *db, int64_t computation, const json_t *meshes)
{
    for (size_t k = 0; k < json_array_size(meshes); k++) {
        const char *id = json_string_value(json_array_get(meshes, k));
        char name[NAME_MAX];
        char stored[PATH_MAX];
        char path[PATH_MAX];
        snprintf(name, sizeof name, FOLDER_MESHES "/%s", id);
        if (symlink(store_mesh_path(db, stored, id), store_work_path(db, path, computation, name)))
            return false;
    }
    return true;
}

static bool cannot_write(failure *why)
{
    return failure_set(why, 500, "",
                       "Cannot write the job's folder (%s); check the data folder's disk.",
                       strerror(errno));
}

static bool write_request(store *db, int64_t computation, failure *why)
{
    char path[PATH_MAX];
    FILE *file = fopen(store_work_path(db, path, computation, FOLDER_REQUEST), "wbe");
    if (!file)
        return cannot_write(why);
    const bool written = store_computation_write_request(db, computation, file, why);
    return (fclose(file) == 0 || cannot_write(why)) && written;
}

bool hand_over_inputs(store *db, int64_t computation, const json_t *meshes, failure *why)
{
    char path[PATH_MAX];
    if (!folder_make(store_work_path(db, path, computation, FOLDER_MESHES)) ||
        !link_meshes(db, computation, meshes))
        return cannot_write(why);
    return write_request(db, computation, why) &&
           store_rules_export(db, store_work_path(db, path, computation, FOLDER_RULES), why);
}

static bool mentions_memory(const json_t *text)
{
    return json_is_string(text) && strstr(json_string_value(text), "memory");
}

/* Whether the worker says that it would have gone further with more memory. */
static bool wants_memory(const json_t *outline)
{
    const json_t *warnings = json_object_get(json_object_get(outline, "result"), "warnings");
    bool wants = mentions_memory(json_object_get(json_object_get(outline, "error"), "detail"));
    for (size_t k = 0; k < json_array_size(warnings); k++)
        wants |= mentions_memory(json_array_get(warnings, k));
    return wants;
}

static bool keep_result(store *db, int64_t computation, const worker_outcome *outcome, failure *why)
{
    const json_t *outline = outcome->outline;
    const json_t *converged = json_object_get(
        json_object_get(json_object_get(outline, "result"), "estimate"), "converged");
    const computed done = {.text = outcome->file,
                           .size = outcome->result_size,
                           .files = json_object_get(outline, "files"),
                           .converged = json_is_boolean(converged) ? json_is_true(converged) : -1,
                           .cut_at =
                               wants_memory(outline)
                                   ? json_number_value(json_object_get(outline, "memory_limit"))
                                   : -1};
    fseeko(outcome->file, outcome->result_start, SEEK_SET);
    return store_computation_finish(db, computation, &done, why);
}

static void explain_silence(const store *db, const char *how, failure *why)
{
    char path[PATH_MAX];
    if (disk_full(store_path(db, path, "work")))
        failure_set(why, 507, "",
                    "The data folder's disk is full (%s); free some with hybem prune, and post the "
                    "job again.",
                    strerror(ENOSPC));
    else
        failure_set(why, 500, "",
                    "The worker %s before it had a result; post the job again, with a coarser "
                    "mesh if the machine ran out of memory.",
                    how);
}

static worker_end judge(store *db, int64_t computation, const worker_outcome *outcome,
                        const char *how, json_t **error)
{
    char path[PATH_MAX];
    failure why;
    if (!store_rules_import(db, store_work_path(db, path, computation, FOLDER_NEW_RULES), &why))
        log_line("rules not kept: %s", why.detail);
    if ((*error = json_incref(json_object_get(outcome->outline, "error"))))
        return WORKER_FAILED;
    if (!json_object_get(outcome->outline, "result"))
        explain_silence(db, how, &why);
    else if (keep_result(db, computation, outcome, &why))
        return WORKER_DONE;
    else if (why.status == 503)
        return WORKER_UNSTORED;
    *error = failure_to_json(&why);
    return WORKER_FAILED;
}

worker_end hand_over_outcome(store *db, int64_t computation, const char *how, bool could_have_more,
                             json_t **error)
{
    char path[PATH_MAX];
    worker_outcome outcome = outcome_open(store_work_path(db, path, computation, FOLDER_OUTCOME));
    /* Such a result is computed again with the full limit: what is cached must not depend on how
     * busy the machine was. */
    const worker_end end = could_have_more && wants_memory(outcome.outline)
                               ? WORKER_NEEDS_MEMORY
                               : judge(db, computation, &outcome, how, error);
    outcome_close(&outcome);
    return end;
}

/* Takes the document. */
static bool write_input(store *db, int64_t computation, const char *name, json_t *document)
{
    char path[PATH_MAX];
    const bool written =
        file_write_json(store_work_path(db, path, computation, name), document, false);
    json_decref(document);
    return written;
}

bool hand_over_limits(store *db, int64_t computation, double seconds, double bytes, failure *why)
{
    return write_input(db, computation, FOLDER_LIMITS,
                       json_pack("{sf sf}", "seconds", seconds, "bytes", bytes)) ||
           cannot_write(why);
}

bool hand_over_threads(store *db, int64_t computation, int threads)
{
    return write_input(db, computation, FOLDER_SHARE, json_pack("{si}", "threads", threads));
}
