/* What can be said of a study's request before looking at its cases. */
#ifndef SERVER_STUDY_CHECK_H
#define SERVER_STUDY_CHECK_H

#include "base/failure.h"

/* Gives the request as it is echoed, and the number of its cases. */
json_t *study_check(const json_t *document, size_t *cases, failure *why);
/* Refuses a member whose name is not in the list, which ends with NULL. */
bool study_check_names(const json_t *object, const char *pointer, const char *const *names,
                       failure *why);

#endif
