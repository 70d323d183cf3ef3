/* What points.h offers, for a solution on agglomerates. */
#ifndef HYBEM_RESULTS_AGGLOMERATED_POINTS_H
#define HYBEM_RESULTS_AGGLOMERATED_POINTS_H

#include "base/work.h"
#include "equations/fields.h"
#include "results/point_values.h"

/* Sets all but the values. */
void hybem_agglomerated_points_locate(const hybem_setup *setup, const double *points, size_t count,
                                      hybem_point_values *out);
hybem_status hybem_agglomerated_points_evaluate(const hybem_fields *fields, double tolerance,
                                                const double *points, size_t count,
                                                hybem_point_values *out, hybem_stage stage,
                                                hybem_error *err);

#endif
