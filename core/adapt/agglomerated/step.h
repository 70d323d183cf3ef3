/* What the stages of one step on agglomerates make. */
#ifndef HYBEM_ADAPT_AGGLOMERATED_STEP_H
#define HYBEM_ADAPT_AGGLOMERATED_STEP_H

#include "adapt/adjoint.h"
#include "adapt/agglomerated/gains.h"

/* A step has at most this many times the agglomerates of the one before. */
enum { HYBEM_MOST_GROWTH = 4 };

/* The parts of a relative error. */
typedef struct {
    double gain;      /* what finer agglomerates would add */
    double noise;     /* the standard deviation that the random samples cause */
    double change;    /* what the latest correction added to a load matrix, or left of an output's
                         error */
    bool anticipated; /* the gain has been added to the results */
} hybem_agglomerated_error;

/* Starts zeroed. */
typedef struct {
    hybem_solution *solution;
    hybem_agglomerated_system system;
    /* A load matrix is solved in orthonormal mixes (equations/load_matrix.h) of the step before, so
     * that its least eigenvalue is as accurate as its greatest. Otherwise both are NULL. */
    double *mixes, *unmixes;
    hybem_outputs outputs;
    hybem_adjoints adjoints; /* only their groups */
    hybem_drives drives;
    double *change; /* of the strengths, by the latest correction */
    hybem_gains gains;
    hybem_agglomerated_error *errors; /* by group; a load matrix has one */
    double *metric;                   /* for hybem_plan_cuts */
    /* Of the latest change: the share that it has left. */
    double remainder;
} hybem_agglomerated_step;

/* What a step leaves for the next. */
typedef struct {
    const hybem_solution *solution; /* NULL before the first */
    double *strengths;              /* those of the new agglomerates, without mixes */
    int rhs_count;
    hybem_outputs outputs;
    double gain, rest; /* the worst gain, and the error besides it */
    double shift;      /* the system's */
} hybem_agglomerated_history;

static inline int hybem_agglomerated_groups(const hybem_agglomerated_step *step)
{
    return step->solution->setup.model->matrix ? 1 : step->adjoints.group_count;
}

#endif
