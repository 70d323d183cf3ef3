#include "kernels/single_loops.h"
#include "kernels/stokes.h"

static double cube(double length)
{
    return length * length * length;
}

static double stokeslet_reference(const hybem_pair *at, int i, int j)
{
    const double r = v3_norm(at->r);
    return (i == j) / r + at->r.at[i] * at->r.at[j] / cube(r);
}

static double stresslet_reference(const hybem_pair *at, int i, int j)
{
    const double r = v3_norm(at->r);
    return -6 * at->r.at[i] * at->r.at[j] * v3_dot(at->r, at->n) / (cube(r) * r * r);
}

static double stokeslet_pressure_reference(const hybem_pair *at, int i, int j)
{
    (void)i;
    return 2 * at->r.at[j] / cube(v3_norm(at->r));
}

static double stresslet_pressure_reference(const hybem_pair *at, int i, int j)
{
    (void)i;
    const double r = v3_norm(at->r);
    return 4 * (3 * at->r.at[j] * v3_dot(at->r, at->n) / (r * r) - at->n.at[j]) / cube(r);
}

/* Lorentz's formula with gradients by differences of fourth order, good to about ten digits. The
 * pressure is `sign` times its kernel. Row 3 is the image of that kernel. */
static double lorentz(const hybem_kernel *velocity, const hybem_kernel *pressure, double sign,
                      const hybem_pair *at, int i, int j)
{
    static const double offsets[] = {-2, -1, 1, 2}, weights[] = {1, -8, 8, -1};
    const double step = 3e-4 * v3_norm(at->r), h = at->height;
    const vec3 e = at->wall_normal;
    vec3 grad_u = v3(0, 0, 0), grad_p = grad_u;
    for (int k = 0; k < 12; k++) {
        hybem_pair moved = *at;
        moved.r.at[k / 4] += offsets[k % 4] * step;
        const double weight = weights[k % 4] / (12 * step);
        for (int c = 0; c < 3; c++)
            grad_u.at[k / 4] += weight * e.at[c] * velocity->reference(&moved, c, j);
        grad_p.at[k / 4] += weight * sign * pressure->reference(&moved, 0, j);
    }
    if (i == 3)
        return pressure->reference(at, 0, j) +
               sign * (2 * h * v3_dot(e, grad_p) + 4 * v3_dot(e, grad_u));
    const vec3 slope = v3_step(v3_scale(2 * h, grad_u), h * h, grad_p);
    return -velocity->reference(at, i, j) - slope.at[i] + 2 * v3_dot(e, slope) * e.at[i];
}

SIMD_INLINE void stokeslet(const pair_lanes *p, lanes *entries)
{
    symmetric(p->r, p->third, &p->first, entries);
}

/* (f + (f . r) r / r^2) / r */
SIMD_INLINE void stokeslet_product(const pair_lanes *p, const double *density, lanes *total)
{
    const lanes f[3] = {splat(density[0]), splat(density[1]), splat(density[2])};
    const lanes along = lanes_dot(f, p->r) * p->square;
    SIMD_UNROLL
    for (int c = 0; c < 3; c++)
        total[c] += p->first * (f[c] + along * p->r[c]);
}

SIMD_INLINE void stokeslet_single(const floats r[3], floats first, const float *f, int rhs_count,
                                  floats *total)
{
    static const hybem_kernel shape = {HYBEM_SYMMETRIC};
    const floats second = first * first;
    if (rhs_count == 1) {
        const floats along = (f[0] * r[0] + f[1] * r[1] + f[2] * r[2]) * second;
        SIMD_UNROLL
        for (int c = 0; c < 3; c++)
            total[c] += first * (f[c] + along * r[c]);
        return;
    }
    const floats third = first * second, a = third * r[0], b = third * r[1];
    const floats entries[6] = {a * r[0] + first, a * r[1], a * r[2],
                               b * r[1] + first, b * r[2], third * r[2] * r[2] + first};
    SIMD_UNROLL
    for (int k = 0; k < 3 * rhs_count; k++) {
        SIMD_UNROLL
        for (int j = 0; j < 3; j++)
            total[k] += entries[shape.entry[k % 3][j]] * f[k / 3 * 3 + j];
    }
}

SIMD_INLINE void stresslet(const pair_lanes *p, lanes *entries)
{
    symmetric(p->r, -6 * lanes_dot(p->r, p->n) * p->square * p->third, NULL, entries);
}

SIMD_INLINE void stokeslet_pressure(const pair_lanes *p, lanes *entries)
{
    SIMD_UNROLL
    for (int j = 0; j < 3; j++)
        entries[j] = 2 * p->third * p->r[j];
}

SIMD_INLINE void stresslet_pressure(const pair_lanes *p, lanes *entries)
{
    SIMD_UNROLL
    for (int j = 0; j < 3; j++)
        entries[j] = 4 * p->third * (3 * lanes_dot(p->r, p->n) * p->square * p->r[j] - p->n[j]);
}

/* A flow at the mirror point, with the gradients of u . e and of p; all times r^3. */
typedef struct {
    lanes u[3], p, grad_u[3], grad_p[3];
} flow;

/* For a density along axis j. */
SIMD_INLINE flow free_flow(bool double_layer, const pair_lanes *p, const lanes e[3], int j)
{
    const lanes *r = p->r, *n = p->n, square = p->square, a = r[j], z = lanes_dot(r, e);
    const lanes b = double_layer ? lanes_dot(r, n) : a, ab = a * b * square;
    flow f;
    f.p = double_layer ? 12 * ab - 4 * n[j] : -2 * a;
    SIMD_UNROLL
    for (int i = 0; i < 3; i++) {
        const double same = i == j;
        if (double_layer) {
            const lanes mixed = (same * b + n[i] * a) * square, radial = ab * square * r[i];
            f.u[i] = -6 * ab * r[i];
            f.grad_u[i] = z * (30 * radial - 6 * mixed) - 6 * ab * e[i];
            f.grad_p[i] = 12 * (mixed + n[j] * square * r[i]) - 60 * radial;
        } else {
            const lanes bend = same - 3 * a * square * r[i];
            f.u[i] = i == j ? lanes_dot(r, r) + a * r[i] : a * r[i];
            f.grad_u[i] = z * bend + a * e[i] - e[j] * r[i];
            f.grad_p[i] = -2 * bend;
        }
    }
    return f;
}

SIMD_INLINE void reflect(bool double_layer, bool pressure, const pair_lanes *p, lanes *entries)
{
    const vec3 normal = p->setting->wall_normal;
    const lanes e[3] = {splat(normal.x), splat(normal.y), splat(normal.z)}, h = p->setting->height;
    SIMD_UNROLL
    for (int j = 0; j < 3; j++) {
        const flow f = free_flow(double_layer, p, e, j);
        if (pressure) {
            entries[j] = (double_layer ? p->third : -p->third) *
                         (f.p + 2 * h * lanes_dot(e, f.grad_p) + 4 * lanes_dot(e, f.grad_u));
            continue;
        }
        lanes slope[3];
        SIMD_UNROLL
        for (int i = 0; i < 3; i++)
            slope[i] = h * (2 * f.grad_u[i] + h * f.grad_p[i]);
        const lanes across = 2 * lanes_dot(e, slope);
        SIMD_UNROLL
        for (int i = 0; i < 3; i++)
            entries[3 * i + j] = p->third * (across * e[i] - slope[i] - f.u[i]);
    }
}

/* Defines hybem_NAME_image, with m rows, for a kernel of the flow of hybem_LAYER. */
#define IMAGE(name, layer, double_layer, m, ...)                                                   \
    static double name##_image_reference(const hybem_pair *at, int i, int j)                       \
    {                                                                                              \
        return lorentz(&hybem_##layer, &hybem_##layer##_pressure, (double_layer) ? 1 : -1, at,     \
                       (m) == 1 ? 3 : i, j);                                                       \
    }                                                                                              \
    SIMD_INLINE void name##_image(const pair_lanes *p, lanes *entries)                             \
    {                                                                                              \
        reflect(double_layer, (m) == 1, p, entries);                                               \
    }                                                                                              \
    extern const hybem_kernel hybem_##name##_image;                                                \
    HYBEM_KERNEL(name##_image, HYBEM_SHAPE(m, 3), .power = (double_layer) ? 7 : 5,                 \
                 .uses_normal = (double_layer), .is_image = true,                                  \
                 .fmm = {&hybem_##layer, __VA_ARGS__})

/* The lost digits keep the shapes of tests/core/test_fast.c within their tolerance. A pressure or
 * an image costs one, and a double layer 2.5, which needles need. */
IMAGE(stokeslet, stokeslet, false, 3, &hybem_stokeslet_image, .lost_digits = 1);
IMAGE(stresslet, stresslet, true, 3, &hybem_stokeslet_image, .lost_digits = 3.5);
IMAGE(stokeslet_pressure, stokeslet, false, 1, &hybem_stokeslet_pressure_image, .lost_digits = 2);
IMAGE(stresslet_pressure, stresslet, true, 1, &hybem_stokeslet_pressure_image, .opposite = true,
      .lost_digits = 4.5);

HYBEM_BASIS_KERNEL(stokeslet, HYBEM_SYMMETRIC, .power = 3, .image = &hybem_stokeslet_image,
                   .terms = {.inverse = 1, .dyad = 1}, .fmm = {.equivalent = &hybem_stokeslet});
HYBEM_KERNEL(stresslet, HYBEM_SYMMETRIC, .power = 5, .uses_normal = true, .zero_in_plane = true,
             .image = &hybem_stresslet_image,
             .fmm = {.equivalent = &hybem_stokeslet, .has_flux = true, .lost_digits = 2.5});
HYBEM_KERNEL(stokeslet_pressure, HYBEM_SHAPE(1, 3), .power = 3,
             .image = &hybem_stokeslet_pressure_image, .terms = {.vector = 2},
             .fmm = {&hybem_stokeslet, &hybem_stokeslet_pressure, .lost_digits = 1});
HYBEM_KERNEL(stresslet_pressure, HYBEM_SHAPE(1, 3), .power = 5, .uses_normal = true,
             .image = &hybem_stresslet_pressure_image,
             .fmm = {&hybem_stresslet, &hybem_stokeslet_pressure, .opposite = true,
                     .lost_digits = 3.5});
