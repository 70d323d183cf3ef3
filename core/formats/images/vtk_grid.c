#include "formats/images/vtk_grid.h"

#include <string.h>

enum { LARGEST_INDEX = 1000000000 };

hybem_vtk_grid hybem_vtk_grid_default(void)
{
    return (hybem_vtk_grid){.spacing = {1, 1, 1}, .direction = {1, 0, 0, 0, 1, 0, 0, 0, 1}};
}

void hybem_vtk_grid_read_extent(hybem_scan *scan, hybem_vtk_grid *grid)
{
    for (int k = 0; k < 6; k++)
        grid->extent[k] = hybem_scan_integer(scan, HYBEM_WORD, "an index of the extent",
                                             -LARGEST_INDEX, LARGEST_INDEX);
}

void hybem_vtk_grid_read_numbers(hybem_scan *scan, const char *what, double *values, int count)
{
    for (int k = 0; k < count; k++)
        values[k] = hybem_scan_number(scan, HYBEM_WORD, what);
}

void hybem_vtk_grid_apply(const hybem_vtk_grid *grid, bool of_cells, hybem_image *image)
{
    memcpy(image->origin, grid->origin, sizeof image->origin);
    for (size_t a = 0; a < 3; a++) {
        image->size[a] = grid->extent[2 * a + 1] - grid->extent[2 * a] + !of_cells;
        for (size_t d = 0; d < 3; d++) {
            image->steps[a][d] = grid->direction[3 * d + a] * grid->spacing[a];
            image->origin[d] += (grid->extent[2 * a] + 0.5 * of_cells) * image->steps[a][d];
        }
    }
}

bool hybem_vtk_is_marker(const char *name)
{
    return strncmp(name, "vtkGhost", strlen("vtkGhost")) == 0 ||
           strcmp(name, "vtkValidPointMask") == 0;
}
