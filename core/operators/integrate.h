/* The vector code that integrates a kernel over one element. */
#ifndef HYBEM_OPERATORS_INTEGRATE_H
#define HYBEM_OPERATORS_INTEGRATE_H

#include "geometry/element.h"
#include "kernels/kernel.h"
#include "quadrature/gauss.h"
#include "quadrature/lines.h"

enum { HYBEM_MAX_SETS = 7 };

/* `sets` densities per area that are known as functions. `evaluate` is called on several threads;
 * it writes component j of set k to values[k * columns + j]. */
typedef struct {
    int sets;
    void (*evaluate)(const void *user, vec3 x, vec3 normal, double *values);
    const void *user;
} hybem_function;

typedef struct {
    const hybem_kernel *kernel;
    const hybem_element *element;
    const hybem_lines *lines;
    vec3 y;     /* the target, from the element's anchor */
    bool panel; /* whether moments are for a panel; only for kernels that use no normal */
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
    const double *target[3]; /* padded */
    int target_count;
} hybem_far_block;

typedef struct {
    /* out[(j * (degree[0] + 1) + i) * entries + c] = int K_c L_i(xi) L_j(eta) m dS; see space.h */
    void (*moments)(const hybem_integral *integral, const int degree[2], double *out);
    /* out[set * rows + i] += int K_ij f_j dS */
    void (*apply)(const hybem_integral *integral, const hybem_function *function, double *out);
    /* Adds to the columns. */
    void (*far_block)(const hybem_far_block *block);
} hybem_integrator;

HYBEM_SIMD_DECLARE(hybem_integrator, hybem_integrator);

#endif
