/* What the surfaces' own inaccuracy does to the results. The resistance of a film of width h goes
 * as at most h^-3, so moving one of its sides by d changes it by at most 3 d / h. */
#ifndef HYBEM_PHYSICS_STOKES_SURFACE_ERROR_H
#define HYBEM_PHYSICS_STOKES_SURFACE_ERROR_H

#include "mesh/gaps.h"
#include "spaces/discretisation.h"

/* Relative errors, by their cause. */
typedef struct {
    double seams;   /* that were welded */
    double meshing; /* of CAD files */
} hybem_surface_errors;

/* `gaps` is by element, or NULL if the mesh has none; the mesh is then not looked at. */
hybem_surface_errors hybem_surface_errors_of(const hybem_scene *scene, const hybem_mesh *mesh,
                                             const hybem_gap *gaps);

#endif
