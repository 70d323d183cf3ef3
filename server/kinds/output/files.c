#include "kinds/output/files.h"

#include <errno.h>
#include <string.h>

#include "base/csv.h"
#include "base/dump.h"
#include "base/file.h"

static bool cannot_write(const char *name, failure *why)
{
    return failure_set(why, 500, "", "Cannot write %s: %s.", name, strerror(errno));
}

static bool begin_file(const job_task *task, const char *name, atomic_file *draft, failure *why)
{
    char path[PATH_MAX];
    return (path_join(path, task->folder, name) && atomic_file_open(draft, path)) ||
           cannot_write(name, why);
}

/* Keeps the draft only if it was written. */
static bool end_file(const job_task *task, const char *name, atomic_file *draft, bool written,
                     failure *why)
{
    if (!written) {
        atomic_file_discard(draft);
        return false;
    }
    if (!atomic_file_commit(draft, true))
        return cannot_write(name, why);
    return json_array_append_new(task->files, json_string(name)) == 0 || failure_out_of_memory(why);
}

bool job_write_file(const job_task *task, const char *name, job_writer writer, const void *source,
                    failure *why)
{
    if (!task->folder)
        return true;
    atomic_file draft = {0};
    if (!begin_file(task, name, &draft, why))
        return false;
    hybem_error err = {0};
    const bool written =
        writer(source, draft.file, &err) == HYBEM_OK || failure_from_core(why, &err);
    return end_file(task, name, &draft, written, why);
}

bool job_write_picture(const job_task *task, const char *stem, job_painter painter,
                       const void *source, failure *why)
{
    if (!task->folder)
        return true;
    char vtu_name[NAME_MAX];
    char binary_name[NAME_MAX];
    snprintf(vtu_name, sizeof vtu_name, "%s.vtu", stem);
    snprintf(binary_name, sizeof binary_name, "%s.bin", stem);
    atomic_file vtu = {0};
    atomic_file binary = {0};
    if (!begin_file(task, vtu_name, &vtu, why))
        return false;
    if (!begin_file(task, binary_name, &binary, why))
        return end_file(task, vtu_name, &vtu, false, why);
    hybem_error err = {0};
    const bool written =
        painter(source, (hybem_picture_files){vtu.file, binary.file}, &err) == HYBEM_OK ||
        failure_from_core(why, &err);
    const bool kept = end_file(task, vtu_name, &vtu, written, why);
    return end_file(task, binary_name, &binary, kept, why);
}

typedef struct {
    const char *const *columns;
    const json_t *rows;
} table;

static hybem_status write_table(const void *source, FILE *file, hybem_error *err)
{
    (void)err;
    csv_table(file, ((const table *)source)->columns, ((const table *)source)->rows);
    return HYBEM_OK;
}

bool job_write_table(const job_task *task, const char *name, const char *const *columns,
                     const json_t *rows, failure *why)
{
    return job_write_file(task, name, write_table, &(table){columns, rows}, why);
}

static hybem_status write_plot(const void *plot, FILE *file, hybem_error *err)
{
    (void)err;
    dump_to_file(plot, DUMP_COMPACT, file);
    return HYBEM_OK;
}

bool job_write_plot(const job_task *task, const json_t *plot, failure *why)
{
    return job_write_file(task, "plot.vl.json", write_plot, plot, why);
}
