/* A layer potential as a matrix from the nodes' coefficients to values at some targets: the far sum
 * plus a stored near correction. Vectors hold all first components, then all second ones, ... */
#ifndef HYBEM_OPERATORS_OPERATOR_H
#define HYBEM_OPERATORS_OPERATOR_H

#include "operators/near.h"
#include "operators/sampling.h"

typedef struct {
    const hybem_far *far;
    const hybem_kernel *kernel;
    const hybem_target *targets;
    int count;
    hybem_row *rows;
    double points;  /* spent on all targets */
    double entries; /* in all rows */
    /* If not NULL, the rows are Galerkin's: the far sum is taken at the sample points and projected
     * to the nodes, which are the targets. */
    const hybem_sampling *sampling;
    const hybem_target *far_targets; /* the targets, or the sample points */
    int far_count;
    hybem_fmm fast; /* the plan of its far sum; without a kernel there is none */
} hybem_operator;

/* Borrows far and the targets. */
hybem_status hybem_operator_init(hybem_operator *op, const hybem_far *far,
                                 const hybem_kernel *kernel, const hybem_target *targets, int count,
                                 hybem_stage stage, hybem_error *err);
/* Borrows far and the sampling. */
hybem_status hybem_operator_init_galerkin(hybem_operator *op, const hybem_far *far,
                                          const hybem_kernel *kernel,
                                          const hybem_sampling *sampling, hybem_stage stage,
                                          hybem_error *err);
bool hybem_operator_is_fast(const hybem_operator *op);
/* For many products: keeps the plan of a fast far sum, where the far rules ask for one. */
hybem_status hybem_operator_plan(hybem_operator *op, hybem_error *err);
/* The pairs that its far sum costs. */
double hybem_operator_pairs(const hybem_operator *op);
void hybem_operator_free(hybem_operator *op);

/* The product with a density's fields, summing the far field afresh. */
hybem_status hybem_operator_apply(const hybem_operator *op, hybem_density density, double *out,
                                  hybem_stage stage, hybem_error *err);

/* Part of the matrix. Entry (i, j) of the kernel, for target rows[r] and node columns[c], is added
 * to matrix[i * row_step + r + (j * column_count + c) * leading]. NULL columns mean all nodes. */
typedef struct {
    const int *rows, *columns;
    int row_count, column_count;
    double *matrix;
    size_t row_step, leading;
    bool near_only;
} hybem_block;

/* One thread's work on one block at a time. Starts zeroed, and serves one space. */
typedef struct {
    int *slots; /* by node: its column, from 1 */
    hybem_ints elements;
    hybem_ints hosts;  /* the elements of Galerkin rows, */
    hybem_ints points; /* and their sample points */
    double *targets, *spare, *samples;
    size_t capacity, spare_capacity, sample_capacity;
    hybem_far_block far;
} hybem_block_scratch;

hybem_status hybem_operator_block(const hybem_operator *op, const hybem_block *block,
                                  hybem_block_scratch *scratch, hybem_error *err);
void hybem_block_scratch_free(void *scratch);

#endif
