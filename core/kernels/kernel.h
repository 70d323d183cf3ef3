/* A kernel is a rows x columns matrix K(r, n), with r = x - y from the target y to the source x,
 * and the normal n at x. Kernels are named by address; each family's header lists its own.
 *
 * A wall image takes r from the target's mirror point, and depends on the target's height too. */
#ifndef HYBEM_KERNELS_KERNEL_H
#define HYBEM_KERNELS_KERNEL_H

#include "base/cpu.h"
#include "mesh/mesh.h"

enum { HYBEM_MAX_COMPONENTS = 3, HYBEM_MAX_RHS = 16, HYBEM_MAX_PARAMETERS = 2 };
enum { HYBEM_MAX_ENTRIES = HYBEM_MAX_COMPONENTS * HYBEM_MAX_COMPONENTS };
/* The most numbers that all right-hand sides have at one point. */
enum { HYBEM_MOST_WIDTH = HYBEM_MAX_RHS * HYBEM_MAX_COMPONENTS };

/* In the denominators r^2 is taken to be at least floor2, so a target on a source gives a moderate
 * number, which a near correction can take back without losing digits. */
typedef struct {
    double x[3], floor2;
    double normal[3], area;
} hybem_source;

/* out[(rhs * rows + i) * out_step + t] += sum over sources s and j of
 *     K_ij(x_s - y_t) density[s * density_step + rhs * columns + j] */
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

/* out[(s * rhs_count + rhs) * columns + j] = sum over targets t and i of
 *     values[(rhs * rows + i) * target_count + t] K_ij(x_s - y_t) */
typedef struct {
    const hybem_source *sources;
    int source_count;
    const double *target[3], *values;
    int target_count; /* padded, with values of zero */
    int rhs_count;
    double *out;
    hybem_plane wall;
} hybem_transposed_sum;

/* A kernel's vector code for one instruction set. loops.h generates it. */
typedef struct {
    /* For other vector code of the same build; see point_lanes.h. */
    void (*values)(const double *parameters, int count, const void *points, const void *setting,
                   void *entries);
    void (*sum)(const double *parameters, const hybem_sum *sum);
    void (*transposed_sum)(const double *parameters, const hybem_transposed_sum *sum);
    /* The sum in single precision, at twice the speed, or NULL. The densities must be of moderate
     * size. Positions are rounded to 1e-7 of `extent`, within which the sources lie. */
    void (*single_sum)(const hybem_sum *sum, double extent);
} hybem_kernel_code;

/* The arguments of a scalar reference. */
typedef struct {
    const double *parameters;
    vec3 r, n;
    vec3 wall_normal; /* for an image, */
    double height;    /* with the true target's height over the wall */
} hybem_pair;

typedef struct hybem_kernel hybem_kernel;
struct hybem_kernel {
    const char *name;
    /* Of the matrix's values, `entries` differ; K_ij is number entry[i][j]. See HYBEM_SHAPE. */
    int rows, columns, entries;
    unsigned char entry[HYBEM_MAX_COMPONENTS][HYBEM_MAX_COMPONENTS];
    /* How singular it is, for the error model of schemes/adaptive/cells.h. Start from the power of
     * r in its denominator, and raise it if the scheme auto misses its tolerance on the kernel. */
    int power;
    bool uses_normal;
    bool zero_in_plane; /* it has the factor r . n */
    bool is_image;
    const hybem_kernel *image; /* its wall image, or NULL */
    /* To use other values, copy the kernel and set them in the copy. */
    double parameters[HYBEM_MAX_PARAMETERS];
    /* K_ij straight from the formula, independent of the vector code. */
    double (*reference)(const hybem_pair *at, int i, int j);
    const hybem_kernel_code *code[HYBEM_ISA_COUNT];

    /* If it is `inverse` I / r + `dyad` r r^T / r^3, or the row or column `vector` r / r^3, then
     * its integral over a flat polygon has a closed form. */
    struct {
        double inverse, dyad, vector;
    } terms;

    /* For the fast multipole method, which runs the kernels named here with this one's parameters.
     * Its expansions are point sources of the basis: a symmetric kernel with K(s r) = K(r) / s for
     * all s. */
    struct {
        /* If this kernel is a derivative or an image of another one's field, that other one. */
        const hybem_kernel *field;
        /* Takes an expansion to this kernel's values: the basis, or the same derivative or image of
         * it. If `opposite`, it gives minus those values. Without one, a fast sum is refused. */
        const hybem_kernel *equivalent;
        bool opposite;
        /* The field has a net flux, the sum of n . density, which the basis cannot represent. */
        bool has_flux;
        /* Expansions are made for this many more digits than the sum needs. */
        double lost_digits;
    } fmm;
};

/* Initialisers of a kernel's shape: any matrix, row by row, and a symmetric one of 3 x 3. */
#define HYBEM_SHAPE(m, n)                                                                          \
    .rows = (m), .columns = (n), .entries = (m) * (n),                                             \
    .entry = {{0, 1, 2}, {(n), (n) + 1, (n) + 2}, {2 * (n), 2 * (n) + 1, 2 * (n) + 2}}
#define HYBEM_SYMMETRIC                                                                            \
    .rows = 3, .columns = 3, .entries = 6, .entry = {{0, 1, 2}, {1, 3, 4}, {2, 4, 5}}

/* Every kernel but the images, up to a NULL. */
extern const hybem_kernel *const hybem_kernels[];

static inline const hybem_kernel_code *hybem_kernel_code_of(const hybem_kernel *kernel)
{
    return kernel->code[hybem_isa_chosen()];
}

/* Not for an image. */
static inline double hybem_kernel_reference(const hybem_kernel *kernel, vec3 r, vec3 n, int i,
                                            int j)
{
    return kernel->reference(&(hybem_pair){kernel->parameters, r, .n = n}, i, j);
}

#endif
