/* STL, in text and binary. The stored normals are ignored. */
#include <stdint.h>
#include <string.h>

#include "formats/meshes/readers.h"

enum { TITLE = 80, HEADER = 84, RECORD = 50 };

static uint64_t promised_size(const hybem_text *text)
{
    uint64_t count = 0;
    for (int k = HEADER - 1; k >= TITLE; k--)
        count = count << 8 | text->bytes[k];
    return HEADER + RECORD * count;
}

bool hybem_binary_stl_detect(hybem_text *text)
{
    return hybem_is_binary_stl(text->bytes, text->size);
}

/* Text has no zero bytes, unless it is UTF-16, and then never two in a row within a line. */
bool hybem_damaged_stl_detect(hybem_text *text)
{
    if (text->size < HEADER + RECORD)
        return false;
    const unsigned char *first = text->bytes + HEADER;
    const bool small_count = first[-1] == 0 && promised_size(text) > HEADER;
    const bool zeros = memmem(first - 2, 2 + RECORD, "\0\0", 2);
    const char *end = (const char *)text->bytes + text->size;
    const size_t rest = (text->size - HEADER) % RECORD;
    const bool whole =
        rest == 0 || (promised_size(text) == HEADER && hybem_is_padding(end - rest, end));
    return zeros ? small_count || whole : small_count && !text->wide;
}

static void read_corner(hybem_cells *cells, hybem_stored type)
{
    hybem_cells_link(cells, cells->facets.node_count);
    hybem_cells_read_node(cells, type);
}

/* A program that writes as it goes may leave the count at 0 or -1. With any other wrong count,
 * triangles may have been lost, or other data may follow them. */
static uint64_t count_triangles(hybem_cells *cells)
{
    hybem_scan *scan = &cells->scan;
    const hybem_text *text = &scan->text;
    const uint64_t given = (promised_size(text) - HEADER) / RECORD,
                   held = (text->size - HEADER) / RECORD;
    const bool unset = given == 0 || given == UINT32_MAX;
    const uint64_t count = unset ? held : given, size = HEADER + RECORD * count;
    const bool short_rest = !unset && count == held;
    if (count > held || !(short_rest || hybem_is_padding(text->start + size, text->end)))
        hybem_scan_fail(scan,
                        "as binary STL, the file counts %llu triangles but holds %llu; it is "
                        "cut short or damaged, so export or upload it again",
                        (unsigned long long)given, (unsigned long long)held);
    else if (unset)
        hybem_cells_note(cells, "read", held, "triangle", ", since the header gives no count");
    else
        hybem_cells_note(cells, "ignored", text->size - size, "byte", " after the last triangle");
    return count;
}

void hybem_binary_stl_read(hybem_cells *cells)
{
    hybem_scan *scan = &cells->scan;
    hybem_scan_begin_binary(scan, false);
    scan->text.at = scan->text.start + TITLE;
    const uint64_t count = count_triangles(cells);
    hybem_scan_skip(scan, HYBEM_UINT32, 1);
    for (uint64_t k = 0; k < count && !scan->status; k++) {
        hybem_scan_skip(scan, HYBEM_FLOAT32, 3);
        for (int corner = 0; corner < 3; corner++)
            read_corner(cells, HYBEM_FLOAT32);
        hybem_scan_skip(scan, HYBEM_UINT16, 1);
        hybem_cells_add_polygon(cells);
    }
}

bool hybem_stl_detect(hybem_text *text)
{
    if (!hybem_text_sees(text, "solid"))
        return false;
    hybem_text_skip_line(text);
    return hybem_text_sees(text, "facet") || hybem_text_sees(text, "color") ||
           !hybem_damaged_stl_detect(text);
}

static void read_facet(hybem_cells *cells)
{
    hybem_scan *scan = &cells->scan;
    if (hybem_scan_takes(scan, "normal"))
        hybem_scan_skip(scan, HYBEM_WORD, 3);
    hybem_scan_expect(scan, "outer");
    hybem_scan_expect(scan, "loop");
    while (hybem_scan_takes(scan, "vertex"))
        read_corner(cells, HYBEM_WORD);
    hybem_scan_expect(scan, "endloop");
    hybem_cells_add_polygon(cells);
    hybem_scan_expect(scan, "endfacet");
}

void hybem_stl_read(hybem_cells *cells)
{
    hybem_scan *scan = &cells->scan;
    while (hybem_scan_more(scan)) {
        hybem_scan_expect(scan, "solid");
        char name[HYBEM_WORD_SIZE];
        hybem_text_name(&scan->text, name);
        cells->label = 0;
        hybem_cells_join(cells, name, false);
        if (hybem_scan_takes(scan, "color"))
            hybem_text_skip_line(&scan->text);
        while (hybem_scan_takes(scan, "facet"))
            read_facet(cells);
        if (!hybem_text_sees(&scan->text, "endsolid") && !hybem_text_sees(&scan->text, "end solid"))
            hybem_scan_unexpected(scan, "facet or endsolid");
        hybem_text_skip_line(&scan->text);
    }
}
