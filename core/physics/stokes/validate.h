/* Values and combinations of a problem that cannot be solved, as far as that shows without a mesh.
 */
#ifndef HYBEM_PHYSICS_STOKES_VALIDATE_H
#define HYBEM_PHYSICS_STOKES_VALIDATE_H

#include "hybem/stokes.h"

hybem_status hybem_problem_validate(const hybem_problem *problem, hybem_error *err);

#endif
