/* Lengths are taken from the source's centroid, in units of its radius, and in single precision.
 *
 * On a flat polygon with the normal n, write r = rho + z n. Each side has the tangent t, the
 * outward normal m in the plane, p = m . r, and L = int dl / r. With the solid angle w, Gauss's
 * theorem in the plane gives
 *
 *   int 1 / r       = sum p L - |z| w
 *   int r / r^3     = -sum m L + sign(z) w n
 *   int r r^T / r^3 = (I - n n^T) int 1 / r - sum m (p L m + [r] t)^T
 *                     - z sum L (m n^T + n m^T) + |z| w n n^T
 *
 * where [r] is the change of r along the side. */
#include "base/floats.h"
#include "operators/agglomerated/integrals.h"

typedef enum { INVERSE, WITH_DYAD, VECTOR } form;

/* Of 1 / r, and of r r^T / r^3 or r / r^3. */
typedef struct {
    floats inverse, rest[6];
} sums;

/* Keeps a target on a side from dividing by zero. */
static const float tiny = 1e-16F;
/* This many polygons cost less whole than the pieces of their tree do, for a target within the root
 * of `close_square`. That is below any reach. */
enum { FEW_POLYGONS = 8 };
static const float close_square = 1.5F;
static const int pairs[6][2] = {{0, 0}, {0, 1}, {0, 2}, {1, 1}, {1, 2}, {2, 2}};

SIMD_INLINE void add_rule(form kind, const hybem_polygon_node *node, float weight, float floor,
                          const floats y[3], sums *sum)
{
    SIMD_UNROLL
    for (int k = 0; k < HYBEM_NODE_POINTS; k++) {
        const float *x = node->points[k];
        const floats r[3] = {x[0] - y[0], x[1] - y[1], x[2] - y[2]};
        const floats inverse =
            floats_rsqrt(floats_max(floats_dot(r, r), floats_splat(floor * floor)));
        const floats first = weight / HYBEM_NODE_POINTS * inverse,
                     third = first * inverse * inverse;
        const floats scaled[3] = {third * r[0], third * r[1], third * r[2]};
        sum->inverse += first;
        SIMD_UNROLL
        for (int c = 0; c < 6; c++)
            if (kind == WITH_DYAD)
                sum->rest[c] += scaled[pairs[c][0]] * r[pairs[c][1]];
            else if (kind == VECTOR && c < 3)
                sum->rest[c] += scaled[c];
    }
}

typedef struct {
    float at[3];
} direction;

SIMD_INLINE floats along(direction d, const floats r[3])
{
    return d.at[0] * r[0] + d.at[1] * r[1] + d.at[2] * r[2];
}

/* L, in forms that do not cancel. The side runs from `from` to `to` along its tangent, as seen from
 * the target's foot on its line, and that line is sqrt(`square`) away. */
SIMD_INLINE floats side_integral(floats from, floats to, floats square, const floats distances[2])
{
    const floats a = distances[0] + floats_abs(from), b = distances[1] + floats_abs(to);
    const float_bits before = from >= 0, after = to <= 0;
    return floats_log(floats_select(before, b, floats_select(after, a, a * b)) /
                      floats_select(before, a, floats_select(after, b, square)));
}

/* What the sides of one polygon add up to. */
typedef struct {
    floats inverse, slope[3], in_plane[6];
    floats angle[2]; /* a complex number whose argument is w / 2 (Van Oosterom and Strackee 1983) */
} side_sums;

SIMD_INLINE void add_side(form kind, direction start, direction end, direction n, floats z,
                          const floats r[3], const floats distances[2], side_sums *sum)
{
    const float side[3] = {end.at[0] - start.at[0], end.at[1] - start.at[1],
                           end.at[2] - start.at[2]};
    const float length = sqrtf(side[0] * side[0] + side[1] * side[1] + side[2] * side[2]),
                scale = 1 / (length + tiny);
    const direction t = {{scale * side[0], scale * side[1], scale * side[2]}};
    const direction m = {{t.at[1] * n.at[2] - t.at[2] * n.at[1],
                          t.at[2] * n.at[0] - t.at[0] * n.at[2],
                          t.at[0] * n.at[1] - t.at[1] * n.at[0]}};
    const floats p = along(m, r), from = along(t, r), to = from + length;
    const floats square = p * p + z * z + tiny;
    const floats log = side_integral(from, to, square, distances), product = p * log;
    const floats both = distances[0] * distances[1], unit = 1 / both;
    const floats real =
        unit * (both + from * to + square + floats_abs(z) * (distances[0] + distances[1]));
    const floats imaginary = unit * p * length, old = sum->angle[0];
    sum->angle[0] = old * real - sum->angle[1] * imaginary;
    sum->angle[1] = old * imaginary + sum->angle[1] * real;
    sum->inverse += product;
    floats swept[3]; /* int rho / r along the side */
    SIMD_UNROLL
    for (int c = 0; c < 3 && kind != INVERSE; c++)
        sum->slope[c] += m.at[c] * log;
    SIMD_UNROLL
    for (int j = 0; j < 3 && kind == WITH_DYAD; j++)
        swept[j] = m.at[j] * product + t.at[j] * (distances[1] - distances[0]);
    SIMD_UNROLL
    for (int c = 0; c < 6 && kind == WITH_DYAD; c++)
        sum->in_plane[c] += m.at[pairs[c][0]] * swept[pairs[c][1]];
}

SIMD_INLINE direction corner_of(const hybem_agglomerate *source, double unit, const vec3 *x)
{
    const vec3 *origin = &source->moments.centroid;
    return (direction){{(float)(unit * (x->x - origin->x)), (float)(unit * (x->y - origin->y)),
                        (float)(unit * (x->z - origin->z))}};
}

SIMD_INLINE floats reach_corner(direction x, const floats y[3], floats r[3])
{
    SIMD_UNROLL
    for (int c = 0; c < 3; c++)
        r[c] = x.at[c] - y[c];
    const floats square = floats_dot(r, r) + tiny;
    return square * floats_rsqrt(square);
}

SIMD_INLINE void add_polygon(form kind, const hybem_agglomerate *source,
                             const hybem_polygon *polygon, const floats y[3], sums *sum)
{
    const double unit = 1 / source->radius;
    const direction n = {{polygon->normal[0], polygon->normal[1], polygon->normal[2]}};
    direction from = corner_of(source, unit, &polygon->corners[polygon->count - 1]);
    floats r[3], distances[2] = {reach_corner(from, y, r)};
    const floats z = along(n, r);
    side_sums sides = {.angle = {floats_splat(1)}};
    for (int k = 0; k < polygon->count; k++) {
        const direction to = corner_of(source, unit, &polygon->corners[k]);
        floats next[3];
        distances[1] = reach_corner(to, y, next);
        add_side(kind, from, to, n, z, r, distances, &sides);
        from = to;
        distances[0] = distances[1];
        memcpy(r, next, sizeof r);
    }
    const float weight = (float)(source->radius * source->radius / source->moments.area);
    const floats angle = 2 * floats_angle(sides.angle[1], sides.angle[0]);
    const floats normal_part = floats_abs(z) * angle, inverse = sides.inverse - normal_part;
    sum->inverse += weight * inverse;
    SIMD_UNROLL
    for (int c = 0; c < 3 && kind == VECTOR; c++)
        sum->rest[c] += weight * (n.at[c] * floats_select(z < 0, -angle, angle) - sides.slope[c]);
    SIMD_UNROLL
    for (int c = 0; c < 6 && kind == WITH_DYAD; c++) {
        const int i = pairs[c][0], j = pairs[c][1];
        const float square = n.at[i] * n.at[j];
        const floats mixed = n.at[j] * sides.slope[i] + n.at[i] * sides.slope[j];
        sum->rest[c] += weight * (((float)(i == j) - square) * inverse - sides.in_plane[c] -
                                  z * mixed + square * normal_part);
    }
}

SIMD_INLINE floats narrow(const double *values, double origin, double unit)
{
    float_halves result;
    for (int h = 0; h < 2; h++)
        result.halves[h] =
            __builtin_convertvector(unit * (load(values + h * LANES) - origin), half);
    return result.whole;
}

SIMD_INLINE void place(const hybem_agglomerate *source, const hybem_point_batch *batch, int first,
                       floats y[3])
{
    SIMD_UNROLL
    for (int c = 0; c < 3; c++)
        y[c] = narrow(batch->at[c] + first, source->moments.centroid.at[c], 1 / source->radius);
}

SIMD_INLINE void subtract_far(form kind, const hybem_agglomerate_integral *job, int first,
                              const floats y[3], sums *sum)
{
    if (!job->stencil) {
        add_rule(kind, job->source->nodes, -1, (float)HYBEM_FAR_FLOOR, y, sum);
        return;
    }
    floats corners[3];
    sums far = {0};
    place(job->source, &job->stencil->points, 0, corners);
    add_rule(kind, job->source->nodes, 1, (float)HYBEM_FAR_FLOOR, corners, &far);
    SIMD_UNROLL
    for (int k = 0; k < HYBEM_NODE_POINTS; k++) {
        const floats weights = narrow(job->stencil->weights[k] + first, 0, 1);
        sum->inverse -= far.inverse[k] * weights;
        SIMD_UNROLL
        for (int c = 0; c < 6 && kind != INVERSE; c++)
            sum->rest[c] -= far.rest[c][k] * weights;
    }
}

SIMD_INLINE sums integrate(form kind, const hybem_agglomerate_integral *job, int first)
{
    const hybem_agglomerate *source = job->source;
    floats y[3];
    sums sum = {0};
    place(source, job->targets, first, y);
    if (job->less_far)
        subtract_far(kind, job, first, y, &sum);
    for (int n = 0; n < source->node_count;) {
        const hybem_polygon_node *node = &source->nodes[n];
        const floats r[3] = {node->center[0] - y[0], node->center[1] - y[1],
                             node->center[2] - y[2]};
        const float reach = job->reach * node->radius;
        const bool near = floats_any_below(floats_dot(r, r), reach * reach);
        const bool whole = n == 0 && source->polygons.count <= FEW_POLYGONS &&
                           floats_any_below(floats_dot(r, r), close_square);
        const bool exact = whole || (near && hybem_node_is_leaf(source, n));
        const hybem_polygon *polygons =
            whole ? source->polygons.items : source->pieces.items + node->first;
        if (!near)
            add_rule(kind, node, node->share, 0, y, &sum);
        for (int k = 0; exact && k < (whole ? source->polygons.count : node->count); k++)
            add_polygon(kind, source, &polygons[k], y, &sum);
        n = near && !whole ? n + 1 : node->next;
    }
    return sum;
}

/* The kernel's entries at the targets from `first` on, in the scene's units. */
static void find_entries(const hybem_agglomerate_integral *job, int first,
                         lanes entries[HYBEM_MOST_TERM_ENTRIES][2])
{
    const hybem_kernel *kernel = job->kernel;
    const double unit = 1 / job->source->radius;
    const sums sum = kernel->terms.vector != 0 ? integrate(VECTOR, job, first)
                     : kernel->terms.dyad != 0 ? integrate(WITH_DYAD, job, first)
                                               : integrate(INVERSE, job, first);
    const double scale = kernel->terms.vector != 0 ? unit * unit : unit;
    for (int c = 0; c < kernel->entries; c++) {
        const float diagonal = pairs[c][0] == pairs[c][1] ? (float)kernel->terms.inverse : 0;
        const float_halves value = {diagonal * sum.inverse +
                                    (float)(kernel->terms.dyad + kernel->terms.vector) *
                                        sum.rest[c]};
        for (int h = 0; h < 2; h++)
            entries[c][h] = scale * __builtin_convertvector(value.halves[h], lanes);
    }
}

static void weighted_mean(const hybem_agglomerate_integral *integral, const double *weights,
                          double *out)
{
    double padded[HYBEM_BATCH] = {0};
    memcpy(padded, weights, HYBEM_STRATA * sizeof *weights);
    memset(out, 0, (size_t)integral->kernel->entries * sizeof *out);
    for (int first = 0; first < HYBEM_BATCH; first += WIDE) {
        lanes entries[HYBEM_MOST_TERM_ENTRIES][2];
        find_entries(integral, first, entries);
        for (int c = 0; c < integral->kernel->entries; c++)
            out[c] += lanes_sum(entries[c][0] * load(padded + first) +
                                entries[c][1] * load(padded + first + LANES));
    }
}

SIMD_INLINE void add_shaped_field(int rows, int columns, const hybem_agglomerate_integral *integral,
                                  int rhs_count, const double *strengths,
                                  double (*out)[HYBEM_BATCH])
{
    for (int first = 0; first < HYBEM_BATCH; first += WIDE) {
        lanes entries[HYBEM_MOST_TERM_ENTRIES][2];
        find_entries(integral, first, entries);
        for (int i = 0; i < rows; i++) {
            lanes row[HYBEM_MAX_COMPONENTS][2];
            SIMD_UNROLL
            for (int k = 0; k < 2 * columns; k++)
                row[k / 2][k % 2] = entries[integral->kernel->entry[i][k / 2]][k % 2];
            for (int rhs = 0; rhs < rhs_count; rhs++) {
                double *to = out[rhs * rows + i] + first;
                lanes sum[2] = {load(to), load(to + LANES)};
                SIMD_UNROLL
                for (int k = 0; k < 2 * columns; k++)
                    sum[k % 2] += strengths[rhs * columns + k / 2] * row[k / 2][k % 2];
                store(to, sum[0]);
                store(to + LANES, sum[1]);
            }
        }
    }
}

static void add_field(const hybem_agglomerate_integral *integral, int rhs_count,
                      const double *strengths, double (*out)[HYBEM_BATCH])
{
    if (integral->kernel->columns == 1)
        add_shaped_field(integral->kernel->rows, 1, integral, rhs_count, strengths, out);
    else
        add_shaped_field(integral->kernel->rows, 3, integral, rhs_count, strengths, out);
}

SIMD_INLINE void apply_shaped(int components, const hybem_near_block *blocks, int count,
                              const hybem_rhs_row *x, hybem_rhs_row *out)
{
    static const hybem_kernel shape = {HYBEM_SYMMETRIC};
    for (int first = 0; first < HYBEM_MAX_RHS; first += WIDE) {
        floats sum[HYBEM_MAX_COMPONENTS] = {{0}};
        for (const hybem_near_block *block = blocks; block < blocks + count; block++) {
            SIMD_UNROLL
            for (int j = 0; j < components; j++) {
                floats value;
                memcpy(&value, x[(size_t)block->column * components + j].at + first, sizeof value);
                SIMD_UNROLL
                for (int i = 0; i < components; i++)
                    sum[i] += block->entries[shape.entry[i][j]] * value;
            }
        }
        for (int i = 0; i < components; i++)
            memcpy(out[i].at + first, &sum[i], sizeof *sum);
    }
}

static void apply_blocks(const hybem_kernel *kernel, const hybem_near_block *blocks, int count,
                         const hybem_rhs_row *x, hybem_rhs_row *out)
{
    if (kernel->rows == 1)
        apply_shaped(1, blocks, count, x, out);
    else
        apply_shaped(3, blocks, count, x, out);
}

const hybem_agglomerate_code HYBEM_SIMD_NAME(hybem_agglomerate_integrals) = {
    weighted_mean, add_field, apply_blocks};
