/* Stokes flow, as hybem/stokes.h states it. The engine's u is the velocity, q the traction over the
 * viscosity, w the slip, and the auxiliary field the pressure. */
#ifndef HYBEM_PHYSICS_STOKES_STOKES_H
#define HYBEM_PHYSICS_STOKES_STOKES_H

#include "problem/physics.h"

extern const hybem_physics hybem_stokes;

#endif
