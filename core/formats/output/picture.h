/* Fields sampled for drawing, and their way into a file. */
#ifndef HYBEM_FORMATS_OUTPUT_PICTURE_H
#define HYBEM_FORMATS_OUTPUT_PICTURE_H

#include <stdint.h>
#include <stdio.h>

#include "hybem/picture.h"
#include "spaces/space.h"

typedef struct {
    const char *name;
    int components;
} hybem_picture_field;

/* What the header of a preview says of its body. */
typedef struct {
    int level;
    hybem_extent extent;
} hybem_preview_facts;

/* Row k of `values` holds point k: its world coordinates, then each field in turn. */
typedef struct {
    const hybem_picture_field *fields; /* borrowed */
    int field_count, width;
    size_t point_count, cell_count;
    double *values;
    int corners; /* of each cell: 1, 2, 4 or 8, in VTK's order */
    int32_t *cells;
    int parts;   /* of an element's side; 0 unless this is a surface */
    int grid[3]; /* otherwise the points in each direction */
    /* Optional, and only in the binary format: */
    double *nodes; /* the world coordinates of the collocation points */
    size_t node_count;
    const hybem_preview_facts *preview; /* borrowed */
} hybem_picture;

hybem_status hybem_picture_allocate(hybem_picture *picture, hybem_error *err);
void hybem_picture_free(hybem_picture *picture);

/* A VTK XML unstructured grid with raw appended data. */
hybem_status hybem_picture_write_vtu(const hybem_picture *picture, FILE *file, hybem_error *err);
hybem_status hybem_picture_write_binary(const hybem_picture *picture, FILE *file, hybem_error *err);

#endif
