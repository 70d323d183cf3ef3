#include "queue/hand_over.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "jobs/folder.h"
#include "store/computations.h"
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

bool hand_over_inputs(store *db, int64_t computation, const json_t *inputs, problem *why)
{
    char path[PATH_MAX];
    if (!folder_make(store_work_path(db, path, computation, FOLDER_MESHES)) ||
        !link_meshes(db, computation, json_object_get(inputs, "meshes")) ||
        json_dump_file(json_object_get(inputs, "request"),
                       store_work_path(db, path, computation, FOLDER_REQUEST), JSON_COMPACT) != 0)
        return problem_set(why, 500, "",
                           "Cannot write the job's folder (%s); check the data folder's disk.",
                           strerror(errno));
    return store_rules_export(db, store_work_path(db, path, computation, FOLDER_RULES), why);
}

json_t *hand_over_outcome(store *db, int64_t computation, const char *how)
{
    char path[PATH_MAX];
    problem why;
    json_t *outcome =
        json_load_file(store_work_path(db, path, computation, FOLDER_OUTCOME), 0, NULL);
    if (!store_rules_import(db, store_work_path(db, path, computation, FOLDER_NEW_RULES), &why))
        fprintf(stderr, "hybem: new rule tables were not kept: %s\n", why.detail);

    json_t *error = json_incref(json_object_get(outcome, "error"));
    const json_t *result = json_object_get(outcome, "result");
    if (!error && !result) {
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
