/* VTK's XML files, VTU and VTP. */
#include "formats/meshes/readers.h"
#include "formats/meshes/vtk_arrays.h"
#include "formats/meshes/vtk_cells.h"

typedef struct {
    hybem_cells *cells;
    hybem_scan *scan;
    hybem_vtk_arrays arrays;
    hybem_vtk_ghosts ghosts; /* of the present piece */
} reader;

bool hybem_vtk_xml_detect(hybem_text *text)
{
    return hybem_xml_sees_root(text, "<VTKFile");
}

/* A NULL name takes the first. */
static const hybem_xml_node *find_array(const hybem_xml_node *piece, const char *part,
                                        const char *name)
{
    const hybem_xml_node *array = hybem_xml_child(hybem_xml_child(piece, part), "DataArray");
    while (array && name && !hybem_vtk_has(array, "Name", name))
        array = hybem_xml_next(array);
    return array;
}

/* Turns the scan to an array of `count` values. */
static hybem_stored open_array(reader *r, const hybem_xml_node *piece, const char *part,
                               const char *name, size_t count)
{
    hybem_scan *scan = r->scan;
    const hybem_xml_node *array = find_array(piece, part, name);
    scan->line = array ? array->line : piece->line;
    if (!array)
        hybem_scan_fail(scan, "the piece has no %s in <%s>; add it", name ? name : "array", part);
    return !array || scan->status ? HYBEM_WORD : hybem_vtk_arrays_open(&r->arrays, array, count);
}

static void close_array(reader *r)
{
    if (!r->scan->binary && hybem_scan_more(r->scan))
        hybem_scan_unexpected(r->scan, "the end of the array");
}

static void read_cells(reader *r, const hybem_xml_node *piece, const char *part,
                       const char *count_name, int cell_type, int first)
{
    const int count = hybem_vtk_attribute(r->scan, piece, count_name, HYBEM_MAX_MESH_ITEMS);
    if (!count)
        return;
    hybem_vtk_cells list = {0};
    hybem_vtk_read_ends(r->cells, &list, open_array(r, piece, part, "offsets", count), count);
    close_array(r);
    const int links = hybem_vtk_last_end(&list);
    hybem_vtk_read_links(r->cells, &list, open_array(r, piece, part, "connectivity", links), links,
                         first);
    close_array(r);
    hybem_vtk_add_cells(r->cells, &list, &r->ghosts, cell_type,
                        cell_type ? HYBEM_WORD : open_array(r, piece, part, "types", count));
    close_array(r);
    hybem_vtk_cells_free(&list);
}

/* In the cell data of a VTP file, vertices and lines come first, then polygons, then strips. */
static void read_ghosts(reader *r, const hybem_xml_node *piece)
{
    const bool levels = !find_array(piece, "CellData", HYBEM_VTK_GHOST_TYPE);
    const char *name = levels ? HYBEM_VTK_GHOST_LEVELS : HYBEM_VTK_GHOST_TYPE;
    r->ghosts.marks.count = r->ghosts.next = 0;
    if (!find_array(piece, "CellData", name))
        return;
    r->ghosts.next = hybem_vtk_attribute(r->scan, piece, "NumberOfVerts", HYBEM_MAX_MESH_ITEMS) +
                     hybem_vtk_attribute(r->scan, piece, "NumberOfLines", HYBEM_MAX_MESH_ITEMS);
    const int count = r->ghosts.next +
                      hybem_vtk_attribute(r->scan, piece, "NumberOfCells", HYBEM_MAX_MESH_ITEMS) +
                      hybem_vtk_attribute(r->scan, piece, "NumberOfPolys", HYBEM_MAX_MESH_ITEMS) +
                      hybem_vtk_attribute(r->scan, piece, "NumberOfStrips", HYBEM_MAX_MESH_ITEMS);
    if (!count)
        return;
    hybem_vtk_read_ghosts(r->scan, &r->ghosts, open_array(r, piece, "CellData", name, count), count,
                          levels);
    close_array(r);
}

static void read_piece(reader *r, const hybem_xml_node *piece)
{
    const int first = r->cells->facets.node_count,
              count = hybem_vtk_attribute(r->scan, piece, "NumberOfPoints", HYBEM_MAX_MESH_ITEMS);
    if (count) {
        const hybem_stored type = open_array(r, piece, "Points", NULL, 3 * (size_t)count);
        for (int k = 0; k < count && !r->scan->status; k++)
            hybem_cells_read_node(r->cells, type);
        close_array(r);
    }
    read_ghosts(r, piece);
    read_cells(r, piece, "Cells", "NumberOfCells", 0, first);
    read_cells(r, piece, "Polys", "NumberOfPolys", HYBEM_VTK_POLYGON, first);
    read_cells(r, piece, "Strips", "NumberOfStrips", HYBEM_VTK_STRIP, first);
}

static void read_file(reader *r)
{
    hybem_scan *scan = r->scan;
    const hybem_xml_node *root = r->arrays.xml.root,
                         *set = hybem_xml_child(root, "UnstructuredGrid");
    set = set ? set : hybem_xml_child(root, "PolyData");
    if (!set)
        hybem_scan_fail(scan,
                        "a VTK file of type \"%.40s\" is not read; save it as one .vtu, "
                        ".vtp or .vti file",
                        hybem_xml_attribute(root, "type"));
    for (const hybem_xml_node *piece = hybem_xml_child(set, "Piece"); piece && !scan->status;
         piece = hybem_xml_next(piece))
        read_piece(r, piece);
    scan->line = root->last_line;
}

void hybem_vtk_xml_read(hybem_cells *cells)
{
    reader r = {.cells = cells, .scan = &cells->scan};
    if (hybem_vtk_arrays_init(&r.arrays, r.scan))
        read_file(&r);
    r.scan->text = r.arrays.file;
    free(r.ghosts.marks.items);
    hybem_vtk_arrays_free(&r.arrays);
}
