/* The first solve may use loose integrals and stop early. Solving once more, for the means of the
 * accurate residual, squares the error that this left in every output. */
#ifndef HYBEM_ADAPT_CORRECTION_H
#define HYBEM_ADAPT_CORRECTION_H

#include "adapt/residual.h"

/* Relative to the outputs of one group. */
typedef struct {
    double size; /* of the change that the adjoint solutions ask for */
    double miss; /* how far the change that was made is from that */
} hybem_correction;

/* What the stages of a step have made, for the later ones to read. */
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

/* Corrects the fields and their loads, and fills in the corrections, which are by group. */
hybem_status hybem_correct(hybem_fields *fields, hybem_equations *equations,
                           const hybem_layers *accurate, const hybem_solved_step *step,
                           hybem_correction *corrections, hybem_stage stage, hybem_error *err);

#endif
