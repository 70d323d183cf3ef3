/* The tables of job kinds and of physics. */
#ifndef SERVER_KINDS_TABLE_H
#define SERVER_KINDS_TABLE_H

#include "kinds/kind.h"

/* What a request asks for. `physics` is the default one if the kind has none. */
typedef struct {
    const job_kind *kind;
    const physics *physics;
    const field *fields;
} job_form;

/* Reads only `kind` and `physics.name`. */
bool job_form_choose(const json_t *document, job_form *form, failure *why);
/* If a request was refused for an unknown field that another kind or physics has, says so. */
void job_form_explain(const job_form *form, failure *why);

/* As field_find, in the first kind and physics that have such a field. */
const field *kinds_find_field(const char *pointer);
/* What each physics and each kind offers to a study, in turn; NULL past the last. */
const plottable *kinds_plottable(int index);

#endif
