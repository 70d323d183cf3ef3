/* The elements of placed bodies. */
#ifndef HYBEM_MESH_MESH_H
#define HYBEM_MESH_MESH_H

#include "mesh/surface.h"
#include "nurbs/element.h"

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

/* One body of a mesh. */
typedef struct {
    int first, count; /* its elements */
    int first_component, components;
    vec3 middle, pivot; /* the pivot is the geometry's center */
    mat3 rotation;
    double size; /* the greatest distance of its surface from its middle */
    double area, volume;
    bool container;
    /* Its surface encloses nothing. The medium lies on both sides, and its normal means nothing. */
    bool sheet;
    /* The first congruent body with the same elements, perhaps itself; -1 if it shares nothing. */
    int prototype;
    vec3 centroid;
} hybem_body;

/* Where normal . x = level. With no normal there is none. */
typedef struct {
    vec3 normal;
    double level;
} hybem_plane;

static inline bool hybem_plane_exists(const hybem_plane *plane)
{
    return v3_dot(plane->normal, plane->normal) > 0;
}

static inline double hybem_plane_height(const hybem_plane *plane, vec3 x)
{
    return v3_dot(plane->normal, x) - plane->level;
}

/* The same plane in coordinates that are measured from `origin`. */
static inline hybem_plane hybem_plane_from(const hybem_plane *plane, vec3 origin)
{
    return (hybem_plane){plane->normal, -hybem_plane_height(plane, origin)};
}

typedef struct {
    hybem_element *elements;
    int count;
    hybem_grid *grids;
    int patch_count;
    hybem_weighted *powers;

    hybem_placement placement;
    double size;      /* the greatest distance of the surface from the origin */
    double tolerance; /* points closer than this are one */
    double area, volume;
    int components;
    bool closed;
    hybem_body *bodies; /* set by a scene */
    int body_count;
    hybem_plane wall;

    hybem_groups around; /* the elements at each vertex */
    hybem_tree tree;     /* of the elements */
} hybem_mesh;

static inline const hybem_body *hybem_body_of(const hybem_mesh *mesh, int element)
{
    return &mesh->bodies[mesh->elements[element].body];
}

/* One body and no wall. */
static inline bool hybem_mesh_is_lone(const hybem_mesh *mesh)
{
    return mesh->body_count == 1 && !hybem_plane_exists(&mesh->wall);
}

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
/* The same among the components other than an element's. Those of one sheet may cross, and count as
 * one. */
double hybem_mesh_nearest_beyond(const hybem_mesh *mesh, int element, vec3 x, double reach,
                                 hybem_host *nearest);
/* A point deep inside each component that is no container or sheet; a torus does not contain its
 * centroid.
 */
hybem_status hybem_mesh_inside_points(const hybem_mesh *mesh, vec3 *points, hybem_error *err);

#endif
