/* The near correction of the scheme auto, for batches of nearby targets, which share their cells;
 * see schemes/adaptive/sweep.h. */
#ifndef HYBEM_OPERATORS_BATCHES_H
#define HYBEM_OPERATORS_BATCHES_H

#include "operators/near.h"
#include "schemes/adaptive/adaptive.h"

typedef struct {
    const hybem_far *far;
    const hybem_kernel *kernel;
    const hybem_target *targets;
    int count;
    /* With a density, its correction is added to `out`, as in hybem_far_sum. */
    const hybem_density *density;
    double *out;
    /* Without one, each target gets its row, in which a spline's node may stand more than once, and
     * its count of points beyond the far rules. */
    hybem_row *rows;
    double *points;
} hybem_batch_job;

hybem_status hybem_batches_correct(const hybem_batch_job *job, hybem_stage stage, hybem_error *err);

#endif
