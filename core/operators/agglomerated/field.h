/* The single layer of a density that is constant on each agglomerate, at any points, on the surface
 * or off it. It is a fast sum of the far rules, and near each batch the true integrals less those
 * rules. */
#ifndef HYBEM_OPERATORS_AGGLOMERATED_FIELD_H
#define HYBEM_OPERATORS_AGGLOMERATED_FIELD_H

#include "operators/agglomerated/far_rule.h"

typedef struct {
    const hybem_agglomeration *all;
    const hybem_kernel *kernel;
    hybem_plane wall;
    double tolerance; /* relative to the sum of the terms' sizes */
    int rhs_count;
    const double *strengths;          /* see far_rule.h */
    const hybem_point_batch *batches; /* the points of each should lie close together */
    int batch_count;
    double *out; /* [(rhs * rows + i) * points + HYBEM_BATCH * batch + t] */
    /* Batch k lies on agglomerate k, and its far field may be taken as linear (integrals.h). */
    bool linear_far;
} hybem_agglomerated_field;

hybem_status hybem_agglomerated_field_evaluate(const hybem_agglomerated_field *field,
                                               hybem_stage stage, hybem_error *err);

/* From how many of its radii on a node's rule meets a tolerance. */
double hybem_node_reach(double tolerance);

#endif
