/* Legacy VTK up to version 5.1: POLYDATA and UNSTRUCTURED_GRID, in text or big-endian binary. */
#include "formats/meshes/vtk.h"

#include <string.h>

#include "formats/meshes/readers.h"
#include "formats/meshes/vtk_cells.h"

bool hybem_vtk_detect(hybem_text *text)
{
    return hybem_text_takes(text, "#") && hybem_text_takes(text, "vtk") &&
           hybem_text_takes(text, "DataFile");
}

/* The title may be any line, or an empty one. */
void hybem_vtk_read_header(hybem_scan *scan)
{
    hybem_scan_more(scan);
    hybem_text_skip_line(&scan->text);
    hybem_text ahead = scan->text;
    hybem_text_next(&ahead);
    hybem_text_skip_line(&ahead);
    if (!hybem_text_sees(&ahead, "DATASET"))
        scan->text = ahead;
    if (hybem_scan_takes(scan, "BINARY"))
        hybem_scan_begin_binary(scan, true);
    else
        hybem_scan_expect(scan, "ASCII");
    hybem_scan_expect(scan, "DATASET");
}

/* Moves to the next line that begins with one of these words, and gives its index; else -1. */
static int find_line(hybem_text *text, const char *const words[])
{
    while (text->at < text->end) {
        if (*text->at++ != '\n')
            continue;
        text->line++;
        for (int k = 0; words[k] && !hybem_text_line_done(text); k++) {
            hybem_text ahead = *text;
            if (hybem_text_takes(&ahead, words[k]))
                return k;
        }
    }
    return -1;
}

/* Passes field data and metadata, in text or binary, up to a line that begins one of our arrays. */
static void skip_data(hybem_text *text)
{
    find_line(text,
              (const char *[]){"POINTS", "CELLS", "CELL_TYPES", "CONNECTIVITY", "VERTICES", "LINES",
                               "TRIANGLE_STRIPS", "POLYGONS", "CELL_DATA", "POINT_DATA", NULL});
}

static hybem_stored begin_array(hybem_scan *scan)
{
    const hybem_stored type = hybem_scan_type(scan);
    hybem_scan_begin_values(scan);
    return type;
}

static void read_points(hybem_cells *cells)
{
    const int count = hybem_scan_count(&cells->scan, HYBEM_WORD, "the number of points");
    const hybem_stored type = begin_array(&cells->scan);
    for (int k = 0; k < count && !cells->scan.status; k++)
        hybem_cells_read_node(cells, type);
}

/* Version 5.1 has an offset for each cell and one more. */
static int read_offset_cells(hybem_cells *cells, hybem_vtk_cells *list, int count)
{
    hybem_scan *scan = &cells->scan;
    const hybem_stored type = begin_array(scan);
    if (count)
        hybem_scan_integer(scan, type, "the first offset", 0, 0);
    hybem_vtk_read_ends(cells, list, type, count - 1);
    if (hybem_scan_takes(scan, "METADATA"))
        skip_data(&scan->text);
    hybem_scan_expect(scan, "CONNECTIVITY");
    hybem_vtk_read_links(cells, list, begin_array(scan), hybem_vtk_last_end(list), 0);
    return list->links.count;
}

static int read_counted_cells(hybem_cells *cells, hybem_vtk_cells *list, int count)
{
    hybem_scan *scan = &cells->scan;
    hybem_scan_begin_values(scan);
    for (int k = 0; k < count && !scan->status; k++) {
        const int nodes = hybem_scan_count(scan, HYBEM_INT32, "the number of a cell's points");
        hybem_vtk_read_links(cells, list, HYBEM_INT32, nodes, 0);
        hybem_scan_allocated(scan, hybem_ints_add(&list->ends, list->links.count));
    }
    return list->links.count + count;
}

static void read_cells(hybem_cells *cells, hybem_vtk_cells *list)
{
    hybem_scan *scan = &cells->scan;
    const int count = hybem_scan_count(scan, HYBEM_WORD, "the number of cells");
    const int size = hybem_scan_count(scan, HYBEM_WORD, "the size of the cell list");
    const hybem_text before = scan->text;
    const bool offsets = hybem_scan_takes(scan, "OFFSETS");
    if (!offsets)
        scan->text = before; /* binary values may look like blanks */
    const int found = (offsets ? read_offset_cells : read_counted_cells)(cells, list, count);
    if (found != size)
        hybem_scan_fail(scan, "the cells hold %d numbers, not %d; correct the counts", found, size);
}

static void read_typed_cells(hybem_cells *cells, hybem_vtk_ghosts *ghosts, int cell_type)
{
    hybem_scan *scan = &cells->scan;
    hybem_vtk_cells list = {0};
    read_cells(cells, &list);
    if (!cell_type) {
        if (hybem_scan_takes(scan, "METADATA"))
            skip_data(&scan->text);
        hybem_scan_expect(scan, "CELL_TYPES");
        hybem_scan_integer(scan, HYBEM_WORD, "the number of types", list.ends.count,
                           list.ends.count);
        hybem_scan_begin_values(scan);
    }
    hybem_vtk_add_cells(cells, &list, ghosts, cell_type, HYBEM_INT32);
    hybem_vtk_cells_free(&list);
}

/* The cell data follow the cells, so this looks ahead. The array is a field, "NAME 1 COUNT TYPE",
 * or "SCALARS NAME TYPE" with a line "LOOKUP_TABLE NAME". */
static void read_ghosts(hybem_scan *scan, hybem_vtk_ghosts *ghosts)
{
    static const char *const WORDS[] = {HYBEM_VTK_GHOST_TYPE, HYBEM_VTK_GHOST_LEVELS, "SCALARS",
                                        "POINT_DATA", NULL};
    const hybem_text top = scan->text;
    if (!memmem(top.at, (size_t)(top.end - top.at), "vtkGhost", strlen("vtkGhost")) ||
        find_line(&scan->text, (const char *[]){"CELL_DATA", NULL}) < 0) {
        scan->text = top;
        return;
    }
    hybem_scan_expect(scan, "CELL_DATA");
    const int count = hybem_scan_count(scan, HYBEM_WORD, "the number of cells");
    while (find_line(&scan->text, WORDS) >= 0 && !hybem_text_takes(&scan->text, "POINT_DATA")) {
        const bool scalars = hybem_scan_takes(scan, "SCALARS");
        const bool levels = hybem_scan_takes(scan, HYBEM_VTK_GHOST_LEVELS);
        if (!levels && !hybem_scan_takes(scan, HYBEM_VTK_GHOST_TYPE))
            continue;
        hybem_scan_skip(scan, HYBEM_WORD, scalars ? 0 : 2);
        const hybem_stored type = hybem_scan_type(scan);
        if (scalars) {
            hybem_text_skip_line(&scan->text);
            hybem_scan_expect(scan, "LOOKUP_TABLE");
            hybem_text_skip_line(&scan->text);
        }
        hybem_scan_begin_values(scan);
        hybem_vtk_read_ghosts(scan, ghosts, type, count, levels);
        break;
    }
    scan->text = top;
}

void hybem_vtk_read(hybem_cells *cells)
{
    hybem_scan *scan = &cells->scan;
    hybem_vtk_read_header(scan);
    if (!hybem_scan_takes(scan, "POLYDATA") && !hybem_scan_takes(scan, "UNSTRUCTURED_GRID"))
        hybem_scan_unexpected(scan, "POLYDATA, UNSTRUCTURED_GRID or STRUCTURED_POINTS");
    hybem_vtk_ghosts ghosts = {0};
    read_ghosts(scan, &ghosts);
    while (hybem_scan_more(scan) && !hybem_scan_takes(scan, "POINT_DATA") &&
           !hybem_scan_takes(scan, "CELL_DATA"))
        if (hybem_scan_takes(scan, "FIELD") || hybem_scan_takes(scan, "METADATA"))
            skip_data(&scan->text);
        else if (!cells->facets.node_count && hybem_scan_takes(scan, "POINTS"))
            read_points(cells);
        else if (hybem_scan_takes(scan, "CELLS"))
            read_typed_cells(cells, &ghosts, 0);
        else if (hybem_scan_takes(scan, "POLYGONS"))
            read_typed_cells(cells, &ghosts, HYBEM_VTK_POLYGON);
        else if (hybem_scan_takes(scan, "TRIANGLE_STRIPS"))
            read_typed_cells(cells, &ghosts, HYBEM_VTK_STRIP);
        else if (hybem_scan_takes(scan, "VERTICES") || hybem_scan_takes(scan, "LINES"))
            read_typed_cells(cells, &ghosts, HYBEM_VTK_LINES);
        else
            hybem_scan_unexpected(scan, "a keyword of VTK");
    free(ghosts.marks.items);
}
