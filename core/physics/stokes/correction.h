/* The first solve may use rough integrals and stop early. Solving once more, for the means of the
 * accurate residual, squares the error that this left in every output. */
#ifndef HYBEM_PHYSICS_STOKES_CORRECTION_H
#define HYBEM_PHYSICS_STOKES_CORRECTION_H

#include "physics/stokes/residual.h"

/* Relative to the outputs of one group. */
typedef struct {
    double size; /* of the change that the adjoint solutions ask for */
    double miss; /* how far the change that was made is from that */
} hybem_correction;

/* All that a step knows of its solution. */
typedef struct {
    const hybem_problem *problem;
    const hybem_solution *solution;
    const hybem_settings *settings;
    const hybem_outputs *outputs;
    const hybem_adjoints *adjoints;
    const hybem_error_weights *weights;
    const hybem_residuals *residuals;
    hybem_correction *corrections; /* by group */
    double integral_tolerance;
} hybem_evidence;

/* Corrects the solution and its loads, to about `tolerance` in each group, and fills in the
 * corrections. It overwrites the residuals' `tested`. */
hybem_status hybem_correct(hybem_equations *equations, const hybem_layers *accurate,
                           const hybem_evidence *evidence, double tolerance, hybem_stage stage,
                           hybem_error *err);

#endif
