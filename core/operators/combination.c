#include "operators/combination.h"

#include <string.h>

#include "base/fail.h"

hybem_status hybem_combination_apply(const hybem_combination *sum, hybem_density density,
                                     double *out, hybem_error *err)
{
    const double *fields = density.fields;
    const int rhs_count = density.rhs_count;
    const size_t nodes = (size_t)sum->terms->op->count;
    const size_t length = nodes * sum->terms->op->kernel->rows;
    hybem_status status = hybem_operator_apply(sum->terms->op, density, out, (hybem_stage){0}, err);
    double *product = NULL;
    if (sum->count > 1 && !HYBEM_NEW(product, rhs_count * length))
        return HYBEM_NO_MEMORY(err);
    for (const hybem_term *term = sum->terms + 1;
         status == HYBEM_OK && term < sum->terms + sum->count; term++) {
        status = hybem_operator_apply(term->op, density, product, (hybem_stage){0}, err);
        for (size_t i = 0; i < rhs_count * length; i++)
            out[i] += term->factor * product[i];
    }
    free(product);
    for (size_t i = 0; sum->diagonal && i < rhs_count * length; i++)
        out[i] += sum->diagonal[i % nodes] * fields[i];
    HYBEM_TRY(status);
    return sum->congruent
               ? hybem_congruent_apply(sum->congruent, false, rhs_count, length, fields, out, err)
               : HYBEM_OK;
}

static hybem_status add_scaled(const hybem_term *term, const hybem_block *block,
                               hybem_block_scratch *scratch, hybem_error *err)
{
    const size_t rows = (size_t)block->row_count, components = (size_t)term->op->kernel->rows;
    const size_t lines = components * block->column_count * term->op->kernel->columns;
    if (!HYBEM_RESERVE(scratch->spare, scratch->spare_capacity, rows * lines))
        return HYBEM_NO_MEMORY(err);
    hybem_block own = *block;
    own.matrix = memset(scratch->spare, 0, rows * lines * sizeof(double));
    own.row_step = rows;
    own.leading = components * rows;
    HYBEM_TRY(hybem_operator_block(term->op, &own, scratch, err));
    for (size_t line = 0; line < lines; line++)
        for (size_t r = 0; r < rows; r++)
            block->matrix[line / components * block->leading + line % components * block->row_step +
                          r] += term->factor * own.matrix[line * rows + r];
    return HYBEM_OK;
}

hybem_status hybem_combination_block(const hybem_combination *sum, const hybem_block *block,
                                     hybem_block_scratch *scratch, hybem_error *err)
{
    for (const hybem_term *term = sum->terms; term < sum->terms + sum->count; term++)
        HYBEM_TRY(term->factor == 1 ? hybem_operator_block(term->op, block, scratch, err)
                                    : add_scaled(term, block, scratch, err));
    for (int r = 0; sum->diagonal && r < block->row_count; r++) {
        const size_t column = (size_t)(block->columns ? r : block->rows[r]);
        for (size_t c = 0; c < (size_t)sum->terms->op->kernel->rows; c++)
            block->matrix[c * block->row_step + r +
                          (c * block->column_count + column) * block->leading] +=
                sum->diagonal[block->rows[r]];
    }
    return HYBEM_OK;
}

enum { STRIP = 64 };

typedef struct {
    const hybem_combination *sum;
    double *matrix;
    size_t leading;
} filling;

static hybem_status fill_strip(void *shared, void *scratch, int index, hybem_error *err)
{
    const filling *job = shared;
    const int first = index * STRIP, count = job->sum->terms->op->count;
    int rows[STRIP];
    for (int r = 0; r < STRIP; r++)
        rows[r] = first + r;
    const hybem_block block = {.rows = rows,
                               .row_count = min_int(STRIP, count - first),
                               .column_count = hybem_combination_space(job->sum)->count,
                               .matrix = job->matrix + first,
                               .row_step = (size_t)count,
                               .leading = job->leading};
    return hybem_combination_block(job->sum, &block, scratch, err);
}

hybem_status hybem_combination_dense(const hybem_combination *sum, double *matrix, size_t leading,
                                     hybem_stage stage, hybem_error *err)
{
    filling job = {.sum = sum, .leading = leading};
    job.matrix = matrix;
    return hybem_loop_run(&(hybem_loop){(sum->terms->op->count + STRIP - 1) / STRIP, &job,
                                        sizeof(hybem_block_scratch), fill_strip,
                                        hybem_block_scratch_free},
                          stage, err);
}
