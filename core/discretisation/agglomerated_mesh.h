/* The first agglomerates of a problem. Each is made small against its distance from the other
 * bodies, the wall and the probes, so that its samples miss nothing that those cause. */
#ifndef HYBEM_DISCRETISATION_AGGLOMERATED_MESH_H
#define HYBEM_DISCRETISATION_AGGLOMERATED_MESH_H

#include "agglomerates/agglomeration.h"
#include "problem/model.h"

/* Starts zeroed. */
typedef struct {
    hybem_agglomeration *all;
    double narrowest; /* as in hybem_mesh_plan */
    bool unresolved;  /* a gap or a probe needs more agglomerates than are allowed */
    bool probe_on_surface;
} hybem_agglomerated_mesh;

/* Refuses bodies that touch or overlap. It makes at most `most` agglomerates, and flattens curved
 * elements to that relative error. */
hybem_status hybem_agglomerated_mesh_init(hybem_agglomerated_mesh *mesh, const hybem_model *model,
                                          hybem_scene *scene, double most, double flattening_error,
                                          hybem_error *err);

/* Where x lies, and in *host the agglomerate that it lies on, or -1. */
hybem_location hybem_agglomerated_location(const hybem_agglomeration *all, const hybem_mesh *mesh,
                                           vec3 x, int *host);

#endif
