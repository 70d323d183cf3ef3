/* The vector code that integrates a kernel over one element. */
#ifndef HYBEM_OPERATORS_INTEGRATE_H
#define HYBEM_OPERATORS_INTEGRATE_H

#include "kernels/kernel.h"
#include "quadrature/gauss.h"
#include "quadrature/lines.h"
#include "spaces/space.h"

/* Rounds up to whole vectors of any instruction set. */
static inline int hybem_whole_vectors(int doubles)
{
    return (doubles + 7) / 8 * 8;
}

/* The room that the densities take at one point. */
static inline int hybem_width(int rhs_count, const hybem_kernel *kernel)
{
    return hybem_whole_vectors(rhs_count * kernel->columns);
}

/* `rhs_count` densities per area that are known as functions. `evaluate` is called on several
 * threads; it writes component j of density k to values[k * columns + j]. */
typedef struct {
    int rhs_count;
    void (*evaluate)(const void *user, int element, vec3 x, vec3 normal, double *values);
    const void *user;
} hybem_function;

typedef struct {
    const hybem_kernel *kernel;
    const hybem_element *element;
    int index; /* of the element */
    const hybem_lines *lines;
    vec3 y;                /* the target, from the element's anchor */
    hybem_measure measure; /* of moments; per master area only for kernels that use no normal */
} hybem_integral;

/* One element's far rule against its shape functions, for many targets. */
typedef struct {
    const hybem_kernel *kernel;
    const hybem_source *sources;
    const double *weights; /* of the sources */
    int order[2], count[2];
    double shapes[2][HYBEM_GAUSS_KEPT][HYBEM_SIDE]; /* a_i and b_j at the points of the rule */
    /* Shape function k times scales[k] goes to columns[k], unless that is NULL: entry (i, j) of
     * the kernel for target t to columns[k][i * row_step + j * column_step + t]. */
    const double *scales;
    double *columns[HYBEM_SIDE * HYBEM_SIDE];
    size_t row_step, column_step;
    /* If not NULL, it goes unscaled to moments[t][k * entries + c] instead. */
    double *const *moments;
    const double *target[3]; /* padded */
    int target_count;
    hybem_plane wall; /* as in hybem_sum */
} hybem_far_block;

/* A tensor rule on a part of an element. */
typedef struct {
    const hybem_element *element;
    int order[2];
    double nodes[2][HYBEM_GAUSS_KEPT], weights[2][HYBEM_GAUSS_KEPT];
    double floor2;
    hybem_measure measure;
    bool normals; /* without normals, the sources get no areas either */
} hybem_cell_rule;

typedef struct {
    /* out[(j * (degree[0] + 1) + i) * entries + c] = int K_c L_i(xi) L_j(eta) m dS; see space.h */
    void (*moments)(const hybem_integral *integral, const int degree[2], double *out);
    /* out[rhs * rows + i] += int K_ij f_j dS */
    void (*apply)(const hybem_integral *integral, const hybem_function *function, double *out);
    /* The sources, from the element's anchor, and their weights as in hybem_far. */
    void (*lay)(const hybem_cell_rule *rule, hybem_source *sources, double *weights);
} hybem_integrator;

HYBEM_SIMD_DECLARE(hybem_integrator, hybem_integrator);

typedef struct {
    /* Adds to the columns. */
    void (*far_block)(const hybem_far_block *block);
    /* From `width` coefficients for each shape function to as many strengths for each source. */
    void (*interpolate)(const hybem_far_block *block, const double *coefficients, int width,
                        double *strengths);
    /* out[rhs * rows + i] += the moments of `count` shape functions times such coefficients. */
    void (*contract)(const hybem_kernel *kernel, int count, const double *moments,
                     const double *coefficients, int rhs_count, double *out);
} hybem_tensor_code;

HYBEM_SIMD_DECLARE(hybem_tensor_code, hybem_tensor_code);

#endif
