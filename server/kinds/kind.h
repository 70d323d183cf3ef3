/* A job kind. Each has one file in this folder, and a line in table.c. */
#ifndef SERVER_KINDS_KIND_H
#define SERVER_KINDS_KIND_H

#include "kinds/output/files.h"

/* A number of a result that rates and plots are made of. A NULL name ends a list. */
typedef struct {
    const char *name, *title;
    const char *group, *member; /* its place in a result; group may be NULL */
} measure;

/* A response is a physical number of a result, named by its column in a study's table.csv, such as
 * "bodies.0.force.2". These are pieces of the regular expressions for such names. */
#define RESPONSE_INDEX "\\.(0|[1-9][0-9]{0,5})"
#define RESPONSE_AXIS "\\.[012]"
enum { RESPONSE_SIZE = 64, MOST_SUGGESTIONS = 3 };

/* What a study may plot. Any member may be NULL. */
typedef struct {
    const measure *errors; /* the true errors; the one that says most comes first */
    const char *responses; /* a POSIX extended regular expression */
    /* Names the responses that a study of `base` along the path `swept` is likely to be about. The
     * plot shows the largest. */
    void (*suggest)(const json_t *base, const char *swept,
                    char names[MOST_SUGGESTIONS][RESPONSE_SIZE]);
} kind_plots;

typedef struct job_kind {
    const char *name;
    const field *fields;
    /* Fills in the defaults that depend on other fields, refuses what cannot run, and sets
     * req->memory. */
    bool (*check)(request *req, const request_site *site, failure *why);
    /* Gives the result, or NULL. job_run adds seconds.total. */
    json_t *(*run)(const job_task *task, failure *why);
    kind_plots plots;
} job_kind;

extern const job_kind solve_kind, resistance_kind, quadrature_kind, rule_kind, kernel_kind,
    study_kind;

#endif
