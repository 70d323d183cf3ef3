/* What the surfaces' own inaccuracy does to the results. The load across a film of width h goes
 * as at most h^-3, so moving one of its sides by d changes it by at most 3 d / h. */
#ifndef HYBEM_DISCRETISATION_SURFACE_ERROR_H
#define HYBEM_DISCRETISATION_SURFACE_ERROR_H

#include "agglomerates/agglomeration.h"
#include "mesh/gaps.h"
#include "spaces/discretisation.h"

/* Relative errors, by their cause. */
typedef struct {
    double seams;      /* that were welded */
    double meshing;    /* of CAD files and of spheres */
    double flattening; /* of curved elements, for agglomerates */
} hybem_surface_errors;

/* `gaps` is by element, or NULL if the mesh has none; the mesh is then not looked at. */
hybem_surface_errors hybem_surface_errors_of(const hybem_scene *scene, const hybem_mesh *mesh,
                                             const hybem_gap *gaps);

/* The same on agglomerates. Each surface's greatest deviation counts against the narrowest gap,
 * which is given over the bodies' size. */
hybem_surface_errors hybem_surface_errors_at(const hybem_scene *scene,
                                             const hybem_agglomeration *all, double narrowest);

/* The relative error that a unit deviation of an element's surface causes at its gap. */
double hybem_error_per_deviation(const hybem_gap *gap);

#endif
