/* Checks and runs a request of any kind: the same code behind `hybem run` and the daemon's workers.
 */
#ifndef SERVER_KINDS_JOB_H
#define SERVER_KINDS_JOB_H

#include <jansson.h>

#include "hybem/context.h"
#include "request/request.h"

/* Checks everything that can be checked at once. A request that cannot run gives NULL. */
request *job_parse(const json_t *document, const request_site *site, failure *why);
/* decode_json, then job_parse. */
request *job_read(const char *bytes, size_t size, const request_site *site, failure *why);
/* Gives {result, files: [name]}, or NULL. The files go into `folder`, which must exist; if it is
 * NULL, none are written. */
json_t *job_run(const request *req, const hybem_context *context, const char *folder, failure *why);

#endif
