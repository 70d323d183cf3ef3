/* Vega-Lite 6 specifications of lines with points, with their data inline. Each datum is
 * {series, x, y} and perhaps a note; the titles say what x and y are. */
#ifndef SERVER_KINDS_OUTPUT_PLOT_H
#define SERVER_KINDS_OUTPUT_PLOT_H

#include <jansson.h>
#include <stdbool.h>

typedef struct {
    const char *title;
    bool log;
} plot_axis;

typedef struct {
    const char *title;
    plot_axis x, y;
    const char *legend; /* what tells the series apart; may be NULL */
} plot_layout;

/* A specification with no points yet. NULL when out of memory. */
json_t *plot_create(const plot_layout *layout);
/* Adds a point to a series' line. The note, which may be NULL, shows in its tooltip. A point that
 * the axes cannot show (not finite, or not positive on a log axis) is left out, and counted in the
 * subtitle. False when out of memory. */
bool plot_add(json_t *plot, const char *series, double x, double y, const char *note);

#endif
