/* From the parts of a step's errors to those that are reported. */
#ifndef HYBEM_ADAPT_AGGLOMERATED_VERDICT_H
#define HYBEM_ADAPT_AGGLOMERATED_VERDICT_H

#include "adapt/agglomerated/step.h"

/* Writes each output's error and the estimate into the solution, and notes them in `past`. `floor`
 * is the error that no cut lowers. The outputs must be listed. A first step has no step before it
 * to test its gain, so it never counts as converged. */
void hybem_agglomerated_judge(const hybem_agglomerated_step *s, double floor,
                              hybem_agglomerated_history *past);

#endif
