/* A mesh with too many faces to draw, simplified. */
#ifndef HYBEM_FORMATS_OUTPUT_SKETCH_H
#define HYBEM_FORMATS_OUTPUT_SKETCH_H

#include <stdio.h>

#include "formats/output/picture.h"
#include "spaces/discretisation.h"

/* Flat triangles with their normals, in the binary format and without collocation points. */
hybem_status hybem_sketch_write(const hybem_placed *placed, const hybem_preview_facts *preview,
                                FILE *file, hybem_error *err);

#endif
