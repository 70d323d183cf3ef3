/* Parts of a panel between two curves, as Bezier patches of their own.
 *
 *      along ^     ___..--- bounds[1]
 *            |    |        |
 *            |    |___...--' bounds[0]
 *            +----+--------+--> across
 *               from       to */
#ifndef HYBEM_SPACES_STRIPS_H
#define HYBEM_SPACES_STRIPS_H

#include "mesh/surface.h"

enum { HYBEM_GRAPH_DEGREE = 15 };

/* The sum of terms[k] T_k(s), with the Chebyshev polynomials on [-1, 1]. */
typedef struct {
    int degree;
    double terms[HYBEM_GRAPH_DEGREE + 1];
} hybem_graph;

double hybem_graph_at(const hybem_graph *graph, double s);

/* In the panel's coordinates, which run from -1 to 1. The bounds give the coordinate `along` as s
 * runs across, from `from` to `to`. They may meet at the ends, and nowhere else. */
typedef struct {
    int along;
    double from, to;
    hybem_graph bounds[2];
} hybem_panel_strip;

/* Appends one patch, or several where the strip has a waist or needs too high a degree. They lie
 * within `accuracy` of the Bezier patch `parent`, and have its orientation and its degree along. */
hybem_status hybem_strip_patches(const hybem_patch *parent, const hybem_panel_strip *strip,
                                 double accuracy, hybem_patches *out, hybem_error *err);

#endif
