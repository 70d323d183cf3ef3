/* Entries of an operator's matrix, for dense solves and preconditioners. */
#include <cblas.h>
#include <string.h>

#include "base/fail.h"
#include "operators/operator.h"

void hybem_block_scratch_free(void *scratch)
{
    hybem_block_scratch *own = scratch;
    HYBEM_FREE_ALL(own->slots, own->elements.items, own->targets, own->spare, own->samples,
                   own->hosts.items, own->points.items);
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
    if (op->far->first[e + 1] == op->far->first[e])
        return;
    hybem_far_block_on(far, op->far, e);
    far->scales = space->scales + shapes->first;
    for (int k = 0; k < hybem_shapes_count(shapes); k++)
        far->columns[k] = column_of(block, scratch, space->nodes[shapes->first + k]);
    HYBEM_SIMD_PICK(hybem_tensor_code, hybem_isa_chosen())->far_block(far);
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
                column[i * block->row_step + (size_t)j * block->column_count * block->leading +
                       r] += row->values[(size_t)k * kernel->entries + kernel->entry[i][j]];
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

/* The block's rows are those of `targets`. */
static bool add_far_field(const hybem_operator *op, const hybem_target *targets,
                          const hybem_block *block, hybem_block_scratch *scratch)
{
    const size_t padded = (size_t)hybem_padded(block->row_count);
    if (!HYBEM_RESERVE(scratch->targets, scratch->capacity, 3 * padded))
        return false;
    hybem_far_block *far = &scratch->far;
    far->kernel = op->kernel;
    far->row_step = block->row_step;
    far->column_step = block->column_count * block->leading;
    far->target_count = block->row_count;
    far->wall = op->far->planner.space->mesh->wall;
    for (int r = 0; r < (int)padded; r++) {
        const vec3 x = hybem_far_point(op->far, op->kernel,
                                       &targets[block->rows[min_int(r, block->row_count - 1)]]);
        for (int c = 0; c < 3; c++)
            scratch->targets[c * padded + r] = x.at[c];
    }
    for (int c = 0; c < 3; c++)
        far->target[c] = scratch->targets + c * padded;
    const int all = op->far->planner.space->mesh->count;
    for (int k = 0; k < (block->columns ? scratch->elements.count : all); k++)
        add_far(op, block, scratch, block->columns ? scratch->elements.items[k] : k);
    return true;
}

/* Projects the values at one element's sample points, which are in a matrix of `step` rows, to the
 * block's rows on that element. */
static void add_projected(const hybem_operator *op, const hybem_block *block, int e,
                          const double *values, int step, double *room)
{
    const hybem_sampling *sampling = op->sampling;
    const hybem_shapes *shapes = &sampling->space->shapes[e];
    const int points = sampling->first[e + 1] - sampling->first[e], components = op->kernel->rows;
    const int columns = op->kernel->columns * block->column_count;
    int rows[HYBEM_SIDE * HYBEM_SIDE], count = 0;
    for (int r = 0; r < block->row_count; r++) {
        const int local = block->rows[r] - (int)shapes->first;
        if (local >= 0 && local < hybem_shapes_count(shapes)) {
            hybem_sampling_shares(sampling, e, local, room + (size_t)count * points);
            rows[count++] = r;
        }
    }
    double *projected = room + (size_t)count * points;
    for (int line = 0; count == 1 && line < components * columns; line++) {
        projected[line] = 0;
        for (int k = 0; k < points; k++)
            projected[line] += room[k] * values[(size_t)line * step + k];
    }
    if (count > 1)
        cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, count, components * columns, points, 1,
                    room, points, values, step, 0, projected, count);
    for (int column = 0; column < columns; column++)
        for (int i = 0; i < components; i++, projected += count)
            for (int k = 0; k < count; k++)
                block->matrix[column * block->leading + i * block->row_step + rows[k]] +=
                    projected[k];
}

/* The rows' elements go in batches whose values stay in the cache. */
static bool add_far_galerkin(const hybem_operator *op, const hybem_block *block,
                             hybem_block_scratch *scratch)
{
    enum { CACHED = 1 << 16 }; /* doubles */
    const int *first = op->sampling->first;
    const size_t components = (size_t)op->kernel->rows,
                 lines = components * op->kernel->columns * block->column_count;
    hybem_ints *hosts = &scratch->hosts, *points = &scratch->points;
    hosts->count = 0;
    for (int r = 0; r < block->row_count; r++)
        if (!hybem_ints_add(hosts, op->targets[block->rows[r]].hosts->element))
            return false;
    hybem_ints_unique(hosts);
    for (int from = 0, to = 0; from < hosts->count; from = to) {
        for (points->count = 0;
             to < hosts->count && (points->count < HYBEM_PADDING || points->count * lines < CACHED);
             to++)
            for (int k = first[hosts->items[to]]; k < first[hosts->items[to] + 1]; k++)
                if (!hybem_ints_add(points, k))
                    return false;
        const size_t step = (size_t)hybem_whole_vectors(points->count);
        if (!HYBEM_RESERVE(scratch->samples, scratch->sample_capacity, step * (2 * lines + step)))
            return false;
        const hybem_block own = {
            points->items,    block->columns, points->count,     block->column_count,
            scratch->samples, step,           components * step, false};
        const double *values = memset(own.matrix, 0, step * lines * sizeof(double));
        if (!add_far_field(op, op->sampling->targets, &own, scratch))
            return false;
        for (const int *e = hosts->items + from; e < hosts->items + to;
             values += first[*e + 1] - first[*e], e++)
            add_projected(op, block, *e, values, (int)step, own.matrix + step * lines);
    }
    return true;
}

hybem_status hybem_operator_block(const hybem_operator *op, const hybem_block *block,
                                  hybem_block_scratch *scratch, hybem_error *err)
{
    if ((block->columns && !mark_columns(op->far->planner.space, block, scratch)) ||
        !(block->near_only ? true
          : op->sampling   ? add_far_galerkin(op, block, scratch)
                           : add_far_field(op, op->targets, block, scratch)))
        return HYBEM_NO_MEMORY(err);
    for (int r = 0; r < block->row_count; r++)
        add_near(op, block, scratch, r);
    for (int c = 0; block->columns && c < block->column_count; c++)
        scratch->slots[block->columns[c]] = 0;
    return HYBEM_OK;
}
