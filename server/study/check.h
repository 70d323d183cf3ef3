/* What can be said of a study's request before looking at its cases. */
#ifndef SERVER_STUDY_CHECK_H
#define SERVER_STUDY_CHECK_H

#include "base/failure.h"

enum { STUDY_MOST_CASES = 10000 };

/* Whether a document is for study_parse rather than for job_parse. */
bool study_is_request(const json_t *document);

/* Gives the request as it is echoed, and the number of its cases. */
json_t *study_check(const json_t *document, size_t *cases, failure *why);

#endif
