/* Formulas in x, y, z, nx, ny and nz. */
#ifndef SERVER_REQUEST_FORMULA_FORMULA_H
#define SERVER_REQUEST_FORMULA_FORMULA_H

#include "hybem/problem.h"
#include "request/field/field.h"

/* Refuses a text that is no formula, and folds one without variables into its constant. */
bool formula_check(field_formula *formula, const char *pointer, failure *why);
/* What a checked formula adds to its constant. It borrows the text. */
hybem_formula formula_varying(const field_formula *formula);

#endif
