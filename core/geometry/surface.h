/* A surface: smooth patches with their seams found and their normals agreeing. */
#ifndef HYBEM_GEOMETRY_SURFACE_H
#define HYBEM_GEOMETRY_SURFACE_H

#include "base/memory.h"
#include "geometry/patch.h"
#include "hybem/geometry.h"

typedef struct {
    hybem_patch *items;
    int count;
    size_t capacity;
} hybem_patches;

/* A zeroed patch at the end of the list, or NULL. */
hybem_patch *hybem_patches_add(hybem_patches *patches);
void hybem_patches_free(hybem_patches *patches);

typedef struct {
    int component;
    unsigned char seams; /* bit k: side k meets another side all along */
} hybem_patch_links;

struct hybem_surface {
    /* Open knots, and none inside of multiplicity `degree`. Coordinates are measured from
     * `middle`, so that a body far from its file's origin loses no digits. */
    hybem_patches patches;
    hybem_patch_links *links;
    vec3 middle;
    double tolerance; /* points closer than this are one */
    double gap;       /* the welded seams' width over the extent, if that is more than rounding */
    hybem_surface_info info;
    hybem_notes repairs;
};

/* Checks the patches, which it leaves as they are, and repairs what it can. */
hybem_status hybem_surface_create(const hybem_patches *patches, const char *format,
                                  hybem_surface **out, hybem_error *err);

#endif
