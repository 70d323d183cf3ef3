#include "operators/transposed.h"

#include <string.h>

#include "base/fail.h"

/* The near rows are taken in this many fixed turns, so that sums do not depend on the threads. */
enum { TURNS = 4 };

typedef struct {
    const hybem_operator *op;
    int rhs_count;
    size_t width; /* the right-hand sides, rounded up to whole vectors */
    const double *values;
    int count;        /* of the far sum's targets, padded */
    double *targets;  /* their coordinates, then the values there */
    double *by_shape; /* the far part: each component of each right-hand side */
    double *by_node;  /* the near part of each turn: packed as in near.h */
} product;

typedef struct {
    hybem_far_block block;
    double sums[HYBEM_GAUSS_KEPT * HYBEM_RHS_AT_ONCE * HYBEM_MAX_COMPONENTS];
} element_sums;

static hybem_status sum_element(void *shared, void *scratch, int e, hybem_error *err)
{
    (void)err;
    const product *job = shared;
    element_sums *own = scratch;
    const hybem_far *far = job->op->far;
    const hybem_space *space = far->planner.space;
    const hybem_far_block *block = &own->block;
    const size_t count = (size_t)job->count;
    const int lines = job->rhs_count * job->op->kernel->columns;
    if (far->first[e + 1] == far->first[e])
        return HYBEM_OK;
    hybem_far_block_on(&own->block, far, e);
    for (int row = 0; row < block->order[1]; row++) {
        const int first = row * block->order[0];
        const hybem_transposed_sum sum = {
            block->sources + first,
            block->order[0],
            {job->targets, job->targets + count, job->targets + 2 * count},
            job->targets + 3 * count,
            job->count,
            job->rhs_count,
            own->sums,
            space->mesh->wall};
        hybem_kernel_code_of(job->op->kernel)->transposed_sum(job->op->kernel->parameters, &sum);
        for (int i = 0; i < block->count[0]; i++)
            for (int line = 0; line < lines; line++) {
                double total = 0;
                for (int s = 0; s < block->order[0]; s++)
                    total += block->weights[first + s] * block->shapes[0][s][i] *
                             own->sums[s * lines + line];
                for (int j = 0; j < block->count[1]; j++)
                    job->by_shape[(space->shapes[e].first + j * block->count[0] + i) * lines +
                                  line] += block->shapes[1][row][j] * total;
            }
    }
    return HYBEM_OK;
}

static hybem_status sum_rows(void *shared, void *scratch, int turn, hybem_error *err)
{
    (void)scratch;
    (void)err;
    const product *job = shared;
    const hybem_operator *op = job->op;
    const size_t length = job->width * op->kernel->columns * op->far->planner.space->count;
    double values[HYBEM_MAX_COMPONENTS * HYBEM_MAX_RHS] = {0};
    for (int t = turn * op->count / TURNS; t < (turn + 1) * op->count / TURNS; t++) {
        for (int line = 0; line < job->rhs_count * op->kernel->rows; line++)
            values[line % op->kernel->rows * job->width + line / op->kernel->rows] =
                job->values[(size_t)line * op->count + t];
        HYBEM_SIMD_PICK(hybem_row_code, hybem_isa_chosen())
            ->add_transposed(&op->rows[t], op->kernel, job->rhs_count, values,
                             job->by_node + turn * length);
    }
    return HYBEM_OK;
}

/* Padding repeats the last target, with no value. */
static bool lay_targets(product *job)
{
    const hybem_operator *op = job->op;
    const int count = op->far_count;

    const size_t lines = (size_t)job->rhs_count * op->kernel->rows;
    const size_t padded = (size_t)(job->count = hybem_padded(count));
    double *spread = NULL;
    if (!HYBEM_NEW(job->targets, (3 + lines) * padded) ||
        (op->sampling && !HYBEM_NEW(spread, lines * count)))
        return false;
    if (spread)
        hybem_sampling_spread(op->sampling, (int)lines, job->values, spread);
    for (size_t line = 0; line < lines; line++)
        memcpy(job->targets + (3 + line) * padded, (spread ? spread : job->values) + line * count,
               (size_t)count * sizeof(double));
    free(spread);
    for (int t = 0; t < job->count; t++) {
        const vec3 x =
            hybem_far_point(op->far, op->kernel, &op->far_targets[min_int(t, count - 1)]);
        for (size_t c = 0; c < 3; c++)
            job->targets[c * padded + t] = x.at[c];
    }
    return true;
}

static hybem_status multiply(product *job, double factor, double *fields, size_t step,
                             hybem_error *err)
{
    const hybem_space *space = job->op->far->planner.space;
    const size_t nodes = (size_t)space->count, shapes = space->support.start[nodes];
    const size_t columns = (size_t)job->op->kernel->columns, lines = job->rhs_count * columns;
    if (!lay_targets(job) || !HYBEM_NEW(job->by_shape, shapes * lines) ||
        !HYBEM_NEW(job->by_node, TURNS * nodes * columns * job->width))
        return HYBEM_NO_MEMORY(err);
    HYBEM_TRY(hybem_loop_run(
        &(hybem_loop){space->mesh->count, job, sizeof(element_sums), sum_element, NULL},
        (hybem_stage){0}, err));
    HYBEM_TRY(hybem_loop_run(&(hybem_loop){TURNS, job, .step = sum_rows}, (hybem_stage){0}, err));
    for (size_t line = 0; line < lines; line++) {
        double *out = fields + line / columns * step + line % columns * nodes;
        for (size_t k = 0; k < shapes; k++)
            out[space->nodes[k]] += factor * space->scales[k] * job->by_shape[k * lines + line];
        for (size_t k = 0; k < TURNS * nodes; k++)
            out[k % nodes] +=
                factor * job->by_node[(k * columns + line % columns) * job->width + line / columns];
    }
    return HYBEM_OK;
}

hybem_status hybem_operator_add_transposed(const hybem_operator *op, double factor, int rhs_count,
                                           const double *values, double *fields, size_t step,
                                           hybem_error *err)
{
    hybem_status status = HYBEM_OK;
    for (int rhs = 0; status == HYBEM_OK && rhs < rhs_count; rhs += HYBEM_RHS_AT_ONCE) {
        const int some = min_int(HYBEM_RHS_AT_ONCE, rhs_count - rhs);
        product job = {op, some, (size_t)hybem_whole_vectors(some),
                       .values = values + (size_t)rhs * op->kernel->rows * op->count};
        status = multiply(&job, factor, fields + rhs * step, step, err);
        HYBEM_FREE_ALL(job.targets, job.by_shape, job.by_node);
    }
    return status;
}

hybem_status hybem_combination_apply_transposed(const hybem_combination *sum, int rhs_count,
                                                const double *values, double *fields,
                                                hybem_error *err)
{
    const size_t nodes = (size_t)sum->terms->op->count;
    const size_t length = nodes * sum->terms->op->kernel->rows;
    for (size_t i = 0; i < rhs_count * length; i++)
        fields[i] = sum->diagonal ? sum->diagonal[i % nodes] * values[i] : 0;
    for (const hybem_term *term = sum->terms; term < sum->terms + sum->count; term++)
        HYBEM_TRY(hybem_operator_add_transposed(term->op, term->factor, rhs_count, values, fields,
                                                length, err));
    return sum->congruent
               ? hybem_congruent_apply(sum->congruent, true, rhs_count, length, values, fields, err)
               : HYBEM_OK;
}
