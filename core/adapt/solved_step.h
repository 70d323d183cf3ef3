/* What the stages of a step have made, for the later ones to read. */
#ifndef HYBEM_ADAPT_SOLVED_STEP_H
#define HYBEM_ADAPT_SOLVED_STEP_H

#include "adapt/residual.h"

/* What the correction did, relative to the outputs of one group. */
typedef struct {
    double size; /* of the change that the adjoint solutions ask for */
    double miss; /* how far the change that was made is from that */
} hybem_correction;

/* It points to where each stage puts its work, so a member is filled in once its stage has run. */
typedef struct {
    const hybem_solution *solution;
    const hybem_setup *setup;
    const hybem_settings *settings;
    const hybem_outputs *outputs;
    const hybem_adjoints *adjoints;
    const hybem_error_weights *weights;
    const hybem_residuals *residuals;

    const hybem_correction *corrections; /* by group */
    double integral_tolerance;
} hybem_solved_step;

#endif
