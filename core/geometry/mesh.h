/* The elements of a placed body. */
#ifndef HYBEM_GEOMETRY_MESH_H
#define HYBEM_GEOMETRY_MESH_H

#include "geometry/element.h"
#include "geometry/surface.h"

/* The elements of one patch, xi fastest. */
typedef struct {
    int first, count[2];
} hybem_grid;

static inline int hybem_grid_element(const hybem_grid *grid, const int at[2])
{
    return grid->first + at[1] * grid->count[0] + at[0];
}

/* Where a body stands. The numerics work in coordinates about the body's middle, so that a body
 * far from the origin loses no digits: x_world = center + (x - pivot). */
typedef struct {
    mat3 rotation;
    double scale;
    vec3 center, pivot;
} hybem_placement;

static inline vec3 hybem_to_world(const hybem_placement *placement, vec3 x)
{
    return v3_add(placement->center, v3_sub(x, placement->pivot));
}

static inline vec3 hybem_from_world(const hybem_placement *placement, vec3 x)
{
    return v3_add(v3_sub(x, placement->center), placement->pivot);
}

typedef struct {
    hybem_element *elements;
    int count;
    hybem_grid *grids;
    int patch_count;
    hybem_weighted *powers;

    hybem_placement placement;
    double size;      /* the greatest distance of the surface from the body's middle */
    double tolerance; /* points closer than this are one */
    double area, volume;
    int components;
    bool closed;

    hybem_groups around; /* the elements at each vertex */
    hybem_tree tree;     /* of the elements */
} hybem_mesh;

/* An element that a point lies on, and where. */
typedef struct {
    int element;
    double at[2];
} hybem_host;

/* A point at which integrals are wanted, with all the elements that it lies on, if any. */
typedef struct {
    vec3 x;
    const hybem_host *hosts;
    int host_count;
} hybem_target;

/* Only the elements and their grids, one element for each pair of knot spans. */
hybem_status hybem_mesh_extract(hybem_mesh *mesh, const hybem_patches *patches, double tolerance,
                                hybem_error *err);
/* The whole mesh of `patches`: those of the surface, placed and perhaps refined. If they are pieces
 * of its patches, `origins` says of which. */
hybem_status hybem_mesh_init(hybem_mesh *mesh, const hybem_surface *surface,
                             const hybem_placement *placement, const hybem_patches *patches,
                             const int *origins, hybem_error *err);
void hybem_mesh_free(hybem_mesh *mesh);

/* Whether normals differ by more than 15 degrees at some vertex. */
bool hybem_mesh_has_creases(const hybem_mesh *mesh);

/* The nearest point within `reach` of x, and its distance; element -1 and `reach` if none. */
double hybem_mesh_nearest(const hybem_mesh *mesh, vec3 x, double reach, hybem_host *nearest);
/* A point deep inside each closed component; a torus does not contain its centroid. */
hybem_status hybem_mesh_inside_points(const hybem_mesh *mesh, vec3 *points, hybem_error *err);

#endif
