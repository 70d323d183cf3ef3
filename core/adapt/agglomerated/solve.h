/* The solves of a step on agglomerates. The adjoint problems are solved beside the problem itself.
 */
#ifndef HYBEM_ADAPT_AGGLOMERATED_SOLVE_H
#define HYBEM_ADAPT_AGGLOMERATED_SOLVE_H

#include "adapt/agglomerated/step.h"

/* With the approximate matrix, from the strengths that the last step left. */
hybem_status hybem_agglomerated_solve(hybem_agglomerated_step *s,
                                      const hybem_agglomerated_history *past, hybem_stage stage,
                                      hybem_error *err);
/* Finds the residual, the correction, the results and their errors' parts, and repeats that until
 * the correction is small. */
hybem_status hybem_agglomerated_correct(hybem_agglomerated_step *s, double integral_tolerance,
                                        hybem_stage stage, hybem_error *err);
/* Refines the agglomerates, and gives each new one its parent's density to start from. It uses up
 * the step's strengths. */
hybem_status hybem_agglomerated_hand_down(hybem_agglomerated_step *s, hybem_agglomeration *all,
                                          const hybem_cuts *cuts, hybem_agglomerated_history *past,
                                          hybem_error *err);

#endif
