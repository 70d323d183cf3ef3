/* Outputs that share their adjoint problems also share their weights: an element's weight is the
 * root of the sum of the squares of theirs. Adding its errors up would count every body, or every
 * probe, against each one. So each weight is handed out again, by distance. */
#ifndef HYBEM_ADAPT_SITES_H
#define HYBEM_ADAPT_SITES_H

#include "adapt/adjoint.h"

/* Sets `share` to the part of the sum of `errors`, which are by element, that falls on the worst of
 * the group's bodies or probes. */
hybem_status hybem_worst_site_share(const hybem_setup *setup, const hybem_outputs *outputs,
                                    hybem_range group, const double *errors, double *share,
                                    hybem_error *err);

#endif
