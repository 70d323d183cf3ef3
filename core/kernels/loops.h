/* The loops that all kernels share. A family's *_simd.c writes a kernel's formula for one vector of
 * pairs, and HYBEM_KERNEL inlines it into these loops. */
#ifndef HYBEM_KERNELS_LOOPS_H
#define HYBEM_KERNELS_LOOPS_H

#include "kernels/point_lanes.h"

/* The arguments of a vector formula. It is linear in the weight w, which `first` and `third` hold.
 */
typedef struct {
    const double *parameters;
    const lanes *r, *n;
    lanes first, square, third; /* w / r, 1 / r^2, w / r^3; lanes_rsqrt(square) is r */
    const kernel_setting *setting;
} pair_lanes;

/* A kernel whose shape and formulas are known when the loops are compiled. */
typedef struct {
    const hybem_kernel *shape;
    void (*formula)(const pair_lanes *p, lanes *entries);
    /* Optional: total += K density, where that is cheaper than forming K. */
    void (*product)(const pair_lanes *p, const double *density, lanes *total);
    const double *parameters;
} inlined_kernel;

/* RHS_A_PASS right-hand sides keep their totals in registers. CHUNK sources keep their entries in
 * the first-level cache. */
enum { RHS_A_PASS = LANES == 8 ? 6 : 3, TRANSPOSED_RHS = 3, CHUNK = 64 };

/* Calls pass(..., rhs, count) with constant counts, until all right-hand sides are done. Each count
 * is a copy of the loop, so only the common ones have their own. */
#define IN_PASSES(shape, rhs_count, pass, ...)                                                     \
    for (int rhs = 0, count = 0; rhs < (rhs_count); rhs += count) {                                \
        const int left = (rhs_count)-rhs;                                                          \
        if (left >= RHS_A_PASS)                                                                    \
            pass(__VA_ARGS__, rhs, count = RHS_A_PASS);                                            \
        else if (left == 5 && !(shape)->uses_normal && !(shape)->is_image)                         \
            pass(__VA_ARGS__, rhs, count = 5);                                                     \
        else if (left == 4 && (shape)->entries == 1)                                               \
            pass(__VA_ARGS__, rhs, count = 4);                                                     \
        else if (left >= 3)                                                                        \
            pass(__VA_ARGS__, rhs, count = 3);                                                     \
        else if (left == 2 && (shape)->entries == 1)                                               \
            pass(__VA_ARGS__, rhs, count = 2);                                                     \
        else                                                                                       \
            pass(__VA_ARGS__, rhs, count = 1);                                                     \
    }

/* The entries of diagonal I + scale r r, for HYBEM_SYMMETRIC. The diagonal is optional. */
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

SIMD_INLINE lanes inverse_of(const point_lanes *p, lanes floor2)
{
    return lanes_rsqrt(lanes_max(lanes_dot(p->r, p->r), floor2));
}

SIMD_INLINE pair_lanes pair_of(inlined_kernel k, const point_lanes *p,
                               const kernel_setting *setting, lanes inverse)
{
    const lanes square = inverse * inverse, first = p->weight * inverse;
    return (pair_lanes){k.parameters, p->r, p->normal, first, square, first * square, setting};
}

SIMD_INLINE void evaluate(inlined_kernel k, const point_lanes *p, const kernel_setting *setting,
                          lanes floor2, lanes *entries)
{
    const pair_lanes pair = pair_of(k, p, setting, inverse_of(p, floor2));
    k.formula(&pair, entries);
}

SIMD_INLINE void values(inlined_kernel k, int count, const point_lanes *points,
                        const kernel_setting *setting, lanes *restrict entries)
{
    for (int p = 0; p < count; p++)
        evaluate(k, &points[p], setting, setting->floor2, entries + p * k.shape->entries);
}

SIMD_INLINE point_lanes seen_from(const hybem_source *x, const lanes y[3])
{
    return (point_lanes){{x->x[0] - y[0], x->x[1] - y[1], x->x[2] - y[2]},
                         {splat(x->normal[0]), splat(x->normal[1]), splat(x->normal[2])},
                         splat(1)};
}

SIMD_INLINE void apply(const hybem_kernel *shape, const lanes *entries, const double *density,
                       int rhs_count, lanes *total)
{
    SIMD_UNROLL
    for (int c = 0; c < rhs_count * shape->columns; c++) {
        SIMD_UNROLL
        for (int i = 0; i < shape->rows; i++)
            total[c / shape->columns * shape->rows + i] +=
                entries[shape->entry[i][c % shape->columns]] * density[c];
    }
}

SIMD_INLINE void add_out(const hybem_sum *job, int t, int first, int count, const lanes *total)
{
    SIMD_UNROLL
    for (int c = 0; c < count; c++) {
        double *out = job->out + (size_t)(first + c) * job->out_step + t;
        store(out, load(out) + total[c]);
    }
}

/* The way from r to 1 / r is a long chain. So AVX-512 takes it for a chunk of sources first, in a
 * loop that is short enough for the processor to overlap its turns. A scalar kernel's whole loop is
 * that short. */
SIMD_INLINE void sum_pass(inlined_kernel k, const hybem_sum *job, int rhs, int rhs_count)
{
    const bool inverses_first = LANES == 8 && k.shape->entries > 1;
    for (int t = 0; t < job->target_count; t += LANES) {
        const lanes y[3] = {load(job->target[0] + t), load(job->target[1] + t),
                            load(job->target[2] + t)};
        const kernel_setting setting = setting_for(&job->wall, y);
        lanes total[RHS_A_PASS * HYBEM_MAX_COMPONENTS], inverses[CHUNK];
        SIMD_UNROLL
        for (int c = 0; c < rhs_count * k.shape->rows; c++)
            total[c] = splat(0);
        const double *density = job->density + rhs * k.shape->columns;
        for (int first = 0; first < job->source_count; first += CHUNK) {
            const hybem_source *x = job->sources + first;
            const int count = min_int(CHUNK, job->source_count - first);
            for (int s = 0; inverses_first && s < count; s++) {
                const point_lanes p = seen_from(&x[s], y);
                inverses[s] = inverse_of(&p, splat(x[s].floor2));
            }
            for (int s = 0; s < count; s++, density += job->density_step) {
                const point_lanes p = seen_from(&x[s], y);
                const pair_lanes pair =
                    pair_of(k, &p, &setting,
                            inverses_first ? inverses[s] : inverse_of(&p, splat(x[s].floor2)));
                lanes entries[HYBEM_MAX_ENTRIES];
                if (k.product && rhs_count == 1) {
                    k.product(&pair, density, total);
                } else {
                    k.formula(&pair, entries);
                    apply(k.shape, entries, density, rhs_count, total);
                }
            }
        }
        add_out(job, t, rhs * k.shape->rows, rhs_count * k.shape->rows, total);
    }
}

/* The kernel's entries for the targets from t on and `count` sources from `first` on. */
typedef struct {
    int t, first, count;
    lanes entries[CHUNK * HYBEM_MAX_ENTRIES];
} chunk;

SIMD_INLINE void apply_chunk(const hybem_kernel *shape, const hybem_sum *job, const chunk *kept,
                             int rhs, int rhs_count)
{
    const double *density =
        job->density + (size_t)kept->first * job->density_step + rhs * shape->columns;
    lanes total[RHS_A_PASS * HYBEM_MAX_COMPONENTS] = {{0}};
    for (int s = 0; s < kept->count; s++, density += job->density_step)
        apply(shape, kept->entries + s * shape->entries, density, rhs_count, total);
    add_out(job, kept->t, rhs * shape->rows, rhs_count * shape->rows, total);
}

/* Without AVX-512, registers are few and 1 / r is dear, so all passes share the entries. */
SIMD_INLINE void sum_by_chunks(inlined_kernel k, const hybem_sum *job)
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
                evaluate(k, &p, &setting, splat(x[s].floor2), kept.entries + s * k.shape->entries);
            }
            int rhs = 0;
            for (; job->rhs_count - rhs >= 3; rhs += 3)
                apply_chunk(k.shape, job, &kept, rhs, 3);
            if (job->rhs_count - rhs == 2)
                apply_chunk(k.shape, job, &kept, rhs, 2);
            else if (rhs < job->rhs_count)
                apply_chunk(k.shape, job, &kept, rhs, 1);
        }
    }
}

SIMD_INLINE void sum(inlined_kernel k, const hybem_sum *job)
{
    if (LANES == 8) {
        IN_PASSES(k.shape, job->rhs_count, sum_pass, k, job)
    } else if (job->rhs_count == 1) {
        sum_pass(k, job, 0, 1);
    } else {
        sum_by_chunks(k, job);
    }
}

/* One source, for TRANSPOSED_RHS right-hand sides from `rhs` on. The last one fills up a pass. */
SIMD_INLINE void transposed_pass(inlined_kernel k, const hybem_transposed_sum *job, int s, int rhs)
{
    const int rows = k.shape->rows, columns = k.shape->columns;
    const size_t step = (size_t)job->target_count;
    const double *given[TRANSPOSED_RHS];
    lanes total[TRANSPOSED_RHS * HYBEM_MAX_COMPONENTS] = {{0}}, entries[HYBEM_MAX_ENTRIES];
    for (int c = 0; c < TRANSPOSED_RHS; c++)
        given[c] = job->values + min_int(rhs + c, job->rhs_count - 1) * rows * step;
    for (size_t t = 0; t < step; t += LANES) {
        const lanes y[3] = {load(job->target[0] + t), load(job->target[1] + t),
                            load(job->target[2] + t)};
        const kernel_setting setting = setting_for(&job->wall, y);
        const point_lanes p = seen_from(&job->sources[s], y);
        evaluate(k, &p, &setting, splat(job->sources[s].floor2), entries);
        SIMD_UNROLL
        for (int c = 0; c < TRANSPOSED_RHS * rows; c++) {
            const lanes value = load(given[c / rows] + c % rows * step + t);
            SIMD_UNROLL
            for (int j = 0; j < columns; j++)
                total[c / rows * columns + j] += value * entries[k.shape->entry[c % rows][j]];
        }
    }
    for (int c = 0; c < min_int(TRANSPOSED_RHS, job->rhs_count - rhs) * columns; c++)
        job->out[(s * job->rhs_count + rhs) * columns + c] = lanes_sum(total[c]);
}

SIMD_INLINE void transposed_sum(inlined_kernel k, const hybem_transposed_sum *job)
{
    for (int rhs = 0; rhs < job->rhs_count; rhs += TRANSPOSED_RHS)
        for (int s = 0; s < job->source_count; s++)
            transposed_pass(k, job, s, rhs);
}

/* Defines hybem_NAME from the vector formula NAME, the scalar NAME_reference, and the initialisers
 * of its row. */
#define HYBEM_KERNEL(name, ...) HYBEM_TUNED_KERNEL(name, NULL, NULL, __VA_ARGS__)

/* The same with inlined_kernel.product and hybem_kernel_code.single_sum. */
#define HYBEM_TUNED_KERNEL(name, product, single_sum, ...)                                         \
    static const hybem_kernel name##_shape = {.reference = name##_reference, __VA_ARGS__};         \
    static void name##_values(const double *parameters, int count, const void *points,             \
                              const void *setting, void *entries)                                  \
    {                                                                                              \
        values((inlined_kernel){&name##_shape, name, product, parameters}, count, points, setting, \
               entries);                                                                           \
    }                                                                                              \
    static void name##_sum(const double *parameters, const hybem_sum *job)                         \
    {                                                                                              \
        sum((inlined_kernel){&name##_shape, name, product, parameters}, job);                      \
    }                                                                                              \
    static void name##_transposed(const double *parameters, const hybem_transposed_sum *job)       \
    {                                                                                              \
        transposed_sum((inlined_kernel){&name##_shape, name, product, parameters}, job);           \
    }                                                                                              \
    HYBEM_SIMD_DECLARE(hybem_kernel_code, hybem_##name);                                           \
    HYBEM_SIMD_ONCE(const hybem_kernel hybem_##name = {#name, .reference = name##_reference,       \
                                                       .code = HYBEM_SIMD_ALL(hybem_##name),       \
                                                       __VA_ARGS__};)                              \
    const hybem_kernel_code HYBEM_SIMD_NAME(hybem_##name) = {name##_values, name##_sum,            \
                                                             name##_transposed, single_sum}

#endif
