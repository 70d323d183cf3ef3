/* The plot of a study: one line for each combination of the paths that its x does not sweep.
 * study/report.h describes the arguments. */
#ifndef SERVER_STUDY_PLOT_H
#define SERVER_STUDY_PLOT_H

#include <jansson.h>

#include "base/failure.h"

/* A Vega-Lite specification with its data, as asked["plot"] says. */
json_t *study_plot(const json_t *asked, const json_t *cases);
/* Refuses a `plot` that names something unknown. */
bool study_plot_check(const json_t *asked, failure *why);

#endif
