/* Shape functions on a tensor rule, one direction after the other. */
#include "operators/integrate.h"
#include "operators/moment_lanes.h"

/* Each lane takes one target. A scalar kernel takes several vectors of targets at once, which then
 * stand in place of the entries, so that the loops over shape functions have enough to do. */
enum { MOST_VECTORS = 4 };

/* total[(j * count[0] + i) * width + c] += b_j times the sum of values[c] a_i along a line. */
SIMD_INLINE void add_line(int width, const hybem_far_block *block, int line, const lanes *values,
                          lanes *total)
{
    for (int i = 0; i < block->count[0]; i++) {
        lanes sums[HYBEM_MAX_ENTRIES];
        SIMD_UNROLL
        for (int c = 0; c < width; c++)
            sums[c] = splat(0);
        for (int k = 0; k < block->order[0]; k++) {
            SIMD_UNROLL
            for (int c = 0; c < width; c++)
                sums[c] += values[k * width + c] * block->shapes[0][k][i];
        }
        for (int j = 0; j < block->count[1]; j++) {
            const double shape = block->shapes[1][line][j];
            lanes *to = total + (j * block->count[0] + i) * width;
            SIMD_UNROLL
            for (int c = 0; c < width; c++)
                to[c] += sums[c] * shape;
        }
    }
}

SIMD_INLINE void far_moments(int vectors, const hybem_far_block *block, int t, lanes *total)
{
    const int width = vectors * block->kernel->entries, count = block->order[0];
    const bool normals = block->kernel->uses_normal;
    lanes y[MOST_VECTORS][3], values[HYBEM_GAUSS_KEPT * HYBEM_MAX_ENTRIES];
    point_lanes points[HYBEM_GAUSS_KEPT * MOST_VECTORS];
    SIMD_UNROLL
    for (int k = 0; k < 3 * vectors; k++)
        y[k / 3][k % 3] = load(block->target[k % 3] + t + k / 3 * LANES);
    kernel_setting setting = setting_for(&block->wall, y[0]);
    clear(total, width * block->count[0] * block->count[1]);
    for (int line = 0; line < block->order[1]; line++) {
        const hybem_source *sources = block->sources + line * count;
        for (int k = 0; k < count; k++) {
            const hybem_source source = sources[k];
            const lanes weight = splat(block->weights[line * count + k]);
            point_lanes *p = points + k * vectors;
            SIMD_UNROLL
            for (int c = 0; c < 3 * vectors; c++) {
                p[c / 3].weight = weight;
                p[c / 3].r[c % 3] = source.x[c % 3] - y[c / 3][c % 3];
            }
            for (int c = 0; normals && c < 3 * vectors; c++)
                p[c / 3].normal[c % 3] = splat(source.normal[c % 3]);
        }
        setting.floor2 = splat(sources->floor2);
        kernel_values(block->kernel, count * vectors, points, &setting, values);
        WITH_ENTRIES(width, add_line, block, line, values, total);
    }
}

/* Hands over the vector of targets from t on. Its shape functions stand `step` apart in `total`. */
SIMD_INLINE void scatter(const hybem_kernel *shape, const hybem_far_block *block, int t,
                         const lanes *total, int step)
{
    const int left = block->target_count - t, count = block->count[0] * block->count[1];
    const int length = count * shape->entries, stride = step / shape->entries;
    for (int l = 0; block->moments && l < min_int(LANES, left); l++) {
        double *to = block->moments[t + l];
        for (int c = 0; c < length; c++)
            to[c] += total[c * stride][l];
    }
    for (int k = 0; !block->moments && k < count; k++, total += step)
        for (int j = 0; block->columns[k] && j < shape->columns; j++)
            for (int i = 0; i < shape->rows; i++) {
                double *to = block->columns[k] + i * block->row_step + j * block->column_step + t;
                const lanes value = total[shape->entry[i][j]] * block->scales[k];
                if (left >= LANES)
                    store(to, load(to) + value);
                else
                    for (int l = 0; l < left; l++)
                        to[l] += value[l];
            }
}

SIMD_INLINE int scalar_vectors(int vectors, const hybem_far_block *block, int t, lanes *total)
{
    static const hybem_kernel scalar = {HYBEM_SHAPE(1, 1)};
    far_moments(vectors, block, t, total);
    for (int v = 0; v < vectors; v++)
        scatter(&scalar, block, t + v * LANES, total + v, vectors);
    return vectors * LANES;
}

static void far_block(const hybem_far_block *block)
{
    const hybem_kernel *kernel = block->kernel;
    lanes total[HYBEM_SIDE * HYBEM_SIDE * HYBEM_MAX_ENTRIES];
    int t = 0;
    if (kernel->entries == 1 && !kernel->is_image) {
        while (block->target_count - t > (MOST_VECTORS - 1) * LANES)
            t += scalar_vectors(MOST_VECTORS, block, t, total);
        if (block->target_count - t > LANES)
            t += scalar_vectors(2, block, t, total);
    }
    for (; t < block->target_count; t += LANES) {
        far_moments(1, block, t, total);
        scatter(kernel, block, t, total, kernel->entries);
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
