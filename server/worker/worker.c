#include "worker/worker.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/disk.h"
#include "base/file.h"
#include "base/stopwatch.h"
#include "kinds/job.h"
#include "store/job_folder.h"
#include "store/rule_file.h"
#include "worker/watchdog.h"

static const double progress_interval = 0.1; /* seconds */

typedef struct {
    char path[PATH_MAX];
    const char *folder;
    double due;
} progress_file;

/* 0 if the file or the member is missing. */
static double read_number(const char *folder, const char *name, const char *member)
{
    char path[PATH_MAX];
    json_t *document = path_join(path, folder, name) ? json_load_file(path, 0, NULL) : NULL;
    const double value = json_number_value(json_object_get(document, member));
    json_decref(document);
    return value;
}

/* The job goes on even if its progress cannot be written. */
static bool write_progress(void *user, const char *stage, double fraction)
{
    progress_file *file = user;
    const double now = stopwatch_seconds();
    if (now < file->due)
        return true;
    file->due = now + progress_interval;
    const int threads = (int)read_number(file->folder, FOLDER_SHARE, "threads");
    if (threads > 0)
        hybem_set_threads(threads);
    json_t *progress = json_pack("{s:s, s:f}", "stage", stage, "fraction", fraction);
    file_write_json(file->path, progress, false);
    json_decref(progress);
    return true;
}

static bool keep_rule(void *cache, const char *key, const hybem_rule *rule)
{
    hybem_error err = {0};
    return hybem_rule_cache_put(cache, key, rule, &err) == HYBEM_OK;
}

/* Tables that do not arrive are computed again. */
static void load_rules(const char *folder, hybem_rule_cache *cache)
{
    char path[PATH_MAX];
    FILE *file = path_join(path, folder, FOLDER_RULES) ? fopen(path, "rbe") : NULL;
    if (!file)
        return;
    rule_file_read(file, keep_rule, cache);
    fclose(file);
}

/* A failure here is harmless: the tables then do not reach the cache. */
static void save_new_rules(const char *folder, const hybem_rule_cache *cache)
{
    char path[PATH_MAX];
    atomic_file draft;
    if (!path_join(path, folder, FOLDER_NEW_RULES) || !atomic_file_open(&draft, path))
        return;
    for (int i = 0; i < hybem_rule_cache_count(cache); i++) {
        const hybem_rule_entry entry = hybem_rule_cache_entry(cache, i);
        if (entry.computed && !rule_file_append(draft.file, entry.key, entry.rule)) {
            atomic_file_discard(&draft);
            return;
        }
    }
    atomic_file_commit(&draft, true);
}

static void hand_back_rules(const char *folder, const hybem_rule_cache *cache, json_t *outcome)
{
    int cached = 0;
    int computed = 0;
    for (int i = 0; i < hybem_rule_cache_count(cache); i++) {
        const hybem_rule_entry entry = hybem_rule_cache_entry(cache, i);
        cached += entry.used && !entry.computed;
        computed += entry.computed;
    }
    if (computed > 0)
        save_new_rules(folder, cache);
    json_object_set_new(outcome, "rules",
                        json_pack("{s:i, s:i}", "cached", cached, "computed", computed));
}

static bool folder_failure(const char *name, failure *why)
{
    return failure_set(why, 500, "", "Cannot use %s in the job's folder: %s.", name,
                       strerror(errno));
}

static request *read_request(const char *folder, double memory_limit, failure *why)
{
    char path[PATH_MAX];
    char meshes[PATH_MAX];
    size_t size = 0;
    char *bytes =
        path_join(path, folder, FOLDER_REQUEST) && path_join(meshes, folder, FOLDER_MESHES)
            ? file_read(path, LARGEST_REQUEST_FILE, &size)
            : NULL;
    if (!bytes) {
        folder_failure(FOLDER_REQUEST, why);
        return NULL;
    }
    const request_site site = {.memory_limit = memory_limit, .mesh_folder = meshes};
    request *req = job_read(bytes, size, &site, why);
    free(bytes);
    return req;
}

static json_t *run_request(const request *req, const char *folder, double memory_limit,
                           failure *why)
{
    char files[PATH_MAX];
    progress_file progress = {.folder = folder};
    if (!path_join(progress.path, folder, FOLDER_PROGRESS) ||
        !path_join(files, folder, FOLDER_FILES) || !folder_make(files)) {
        folder_failure(FOLDER_FILES, why);
        return NULL;
    }
    const hybem_context context = {.progress = write_progress,
                                   .user = &progress,
                                   .rules = hybem_rule_cache_create(),
                                   .memory_limit = memory_limit};
    if (!context.rules) {
        failure_out_of_memory(why);
        return NULL;
    }
    load_rules(folder, context.rules);
    json_t *outcome = job_run(req, &context, files, why);
    if (outcome) {
        hand_back_rules(folder, context.rules, outcome);
        json_object_set_new(outcome, "memory_limit", json_real(hybem_memory_limit(memory_limit)));
    }
    hybem_rule_cache_destroy(context.rules);
    return outcome;
}

static bool write_outcome(const char *folder, const json_t *outcome)
{
    char path[PATH_MAX];
    return path_join(path, folder, FOLDER_OUTCOME) && file_write_json(path, outcome, false);
}

/* The files go first: on a full disk that makes room for the reason. */
static void write_failure(const char *folder, const failure *why)
{
    char path[PATH_MAX];
    if (path_join(path, folder, FOLDER_FILES))
        disk_remove(path);
    json_t *outcome = json_pack("{s:o}", "error", failure_to_json(why));
    write_outcome(folder, outcome);
    json_decref(outcome);
}

static json_t *run_watched(const char *folder, double memory_limit, failure *why)
{
    watchdog guard = {.seconds = read_number(folder, FOLDER_LIMITS, "seconds"),
                      .bytes = read_number(folder, FOLDER_LIMITS, "bytes"),
                      .on_limit = write_failure,
                      .folder = folder};
    if (!watchdog_start(&guard, why))
        return NULL;
    request *req = read_request(folder, memory_limit, why);
    json_t *outcome = req ? run_request(req, folder, memory_limit, why) : NULL;
    request_destroy(req);
    watchdog_stop(&guard);
    return outcome;
}

bool worker_run(const char *folder, double memory_limit, failure *why)
{
    json_t *outcome = run_watched(folder, memory_limit, why);
    const bool ok =
        outcome && (write_outcome(folder, outcome) || folder_failure(FOLDER_OUTCOME, why));
    json_decref(outcome);
    if (!ok)
        write_failure(folder, why);
    return ok;
}
