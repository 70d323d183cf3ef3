/* From what the user asked for to a mesh and its field space. */
#ifndef HYBEM_GEOMETRY_BODY_H
#define HYBEM_GEOMETRY_BODY_H

#include "geometry/space.h"

/* The size of a discretisation, without making it. `nodes` errs upward. */
typedef struct {
    double elements, nodes;
    int degree;
    const char *defect; /* why the surface is not closed, or NULL */
} hybem_forecast;

/* Checks every member. */
hybem_status hybem_geometry_forecast(const hybem_geometry *geometry, hybem_forecast *forecast,
                                     hybem_error *err);

/* A geometry's surface, and where it stands. */
typedef struct {
    const hybem_surface *surface;
    hybem_surface *owned; /* if it is a built-in shape */
    hybem_placement placement;
} hybem_placed;

hybem_status hybem_placed_init(hybem_placed *placed, const hybem_geometry *geometry,
                               hybem_error *err);
void hybem_placed_free(hybem_placed *placed);
/* Replaces *out with the patches: placed, then raised, then divided, which keeps the new knots
 * single and so the basis as smooth as can be. */
hybem_status hybem_place_patches(const hybem_placement *placement, const hybem_patches *patches,
                                 int degree, int parts, hybem_patches *out, hybem_error *err);

/* Points into itself, so it must not be moved. */
typedef struct {
    hybem_mesh mesh;
    hybem_space space;
} hybem_body;

/* With the geometry's own basis as the field space. An open level means 0. */
hybem_status hybem_body_init(hybem_body *body, const hybem_geometry *geometry, hybem_error *err);
void hybem_body_free(hybem_body *body);

#endif
