/* What a step's mesh is made from: the placed bodies and their panels. It starts as the first mesh,
 * checked and cut along gaps and borders, and adapt/control.c refines it between steps. */
#ifndef HYBEM_DISCRETISATION_MESH_PLAN_H
#define HYBEM_DISCRETISATION_MESH_PLAN_H

#include "discretisation/agglomerated_mesh.h"
#include "discretisation/features.h"
#include "discretisation/surface_error.h"
#include "spaces/panels.h"

typedef struct {
    hybem_scene scene;
    hybem_panels panels; /* none if the space is the splines' or the agglomerates' */
    hybem_agglomerated_mesh agglomerated;
    hybem_features features;
    double narrowest; /* the least gap over the size of the bodies at it, but at most 1 */
    double misfit;    /* the areas in a wrong region, each over that of the least region at it */
    hybem_surface_errors surface_errors;
} hybem_mesh_plan;

hybem_status hybem_mesh_plan_init(hybem_mesh_plan *plan, const hybem_model *model,
                                  hybem_error *err);
/* The same with agglomerates, of which it makes at most `most`. */
hybem_status hybem_mesh_plan_agglomerate(hybem_mesh_plan *plan, const hybem_model *model,
                                         double most, hybem_error *err);
/* The first one without finding the regions' borders, so the panels have no regions. */
hybem_status hybem_mesh_plan_sketch(hybem_mesh_plan *plan, const hybem_model *model,
                                    hybem_error *err);
void hybem_mesh_plan_free(hybem_mesh_plan *plan);
hybem_status hybem_mesh_plan_discretise(const hybem_mesh_plan *plan,
                                        hybem_discretisation *discretisation, hybem_error *err);

/* The relative error that no refinement removes: that of welded seams and of CAD meshes, each
 * against the gap where it is, and the misfit. */
double hybem_mesh_plan_surface_error(const hybem_mesh_plan *plan);
/* Names the greatest part of that error, and says what to do. */
const char *hybem_mesh_plan_surface_advice(const hybem_mesh_plan *plan, double tolerance);

#endif
