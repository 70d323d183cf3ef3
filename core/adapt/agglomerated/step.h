/* What the stages of one step on agglomerates make. */
#ifndef HYBEM_ADAPT_AGGLOMERATED_STEP_H
#define HYBEM_ADAPT_AGGLOMERATED_STEP_H

#include "adapt/adjoint.h"
#include "adapt/agglomerated/gains.h"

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
    double *metric;                   /* for hybem_gains_plan_cuts */
} hybem_agglomerated_step;

#endif
