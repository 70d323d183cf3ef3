#include "jobs/job.h"

#include <errno.h>
#include <string.h>

#include "base/csv.h"
#include "base/file.h"
#include "base/stopwatch.h"
#include "jobs/kind.h"

static json_t *(*const runners[KIND_COUNT])(const job_task *task, problem *why) = {
    [KIND_SOLVE] = solve_run,           [KIND_RESISTANCE] = resistance_run,
    [KIND_QUADRATURE] = quadrature_run, [KIND_RULE] = rule_run,
    [KIND_KERNEL] = kernel_run,
};

bool job_write_file(const job_task *task, const char *name, job_writer writer, const void *source,
                    problem *why)
{
    if (!task->folder)
        return true;
    char path[PATH_MAX];
    file_draft draft;
    if (path_join(path, task->folder, name) && file_draft_open(&draft, path)) {
        hybem_error err = {0};
        if (writer(source, draft.file, &err) != HYBEM_OK) {
            file_draft_discard(&draft);
            return problem_from_core(why, &err);
        }
        if (file_draft_commit(&draft, true))
            return json_array_append_new(task->files, json_string(name)) == 0 ||
                   problem_out_of_memory(why);
    }
    return problem_set(why, 500, "", "Cannot write %s: %s.", name, strerror(errno));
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
                     const json_t *rows, problem *why)
{
    return job_write_file(task, name, write_table, &(table){columns, rows}, why);
}

static hybem_status write_plot(const void *plot, FILE *file, hybem_error *err)
{
    (void)err;
    json_dumpf(plot, file, JSON_COMPACT);
    return HYBEM_OK;
}

bool job_write_plot(const job_task *task, const json_t *plot, problem *why)
{
    return job_write_file(task, "plot.vl.json", write_plot, plot, why);
}

json_t *job_run(const request *req, const hybem_context *context, const char *folder, problem *why)
{
    const double start = stopwatch_seconds();
    const job_task task = {req, context, folder, json_array()};
    json_t *result = runners[req->kind](&task, why);
    if (!result) {
        json_decref(task.files);
        return NULL;
    }
    json_object_set_new(json_object_get(result, "seconds"), "total",
                        json_real(stopwatch_seconds() - start));
    json_t *outcome = json_pack("{s:o, s:o}", "result", result, "files", task.files);
    if (!outcome)
        problem_out_of_memory(why);
    return outcome;
}
