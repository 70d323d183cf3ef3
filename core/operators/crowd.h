/* The near correction of the scheme auto, for crowds of nearby targets; see schemes/sweep.h. */
#ifndef HYBEM_OPERATORS_CROWD_H
#define HYBEM_OPERATORS_CROWD_H

#include "operators/operator.h"
#include "operators/potential.h"

/* Adds it to the potential's output. */
hybem_status hybem_crowds_correct(const hybem_far *far, const hybem_potential *potential,
                                  hybem_stage stage, hybem_error *err);
/* Fills in the rows of an operator, in which a spline's node may stand more than once, and each
 * target's points beyond the far rules. */
hybem_status hybem_crowds_fill_rows(const hybem_operator *op, double *points, hybem_stage stage,
                                    hybem_error *err);

#endif
