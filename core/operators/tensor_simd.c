/* Shape functions on a tensor rule, one direction after the other. */
#include "operators/integrate.h"
#include "operators/moment_lanes.h"

/* Each lane takes one target. sums[i * entries + c] is the sum of K_c a_i along a line. */
static void far_line(const hybem_far_block *block, const lanes y[3], int line, lanes *sums)
{
    const int entries = block->kernel->entries, count = block->order[0];
    const hybem_source *sources = block->sources + line * count;
    point_lanes points[HYBEM_GAUSS_KEPT];
    lanes values[HYBEM_GAUSS_KEPT * HYBEM_MAX_ENTRIES], shape[HYBEM_GAUSS_KEPT];
    for (int k = 0; k < count; k++) {
        points[k].weight = splat(block->weights[line * count + k]);
        SIMD_UNROLL
        for (int c = 0; c < 3; c++) {
            points[k].r[c] = sources[k].x[c] - y[c];
            points[k].normal[c] = splat(sources[k].normal[c]);
        }
    }
    kernel_setting setting = setting_for(&block->wall, y);
    setting.floor2 = splat(sources->floor2);
    kernel_values(block->kernel, count, points, &setting, values);
    clear(sums, block->count[0] * entries);
    for (int i = 0; i < block->count[0]; i++) {
        for (int k = 0; k < count; k++)
            shape[k] = splat(block->shapes[0][k][i]);
        add_products(entries, count, values, entries, shape, 1, sums + i * entries);
    }
}

static void scatter(const hybem_far_block *block, int t, const lanes *total)
{
    const hybem_kernel *kernel = block->kernel;
    const int left = block->target_count - t;
    for (int k = 0; k < block->count[0] * block->count[1]; k++, total += kernel->entries)
        for (int j = 0; block->columns[k] && j < kernel->columns; j++)
            for (int i = 0; i < kernel->rows; i++) {
                double *to = block->columns[k] + i * block->row_step + j * block->column_step + t;
                const lanes value = total[kernel->entry[i][j]] * block->scales[k];
                if (left >= LANES)
                    store(to, load(to) + value);
                else
                    for (int l = 0; l < left; l++)
                        to[l] += value[l];
            }
}

static void far_block(const hybem_far_block *block)
{
    const int size = block->count[0] * block->kernel->entries;
    for (int t = 0; t < block->target_count; t += LANES) {
        const lanes y[3] = {load(block->target[0] + t), load(block->target[1] + t),
                            load(block->target[2] + t)};
        lanes sums[HYBEM_SIDE * HYBEM_MAX_ENTRIES];
        lanes total[HYBEM_SIDE * HYBEM_SIDE * HYBEM_MAX_ENTRIES];
        clear(total, size * block->count[1]);
        for (int line = 0; line < block->order[1]; line++) {
            far_line(block, y, line, sums);
            for (int j = 0; j < block->count[1]; j++) {
                const lanes shape = splat(block->shapes[1][line][j]);
                for (int c = 0; c < size; c++)
                    total[j * size + c] += sums[c] * shape;
            }
        }
        if (!block->moments)
            scatter(block, t, total);
        for (int l = 0; block->moments && l < min_int(LANES, block->target_count - t); l++)
            for (int c = 0; c < size * block->count[1]; c++)
                block->moments[t + l][c] += total[c][l];
    }
}

/* Each lane takes one component. Points go in squares whose sums stay in registers; those beyond
 * the rule repeat its last ones. */
enum { SQUARE = LANES == 8 ? 4 : 3 };

SIMD_INLINE void shapes_from(const hybem_far_block *block, int d, int first,
                             const double *shapes[SQUARE])
{
    SIMD_UNROLL
    for (int k = 0; k < SQUARE; k++)
        shapes[k] = block->shapes[d][min_int(first + k, block->order[d] - 1)];
}

SIMD_INLINE void reduce_to_lines(const hybem_far_block *block, const double *coefficients,
                                 int width, int first, lanes lines[][SQUARE])
{
    const double *shapes[SQUARE];
    shapes_from(block, 1, first, shapes);
    const int count = block->count[0];
    for (int i = 0; i < count; i += SQUARE) {
        lanes sums[SQUARE * SQUARE];
        SIMD_UNROLL
        for (int k = 0; k < SQUARE * SQUARE; k++)
            sums[k] = splat(0);
        const double *row = coefficients;
        for (int j = 0; j < block->count[1]; j++, row += count * width) {
            SIMD_UNROLL
            for (int k = 0; k < SQUARE * SQUARE; k++)
                sums[k] +=
                    shapes[k % SQUARE][j] * load(row + min_int(i + k / SQUARE, count - 1) * width);
        }
        SIMD_UNROLL
        for (int k = 0; k < SQUARE * SQUARE; k++)
            lines[i + k / SQUARE][k % SQUARE] = sums[k];
    }
}

SIMD_INLINE void fill_square(const hybem_far_block *block, lanes lines[][SQUARE],
                             const int first[2], int width, double *strengths)
{
    const double *shapes[SQUARE];
    lanes sums[SQUARE * SQUARE];
    shapes_from(block, 0, first[0], shapes);
    SIMD_UNROLL
    for (int k = 0; k < SQUARE * SQUARE; k++)
        sums[k] = splat(0);
    for (int i = 0; i < block->count[0]; i++) {
        SIMD_UNROLL
        for (int k = 0; k < SQUARE * SQUARE; k++)
            sums[k] += shapes[k % SQUARE][i] * lines[i][k / SQUARE];
    }
    const int columns = block->order[0], rows = block->order[1];
    const double *weights = block->weights;
    SIMD_UNROLL
    for (int k = 0; k < SQUARE * SQUARE; k++) {
        const int s = min_int(first[1] + k / SQUARE, rows - 1) * columns +
                      min_int(first[0] + k % SQUARE, columns - 1);
        store(strengths + (size_t)s * width, sums[k] * weights[s]);
    }
}

static void interpolate(const hybem_far_block *block, const double *coefficients, int width,
                        double *strengths)
{
    lanes lines[HYBEM_SIDE + SQUARE][SQUARE];
    for (int c = 0; c < width; c += LANES)
        for (int l = 0; l < block->order[1]; l += SQUARE) {
            reduce_to_lines(block, coefficients + c, width, l, lines);
            for (int k = 0; k < block->order[0]; k += SQUARE)
                fill_square(block, lines, (int[]){k, l}, width, strengths + c);
        }
}

static void contract(const hybem_kernel *kernel, int count, const double *moments,
                     const double *coefficients, int rhs_count, double *out)
{
    const int width = hybem_width(rhs_count, kernel), entries = kernel->entries;
    double products[HYBEM_MAX_ENTRIES][HYBEM_MOST_WIDTH];
    for (int c = 0; c < width; c += LANES)
        for (int first = 0; first < entries; first += 3) {
            const int entry[3] = {first, min_int(first + 1, entries - 1),
                                  min_int(first + 2, entries - 1)};
            lanes sums[3] = {{0}};
            for (int k = 0; k < count; k++) {
                SIMD_UNROLL
                for (int e = 0; e < 3; e++)
                    sums[e] += moments[k * entries + entry[e]] * load(coefficients + k * width + c);
            }
            SIMD_UNROLL
            for (int e = 0; e < 3; e++)
                store(products[entry[e]] + c, sums[e]);
        }
    for (int c = 0; c < rhs_count * kernel->columns; c++)
        for (int i = 0; i < kernel->rows; i++)
            out[c / kernel->columns * kernel->rows + i] +=
                products[kernel->entry[i][c % kernel->columns]][c];
}

const hybem_tensor_code HYBEM_SIMD_NAME(hybem_tensor_code) = {far_block, interpolate, contract};
