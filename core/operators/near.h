/* The near correction: for the elements that a scheme lists, the special rule less the far rule. */
#ifndef HYBEM_OPERATORS_NEAR_H
#define HYBEM_OPERATORS_NEAR_H

#include "operators/far.h"

/* What one target's correction takes from each node: kernel->entries values for each. */
typedef struct {
    int count;
    int *nodes;
    double *values;
} hybem_row;

typedef struct {
    hybem_row row;
    size_t node_capacity, value_capacity;
} hybem_growing_row;

/* These two are false when out of memory. */
bool hybem_row_reserve(hybem_growing_row *growing, int more, int entries);
bool hybem_row_copy(hybem_row *copy, const hybem_row *row, int entries);
void hybem_row_free(hybem_row *row);

typedef struct {
    /* out[i * step] += the row times a field on `nodes` nodes. */
    void (*apply_one)(const hybem_row *row, const hybem_kernel *kernel, int nodes,
                      const double *field, double *out, size_t step);
    /* The same for several side by side: packed[(node * columns + j) * width + rhs], where
     * width is the next multiple of 8. */
    void (*apply)(const hybem_row *row, const hybem_kernel *kernel, int rhs_count,
                  const double *packed, double *out, size_t step);
    /* packed += the row's transpose times values[i * width + rhs]. */
    void (*add_transposed)(const hybem_row *row, const hybem_kernel *kernel, int rhs_count,
                           const double *values, double *packed);
} hybem_row_code;

HYBEM_SIMD_DECLARE(hybem_row_code, hybem_row_code);

/* One thread's work on one target at a time. Starts zeroed, and serves one planner. */
typedef struct {
    hybem_plan plan;
    hybem_growing_row grown;
    int *slots;    /* by node: its place in the row, from 1 */
    double points; /* that the last target spends beyond the far rules */
    double block[HYBEM_SIDE * HYBEM_SIDE * HYBEM_MAX_ENTRIES];
} hybem_near;

/* Fills near->block with one element's correction, for shape functions without their scales. */
hybem_status hybem_near_moments(hybem_near *near, const hybem_planner *planner,
                                const hybem_kernel *kernel, const hybem_target *target,
                                const hybem_choice *choice, hybem_error *err);
/* out[rhs * rows + i] += one element's correction for a function. */
hybem_status hybem_near_apply_on(hybem_near *near, const hybem_planner *planner,
                                 const hybem_kernel *kernel, const hybem_target *target,
                                 const hybem_choice *choice, const hybem_function *function,
                                 double *out, hybem_error *err);
/* Fills near->grown. */
hybem_status hybem_near_row(hybem_near *near, const hybem_planner *planner,
                            const hybem_kernel *kernel, const hybem_target *target,
                            hybem_error *err);
/* out[rhs * rows + i] += the whole correction for a function. */
hybem_status hybem_near_apply(hybem_near *near, const hybem_planner *planner,
                              const hybem_kernel *kernel, const hybem_target *target,
                              const hybem_function *function, double *out, hybem_error *err);
/* Takes a hybem_near, as hybem_loop.finish does. */
void hybem_near_free(void *scratch);

#endif
