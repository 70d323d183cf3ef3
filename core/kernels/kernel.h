/* Green's functions, with r = x - y from the target y to the source x, and the normal n at x.
 *
 *   INVERSE_DISTANCE    1 / r
 *   STOKESLET           G_ij = delta_ij / r + r_i r_j / r^3
 *   STRESSLET           (T n)_ij = -6 r_i r_j (r . n) / r^5
 *   STOKESLET_PRESSURE  P_j = 2 r_j / r^3
 *   STRESSLET_PRESSURE  (Pi n)_j = 4 (3 r_j (r . n) / r^2 - n_j) / r^3
 *
 * The last four have images, which cancel their flow on a wall with the normal e (Blake 1971).
 * These take r from the target's mirror point, and its height h. By Lorentz's reflection theorem,
 * with the mirror J and slopes in r, the flow (u, p) has the image
 *
 *   u* = -u - J (2 h grad (u . e) + h^2 grad p),    p* = p + 2 h e . grad p + 4 e . grad (u . e)
 *
 * A kernel is a rows x columns matrix with `entries` different values. */
#ifndef HYBEM_KERNELS_KERNEL_H
#define HYBEM_KERNELS_KERNEL_H

#include "base/cpu.h"
#include "mesh/mesh.h"

typedef enum {
    HYBEM_INVERSE_DISTANCE,
    HYBEM_STOKESLET,
    HYBEM_STRESSLET,
    HYBEM_STOKESLET_PRESSURE,
    HYBEM_STRESSLET_PRESSURE,
    HYBEM_STOKESLET_IMAGE,
    HYBEM_STRESSLET_IMAGE,
    HYBEM_STOKESLET_PRESSURE_IMAGE,
    HYBEM_STRESSLET_PRESSURE_IMAGE,
    HYBEM_KERNEL_COUNT
} hybem_kernel_id;

static inline hybem_kernel_id hybem_image_of(hybem_kernel_id id)
{
    return (hybem_kernel_id)(id + HYBEM_STOKESLET_IMAGE - HYBEM_STOKESLET);
}

/* The Stokeslet's kernel for the same velocity, pressure or image. */
static inline hybem_kernel_id hybem_stokeslet_of(hybem_kernel_id id)
{
    return (hybem_kernel_id)(id - (id - HYBEM_STOKESLET) % 2);
}

enum { HYBEM_MAX_ENTRIES = 9, HYBEM_MAX_COMPONENTS = 3, HYBEM_MAX_RHS = 16 };

typedef struct {
    hybem_kernel_id id;
    int rows, columns, entries;
    unsigned char entry[HYBEM_MAX_COMPONENTS][HYBEM_MAX_COMPONENTS];
    int power; /* of r in the denominator */
    bool uses_normal;
    bool zero_in_plane; /* it has the factor r . n */
} hybem_kernel;

static inline bool hybem_is_image(const hybem_kernel *kernel)
{
    return kernel->id >= HYBEM_STOKESLET_IMAGE;
}

/* In the header, so that vector code sees the shapes as constants. */
static const hybem_kernel hybem_kernels[HYBEM_KERNEL_COUNT] = {
    {HYBEM_INVERSE_DISTANCE, 1, 1, 1, {{0}}, 1, false, false},
    {HYBEM_STOKESLET, 3, 3, 6, {{0, 1, 2}, {1, 3, 4}, {2, 4, 5}}, 3, false, false},
    {HYBEM_STRESSLET, 3, 3, 6, {{0, 1, 2}, {1, 3, 4}, {2, 4, 5}}, 5, true, true},
    {HYBEM_STOKESLET_PRESSURE, 1, 3, 3, {{0, 1, 2}}, 3, false, false},
    {HYBEM_STRESSLET_PRESSURE, 1, 3, 3, {{0, 1, 2}}, 5, true, false},
    {HYBEM_STOKESLET_IMAGE, 3, 3, 9, {{0, 1, 2}, {3, 4, 5}, {6, 7, 8}}, 5, false, false},
    {HYBEM_STRESSLET_IMAGE, 3, 3, 9, {{0, 1, 2}, {3, 4, 5}, {6, 7, 8}}, 7, true, false},
    {HYBEM_STOKESLET_PRESSURE_IMAGE, 1, 3, 3, {{0, 1, 2}}, 5, false, false},
    {HYBEM_STRESSLET_PRESSURE_IMAGE, 1, 3, 3, {{0, 1, 2}}, 7, true, false},
};

/* The scalar reference in open fluid: one value, straight from the formula. */
double hybem_kernel_reference(hybem_kernel_id id, vec3 r, vec3 n, int row, int column);

/* In the denominators r^2 is taken to be at least floor2, so a target on a source gives a moderate
 * number, which a near correction can take back without losing digits. */
typedef struct {
    double x[3], floor2;
    double normal[3], area;
} hybem_source;

/* out[(set * rows + i) * out_step + t] += sum over sources s and j of
 *     K_ij(x_s - y_t) density[s * density_step + set * columns + j] */
typedef struct {
    const hybem_source *sources;
    int source_count;
    const double *density;
    int density_step, rhs_count;
    const double *target[3];
    int target_count; /* the targets and the output are padded */
    double *out;
    size_t out_step;
    hybem_plane wall; /* for an image, whose targets are mirrored already */
} hybem_sum;

/* out[(s * sets + set) * columns + j] = sum over targets t and i of
 *     values[(set * rows + i) * target_count + t] K_ij(x_s - y_t) */
typedef struct {
    const hybem_source *sources;
    int source_count;
    const double *target[3], *values;
    int target_count; /* padded, with values of zero */
    int rhs_count;
    double *out;
    hybem_plane wall;
} hybem_transposed_sum;

typedef struct {
    /* For other vector code of the same build; see point_lanes.h. */
    void (*values)(int count, const void *points, const void *setting, void *entries);
    void (*sum)(const hybem_sum *sum);
    void (*transposed_sum)(const hybem_transposed_sum *sum);
} hybem_kernel_code;

typedef struct {
    hybem_kernel_code kernel[HYBEM_KERNEL_COUNT];
} hybem_kernel_table;

HYBEM_SIMD_DECLARE(hybem_kernel_table, hybem_kernel_table);

/* The Stokeslet's sum in single precision, at twice the speed. The densities must be of moderate
 * size and stand without gaps. Places are rounded to 1e-7 of `extent`, within which the sources
 * lie.
 */
typedef struct {
    void (*sum)(const hybem_sum *sum, double extent);
} hybem_rough_code;

HYBEM_SIMD_DECLARE(hybem_rough_code, hybem_rough_code);

#endif
