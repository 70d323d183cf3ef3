/* A rule on the master element as lines of points along xi or eta. Gauss cells and Duffy triangles
 * both have this form, and it lets a tensor-product function be evaluated in O(degree) a point. */
#ifndef HYBEM_QUADRATURE_LINES_H
#define HYBEM_QUADRATURE_LINES_H

#include <stdbool.h>
#include <stddef.h>

#include "hybem/rule.h"

/* Point k has coordinate `along` at center + half * nodes[k * stride], the other at `fixed`, and
 * the weight scale * weights[k]. */
typedef struct {
    const double *nodes, *weights; /* borrowed */
    int count;
    short stride, along;
    double fixed, center, half, scale;
    double floor2; /* kernels take r^2 to be at least this */
} hybem_line;

typedef struct {
    hybem_line *items;
    int count;
    size_t capacity;
} hybem_lines;

/* Room for `count` more lines, to be filled in; NULL when out of memory. */
hybem_line *hybem_lines_extend(hybem_lines *lines, int count);
/* Adds a table, which must outlive the lines. */
bool hybem_lines_add_rule(hybem_lines *lines, const hybem_rule *rule);
/* Adds order[0] x order[1] Gauss points on the whole element. */
bool hybem_lines_add_gauss(hybem_lines *lines, const int order[2]);
int hybem_lines_points(const hybem_lines *lines);

/* Gives the weight. */
static inline double hybem_line_point(const hybem_line *line, int k, double at[2])
{
    at[line->along] = line->center + line->half * line->nodes[k * line->stride];
    at[1 - line->along] = line->fixed;
    return line->scale * line->weights[k];
}

#endif
