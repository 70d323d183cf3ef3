/* A flow's fields on the surface. */
#ifndef HYBEM_PHYSICS_STOKES_SURFACE_PICTURE_H
#define HYBEM_PHYSICS_STOKES_SURFACE_PICTURE_H

#include "results/solution.h"

hybem_status hybem_stokes_draw_surface(const hybem_solution *solution, hybem_picture_files files,
                                       hybem_error *err);

#endif
