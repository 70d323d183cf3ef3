#include "queue/hand_over.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/log.h"
#include "jobs/folder.h"
#include "store/computations.h"
#include "store/disk.h"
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

static bool cannot_write(problem *why)
{
    return problem_set(why, 500, "",
                       "Cannot write the job's folder (%s); check the data folder's disk.",
                       strerror(errno));
}

bool hand_over_inputs(store *db, int64_t computation, const json_t *inputs, problem *why)
{
    char path[PATH_MAX];
    if (!folder_make(store_work_path(db, path, computation, FOLDER_MESHES)) ||
        !link_meshes(db, computation, json_object_get(inputs, "meshes")) ||
        json_dump_file(json_object_get(inputs, "request"),
                       store_work_path(db, path, computation, FOLDER_REQUEST), JSON_COMPACT) != 0)
        return cannot_write(why);
    return store_rules_export(db, store_work_path(db, path, computation, FOLDER_RULES), why);
}

json_t *hand_over_outcome(store *db, int64_t computation, const char *how)
{
    char path[PATH_MAX];
    problem why;
    json_t *outcome =
        json_load_file(store_work_path(db, path, computation, FOLDER_OUTCOME), 0, NULL);
    if (!store_rules_import(db, store_work_path(db, path, computation, FOLDER_NEW_RULES), &why))
        log_line("rules not kept: %s", why.detail);

    json_t *error = json_incref(json_object_get(outcome, "error"));
    const json_t *result = json_object_get(outcome, "result");
    if (!error && !result && disk_full(store_path(db, path, "work"))) {
        problem_set(&why, 507, "",
                    "The data folder's disk is full (%s); free some with hybem prune, and post the "
                    "job again.",
                    strerror(ENOSPC));
        error = problem_to_json(&why);
    } else if (!error && !result) {
        problem_set(&why, 500, "",
                    "The worker %s before it had a result; post the job again, with a coarser "
                    "mesh if the machine ran out of memory.",
                    how);
        error = problem_to_json(&why);
    } else if (!error && !store_computation_finish(db, computation, result,
                                                   json_object_get(outcome, "files"), &why)) {
        error = problem_to_json(&why);
    }
    json_decref(outcome);
    return error;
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

bool hand_over_limits(store *db, int64_t computation, double seconds, double bytes, problem *why)
{
    return write_input(db, computation, FOLDER_LIMITS,
                       json_pack("{sf sf}", "seconds", seconds, "bytes", bytes)) ||
           cannot_write(why);
}

bool hand_over_threads(store *db, int64_t computation, int threads)
{
    return write_input(db, computation, FOLDER_SHARE, json_pack("{si}", "threads", threads));
}

static bool mentions_memory(const json_t *text)
{
    return json_is_string(text) && strstr(json_string_value(text), "memory");
}

bool hand_over_wants_memory(store *db, int64_t computation)
{
    char path[PATH_MAX];
    json_t *outcome =
        json_load_file(store_work_path(db, path, computation, FOLDER_OUTCOME), 0, NULL);
    const json_t *warnings = json_object_get(json_object_get(outcome, "result"), "warnings");
    bool wants = mentions_memory(json_object_get(json_object_get(outcome, "error"), "detail"));
    for (size_t k = 0; k < json_array_size(warnings); k++)
        wants |= mentions_memory(json_array_get(warnings, k));
    json_decref(outcome);
    return wants;
}
