/* The error of each output, and where it comes from: the sum over the elements of the residual
 * times its weight, and what inexact integrals and solves add to that. */
#ifndef HYBEM_ADAPT_ESTIMATE_H
#define HYBEM_ADAPT_ESTIMATE_H

#include "adapt/facing.h"
#include "adapt/solved_step.h"

/* The integrals' part of the error, over their tolerance times the condition. The rules are mostly
 * far better than their tolerance; this was measured against rules 300 times tighter. */
#define HYBEM_INTEGRAL_SHARE 0.006

/* The parts of a relative error, by what would lower them. */
typedef struct {
    double mesh;      /* the residual and the data beyond the elements' degrees */
    double sampling;  /* the rule with which the residual's means were taken */
    double integrals; /* those of the residual */
    double data;      /* those of what is given */
    double matrix;    /* what the matrix's loose integrals leave after the correction */
    double equations; /* the same of collocation, or of the rule of Galerkin's equations */
} hybem_error_parts;

typedef struct {
    hybem_error_parts parts;
    double error; /* their sum */
    /* The same, with all of z as the weight. It assumes nothing of z beyond the elements' degrees
     * but that it is no greater there than within them. */
    double bound;
    /* The most that a relative error in all the residual's integrals is magnified by. */
    double condition;
    double tail_condition; /* the same for the part of z beyond the degrees */
    double *shares;        /* of `mesh` and `sampling`: two for each element, by direction */
    double credit;         /* the factor of hybem_estimate_credit, or 1 */
} hybem_group_estimate;

/* Starts zeroed. */
typedef struct {
    hybem_group_estimate *groups;
    int group_count;
    hybem_facing *facing;       /* two for each element */
    double *jumps;              /* by element; see hybem_facing_jumps */
    hybem_group_estimate worst; /* of each number, over the groups and the outputs of the data */
    double flux;                /* of the pictures, at the worst point */
} hybem_estimate;

hybem_status hybem_estimate_find(hybem_estimate *estimate, const hybem_solved_step *step,
                                 hybem_error *err);
void hybem_estimate_free(hybem_estimate *estimate);

/* Multiplies a group's shares by `credit` where they are `chosen`. */
void hybem_estimate_credit(hybem_estimate *estimate, const hybem_solved_step *step, int group,
                           const bool *chosen, double credit);

/* The greatest condition of any group. It needs only the weights. */
hybem_status hybem_estimate_condition(const hybem_solved_step *step, double *condition,
                                      hybem_error *err);

/* Writes each output's error into the results, where its `error` points: `factor` times its
 * estimate, plus `floor`. */
void hybem_estimate_report(const hybem_estimate *estimate, const hybem_solved_step *step,
                           double factor, double floor);

#endif
