/* The grid of VTK's image data, in both its file formats. Point (i, j, k) is at
 * origin + direction (spacing * (i, j, k)), and the values belong to the points or to the cells. */
#ifndef HYBEM_FORMATS_IMAGES_VTK_GRID_H
#define HYBEM_FORMATS_IMAGES_VTK_GRID_H

#include "formats/images/file.h"

typedef struct {
    int extent[6];                              /* the first and last i, then j, then k */
    double origin[3], spacing[3], direction[9]; /* the matrix by rows */
} hybem_vtk_grid;

hybem_vtk_grid hybem_vtk_grid_default(void);
void hybem_vtk_grid_read_extent(hybem_scan *scan, hybem_vtk_grid *grid);
void hybem_vtk_grid_read_numbers(hybem_scan *scan, const char *what, double *values, int count);
/* Sets the image's size, origin and steps. */
void hybem_vtk_grid_apply(const hybem_vtk_grid *grid, bool of_cells, hybem_image *image);
/* Whether an array of this name is VTK's own bookkeeping. */
bool hybem_vtk_is_marker(const char *name);

#endif
