/* What a tolerance refers to on a body in Stokes flow. */
#ifndef HYBEM_PHYSICS_STOKES_OUTPUTS_H
#define HYBEM_PHYSICS_STOKES_OUTPUTS_H

#include "adapt/outputs.h"

void hybem_stokes_list_outputs(hybem_outputs *outputs, hybem_solution *solution, int body);

#endif
