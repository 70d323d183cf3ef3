/* The mesh of a scene, with a field space over it. */
#ifndef HYBEM_SPACES_DISCRETISATION_H
#define HYBEM_SPACES_DISCRETISATION_H

#include "bodies/scene.h"
#include "spaces/space.h"

/* Points into itself, so it must not be moved. */
typedef struct {
    hybem_mesh mesh;
    hybem_space space;
} hybem_discretisation;

/* With the geometries' own bases as the field space. An open level means 0. */
hybem_status hybem_discretisation_init_splines(hybem_discretisation *discretisation,
                                               const hybem_scene *scene, hybem_error *err);
/* The same for one geometry alone. */
hybem_status hybem_discretisation_init(hybem_discretisation *discretisation,
                                       const hybem_geometry *geometry, hybem_error *err);
void hybem_discretisation_free(hybem_discretisation *discretisation);

#endif
