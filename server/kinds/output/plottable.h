/* What a study may plot of a result. */
#ifndef SERVER_KINDS_OUTPUT_PLOTTABLE_H
#define SERVER_KINDS_OUTPUT_PLOTTABLE_H

#include <jansson.h>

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

/* A study without a true error to plot: `base` is its request, `path` what it sweeps, and `body`
 * the one that this belongs to, or the first. */
typedef struct {
    const json_t *base;
    const char *path;
    size_t body;
    const json_t *boundary; /* of that body */
} study_sweep;

/* Any member may be NULL. */
typedef struct {
    const measure *errors; /* the true errors; the one that says most comes first */
    const char *responses; /* a POSIX extended regular expression */
    /* Names the responses that the sweep is likely to be about. The plot shows the largest. */
    void (*suggest)(const study_sweep *sweep, char names[MOST_SUGGESTIONS][RESPONSE_SIZE]);
} plottable;

#endif
