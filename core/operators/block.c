/* Entries of an operator's matrix, for dense solves and preconditioners. */
#include "base/fail.h"
#include "operators/operator.h"

void hybem_block_scratch_free(void *scratch)
{
    hybem_block_scratch *own = scratch;
    free(own->slots);
    free(own->elements.items);
    free(own->targets);
}

static double *column_of(const hybem_block *block, const hybem_block_scratch *scratch, int node)
{
    const int column = block->columns ? scratch->slots[node] - 1 : node;
    return column < 0 ? NULL : block->matrix + (size_t)column * block->leading;
}

static void add_far(const hybem_operator *op, const hybem_block *block,
                    hybem_block_scratch *scratch, int e)
{
    const hybem_space *space = op->far->planner.space;
    const hybem_shapes *shapes = &space->shapes[e];
    hybem_far_block *far = &scratch->far;
    far->sources = op->far->sources + op->far->first[e];
    far->weights = op->far->weights + op->far->first[e];
    far->scales = space->scales + shapes->first;
    for (int d = 0; d < 2; d++) {
        far->order[d] = op->far->planner.far[e].order[d];
        far->count[d] = shapes->degree[d] + 1;
        hybem_far_shapes(op->far, e, d, far->shapes[d]);
    }
    for (int k = 0; k < hybem_shapes_count(shapes); k++)
        far->columns[k] = column_of(block, scratch, space->nodes[shapes->first + k]);
    HYBEM_SIMD_PICK(hybem_integrator, hybem_isa_chosen())->far_block(far);
}

static void add_near(const hybem_operator *op, const hybem_block *block,
                     const hybem_block_scratch *scratch, int r)
{
    const hybem_kernel *kernel = op->kernel;
    const hybem_row *row = &op->rows[block->rows[r]];
    for (int k = 0; k < row->count; k++) {
        double *column = column_of(block, scratch, row->nodes[k]);
        for (int j = 0; column && j < kernel->columns; j++)
            for (int i = 0; i < kernel->rows; i++)
                column[i * block->row_step + j * scratch->far.column_step + r] +=
                    row->values[(size_t)k * kernel->entries + kernel->entry[i][j]];
    }
}

static bool mark_columns(const hybem_space *space, const hybem_block *block,
                         hybem_block_scratch *scratch)
{
    if (!scratch->slots && !HYBEM_NEW(scratch->slots, space->count))
        return false;
    scratch->elements.count = 0;
    for (int c = 0; c < block->column_count; c++) {
        const size_t *range = space->support.start + block->columns[c];
        scratch->slots[block->columns[c]] = c + 1;
        for (size_t k = range[0]; k < range[1]; k++)
            if (!hybem_ints_add(&scratch->elements, space->support.items[k]))
                return false;
    }
    hybem_ints_unique(&scratch->elements);
    return true;
}

hybem_status hybem_operator_block(const hybem_operator *op, const hybem_block *block,
                                  hybem_block_scratch *scratch, hybem_error *err)
{
    const hybem_space *space = op->far->planner.space;
    const size_t padded = (size_t)hybem_padded(block->row_count);
    if (!HYBEM_RESERVE(scratch->targets, scratch->capacity, 3 * padded) ||
        (block->columns && !mark_columns(space, block, scratch)))
        return HYBEM_NO_MEMORY(err);
    hybem_far_block *far = &scratch->far;
    far->kernel = op->kernel;
    far->row_step = block->row_step;
    far->column_step = block->column_count * block->leading;
    far->target_count = block->row_count;
    for (int c = 0; c < 3; c++) {
        double *to = scratch->targets + c * padded;
        far->target[c] = to;
        for (int r = 0; r < (int)padded; r++)
            to[r] = op->targets[block->rows[min_int(r, block->row_count - 1)]].x.at[c];
    }
    for (int k = 0; k < (block->columns ? scratch->elements.count : space->mesh->count); k++)
        add_far(op, block, scratch, block->columns ? scratch->elements.items[k] : k);
    for (int r = 0; r < block->row_count; r++)
        add_near(op, block, scratch, r);
    for (int c = 0; block->columns && c < block->column_count; c++)
        scratch->slots[block->columns[c]] = 0;
    return HYBEM_OK;
}

enum { STRIP = 64 };

typedef struct {
    const hybem_operator *op;
    double *matrix;
    size_t leading;
} filling;

static hybem_status fill_strip(void *shared, void *scratch, int index, hybem_error *err)
{
    const filling *job = shared;
    const int first = index * STRIP;
    int rows[STRIP];
    for (int r = 0; r < STRIP; r++)
        rows[r] = first + r;
    const hybem_block block = {.rows = rows,
                               .row_count = min_int(STRIP, job->op->count - first),
                               .column_count = job->op->far->planner.space->count,
                               .matrix = job->matrix + first,
                               .row_step = (size_t)job->op->count,
                               .leading = job->leading};
    return hybem_operator_block(job->op, &block, scratch, err);
}

hybem_status hybem_operator_dense(const hybem_operator *op, double *matrix, size_t leading,
                                  hybem_stage stage, hybem_error *err)
{
    filling job = {.op = op, .leading = leading};
    job.matrix = matrix;
    return hybem_loop_run(&(hybem_loop){(op->count + STRIP - 1) / STRIP, &job,
                                        sizeof(hybem_block_scratch), fill_strip,
                                        hybem_block_scratch_free},
                          stage, err);
}
