#include "formats/meshes/vtk_cells.h"

/* For each node in Gmsh's order, its place in VTK's. */
static const unsigned char VOXEL[] = {0, 1, 3, 2, 4, 5, 7, 6};
static const unsigned char TET[] = {0, 1, 2, 3, 4, 5, 6, 7, 9, 8};
static const unsigned char HEX[] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  11, 16, 9,  17, 10,
                                    18, 19, 12, 15, 13, 14, 24, 22, 20, 21, 23, 25, 26};
static const unsigned char WEDGE[] = {0, 1, 2, 3, 4, 5, 6, 8, 12, 7, 13, 14, 9, 11, 10, 15, 17, 16};
static const unsigned char PYRAMID[] = {0, 1, 2, 3, 4, 5, 8, 9, 6, 10, 7, 11, 12};

/* A Lagrange type (from 69) has a row for each order. No nodes stands for any number. */
static const struct {
    int type;
    hybem_cell_kind kind;
    const unsigned char *places;
} KINDS[] = {{5, {HYBEM_CELL_TRIANGLE, 1, 3}, NULL},     {7, {HYBEM_CELL_POLYGON, 1, 0}, NULL},
             {8, {HYBEM_CELL_QUAD, 1, 4}, VOXEL},        {9, {HYBEM_CELL_QUAD, 1, 4}, NULL},
             {10, {HYBEM_CELL_TET, 1, 4}, NULL},         {11, {HYBEM_CELL_HEX, 1, 8}, VOXEL},
             {12, {HYBEM_CELL_HEX, 1, 8}, NULL},         {13, {HYBEM_CELL_WEDGE, 1, 6}, NULL},
             {14, {HYBEM_CELL_PYRAMID, 1, 5}, NULL},     {22, {HYBEM_CELL_TRIANGLE, 2, 6}, NULL},
             {23, {HYBEM_CELL_QUAD, 2, 8}, NULL},        {24, {HYBEM_CELL_TET, 2, 10}, TET},
             {25, {HYBEM_CELL_HEX, 2, 20}, HEX},         {26, {HYBEM_CELL_WEDGE, 2, 15}, WEDGE},
             {27, {HYBEM_CELL_PYRAMID, 2, 13}, PYRAMID}, {28, {HYBEM_CELL_QUAD, 2, 9}, NULL},
             {29, {HYBEM_CELL_HEX, 2, 27}, HEX},         {32, {HYBEM_CELL_WEDGE, 2, 18}, WEDGE},
             {69, {HYBEM_CELL_TRIANGLE, 1, 3}, NULL},    {69, {HYBEM_CELL_TRIANGLE, 2, 6}, NULL},
             {69, {HYBEM_CELL_TRIANGLE, 3, 10}, NULL},   {69, {HYBEM_CELL_TRIANGLE, 4, 15}, NULL},
             {69, {HYBEM_CELL_TRIANGLE, 5, 21}, NULL},   {69, {HYBEM_CELL_TRIANGLE, 6, 28}, NULL},
             {70, {HYBEM_CELL_QUAD, 1, 4}, NULL},        {70, {HYBEM_CELL_QUAD, 2, 9}, NULL},
             {71, {HYBEM_CELL_TET, 1, 4}, NULL},         {71, {HYBEM_CELL_TET, 2, 10}, TET},
             {72, {HYBEM_CELL_HEX, 1, 8}, NULL}};

/* A file cut inside its last type leaves 1, 2 or 3, which must not pass for a point or a line. */
static bool is_point_or_line(const hybem_scan *scan, int type, int count)
{
    const bool last_word = !scan->binary && scan->text.at == scan->text.end;
    return (type == 1 && count == 1) || (type == 2 && !last_word) || (type == 3 && count == 2) ||
           type == 0 || type == HYBEM_VTK_LINES || type == 21 || type == 35 || type == 68 ||
           type == 75;
}

static const char *name_of(int type)
{
    return type == 42                 ? " (polyhedron)"
           : type >= 69 && type <= 74 ? " (Lagrange)"
           : type >= 76 && type <= 81 ? " (Bezier)"
                                      : "";
}

void hybem_vtk_add_cell(hybem_cells *cells, int type, const int *nodes, int count)
{
    if (type == HYBEM_VTK_STRIP) {
        for (int k = 0; k < count; k++)
            hybem_cells_link(cells, nodes[k]);
        hybem_cells_add_strip(cells);
        return;
    }
    for (size_t row = 0; row < sizeof KINDS / sizeof *KINDS; row++) {
        const hybem_cell_kind kind = KINDS[row].kind;
        if (KINDS[row].type != type || (kind.nodes && kind.nodes != count))
            continue;
        for (int k = 0; k < count; k++)
            hybem_cells_link(cells, nodes[KINDS[row].places ? KINDS[row].places[k] : k]);
        if (kind.shape == HYBEM_CELL_POLYGON)
            hybem_cells_add_polygon(cells);
        else
            hybem_cells_add(cells, kind);
        return;
    }
    if (!is_point_or_line(&cells->scan, type, count))
        hybem_scan_fail(&cells->scan,
                        "VTK's cell type %d%s with %d nodes is not read; export the "
                        "surface alone, or linear or quadratic cells",
                        type, name_of(type), count);
}

int hybem_vtk_last_end(const hybem_vtk_cells *list)
{
    return list->ends.count ? list->ends.items[list->ends.count - 1] : 0;
}

void hybem_vtk_read_ends(hybem_cells *cells, hybem_vtk_cells *list, hybem_stored type, int count)
{
    hybem_scan *scan = &cells->scan;
    for (int k = 0; k < count && !scan->status; k++) {
        const int end = hybem_scan_integer(scan, type, "a cell's offset", hybem_vtk_last_end(list),
                                           4 * HYBEM_MAX_MESH_ITEMS);
        hybem_scan_allocated(scan, hybem_ints_add(&list->ends, end));
    }
}

void hybem_vtk_read_links(hybem_cells *cells, hybem_vtk_cells *list, hybem_stored type, int count,
                          int first)
{
    hybem_scan *scan = &cells->scan;
    const int last = cells->facets.node_count - first - 1;
    for (int k = 0; k < count && !scan->status; k++) {
        const int node = hybem_scan_integer(scan, type, "a cell's point", 0, last);
        hybem_scan_allocated(scan, hybem_ints_add(&list->links, first + node));
    }
}

void hybem_vtk_read_ghosts(hybem_scan *scan, hybem_vtk_ghosts *ghosts, hybem_stored type, int count,
                           bool levels)
{
    enum { DUPLICATE = 1, REFINED = 8, HIDDEN = 32 }; /* as in vtkDataSetAttributes */
    for (int k = 0; k < count && !scan->status; k++) {
        const int value = hybem_scan_integer(scan, type, "a cell's ghost type", 0, 255);
        const int mark = levels ? value : value & (DUPLICATE | REFINED | HIDDEN);
        hybem_scan_allocated(scan, hybem_ints_add(&ghosts->marks, mark));
    }
}

void hybem_vtk_add_cells(hybem_cells *cells, const hybem_vtk_cells *list, hybem_vtk_ghosts *ghosts,
                         int cell_type, hybem_stored type)
{
    hybem_scan *scan = &cells->scan;
    for (int k = 0, start = 0; k < list->ends.count && !scan->status;
         start = list->ends.items[k++]) {
        const int given =
            cell_type ? cell_type : hybem_scan_integer(scan, type, "a cell type", 0, 255);
        const int cell = ghosts->next++;
        if (cell < ghosts->marks.count && ghosts->marks.items[cell])
            cells->ghosts++;
        else if (list->ends.items[k] > start)
            hybem_vtk_add_cell(cells, given, list->links.items + start,
                               list->ends.items[k] - start);
    }
}

void hybem_vtk_cells_free(hybem_vtk_cells *list)
{
    free(list->ends.items);
    free(list->links.items);
    *list = (hybem_vtk_cells){0};
}
