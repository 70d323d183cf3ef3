/* The right-hand sides of the equations in equations.h, from what the fields hold as given. */
#ifndef HYBEM_EQUATIONS_RHS_H
#define HYBEM_EQUATIONS_RHS_H

#include "equations/constraints.h"

/* Each has a field, and then an entry for each border; they start at zero. `identity_error` is how
 * far the integrated double layer of the motions is from its exact value, over the greatest |m|; it
 * is a free measure of the quadrature error, or 0 if that layer was not integrated. */
hybem_status hybem_rhs_find(const hybem_fields *given, const hybem_layers *unknown,
                            const hybem_constraints *constraints, const hybem_test_points *points,
                            const hybem_settings *settings, double *rhs, double *identity_error,
                            hybem_stage stage, hybem_error *err);

#endif
