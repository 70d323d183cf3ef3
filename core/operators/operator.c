#include "operators/operator.h"

#include "base/fail.h"
#include "operators/batches.h"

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
    return hybem_row_copy(&op->rows[t], &near->grown.row, op->kernel->entries)
               ? HYBEM_OK
               : HYBEM_NO_MEMORY(err);
}

hybem_status hybem_operator_init(hybem_operator *op, const hybem_far *far,
                                 const hybem_kernel *kernel, const hybem_target *targets, int count,
                                 hybem_stage stage, hybem_error *err)
{
    *op = (hybem_operator){far, kernel, targets, count, .far_targets = targets, .far_count = count};
    assembly job = {op, NULL};
    if (!HYBEM_NEW(op->rows, count) || !HYBEM_NEW(job.points, count))
        return HYBEM_NO_MEMORY(err);
    const hybem_status status =
        hybem_planner_sweeps(&far->planner) && (far->planner.space->panels || op->kernel->is_image)
            ? hybem_batches_correct(&(hybem_batch_job){far, kernel, targets, count,
                                                       .rows = op->rows, .points = job.points},
                                    stage, err)
            : hybem_loop_run(
                  &(hybem_loop){count, &job, sizeof(hybem_near), store_row, hybem_near_free}, stage,
                  err);
    for (int t = 0; t < count; t++) {
        op->points += (double)hybem_far_count(far) + job.points[t];
        op->entries += op->rows[t].count;
    }
    free(job.points);
    return status;
}

bool hybem_operator_is_fast(const hybem_operator *op)
{
    return hybem_far_wants_fast(op->far, op->kernel, op->far_count);
}

hybem_status hybem_operator_plan(hybem_operator *op, hybem_error *err)
{
    return hybem_operator_is_fast(op)
               ? hybem_far_plan(op->far, op->kernel, op->far_targets, op->far_count, &op->fast, err)
               : HYBEM_OK;
}

double hybem_operator_pairs(const hybem_operator *op)
{

    const double sources = (double)hybem_far_count(op->far);
    const double fast =
        hybem_operator_is_fast(op)
            ? hybem_fmm_cost(op->kernel, sources, op->far_count, op->far->fast.tolerance)
            : 0;
    return fast > 0 ? fast : sources * op->far_count;
}

void hybem_operator_free(hybem_operator *op)
{
    hybem_fmm_free(&op->fast);
    for (int t = 0; op->rows && t < op->count; t++)
        hybem_row_free(&op->rows[t]);
    free(op->rows);
    *op = (hybem_operator){0};
}

static hybem_status sum_far(const hybem_operator *op, hybem_density density, double *out,
                            hybem_stage stage, hybem_error *err)
{
    const int count = op->far_count;
    const int components = density.rhs_count * op->kernel->rows;
    double *values = NULL;
    if (op->sampling && !HYBEM_NEW(values, (size_t)components * count))
        return HYBEM_NO_MEMORY(err);
    double *sums = values ? values : out;
    const hybem_status status =
        op->fast.kernel
            ? hybem_far_sum_fast(op->far, &op->fast, density, sums, stage, err)
            : hybem_far_sum(op->far, op->kernel, density, op->far_targets, count, sums, stage, err);
    if (values)
        hybem_sampling_project(op->sampling, components, values, out);
    free(values);
    return status;
}

hybem_status hybem_operator_apply(const hybem_operator *op, hybem_density density, double *out,
                                  hybem_stage stage, hybem_error *err)
{
    HYBEM_TRY(sum_far(op, density, out, stage, err));
    const double *fields = density.fields;
    const int rhs_count = density.rhs_count;
    const int nodes = op->far->planner.space->count, columns = op->kernel->columns;
    const int width = hybem_whole_vectors(rhs_count);
    double *packed = NULL;
    if (rhs_count > 1 && !HYBEM_NEW(packed, (size_t)nodes * columns * width))
        return HYBEM_NO_MEMORY(err);
    for (size_t k = 0; packed && k < (size_t)nodes; k++)
        for (int c = 0; c < rhs_count * columns; c++)
            packed[(k * columns + c % columns) * width + c / columns] =
                fields[(size_t)c * nodes + k];
    const hybem_row_code *code = HYBEM_SIMD_PICK(hybem_row_code, hybem_isa_chosen());
#pragma omp parallel for schedule(dynamic, 16)
    for (int t = 0; t < op->count; t++)
        if (packed)
            code->apply(&op->rows[t], op->kernel, rhs_count, packed, out + t, (size_t)op->count);
        else
            code->apply_one(&op->rows[t], op->kernel, nodes, fields, out + t, (size_t)op->count);
    free(packed);
    return HYBEM_OK;
}
