/* Values and combinations of a problem that cannot be solved, as far as that shows without a mesh.
 */
#ifndef HYBEM_STOKES_PHYSICS_H
#define HYBEM_STOKES_PHYSICS_H

#include "hybem/stokes.h"

hybem_status hybem_physics_check(const hybem_problem *problem, hybem_error *err);

#endif
