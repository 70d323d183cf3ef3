/* A surface: smooth patches with their seams found and their normals agreeing. */
#ifndef HYBEM_MESH_SURFACE_H
#define HYBEM_MESH_SURFACE_H

#include "base/memory.h"
#include "base/tree.h"
#include "hybem/geometry.h"
#include "nurbs/facets.h"
#include "nurbs/patch.h"

typedef struct {
    hybem_patch *items;
    int count;
    size_t capacity;
    /* These three are for hybem_surface_create. */
    hybem_notes names; /* by patch; equal ones make a group; a missing one is its number from 1 */
    bool of_solids;    /* the patches bound solids, so two that coincide are both inside */
    double unit;       /* of length, in metres; 0 if the file declares none */
} hybem_patches;

/* A zeroed patch at the end of the list, or NULL. */
hybem_patch *hybem_patches_add(hybem_patches *patches);
void hybem_patches_free(hybem_patches *patches);

/* What rounding may leave of a computed point, as a share of its distance from the origin. */
#define HYBEM_COORDINATE_ROUNDING 1e-14

enum { HYBEM_ALL_SIDES = 15 };

typedef struct {
    int component;
    int label;           /* in the surface's `labels` */
    unsigned char seams; /* bit k: side k meets another side all along */
} hybem_patch_links;

/* The rims of a surface, each a chain of sides that meet no other side. */
typedef struct {
    int count;
    hybem_box widest; /* the box round the rim for which it is greatest */
    double area;      /* of lids over them all; only of a mesh of first order */
} hybem_openings;

/* Whether there are any, and they are mere holes in a surface of this area. The share is heuristic:
 * it lets pass what a scanner misses under a body. */
static inline bool hybem_openings_are_small(const hybem_openings *openings, double area)
{
    const double most_share = 0.03;
    return openings->count > 0 && openings->area <= most_share * area;
}

/* A rigid body needs no side. The others do, so their small holes are closed. */
typedef enum {
    HYBEM_USE_RIGID,
    HYBEM_USE_SIDED,
    HYBEM_USE_CONTAINER,
    HYBEM_SURFACE_USES
} hybem_surface_use;

typedef struct {
    vec3 center;
    double radius;
} hybem_sphere;

struct hybem_surface {
    /* Open knots, and none inside of multiplicity `degree`. Coordinates are measured from
     * `middle`, so that a body far from its file's origin loses no digits. */
    hybem_patches patches;
    hybem_patch_links *links;
    vec3 middle;
    vec3 centroid;    /* measured from `middle` */
    double tolerance; /* points closer than this are one */
    double gap;       /* the welded seams' width over the extent, if that is more than rounding */
    /* A point on each patch that had such a seam, measured from `middle`. If the list is empty, any
     * patch may have had one.
     */
    vec3 *welds;
    int weld_count;
    size_t weld_capacity;
    /* Of a CAD file's mesh: the relative error that it causes far from other surfaces, and how far
     * each patch may be from the true surface. Otherwise 0 and NULL. */
    double meshing_error, *deviations;
    hybem_surface_info info;
    bool has_hole;
    bool soup; /* its faces may cross or overlap, and need not meet at their edges */
    hybem_notes repairs;
    hybem_fold *folds;
    int fold_count;
    size_t fold_capacity;
    hybem_labels labels;
    /* Empty for splines. Welded, oriented and measured from `middle`, with its labels moved to
     * `labels`. Face k is patch k, and corner 2 of a triangle is the patch's collapsed side 2. */
    hybem_facets facets;
    /* The spheres that the faces stand for, if any, measured from `middle`. Such a surface has
     * links for its faces, but no patches, which would take most of its memory. */
    hybem_sphere *spheres;
    int sphere_count;

    /* Of a mesh with a defect: what is solved in its place (repair/wetted/wetted.h), once made. */
    hybem_surface *wetted[HYBEM_SURFACE_USES];
    /* The rest is of such a wetted surface. If it is not closed, its first `solid_faces` bound its
     * closed parts and face outward, and it may have their volume. */
    int solid_faces;
    hybem_openings openings; /* measured from `middle`; if it is closed, those that were closed */
    bool borrows_faces;      /* its patches, links, labels and facets are those of its source */
};

/* Whether it is a soup of triangles that stand for spheres. */
static inline bool hybem_is_tessellated_union(const hybem_surface_info *info)
{
    return info && info->spheres > 0 && info->degree == 1;
}

/* Whether it is a mesh of triangles and bilinear quadrilaterals. */
static inline bool hybem_is_first_order(const hybem_surface_info *info)
{
    return info->faceted && info->degree == 1;
}

/* False when out of memory. */
bool hybem_surface_add_weld(hybem_surface *surface, vec3 place);
/* Whether `gap` may apply to a patch. */
bool hybem_surface_welded_at(const hybem_surface *surface, int patch);

#endif
