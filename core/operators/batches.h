/* The near correction of the scheme auto, for batches of nearby targets; see
 * schemes/adaptive/sweep.h. */
#ifndef HYBEM_OPERATORS_BATCHES_H
#define HYBEM_OPERATORS_BATCHES_H

#include "operators/operator.h"
#include "operators/potential.h"
#include "schemes/adaptive/adaptive.h"

/* Adds it to the potential's output. */
hybem_status hybem_batches_correct(const hybem_far *far, const hybem_potential *potential,
                                   hybem_stage stage, hybem_error *err);
/* Fills in the rows of an operator, in which a spline's node may stand more than once, and each
 * target's points beyond the far rules. */
hybem_status hybem_batches_fill_rows(const hybem_operator *op, double *points, hybem_stage stage,
                                     hybem_error *err);

#endif
