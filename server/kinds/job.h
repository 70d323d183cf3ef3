/* Runs a typed request: the same code behind `hybem run` and the daemon's workers. */
#ifndef SERVER_KINDS_JOB_H
#define SERVER_KINDS_JOB_H

#include <jansson.h>

#include "hybem/context.h"
#include "request/request.h"

/* Gives {result, files: [name]}, or NULL. The files go into `folder`, which must exist; if it is
 * NULL, none are written. */
json_t *job_run(const request *req, const hybem_context *context, const char *folder, failure *why);

#endif
