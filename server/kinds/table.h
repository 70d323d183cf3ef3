/* The table of job kinds. */
#ifndef SERVER_KINDS_TABLE_H
#define SERVER_KINDS_TABLE_H

#include "kinds/kind.h"

/* NULL ends it. The first is the default. */
extern const job_kind *const job_kinds[];

/* The kind that a request names. NULL if there is no such kind. */
const job_kind *kind_of_document(const json_t *document, failure *why);
/* As field_find, in the first kind that has such a field. */
const field *kinds_find_field(const char *pointer);
/* If a request was refused for an unknown field that other kinds have, says which those are. */
void kinds_explain_refusal(failure *why);

#endif
