/* The choice between panels and agglomerates. Panels converge fast, but each face needs one, and
 * faces must not cross. Agglomerates take any faces, at a cost that hardly depends on their number,
 * but only of bodies that move as a whole, and to three or four digits. */
#ifndef HYBEM_PROBLEM_METHOD_H
#define HYBEM_PROBLEM_METHOD_H

#include "problem/model.h"

/* The faces or elements of all bodies that come from files. */
double hybem_model_faces(const hybem_model *model);
/* The first body whose faces may cross, or -1. */
int hybem_model_first_soup(const hybem_model *model);

/* Whether it has a tolerance and the scheme auto. */
bool hybem_model_adapts(const hybem_model *model);
bool hybem_model_allows_agglomerates(const hybem_model *model);
/* They are allowed, and needed or faster. */
bool hybem_model_wants_agglomerates(const hybem_model *model);
/* Whether panels are worth a try where agglomerates have not met the tolerance. */
bool hybem_model_may_fall_back(const hybem_model *model);

/* The same, already after a first step with this error. */
bool hybem_model_suits_panels(const hybem_model *model, double first_error);

/* For each body. */
int hybem_first_agglomerates(const hybem_model *model);

#endif
