/* Which agglomerates to cut, how often, and across which directions. Cuts follow the residual's
 * slope, so they make strips along an edge, and part the layers of a thin wall. */
#ifndef HYBEM_ADAPT_AGGLOMERATED_CUTS_H
#define HYBEM_ADAPT_AGGLOMERATED_CUTS_H

#include "adapt/agglomerated/gains.h"

/* Plans cuts that should bring the gains down to the share `fall`, but give at most `most`
 * agglomerates. `metric`, a symmetric matrix, weighs the right-hand sides. */
hybem_status hybem_plan_cuts(const hybem_gains *gains, const hybem_agglomerated_system *system,
                             const hybem_drives *drives, const double *metric, double fall,
                             double most, hybem_cuts *cuts, hybem_error *err);

#endif
