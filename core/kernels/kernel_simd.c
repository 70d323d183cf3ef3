#include "kernels/point_lanes.h"

/* The way from r to 1 / r is a long chain. So AVX-512 takes it for CHUNK sources first, in a loop
 * that is short enough for the processor to overlap its turns. The others divide, which is best
 * done beside the products for one set, and once for all of several. */
enum { RHS_AT_ONCE = LANES == 8 ? 6 : 3, CHUNK = 64, INVERSES_FIRST = LANES == 8 };
enum { TRANSPOSED_RHS = 3 };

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

/* A flow at the mirror point, with the slopes of u . e and of p; all times r^3. */
typedef struct {
    lanes u[3], p, lift[3], push[3];
} flow;

/* For a density along axis j. `square` is 1 / r^2. */
SIMD_INLINE flow free_flow(bool stresslet, const point_lanes *point, const lanes e[3], lanes square,
                           int j)
{
    const lanes *r = point->r, *n = point->normal, a = r[j], z = lanes_dot(r, e);
    const lanes b = stresslet ? lanes_dot(r, n) : a, ab = a * b * square;
    flow f;
    f.p = stresslet ? 12 * ab - 4 * n[j] : -2 * a;
    SIMD_UNROLL
    for (int i = 0; i < 3; i++) {
        const double same = i == j;
        if (stresslet) {
            const lanes mixed = (same * b + n[i] * a) * square, radial = ab * square * r[i];
            f.u[i] = -6 * ab * r[i];
            f.lift[i] = z * (30 * radial - 6 * mixed) - 6 * ab * e[i];
            f.push[i] = 12 * (mixed + n[j] * square * r[i]) - 60 * radial;
        } else {
            const lanes bend = same - 3 * a * square * r[i];
            f.u[i] = i == j ? lanes_dot(r, r) + a * r[i] : a * r[i];
            f.lift[i] = z * bend + a * e[i] - e[j] * r[i];
            f.push[i] = -2 * bend;
        }
    }
    return f;
}

SIMD_INLINE void reflect(hybem_kernel_id id, const point_lanes *p, const kernel_setting *setting,
                         lanes square, lanes third, lanes *entries)
{
    const bool stresslet = hybem_kernels[id].uses_normal;
    const vec3 normal = setting->wall_normal;
    const lanes e[3] = {splat(normal.x), splat(normal.y), splat(normal.z)}, h = setting->height;
    SIMD_UNROLL
    for (int j = 0; j < 3; j++) {
        const flow f = free_flow(stresslet, p, e, square, j);
        if (hybem_kernels[id].rows == 1) {
            /* P is minus the Stokeslet's pressure. */
            entries[j] = (stresslet ? third : -third) *
                         (f.p + 2 * h * lanes_dot(e, f.push) + 4 * lanes_dot(e, f.lift));
            continue;
        }
        lanes slope[3];
        SIMD_UNROLL
        for (int i = 0; i < 3; i++)
            slope[i] = h * (2 * f.lift[i] + h * f.push[i]);
        const lanes across = 2 * lanes_dot(e, slope);
        SIMD_UNROLL
        for (int i = 0; i < 3; i++)
            entries[3 * i + j] = third * (across * e[i] - slope[i] - f.u[i]);
    }
}

SIMD_INLINE void evaluate(hybem_kernel_id id, const point_lanes *p, const kernel_setting *setting,
                          lanes inverse, lanes *entries)
{
    const lanes square = inverse * inverse, first = p->weight * inverse, third = first * square;
    if (id >= HYBEM_STOKESLET_IMAGE) {
        reflect(id, p, setting, square, third, entries);
    } else if (id == HYBEM_INVERSE_DISTANCE) {
        entries[0] = first;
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

SIMD_INLINE void values(hybem_kernel_id id, int count, const point_lanes *points,
                        const kernel_setting *setting, lanes *restrict entries)
{
    for (int k = 0; k < count; k++)
        evaluate(id, &points[k], setting, inverse_distance(points[k].r, setting->floor2),
                 entries + k * hybem_kernels[id].entries);
}

SIMD_INLINE point_lanes seen_from(const hybem_source *x, const lanes y[3])
{
    return (point_lanes){{x->x[0] - y[0], x->x[1] - y[1], x->x[2] - y[2]},
                         {splat(x->normal[0]), splat(x->normal[1]), splat(x->normal[2])},
                         splat(1)};
}

SIMD_INLINE void apply(hybem_kernel_id id, const lanes *entries, const double *density,
                       int rhs_count, lanes *total)
{
    const hybem_kernel *kernel = &hybem_kernels[id];
    SIMD_UNROLL
    for (int k = 0; k < rhs_count * kernel->columns; k++) {
        SIMD_UNROLL
        for (int i = 0; i < kernel->rows; i++)
            total[k / kernel->columns * kernel->rows + i] +=
                entries[kernel->entry[i][k % kernel->columns]] * density[k];
    }
}

SIMD_INLINE void add_source(hybem_kernel_id id, const point_lanes *p, const kernel_setting *setting,
                            lanes inverse, const double *density, int rhs_count, lanes *total)
{
    if (id == HYBEM_STOKESLET && rhs_count == 1) {
        /* Without forming the matrix: (f + (f . r) r / r^2) / r. */
        const lanes f[3] = {splat(density[0]), splat(density[1]), splat(density[2])};
        const lanes along = lanes_dot(f, p->r) * (inverse * inverse);
        SIMD_UNROLL
        for (int c = 0; c < 3; c++)
            total[c] += inverse * (f[c] + along * p->r[c]);
        return;
    }
    lanes entries[HYBEM_MAX_ENTRIES];
    evaluate(id, p, setting, inverse, entries);
    apply(id, entries, density, rhs_count, total);
}

SIMD_INLINE void add_out(const hybem_sum *job, int t, int first, int count, const lanes *total)
{
    SIMD_UNROLL
    for (int k = 0; k < count; k++) {
        double *out = job->out + (size_t)(first + k) * job->out_step + t;
        store(out, load(out) + total[k]);
    }
}

/* `rhs_count` densities from `rhs` on. */
SIMD_INLINE void sum_sets(hybem_kernel_id id, const hybem_sum *job, int rhs, int rhs_count)
{
    const hybem_kernel *kernel = &hybem_kernels[id];
    for (int t = 0; t < job->target_count; t += LANES) {
        const lanes y[3] = {load(job->target[0] + t), load(job->target[1] + t),
                            load(job->target[2] + t)};
        const kernel_setting setting = setting_for(&job->wall, y);
        lanes total[RHS_AT_ONCE * HYBEM_MAX_COMPONENTS] = {{0}}, inverses[CHUNK];
        const double *density = job->density + rhs * kernel->columns;
        for (int first = 0; first < job->source_count; first += CHUNK) {
            const hybem_source *x = job->sources + first;
            const int count = min_int(CHUNK, job->source_count - first);
            for (int s = 0; INVERSES_FIRST && s < count; s++) {
                const point_lanes p = seen_from(&x[s], y);
                inverses[s] = inverse_distance(p.r, splat(x[s].floor2));
            }
            for (int s = 0; s < count; s++, density += job->density_step) {
                const point_lanes p = seen_from(&x[s], y);
                const lanes inverse =
                    INVERSES_FIRST ? inverses[s] : inverse_distance(p.r, splat(x[s].floor2));
                add_source(id, &p, &setting, inverse, density, rhs_count, total);
            }
        }
        add_out(job, t, rhs * kernel->rows, rhs_count * kernel->rows, total);
    }
}

/* The kernel's entries for the targets from t on and `count` sources from `first` on. */
typedef struct {
    int t, first, count;
    lanes entries[CHUNK * HYBEM_MAX_ENTRIES];
} chunk;

SIMD_INLINE void apply_chunk(hybem_kernel_id id, const hybem_sum *job, const chunk *kept, int rhs,
                             int rhs_count)
{
    const hybem_kernel *kernel = &hybem_kernels[id];
    const double *density =
        job->density + (size_t)kept->first * job->density_step + rhs * kernel->columns;
    lanes total[RHS_AT_ONCE * HYBEM_MAX_COMPONENTS] = {{0}};
    for (int s = 0; s < kept->count; s++, density += job->density_step)
        apply(id, kept->entries + s * kernel->entries, density, rhs_count, total);
    add_out(job, kept->t, rhs * kernel->rows, rhs_count * kernel->rows, total);
}

/* Where few sets fit the registers and 1 / r is dear, the entries are found once for all sets. */
SIMD_INLINE void sum_by_chunks(hybem_kernel_id id, const hybem_sum *job)
{
    chunk kept;
    for (kept.t = 0; kept.t < job->target_count; kept.t += LANES) {
        const lanes y[3] = {load(job->target[0] + kept.t), load(job->target[1] + kept.t),
                            load(job->target[2] + kept.t)};
        const kernel_setting setting = setting_for(&job->wall, y);
        for (kept.first = 0; kept.first < job->source_count; kept.first += CHUNK) {
            const hybem_source *x = job->sources + kept.first;
            const int count = kept.count = min_int(CHUNK, job->source_count - kept.first);
            for (int s = 0; s < count; s++) {
                const point_lanes p = seen_from(&x[s], y);
                evaluate(id, &p, &setting, inverse_distance(p.r, splat(x[s].floor2)),
                         kept.entries + s * hybem_kernels[id].entries);
            }
            int rhs = 0;
            for (; job->rhs_count - rhs >= 3; rhs += 3)
                apply_chunk(id, job, &kept, rhs, 3);
            if (job->rhs_count - rhs == 2)
                apply_chunk(id, job, &kept, rhs, 2);
            else if (rhs < job->rhs_count)
                apply_chunk(id, job, &kept, rhs, 1);
        }
    }
}

SIMD_INLINE void sum_by_sets(hybem_kernel_id id, const hybem_sum *job)
{
    int rhs = 0;
    for (; job->rhs_count - rhs >= RHS_AT_ONCE; rhs += RHS_AT_ONCE)
        sum_sets(id, job, rhs, RHS_AT_ONCE);
    /* A resistance has five strains besides its six motions. */
    for (; id == HYBEM_STOKESLET && job->rhs_count - rhs == 5; rhs += 5)
        sum_sets(id, job, rhs, 5);
    for (; job->rhs_count - rhs >= 3; rhs += 3)
        sum_sets(id, job, rhs, 3);
    for (; rhs < job->rhs_count; rhs++)
        sum_sets(id, job, rhs, 1);
}

SIMD_INLINE void sum(hybem_kernel_id id, const hybem_sum *job)
{
    if (LANES == 8)
        sum_by_sets(id, job);
    else if (job->rhs_count == 1)
        sum_sets(id, job, 0, 1);
    else
        sum_by_chunks(id, job);
}

/* One source, for TRANSPOSED_RHS sets from `rhs` on. Past the last set, that one is repeated. */
SIMD_INLINE void transposed_sets(hybem_kernel_id id, const hybem_transposed_sum *job, int s,
                                 int rhs)
{
    const hybem_kernel *kernel = &hybem_kernels[id];
    const size_t step = (size_t)job->target_count;
    const double *values[TRANSPOSED_RHS];
    lanes total[TRANSPOSED_RHS * HYBEM_MAX_COMPONENTS] = {{0}}, entries[HYBEM_MAX_ENTRIES];
    for (int k = 0; k < TRANSPOSED_RHS; k++)
        values[k] = job->values + min_int(rhs + k, job->rhs_count - 1) * kernel->rows * step;
    for (size_t t = 0; t < step; t += LANES) {
        const lanes y[3] = {load(job->target[0] + t), load(job->target[1] + t),
                            load(job->target[2] + t)};
        const kernel_setting setting = setting_for(&job->wall, y);
        const point_lanes p = seen_from(&job->sources[s], y);
        evaluate(id, &p, &setting, inverse_distance(p.r, splat(job->sources[s].floor2)), entries);
        SIMD_UNROLL
        for (int k = 0; k < TRANSPOSED_RHS * kernel->rows; k++) {
            const lanes value = load(values[k / kernel->rows] + k % kernel->rows * step + t);
            SIMD_UNROLL
            for (int j = 0; j < kernel->columns; j++)
                total[k / kernel->rows * kernel->columns + j] +=
                    value * entries[kernel->entry[k % kernel->rows][j]];
        }
    }
    for (int k = 0; k < min_int(TRANSPOSED_RHS, job->rhs_count - rhs) * kernel->columns; k++)
        job->out[(s * job->rhs_count + rhs) * kernel->columns + k] = lanes_sum(total[k]);
}

SIMD_INLINE void transposed_sum(hybem_kernel_id id, const hybem_transposed_sum *job)
{
    for (int rhs = 0; rhs < job->rhs_count; rhs += TRANSPOSED_RHS)
        for (int s = 0; s < job->source_count; s++)
            transposed_sets(id, job, s, rhs);
}

#define EACH_KERNEL(X)                                                                             \
    X(HYBEM_INVERSE_DISTANCE)                                                                      \
    X(HYBEM_STOKESLET)                                                                             \
    X(HYBEM_STRESSLET)                                                                             \
    X(HYBEM_STOKESLET_PRESSURE)                                                                    \
    X(HYBEM_STRESSLET_PRESSURE)                                                                    \
    X(HYBEM_STOKESLET_IMAGE)                                                                       \
    X(HYBEM_STRESSLET_IMAGE)                                                                       \
    X(HYBEM_STOKESLET_PRESSURE_IMAGE)                                                              \
    X(HYBEM_STRESSLET_PRESSURE_IMAGE)

#define DEFINE(id)                                                                                 \
    static void values_##id(int count, const void *points, const void *setting, void *entries)     \
    {                                                                                              \
        values(id, count, points, setting, entries);                                               \
    }                                                                                              \
    static void sum_##id(const hybem_sum *job)                                                     \
    {                                                                                              \
        sum(id, job);                                                                              \
    }                                                                                              \
    static void transposed_sum_##id(const hybem_transposed_sum *job)                               \
    {                                                                                              \
        transposed_sum(id, job);                                                                   \
    }
EACH_KERNEL(DEFINE)

#define LIST(id) [id] = {values_##id, sum_##id, transposed_sum_##id},
const hybem_kernel_table HYBEM_SIMD_NAME(hybem_kernel_table) = {{EACH_KERNEL(LIST)}};
