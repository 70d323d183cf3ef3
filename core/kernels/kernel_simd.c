#include "kernels/point_lanes.h"

enum { SETS_AT_ONCE = LANES == 8 ? 6 : 3 };

SIMD_INLINE lanes inverse_distance(const lanes r[3], lanes floor2)
{
    return lanes_rsqrt(lanes_max(lanes_dot(r, r), floor2));
}

/* diagonal I + scale r r, in the order of hybem_kernel.entry. */
SIMD_INLINE void symmetric(const lanes r[3], lanes scale, const lanes *diagonal, lanes *entries)
{
    const lanes x = scale * r[0], y = scale * r[1], z = scale * r[2];
    entries[0] = diagonal ? x * r[0] + *diagonal : x * r[0];
    entries[1] = x * r[1];
    entries[2] = x * r[2];
    entries[3] = diagonal ? y * r[1] + *diagonal : y * r[1];
    entries[4] = y * r[2];
    entries[5] = diagonal ? z * r[2] + *diagonal : z * r[2];
}

SIMD_INLINE void evaluate(hybem_kernel_id id, const point_lanes *p, lanes floor2, lanes *entries)
{
    const lanes inverse = inverse_distance(p->r, floor2), square = inverse * inverse;
    const lanes first = p->weight * inverse, third = first * square;
    if (id == HYBEM_INVERSE_DISTANCE) {
        entries[0] = first;
    } else if (id == HYBEM_SOLID_ANGLE) {
        entries[0] = third * lanes_dot(p->r, p->normal);
    } else if (id == HYBEM_STOKESLET) {
        symmetric(p->r, third, &first, entries);
    } else if (id == HYBEM_STRESSLET) {
        symmetric(p->r, -6 * lanes_dot(p->r, p->normal) * square * third, NULL, entries);
    } else {
        SIMD_UNROLL
        for (int c = 0; c < 3; c++)
            entries[c] =
                id == HYBEM_STOKESLET_PRESSURE
                    ? 2 * third * p->r[c]
                    : 4 * third *
                          (3 * lanes_dot(p->r, p->normal) * square * p->r[c] - p->normal[c]);
    }
}

SIMD_INLINE void values(hybem_kernel_id id, int count, const point_lanes *points, lanes floor2,
                        lanes *restrict entries)
{
    for (int k = 0; k < count; k++)
        evaluate(id, &points[k], floor2, entries + k * hybem_kernels[id].entries);
}

/* `sets` densities from `set` on, at one vector of targets. */
SIMD_INLINE void sum_vector(hybem_kernel_id id, const hybem_sum *job, int t, int set, int sets)
{
    const hybem_kernel *kernel = &hybem_kernels[id];
    const lanes y[3] = {load(job->target[0] + t), load(job->target[1] + t),
                        load(job->target[2] + t)};
    lanes total[SETS_AT_ONCE * HYBEM_MAX_COMPONENTS] = {{0}};
    const double *density = job->density + set * kernel->columns;
    for (int s = 0; s < job->source_count; s++, density += job->density_step) {
        const hybem_source *x = &job->sources[s];
        const point_lanes p = {{x->x[0] - y[0], x->x[1] - y[1], x->x[2] - y[2]},
                               {splat(x->normal[0]), splat(x->normal[1]), splat(x->normal[2])},
                               splat(1)};
        lanes entries[HYBEM_MAX_ENTRIES];
        evaluate(id, &p, splat(x->floor2), entries);
        SIMD_UNROLL
        for (int k = 0; k < sets * kernel->rows; k++) {
            SIMD_UNROLL
            for (int j = 0; j < kernel->columns; j++)
                total[k] += entries[kernel->entry[k % kernel->rows][j]] *
                            density[k / kernel->rows * kernel->columns + j];
        }
    }
    SIMD_UNROLL
    for (int k = 0; k < sets * kernel->rows; k++) {
        double *out = job->out + (size_t)(set * kernel->rows + k) * job->out_step + t;
        store(out, load(out) + total[k]);
    }
}

/* The product that GMRES repeats, without forming the matrix: u += (f + (f . r) r / r^2) / r. */
static void sum_stokeslets(const hybem_sum *job, int set)
{
    enum { VECTORS = LANES == 8 ? 2 : 1 };
    for (int t = 0; t < job->target_count; t += VECTORS * LANES) {
        lanes y[VECTORS][3], u[VECTORS][3] = {{{0}}};
        SIMD_UNROLL
        for (int k = 0; k < 3 * VECTORS; k++)
            y[k / 3][k % 3] = load(job->target[k % 3] + t + k / 3 * LANES);
        const double *density = job->density + 3 * set;
        for (int s = 0; s < job->source_count; s++, density += job->density_step) {
            const double *x = job->sources[s].x;
            const lanes f[3] = {splat(density[0]), splat(density[1]), splat(density[2])};
            SIMD_UNROLL
            for (int v = 0; v < VECTORS; v++) {
                const lanes r[3] = {x[0] - y[v][0], x[1] - y[v][1], x[2] - y[v][2]};
                const lanes inverse = inverse_distance(r, splat(job->sources[s].floor2));
                const lanes along = lanes_dot(f, r) * (inverse * inverse);
                SIMD_UNROLL
                for (int c = 0; c < 3; c++)
                    u[v][c] += inverse * (f[c] + along * r[c]);
            }
        }
        SIMD_UNROLL
        for (int k = 0; k < 3 * VECTORS; k++) {
            double *out = job->out + (size_t)(3 * set + k % 3) * job->out_step + t + k / 3 * LANES;
            store(out, load(out) + u[k / 3][k % 3]);
        }
    }
}

SIMD_INLINE void sum(hybem_kernel_id id, const hybem_sum *job)
{
    int set = 0;
    for (; job->sets - set >= SETS_AT_ONCE; set += SETS_AT_ONCE)
        for (int t = 0; t < job->target_count; t += LANES)
            sum_vector(id, job, t, set, SETS_AT_ONCE);
    for (; job->sets - set >= 3; set += 3)
        for (int t = 0; t < job->target_count; t += LANES)
            sum_vector(id, job, t, set, 3);
    for (; set < job->sets; set++) {
        if (id == HYBEM_STOKESLET)
            sum_stokeslets(job, set);
        else
            for (int t = 0; t < job->target_count; t += LANES)
                sum_vector(id, job, t, set, 1);
    }
}

#define EACH_KERNEL(X)                                                                             \
    X(HYBEM_INVERSE_DISTANCE)                                                                      \
    X(HYBEM_SOLID_ANGLE)                                                                           \
    X(HYBEM_STOKESLET)                                                                             \
    X(HYBEM_STRESSLET)                                                                             \
    X(HYBEM_STOKESLET_PRESSURE)                                                                    \
    X(HYBEM_STRESSLET_PRESSURE)

#define DEFINE(id)                                                                                 \
    static void values_##id(int count, const void *points, const void *floor2, void *entries)      \
    {                                                                                              \
        values(id, count, points, load(floor2), entries);                                          \
    }                                                                                              \
    static void sum_##id(const hybem_sum *job)                                                     \
    {                                                                                              \
        sum(id, job);                                                                              \
    }
EACH_KERNEL(DEFINE)

#define LIST(id) [id] = {values_##id, sum_##id},
const hybem_kernel_table HYBEM_SIMD_NAME(hybem_kernel_table) = {{EACH_KERNEL(LIST)}};
