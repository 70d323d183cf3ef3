/* Geomview's OFF in text. Normals, colours and texture coordinates end a line, and are ignored. */
#include <string.h>
#include <strings.h>

#include "formats/meshes/readers.h"

/* The length of the letters before the mark, which is [ST][C][N][4][n]OFF. */
static size_t prefix_length(const hybem_text *text)
{
    return strspn(text->at, "STCN4stcn");
}

bool hybem_off_detect(hybem_text *text)
{
    hybem_text_rewind(text, '#');
    hybem_text_next(text);
    const char *mark = text->at + prefix_length(text);
    /* ModelNet's files have no blank between the mark and the first count. */
    return strncasecmp(mark, "OFF", 3) == 0 &&
           (hybem_text_ends_word(text, mark[3]) || strchr("0123456789", mark[3]));
}

static void read_vertex(hybem_cells *cells)
{
    hybem_scan *scan = &cells->scan;
    vec3 x;
    for (int d = 0; d < 3; d++) {
        if (d && !hybem_scan_more_in_line(scan))
            hybem_scan_fail(scan, "a vertex has %d coordinates; give it 3", d);
        x.at[d] = hybem_cells_coordinate(cells, HYBEM_WORD);
    }
    hybem_cells_add_node(cells, x);
    hybem_text_skip_line(&scan->text);
}

static void read_face(hybem_cells *cells, int vertices)
{
    hybem_scan *scan = &cells->scan;
    const int corners =
        hybem_scan_integer(scan, HYBEM_WORD, "a face's number of corners", 1, INT_MAX);
    for (int k = 0; k < corners && !scan->status; k++) {
        if (!hybem_scan_more_in_line(scan))
            hybem_scan_fail(scan, "a face lists %d of its %d corners; add the others", k, corners);
        hybem_cells_link(cells,
                         hybem_scan_integer(scan, HYBEM_WORD, "a face's vertex", 0, vertices - 1));
    }
    if (corners >= 3)
        hybem_cells_add_polygon(cells);
    cells->cell.count = 0;
    hybem_text_skip_line(&scan->text);
}

void hybem_off_read(hybem_cells *cells)
{
    hybem_scan *scan = &cells->scan;
    hybem_text *text = &scan->text;
    hybem_text_rewind(text, '#');
    hybem_text_next(text);
    const size_t prefix = prefix_length(text);
    if (memchr(text->at, '4', prefix))
        hybem_scan_fail(scan, "4OFF has four coordinates to a vertex; export plain OFF");
    text->at += prefix + strlen("OFF");
    if (hybem_scan_takes(scan, "BINARY"))
        hybem_scan_fail(scan, "binary OFF is not read; export it as text");
    const int vertices = hybem_scan_count(scan, HYBEM_WORD, "the number of vertices");
    if (prefix && !hybem_scan_more_in_line(scan))
        hybem_scan_fail(
            scan,
            "the counts must share a line, and nOFF's dimension is not read; export plain OFF");
    const int faces = hybem_scan_count(scan, HYBEM_WORD, "the number of faces");
    if (hybem_scan_more_in_line(scan))
        hybem_scan_number(scan, HYBEM_WORD, "the number of edges");
    hybem_scan_end_line(scan);
    for (int k = 0; k < vertices && !scan->status; k++)
        read_vertex(cells);
    for (int k = 0; k < faces && !scan->status; k++)
        read_face(cells, vertices);
    if (hybem_scan_more(scan))
        hybem_scan_unexpected(scan, "the end of the file");
}
