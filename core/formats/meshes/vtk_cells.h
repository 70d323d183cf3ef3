/* The cell types that VTK's legacy and XML files share. */
#ifndef HYBEM_FORMATS_MESHES_VTK_CELLS_H
#define HYBEM_FORMATS_MESHES_VTK_CELLS_H

#include "formats/meshes/cells.h"

enum { HYBEM_VTK_LINES = 4, HYBEM_VTK_STRIP = 6, HYBEM_VTK_POLYGON = 7 };

/* Cell k has the nodes from links[ends[k - 1]] up to links[ends[k]]. */
typedef struct {
    hybem_ints ends, links;
} hybem_vtk_cells;

/* Each appends `count` values. Links count from node `first`. */
void hybem_vtk_read_ends(hybem_cells *cells, hybem_vtk_cells *list, hybem_stored type, int count);
void hybem_vtk_read_links(hybem_cells *cells, hybem_vtk_cells *list, hybem_stored type, int count,
                          int first);
int hybem_vtk_last_end(const hybem_vtk_cells *list);
/* Adds every cell of the list with `cell_type`; if that is 0, reads the type of each. */
void hybem_vtk_add_cells(hybem_cells *cells, const hybem_vtk_cells *list, int cell_type,
                         hybem_stored type);
void hybem_vtk_cells_free(hybem_vtk_cells *list);

#endif
