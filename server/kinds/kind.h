/* A job kind. Each has one file in this folder, and a line in table.c. */
#ifndef SERVER_KINDS_KIND_H
#define SERVER_KINDS_KIND_H

#include "kinds/output/files.h"
#include "kinds/physics/physics.h"

typedef struct job_kind {
    const char *name;
    const field *fields;    /* NULL: the solve_fields of the request's physics */
    const physics *physics; /* the only one that it takes, or NULL */
    /* Fills in the defaults that depend on other fields, refuses what cannot run, and sets
     * req->memory. */
    bool (*check)(request *req, const request_site *site, failure *why);
    /* Gives the result, or NULL. job_run adds seconds.total. */
    json_t *(*run)(const job_task *task, failure *why);
    plottable plots;
} job_kind;

extern const job_kind solve_kind, resistance_kind, capacitance_kind, quadrature_kind, rule_kind,
    kernel_kind, study_kind;

#endif
