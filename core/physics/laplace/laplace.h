/* Laplace's equation, as hybem/laplace.h states it. The auxiliary field is the gradient. */
#ifndef HYBEM_PHYSICS_LAPLACE_LAPLACE_H
#define HYBEM_PHYSICS_LAPLACE_LAPLACE_H

#include "problem/physics.h"

extern const hybem_physics hybem_laplace;

#endif
