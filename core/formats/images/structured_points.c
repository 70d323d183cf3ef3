/* Legacy VTK's STRUCTURED_POINTS. The image is the first array with one value to a point or cell.
 */
#include <math.h>

#include "formats/images/readers.h"
#include "formats/images/vtk_grid.h"
#include "formats/meshes/readers.h"
#include "formats/meshes/vtk.h"

typedef struct {
    hybem_scan scan;
    hybem_image_file *file;
    hybem_vtk_grid grid;
    int count; /* of the points or cells whose data are being read; 0 before them */
} reader;

bool hybem_structured_points_detect(hybem_text *head)
{
    hybem_scan scan = {.text = *head};
    if (!hybem_vtk_detect(head))
        return false;
    hybem_vtk_read_header(&scan);
    const bool found = hybem_scan_takes(&scan, "STRUCTURED_POINTS");
    *head = scan.text;
    return found;
}

static void begin_data(reader *r, bool of_cells)
{
    const int *size = r->file->image.size;
    hybem_vtk_grid_apply(&r->grid, of_cells, &r->file->image);
    r->count = hybem_scan_integer(&r->scan, HYBEM_WORD, "the number of values", 0, INT_MAX);
    if (r->count != (double)size[0] * size[1] * size[2])
        hybem_scan_fail(&r->scan,
                        "the data have %d values, and the grid has %d x %d x %d %s; correct them",
                        r->count, size[0], size[1], size[2], of_cells ? "cells" : "points");
}

/* Takes the array that follows if it can be the image, and else passes it. */
static void read_array(reader *r, const char *name, hybem_stored type, int components, int tuples)
{
    hybem_scan *scan = &r->scan;
    hybem_image_file *file = r->file;
    hybem_scan_begin_values(scan);
    if (components != 1 || tuples != r->count || !r->count || hybem_vtk_is_marker(name)) {
        for (int k = 0; k < components && tuples && !scan->status; k++)
            hybem_scan_skip(scan, type, tuples);
    } else if (!scan->binary) {
        hybem_image_file_words(file, scan);
    } else if (!scan->status) {
        const size_t offset = (size_t)(scan->text.at - scan->text.start);
        file->image.sample = hybem_sample_type_of(type, true);
        scan->status =
            hybem_image_file_raw(file, file->bytes + offset, file->size - offset, false, scan->err);
    }
}

static int read_count(reader *r, const char *what)
{
    return hybem_scan_integer(&r->scan, HYBEM_WORD, what, 0, INT_MAX);
}

static void read_scalars(reader *r)
{
    hybem_scan *scan = &r->scan;
    char name[HYBEM_WORD_SIZE];
    hybem_text_word(&scan->text, name);
    const hybem_stored type = hybem_scan_type(scan);
    const int components = hybem_scan_more_in_line(scan) ? read_count(r, "the components") : 1;
    hybem_text ahead = scan->text;
    if (hybem_text_takes(&ahead, "LOOKUP_TABLE")) {
        hybem_text_skip_line(&ahead);
        scan->text = ahead;
    }
    read_array(r, name, type, components, r->count);
}

/* VTK writes unsigned bytes in this way. In text they are divided by 255. */
static void read_colour_scalars(reader *r)
{
    char name[HYBEM_WORD_SIZE];
    hybem_text_word(&r->scan.text, name);
    read_array(r, name, HYBEM_UINT8, read_count(r, "the components"), r->count);
    double *values = r->file->owned;
    for (int k = 0; values && k < r->count; k++)
        values[k] = round(255 * values[k]);
}

/* It ends at an empty line. */
static void skip_metadata(hybem_text *text)
{
    do {
        hybem_text_skip_line(text);
        text->line += *text->at == '\n';
        text->at += *text->at == '\n';
    } while (!hybem_text_line_done(text));
}

static void read_field(reader *r)
{
    hybem_scan *scan = &r->scan;
    hybem_scan_skip(scan, HYBEM_WORD, 1);
    for (int k = read_count(r, "the number of arrays");
         k > 0 && !scan->status && !r->file->image.values; k--) {
        char name[HYBEM_WORD_SIZE];
        if (hybem_scan_takes(scan, "METADATA"))
            skip_metadata(&scan->text);
        hybem_text_word(&scan->text, name);
        const int components = read_count(r, "the components"),
                  tuples = read_count(r, "the tuples");
        read_array(r, name, hybem_scan_type(scan), components, tuples);
    }
}

static void skip_vectors(reader *r, int components)
{
    hybem_scan_skip(&r->scan, HYBEM_WORD, 1);
    read_array(r, "", hybem_scan_type(&r->scan), components, r->count);
}

static void read_keyword(reader *r)
{
    hybem_scan *scan = &r->scan;
    if (hybem_scan_takes(scan, "POINT_DATA"))
        begin_data(r, false);
    else if (hybem_scan_takes(scan, "CELL_DATA"))
        begin_data(r, true);
    else if (hybem_scan_takes(scan, "DIMENSIONS"))
        for (int k = 0; k < 6; k++)
            r->grid.extent[k] = k % 2 ? read_count(r, "a dimension") - 1 : 0;
    else if (hybem_scan_takes(scan, "EXTENT"))
        hybem_vtk_grid_read_extent(scan, &r->grid);
    else if (hybem_scan_takes(scan, "SPACING") || hybem_scan_takes(scan, "ASPECT_RATIO"))
        hybem_vtk_grid_read_numbers(scan, "a spacing", r->grid.spacing, 3);
    else if (hybem_scan_takes(scan, "ORIGIN"))
        hybem_vtk_grid_read_numbers(scan, "a coordinate of the origin", r->grid.origin, 3);
    else if (hybem_scan_takes(scan, "DIRECTION"))
        hybem_vtk_grid_read_numbers(scan, "an entry of the direction", r->grid.direction, 9);
    else if (hybem_scan_takes(scan, "SCALARS"))
        read_scalars(r);
    else if (hybem_scan_takes(scan, "COLOR_SCALARS"))
        read_colour_scalars(r);
    else if (hybem_scan_takes(scan, "FIELD"))
        read_field(r);
    else if (hybem_scan_takes(scan, "VECTORS") || hybem_scan_takes(scan, "NORMALS"))
        skip_vectors(r, 3);
    else if (hybem_scan_takes(scan, "TENSORS"))
        skip_vectors(r, 9);
    else if (hybem_scan_takes(scan, "METADATA"))
        skip_metadata(&scan->text);
    else
        hybem_scan_unexpected(scan, "a keyword of VTK");
}

hybem_status hybem_structured_points_read(hybem_image_file *file, hybem_error *err)
{
    reader r = {.scan.err = err, .file = file, .grid = hybem_vtk_grid_default()};
    hybem_scan *scan = &r.scan;
    if (hybem_scan_try(scan, hybem_text_init(&scan->text, file->bytes, file->size, err))) {
        hybem_vtk_read_header(scan);
        hybem_scan_expect(scan, "STRUCTURED_POINTS");
    }
    while (!file->image.values && hybem_scan_more(scan))
        read_keyword(&r);
    if (!file->image.values)
        hybem_scan_fail(scan, "the file has no array with one value for each voxel; add one, or "
                              "else " HYBEM_CUT_SHORT);
    hybem_text_free(&scan->text);
    return scan->status;
}
