/* What legacy VTK's meshes and images share. */
#ifndef HYBEM_FORMATS_MESHES_VTK_H
#define HYBEM_FORMATS_MESHES_VTK_H

#include "formats/meshes/scan.h"

/* From the top of the file to just past the word DATASET. */
void hybem_vtk_read_header(hybem_scan *scan);

#endif
