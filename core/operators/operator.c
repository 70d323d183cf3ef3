#include "operators/operator.h"

#include <string.h>

#include "base/fail.h"

typedef struct {
    hybem_operator *op;
    double *points;
} assembly;

static hybem_status store_row(void *shared, void *scratch, int t, hybem_error *err)
{
    const assembly *job = shared;
    const hybem_operator *op = job->op;
    hybem_near *near = scratch;
    HYBEM_TRY(hybem_near_row(near, &op->far->planner, op->kernel, &op->targets[t], err));
    job->points[t] = near->points;
    const size_t count = (size_t)near->row.count, values = count * op->kernel->entries;
    if (count == 0)
        return HYBEM_OK;
    hybem_row *row = &op->rows[t];
    *row =
        (hybem_row){near->row.count, malloc(count * sizeof(int)), malloc(values * sizeof(double))};
    if (!row->nodes || !row->values)
        return HYBEM_NO_MEMORY(err);
    memcpy(row->nodes, near->row.nodes, count * sizeof(int));
    memcpy(row->values, near->row.values, values * sizeof(double));
    return HYBEM_OK;
}

hybem_status hybem_operator_init(hybem_operator *op, const hybem_far *far, hybem_kernel_id kernel,
                                 const hybem_target *targets, int count, hybem_stage stage,
                                 hybem_error *err)
{
    *op = (hybem_operator){far, &hybem_kernels[kernel], targets, count, NULL, 0, 0};
    assembly job = {op, NULL};
    if (!HYBEM_NEW(op->rows, count) || !HYBEM_NEW(job.points, count))
        return HYBEM_NO_MEMORY(err);
    const hybem_status status = hybem_loop_run(
        &(hybem_loop){count, &job, sizeof(hybem_near), store_row, hybem_near_free}, stage, err);
    for (int t = 0; t < count; t++) {
        op->points += (double)hybem_far_count(far) + job.points[t];
        op->entries += op->rows[t].count;
    }
    free(job.points);
    return status;
}

void hybem_operator_free(hybem_operator *op)
{
    for (int t = 0; op->rows && t < op->count; t++)
        hybem_row_free(&op->rows[t]);
    free(op->rows);
    *op = (hybem_operator){0};
}

hybem_status hybem_operator_apply(const hybem_operator *op, int sets, const double *fields,
                                  double *out, hybem_stage stage, hybem_error *err)
{
    HYBEM_TRY(hybem_far_sum(op->far, op->kernel, (hybem_density){sets, NULL, fields}, op->targets,
                            op->count, out, stage, err));
#pragma omp parallel for schedule(dynamic, 16)
    for (int t = 0; t < op->count; t++)
        hybem_row_apply(&op->rows[t], op->kernel, op->far->planner.space->count, sets, fields,
                        out + t, (size_t)op->count);
    return HYBEM_OK;
}
