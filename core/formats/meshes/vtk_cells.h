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

/* The cells that are no part of the mesh: copies of another piece's, refined or hidden ones. */
typedef struct {
    hybem_ints marks; /* by cell, in the order of the cell data; empty if there are none */
    int next;         /* the cell that is added next */
} hybem_vtk_ghosts;

/* Of the cell data: the first holds flags, and the second, from before VTK 6.3, levels. */
#define HYBEM_VTK_GHOST_TYPE "vtkGhostType"
#define HYBEM_VTK_GHOST_LEVELS "vtkGhostLevels"

void hybem_vtk_read_ghosts(hybem_scan *scan, hybem_vtk_ghosts *ghosts, hybem_stored type, int count,
                           bool levels);
/* Adds one cell, whose nodes are in VTK's order. */
void hybem_vtk_add_cell(hybem_cells *cells, int type, const int *nodes, int count);
/* Adds the list's cells with `cell_type`; if that is 0, reads the type of each. */
void hybem_vtk_add_cells(hybem_cells *cells, const hybem_vtk_cells *list, hybem_vtk_ghosts *ghosts,
                         int cell_type, hybem_stored type);
void hybem_vtk_cells_free(hybem_vtk_cells *list);

#endif
