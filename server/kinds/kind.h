/* What a job kind is given, and the pieces that the kinds share. */
#ifndef SERVER_KINDS_KIND_H
#define SERVER_KINDS_KIND_H

#include <stdio.h>

#include "request/typed.h"

typedef struct {
    const request *req;
    const hybem_context *context;
    const char *folder; /* NULL: write no files */
    json_t *files;      /* the names of those written */
} job_task;

/* Each gives its result, or NULL. job_run adds seconds.total. */
json_t *solve_run(const job_task *task, failure *why);
json_t *resistance_run(const job_task *task, failure *why);
json_t *quadrature_run(const job_task *task, failure *why);
json_t *rule_run(const job_task *task, failure *why);
json_t *kernel_run(const job_task *task, failure *why);

/* A writer need not check its writes: a failed one shows when the file is closed. */
typedef hybem_status (*job_writer)(const void *source, FILE *file, hybem_error *err);
bool job_write_file(const job_task *task, const char *name, job_writer writer, const void *source,
                    failure *why);
/* Writes STEM.vtu and STEM.bin in one call of the painter. */
typedef hybem_status (*job_painter)(const void *source, hybem_picture_files files,
                                    hybem_error *err);
bool job_write_picture(const job_task *task, const char *stem, job_painter painter,
                       const void *source, failure *why);
/* As csv_table does. */
bool job_write_table(const job_task *task, const char *name, const char *const *columns,
                     const json_t *rows, failure *why);
bool job_write_plot(const job_task *task, const json_t *plot, failure *why);

#endif
