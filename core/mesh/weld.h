/* Numbers the points of the patches' grids so that those which coincide on seams and poles are
 * one. Points inside a patch are never joined. */
#ifndef HYBEM_MESH_WELD_H
#define HYBEM_MESH_WELD_H

#include "base/vec3.h"
#include "hybem/error.h"

/* Two rim points are one when both their places and their marks agree. */
typedef struct {
    size_t index; /* among all points; ascending */
    vec3 place, mark;
    bool joined; /* set if it coincides with another */
} hybem_rim_point;

typedef struct {
    hybem_rim_point *points;
    int count;
    size_t capacity;
} hybem_rim;

bool hybem_rim_add(hybem_rim *rim, size_t index, vec3 place, vec3 mark);
/* Gives each of `count` points a number from 0 to *distinct - 1, in order of first appearance. */
hybem_status hybem_weld(hybem_rim *rim, double tolerance, size_t count, int *numbers, int *distinct,
                        hybem_error *err);

#endif
