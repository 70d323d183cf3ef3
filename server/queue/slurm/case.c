/* A case's way between the daemon's job folder and the one in its batch. */
#include "queue/slurm/case.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/disk.h"
#include "base/text.h"
#include "store/job_folder.h"

static const char *local(const relay_case *item)
{
    return slurm_text(item->ticket, "folder");
}

static const char *remote(const relay_case *item, char folder[PATH_MAX])
{
    return slurm_path(folder, item->batch->folder, item->name);
}

bool case_stage(const relay_case *item)
{
    char folder[PATH_MAX];
    return mkdir(remote(item, folder), 0777) == 0 &&
           slurm_copy(local(item), folder, FOLDER_MESHES, false) &&
           slurm_copy(local(item), folder, FOLDER_RULES, false) &&
           slurm_copy(local(item), folder, FOLDER_REQUEST, false);
}

bool case_has(const relay_case *item, const char *name)
{
    char folder[PATH_MAX];
    return slurm_has(remote(item, folder), name);
}

/* Takes `progress`. */
static void show(relay_case *item, json_t *progress)
{
    char path[PATH_MAX];
    if (!progress)
        return;
    if (!json_equal(progress, item->shown))
        file_write_json(slurm_path(path, local(item), FOLDER_PROGRESS), progress, false);
    json_decref(item->shown);
    item->shown = progress;
}

void case_show_stage(relay_case *item, const char *stage)
{
    show(item, json_pack("{so sf}", "stage", text_to_json(stage), "fraction", 0.0));
}

/* The daemon looks at its workers when a child ends. */
static void settle(relay_case *item)
{
    item->settled = true;
    kill(getppid(), SIGCHLD);
}

void case_fail(relay_case *item, const char *detail)
{
    if (slurm_fail(local(item), "%s", detail))
        settle(item);
}

/* A network file system may show the outcome before the files that it names. */
static bool is_whole(const char *folder)
{
    char path[PATH_MAX];
    json_t *outcome = slurm_load(folder, FOLDER_OUTCOME);
    const json_t *files = json_object_get(outcome, "files");
    bool whole = outcome != NULL;
    slurm_path(path, folder, FOLDER_FILES);
    for (size_t k = 0; whole && k < json_array_size(files); k++)
        whole = slurm_has(path, json_string_value(json_array_get(files, k)));
    json_decref(outcome);
    return whole;
}

static void deliver(relay_case *item, const char *folder)
{
    if (slurm_copy(folder, local(item), FOLDER_FILES, true) &&
        slurm_copy(folder, local(item), FOLDER_NEW_RULES, true) &&
        slurm_copy(folder, local(item), FOLDER_OUTCOME, false)) {
        settle(item);
        return;
    }
    char detail[256];
    char path[PATH_MAX];
    snprintf(detail, sizeof detail,
             "Cannot copy the result from the shared folder (%s); check the data folder's disk.",
             strerror(errno));
    disk_remove(slurm_path(path, local(item), FOLDER_FILES));
    case_fail(item, detail);
}

void case_collect(relay_case *item)
{
    char folder[PATH_MAX];
    if (item->settled || !item->batch)
        return;
    json_t *returned = slurm_load(remote(item, folder), CASE_RETURNED);
    if (returned) {
        item->group = (size_t)slurm_number(returned, "started");
        json_decref(returned);
        case_unbatch(item);
    } else if (is_whole(folder)) {
        deliver(item, folder);
    } else {
        show(item, slurm_load(folder, FOLDER_PROGRESS));
    }
}

void case_unbatch(relay_case *item)
{
    char folder[PATH_MAX];
    if (item->batch)
        disk_remove(remote(item, folder));
    item->batch = NULL;
}
