/* The body of a job's request, checked against what this service has. */
#ifndef SERVER_HTTP_SUBMISSION_H
#define SERVER_HTTP_SUBMISSION_H

#include "http/exchange.h"

/* One of the two. */
typedef struct {
    request *req;
    study *plan;
} submission;

request_site service_site(const service *self);
/* Needs submission_free even after a failure. */
bool submission_read(const exchange *ex, submission *out, problem *why);
void submission_free(submission *asked);

#endif
