/* Files for drawing. docs/api.md gives the binary format. */
#ifndef HYBEM_PICTURE_H
#define HYBEM_PICTURE_H

#include <stdio.h>

#include "hybem/geometry.h"

HYBEM_BEGIN_DECLS

/* Where one picture goes. Either may be NULL. */
typedef struct {
    FILE *vtu;    /* a VTK XML unstructured grid of doubles */
    FILE *binary; /* floats for a graphics card; a fine mesh has fewer points in each element */
} hybem_picture_files;

/* The body with its normals and collocation points, in the binary format. A level too fine to draw
 * quickly is lowered, and an open one is 0; *level is the one drawn. A mesh of very many faces is
 * simplified, and has no collocation points. */
hybem_status hybem_geometry_write_preview(const hybem_geometry *geometry, FILE *file, int *level,
                                          hybem_error *err);

HYBEM_END_DECLS

#endif
