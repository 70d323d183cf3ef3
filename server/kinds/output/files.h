/* What a running job is given, and the writing of its files. */
#ifndef SERVER_KINDS_OUTPUT_FILES_H
#define SERVER_KINDS_OUTPUT_FILES_H

#include <stdio.h>

#include "hybem/context.h"
#include "request/request.h"

typedef struct {
    const request *req;
    const hybem_context *context;
    const char *folder; /* NULL: write no files */
    json_t *files;      /* the names of those written */
} job_task;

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
