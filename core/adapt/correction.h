/* The first solve may use loose integrals and stop early. Solving once more, for the means of the
 * accurate residual, squares the error that this left in every output. */
#ifndef HYBEM_ADAPT_CORRECTION_H
#define HYBEM_ADAPT_CORRECTION_H

#include "adapt/solved_step.h"

/* Corrects the fields and their loads, and fills in the corrections, which are by group. */
hybem_status hybem_correct(hybem_fields *fields, hybem_equations *equations,
                           const hybem_layers *accurate, const hybem_solved_step *step,
                           hybem_correction *corrections, hybem_stage stage, hybem_error *err);

#endif
