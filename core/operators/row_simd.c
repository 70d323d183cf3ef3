/* Products with a near row. Of several right-hand sides, each lane takes one. */
#include "base/simd.h"
#include "operators/near.h"

/* The shapes of the single layers, on which iterations spend their time, get loops of their own. */
static const hybem_kernel scalar = {HYBEM_SHAPE(1, 1)}, symmetric = {HYBEM_SYMMETRIC};

static bool is_symmetric_single_layer(const hybem_kernel *kernel)
{
    return !kernel->uses_normal && kernel->rows == 3 && kernel->columns == 3 &&
           kernel->entries == 6;
}

#define BY_SHAPE(call, row, kernel, ...)                                                           \
    ((kernel)->entries == 1              ? call(row, &scalar, __VA_ARGS__)                         \
     : is_symmetric_single_layer(kernel) ? call(row, &symmetric, __VA_ARGS__)                      \
                                         : call(row, kernel, __VA_ARGS__))

SIMD_INLINE void apply_one_as(const hybem_row *row, const hybem_kernel *kernel, int nodes,
                              const double *field, double *out, size_t step)
{
    double sums[HYBEM_MAX_COMPONENTS] = {0};
    const double *values = row->values;
    for (int k = 0; k < row->count; k++, values += kernel->entries) {
        const double *f = field + row->nodes[k];
        SIMD_UNROLL
        for (int i = 0; i < kernel->rows; i++) {
            double sum = values[kernel->entry[i][0]] * *f;
            SIMD_UNROLL
            for (int j = 1; j < kernel->columns; j++)
                sum += values[kernel->entry[i][j]] * f[(size_t)j * nodes];
            sums[i] += sum;
        }
    }
    for (int i = 0; i < kernel->rows; i++)
        out[i * step] += sums[i];
}

static void apply_one(const hybem_row *row, const hybem_kernel *kernel, int nodes,
                      const double *field, double *out, size_t step)
{
    BY_SHAPE(apply_one_as, row, kernel, nodes, field, out, step);
}

SIMD_INLINE void apply_as(const hybem_row *row, const hybem_kernel *kernel, int rhs_count,
                          const double *packed, double *out, size_t step)
{
    const size_t width = (size_t)hybem_whole_vectors(rhs_count);
    for (int first = 0; first < rhs_count; first += LANES) {
        lanes sums[HYBEM_MAX_COMPONENTS][HYBEM_MAX_COMPONENTS] = {{{0}}};
        const double *values = row->values;
        for (int k = 0; k < row->count; k++, values += kernel->entries) {
            const double *field = packed + (size_t)row->nodes[k] * kernel->columns * width + first;
            SIMD_UNROLL
            for (int j = 0; j < kernel->columns; j++) {
                SIMD_UNROLL
                for (int i = 0; i < kernel->rows; i++)
                    sums[i][j] += values[kernel->entry[i][j]] * load(field + j * width);
            }
        }
        for (int i = 0; i < kernel->rows; i++)
            for (int l = 0; l < LANES && first + l < rhs_count; l++)
                out[(size_t)((first + l) * kernel->rows + i) * step] +=
                    sums[i][0][l] + sums[i][1][l] + sums[i][2][l];
    }
}

static void apply(const hybem_row *row, const hybem_kernel *kernel, int rhs_count,
                  const double *packed, double *out, size_t step)
{
    BY_SHAPE(apply_as, row, kernel, rhs_count, packed, out, step);
}

static void add_transposed(const hybem_row *row, const hybem_kernel *kernel, int rhs_count,
                           const double *values, double *packed)
{
    const size_t width = (size_t)hybem_whole_vectors(rhs_count);
    for (int first = 0; first < rhs_count; first += LANES)
        for (int k = 0; k < row->count; k++) {
            const double *entries = row->values + (size_t)k * kernel->entries;
            double *to = packed + (size_t)row->nodes[k] * kernel->columns * width + first;
            for (int j = 0; j < kernel->columns; j++, to += width) {
                lanes sum = load(to);
                for (int i = 0; i < kernel->rows; i++)
                    sum += entries[kernel->entry[i][j]] * load(values + i * width + first);
                store(to, sum);
            }
        }
}

const hybem_row_code HYBEM_SIMD_NAME(hybem_row_code) = {apply_one, apply, add_transposed};
