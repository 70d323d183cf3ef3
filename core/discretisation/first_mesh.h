/* A problem's bodies, checked and cut into their first panels. */
#ifndef HYBEM_DISCRETISATION_FIRST_MESH_H
#define HYBEM_DISCRETISATION_FIRST_MESH_H

#include "discretisation/features.h"
#include "discretisation/surface_error.h"
#include "spaces/panels.h"

typedef struct {
    hybem_scene scene;
    hybem_panels panels; /* none if the space is the splines' */
    hybem_features features;
    double narrowest; /* the least gap over the size of the bodies at it, but at most 1 */
    double misfit;    /* the areas in a wrong region, each over that of the least region at it */
    hybem_surface_errors surface_errors;
} hybem_first_mesh;

hybem_status hybem_first_mesh_init(hybem_first_mesh *first, const hybem_model *model,
                                   hybem_error *err);
/* The same without finding the regions' borders, so the panels have no regions. */
hybem_status hybem_first_mesh_sketch(hybem_first_mesh *first, const hybem_model *model,
                                     hybem_error *err);
void hybem_first_mesh_free(hybem_first_mesh *first);
hybem_status hybem_first_mesh_discretise(const hybem_first_mesh *first,
                                         hybem_discretisation *discretisation, hybem_error *err);

/* The relative error that no refinement removes: that of welded seams and of CAD meshes, each
 * against the gap where it is, and the misfit. */
double hybem_first_mesh_surface_error(const hybem_first_mesh *first);
/* Names the greatest part of that error, and says what to do. */
const char *hybem_first_mesh_surface_advice(const hybem_first_mesh *first);

#endif
