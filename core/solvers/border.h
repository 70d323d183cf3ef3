/* Extra unknowns and equations at the end of a system, each pair belonging to one body. */
#ifndef HYBEM_SOLVERS_BORDER_H
#define HYBEM_SOLVERS_BORDER_H

#include "spaces/space.h"

/* A field that is zero except on a range of nodes: all first components, then all second ones. */
typedef struct {
    hybem_range nodes;
    double *values;
    int components;
} hybem_strip;

/* With a whole field on `nodes` nodes. */
double hybem_strip_dot(const hybem_strip *strip, int nodes, const double *field);
double hybem_strips_dot(const hybem_strip *a, const hybem_strip *b);
void hybem_strip_add(const hybem_strip *strip, double factor, int nodes, double *field);

typedef struct {
    int body;
    hybem_strip column, row;
    bool null; /* the operator is singular along the column */
} hybem_border;

/* In the order of their bodies. Starts zeroed; set `components` before adding one. */
typedef struct {
    hybem_border *items;
    int count;
    size_t capacity;
    int components; /* of a field at one node */
} hybem_borders;

/* With zeros in its column and its row; NULL when out of memory. */
hybem_border *hybem_borders_add(hybem_borders *borders, int body, hybem_range column,
                                hybem_range row);
void hybem_borders_free(hybem_borders *borders);

#endif
