/* Bodies and a wall in common coordinates, which are measured from the first body's middle. */
#ifndef HYBEM_BODIES_SCENE_H
#define HYBEM_BODIES_SCENE_H

#include "bodies/placement.h"

/* Starts zeroed. */
typedef struct {
    int count;
    hybem_geometry *geometries;
    hybem_placed *placed;
    hybem_body *bodies;
    int *first_patch; /* of each body, in `whole` */
    /* Stands for all the surfaces together. It has their links and measures, but no patches. */
    hybem_surface whole;
    hybem_placement frame;
    hybem_plane wall;
} hybem_scene;

/* Makes room for the bodies, which are then added in order. */
hybem_status hybem_scene_init(hybem_scene *scene, int capacity, hybem_error *err);
/* A body with the same surface, scale, level and degree as an earlier one is congruent to it, and
 * gets it as its prototype. */
hybem_status hybem_scene_add(hybem_scene *scene, const hybem_geometry *geometry, bool container,
                             hybem_error *err);
void hybem_scene_free(hybem_scene *scene);

/* Appends patches of a body's surface: placed, then raised, then divided, which keeps the new knots
 * single and so the basis as smooth as can be. A container's are turned inward. */
hybem_status hybem_scene_place(const hybem_scene *scene, int body, const hybem_patches *patches,
                               int degree, int parts, hybem_patches *out, hybem_error *err);
/* As hybem_mesh_init, for patches in the order of the bodies. It measures the size of each body
 * that has none in the scene. */
hybem_status hybem_scene_mesh(const hybem_scene *scene, const hybem_patches *patches,
                              const int *origins, hybem_mesh *mesh, hybem_error *err);
/* Completes a scene that will be refined: all later meshes get the bodies' sizes of this one. Sizes
 * scale the unknowns, so they must not change with the points at which they are sampled. */
void hybem_scene_keep_sizes(hybem_scene *scene, const hybem_mesh *mesh);

#endif
