#include "queue/slurm/folder.h"

#include <dirent.h>
#include <errno.h>
#include <math.h>
#include <poll.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/failure.h"
#include "store/job_folder.h"

const char *slurm_path(char path[PATH_MAX], const char *folder, const char *name)
{
    if (!path_join(path, folder, name))
        path[0] = '\0';
    return path;
}

bool slurm_has(const char *folder, const char *name)
{
    char path[PATH_MAX];
    return access(slurm_path(path, folder, name), F_OK) == 0;
}

bool slurm_mark(const char *folder, const char *name, const char *text)
{
    char path[PATH_MAX];
    return path_join(path, folder, name) && file_write(path, text, strlen(text), false);
}

json_t *slurm_load(const char *folder, const char *name)
{
    char path[PATH_MAX];
    return json_load_file(slurm_path(path, folder, name), 0, NULL);
}

json_t *slurm_list(const char *folder, const char *prefix)
{
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, NULL, versionsort);
    json_t *names = count < 0 ? NULL : json_array();
    for (int k = 0; k < count; k++) {
        const char *name = entries[k]->d_name;
        const char *dot = strrchr(name, '.');
        const bool draft = dot && strcmp(dot, ".part") == 0;
        if (name[0] != '.' && !draft && strncmp(name, prefix, strlen(prefix)) == 0)
            json_array_append_new(names, json_string(name));
        free(entries[k]);
    }
    free(entries);
    return names;
}

static bool copy_file(const char *from, const char *to, bool durable)
{
    FILE *source = fopen(from, "rbe");
    if (!source)
        return false;
    atomic_file draft;
    bool copied = atomic_file_open(&draft, to);
    char block[1 << 16];
    for (size_t size; copied && (size = fread(block, 1, sizeof block, source)) > 0;)
        copied = fwrite(block, 1, size, draft.file) == size;
    copied = copied && !ferror(source);
    const int reason = errno;
    fclose(source);
    errno = reason;
    if (!copied && draft.file)
        atomic_file_discard(&draft);
    return copied && atomic_file_commit(&draft, durable);
}

bool slurm_copy(const char *from_folder, const char *to_folder, const char *name, bool durable)
{
    char from[PATH_MAX];
    char to[PATH_MAX];
    struct stat status;
    if (!path_join(from, from_folder, name) || !path_join(to, to_folder, name))
        return false;
    if (stat(from, &status) != 0)
        return errno == ENOENT;
    if (!S_ISDIR(status.st_mode))
        return copy_file(from, to, durable);
    json_t *names = mkdir(to, 0777) == 0 || errno == EEXIST ? slurm_list(from, "") : NULL;
    bool copied = names != NULL;
    for (size_t k = 0; copied && k < json_array_size(names); k++)
        copied = slurm_copy(from, to, json_string_value(json_array_get(names, k)), durable);
    json_decref(names);
    return copied;
}

bool slurm_fail(const char *folder, const char *format, ...)
{
    failure why = {.status = 500};
    va_list values;
    va_start(values, format);
    vsnprintf(why.detail, sizeof why.detail, format, values);
    va_end(values);
    char path[PATH_MAX];
    json_t *outcome = json_pack("{so}", "error", failure_to_json(&why));
    const bool written = file_write_json(slurm_path(path, folder, FOLDER_OUTCOME), outcome, false);
    json_decref(outcome);
    return written;
}

const char *slurm_text(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

double slurm_number(const json_t *object, const char *key)
{
    return json_number_value(json_object_get(object, key));
}

void slurm_sleep(double seconds)
{
    poll(NULL, 0, (int)(1e3 * seconds));
}

/* Adds no margin: the limit is often the partition's own, and a job that asked for more would never
 * start. */
double batch_minutes(double seconds)
{
    return ceil(seconds / 60);
}

/* A batch starts cases only during this short window. So a long case holds up no others, and the
 * last case to start still gets nearly all of its time. */
double batch_window(double seconds)
{
    static const double longest = 30, least_share = 0.95;
    return seconds > 0 ? fmin(longest, 60 * batch_minutes(seconds) - least_share * seconds)
                       : longest;
}
