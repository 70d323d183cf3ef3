/* VTK's XML image data. The image is the active scalars, or else the first array with one value to
 * a point or cell. */
#include <string.h>

#include "formats/images/readers.h"
#include "formats/images/vtk_grid.h"
#include "formats/meshes/vtk_arrays.h"

bool hybem_vti_detect(hybem_text *head)
{
    return hybem_xml_sees_root(head, "<VTKFile") && strcasestr(head->start, "<ImageData");
}

/* Turns the scan to the words of an attribute. False if there is none. */
static bool open_attribute(hybem_vtk_arrays *arrays, const hybem_xml_node *node, const char *name)
{
    hybem_text *text = &arrays->scan->text;
    *text = arrays->file;
    text->at = hybem_xml_attribute(node, name);
    text->end = strchr(text->at, '\0');
    text->line = arrays->scan->line = node->line;
    return *text->at;
}

static hybem_vtk_grid read_grid(hybem_vtk_arrays *arrays, const hybem_xml_node *piece)
{
    hybem_scan *scan = arrays->scan;
    hybem_vtk_grid grid = hybem_vtk_grid_default();
    if (open_attribute(arrays, piece->parent, "Origin"))
        hybem_vtk_grid_read_numbers(scan, "a coordinate of the origin", grid.origin, 3);
    if (open_attribute(arrays, piece->parent, "Spacing"))
        hybem_vtk_grid_read_numbers(scan, "a spacing", grid.spacing, 3);
    if (open_attribute(arrays, piece->parent, "Direction"))
        hybem_vtk_grid_read_numbers(scan, "an entry of the direction", grid.direction, 9);
    if (!open_attribute(arrays, piece, "Extent"))
        open_attribute(arrays, piece->parent, "WholeExtent");
    hybem_vtk_grid_read_extent(scan, &grid);
    return grid;
}

/* *count gets the number of arrays that could be the image. */
static const hybem_xml_node *choose_array(const hybem_xml_node *piece, int *count)
{
    static const char *const PARTS[] = {"PointData", "CellData"};
    const hybem_xml_node *first = NULL, *active = NULL;
    for (int p = 0; p < 2; p++) {
        const hybem_xml_node *part = hybem_xml_child(piece, PARTS[p]);
        for (const hybem_xml_node *array = hybem_xml_child(part, "DataArray"); array;
             array = hybem_xml_next(array)) {
            const char *name = hybem_xml_attribute(array, "Name");
            if (strtol(hybem_xml_attribute(array, "NumberOfComponents"), NULL, 10) > 1 ||
                hybem_vtk_is_marker(name))
                continue;
            first = (*count)++ ? first : array;
            if (!active && strcmp(name, hybem_xml_attribute(part, "Scalars")) == 0)
                active = array;
        }
    }
    return active ? active : first;
}

static void read_values(hybem_image_file *file, hybem_vtk_arrays *arrays,
                        const hybem_xml_node *array)
{
    hybem_scan *scan = arrays->scan;
    size_t bytes = 0;
    scan->line = array->line;
    file->image.sample = hybem_sample_type_of(
        hybem_scan_type_named(scan, hybem_xml_attribute(array, "type")), scan->big_endian);
    if (scan->status ||
        !hybem_scan_try(scan, hybem_image_check_size(&file->image, &bytes, scan->err)))
        return;
    hybem_vtk_arrays_open(arrays, array, bytes / (size_t)file->image.sample.bytes);
    if (!scan->binary) {
        hybem_image_file_words(file, scan);
        return;
    }
    file->image.values = file->owned = arrays->values;
    arrays->values = NULL;
}

static void read_piece(hybem_image_file *file, hybem_vtk_arrays *arrays)
{
    hybem_scan *scan = arrays->scan;
    const hybem_xml_node *piece =
        hybem_xml_child(hybem_xml_child(arrays->xml.root, "ImageData"), "Piece");
    int count = 0;
    const hybem_xml_node *array = choose_array(piece, &count);
    if (!array || hybem_xml_next(piece)) {
        hybem_scan_fail(scan, array
                                  ? "the image is in several pieces; save it as one"
                                  : "the file has no array with one value for each voxel; add one");
        return;
    }
    const hybem_vtk_grid grid = read_grid(arrays, piece);
    hybem_vtk_grid_apply(&grid, array->parent == hybem_xml_child(piece, "CellData"), &file->image);
    read_values(file, arrays, array);
    if (count > 1)
        hybem_scan_allocated(scan,
                             hybem_notes_add(&file->repairs, "took the array \"%.40s\", of %d",
                                             hybem_xml_attribute(array, "Name"), count));
}

hybem_status hybem_vti_read(hybem_image_file *file, hybem_error *err)
{
    hybem_scan scan = {.err = err};
    hybem_text text = {0};
    hybem_vtk_arrays arrays = {0};
    if (hybem_scan_try(&scan, hybem_text_init(&text, file->bytes, file->size, err))) {
        scan.text = text;
        if (hybem_vtk_arrays_init(&arrays, &scan))
            read_piece(file, &arrays);
    }
    hybem_vtk_arrays_free(&arrays);
    hybem_text_free(&text);
    return scan.status;
}
