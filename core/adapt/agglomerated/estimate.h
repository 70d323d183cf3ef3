/* The results of a step on agglomerates, and their errors. The error of an output is the product of
 * the solution's error and its adjoint solution's, in the energy; for a load matrix the two are the
 * same. That product is an entry of the gains' matrix, so it can be added to the result. */
#ifndef HYBEM_ADAPT_AGGLOMERATED_ESTIMATE_H
#define HYBEM_ADAPT_AGGLOMERATED_ESTIMATE_H

#include "adapt/agglomerated/step.h"

/* About the factor by which the outputs magnify the errors of the integrals. */
double hybem_agglomerated_condition(const hybem_agglomerated_step *step);

/* Whether that is done for all outputs. It is not for probes, nor for bodies that share their
 * adjoint problems. */
bool hybem_agglomerated_anticipates(const hybem_agglomerated_step *step);

/* From the drives, their change and their gains: sets the solution's fields and results, and the
 * step's errors and metric. */
hybem_status hybem_agglomerated_estimate(hybem_agglomerated_step *step, hybem_error *err);

/* Of each part, over the groups. */
hybem_agglomerated_error hybem_agglomerated_worst(const hybem_agglomerated_step *step);
/* The relative error of q at the worst agglomerate. */
double hybem_agglomerated_flux_error(const hybem_agglomerated_step *step);

#endif
