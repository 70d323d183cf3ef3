/* The near correction for Galerkin's equations: the means of the rows at the sample points. */
#ifndef HYBEM_OPERATORS_GALERKIN_H
#define HYBEM_OPERATORS_GALERKIN_H

#include "operators/operator.h"

/* Fills in the operator's rows, and adds to its points. */
hybem_status hybem_galerkin_rows_fill(hybem_operator *op, hybem_stage stage, hybem_error *err);

#endif
