/* Medit's .mesh in text. A face's reference is its group, and it inherits that of its cell. */
#include <stdio.h>

#include "formats/meshes/readers.h"

static const struct {
    const char *keyword;
    hybem_cell_kind kind;
} KINDS[] = {
    {"Triangles", {HYBEM_CELL_TRIANGLE, 1, 3}}, {"Quadrilaterals", {HYBEM_CELL_QUAD, 1, 4}},
    {"Tetrahedra", {HYBEM_CELL_TET, 1, 4}},     {"Hexahedra", {HYBEM_CELL_HEX, 1, 8}},
    {"Hexaedra", {HYBEM_CELL_HEX, 1, 8}},       {"Prisms", {HYBEM_CELL_WEDGE, 1, 6}},
    {"Pentahedra", {HYBEM_CELL_WEDGE, 1, 6}},   {"Pyramids", {HYBEM_CELL_PYRAMID, 1, 5}}};

bool hybem_medit_detect(hybem_text *text)
{
    hybem_text_rewind(text, '#');
    return hybem_text_takes(text, "MeshVersionFormatted");
}

/* By the first letters of the keywords that do not change the shape. */
static bool skips_section(hybem_scan *scan)
{
    static const char *const STARTS[] = {
        "MeshVersion", "Edge",      "Corners",  "Ridges",     "Required", "Normal",
        "Tangent",     "SubDomain", "VertexOn", "VerticesOn", "Angle",    "BoundingBox",
        "Identifier",  "Geometry",  "Parallel", "SolAt",      "Time",     "Iterations"};
    for (size_t k = 0; k < sizeof STARTS / sizeof *STARTS; k++)
        if (hybem_text_sees(&scan->text, STARTS[k])) {
            do
                hybem_text_skip_line(&scan->text);
            while (hybem_text_sees_number(&scan->text) || hybem_text_sees(&scan->text, "\""));
            return true;
        }
    return false;
}

static void read_vertices(hybem_cells *cells)
{
    hybem_scan *scan = &cells->scan;
    if (cells->facets.node_count)
        hybem_scan_fail(scan, "the file has Vertices twice; keep one mesh in it");
    const int count = hybem_scan_count(scan, HYBEM_WORD, "the number of vertices");
    for (int k = 0; k < count && !scan->status; k++) {
        hybem_cells_read_node(cells, HYBEM_WORD);
        hybem_scan_number(scan, HYBEM_WORD, "a vertex's reference");
    }
}

static void read_cells(hybem_cells *cells, hybem_cell_kind kind)
{
    hybem_scan *scan = &cells->scan;
    const bool solid = kind.shape >= HYBEM_CELL_TET;
    const int count = hybem_scan_count(scan, HYBEM_WORD, "the number of cells");
    double last = 0;
    for (int k = 0; k < count && !scan->status; k++) {
        for (int node = 0; node < kind.nodes; node++)
            hybem_cells_link(cells, hybem_scan_integer(scan, HYBEM_WORD, "a cell's vertex", 1,
                                                       cells->facets.node_count) -
                                        1);
        const double reference = hybem_scan_number(scan, HYBEM_WORD, "a cell's reference");
        if (k == 0 || reference != last) {
            char name[HYBEM_WORD_SIZE];
            snprintf(name, sizeof name, "%s%.15g", solid ? "volume " : "", reference);
            cells->label = 0;
            hybem_cells_join(cells, name, solid);
        }
        last = reference;
        hybem_cells_add(cells, kind);
    }
}

static void read_section(hybem_cells *cells)
{
    hybem_scan *scan = &cells->scan;
    for (size_t k = 0; k < sizeof KINDS / sizeof *KINDS; k++)
        if (hybem_scan_takes(scan, KINDS[k].keyword)) {
            read_cells(cells, KINDS[k].kind);
            return;
        }
    if (hybem_scan_takes(scan, "Vertices")) {
        read_vertices(cells);
    } else if (hybem_scan_takes(scan, "Dimension")) {
        if (hybem_scan_number(scan, HYBEM_WORD, "the dimension") != 3)
            hybem_scan_fail(scan, "the mesh is not of Dimension 3; export a mesh in space");
    } else if (hybem_text_sees_number(&scan->text)) {
        hybem_scan_unexpected(scan, "a keyword");
    } else if (!skips_section(scan)) {
        char word[HYBEM_WORD_SIZE];
        hybem_text_word(&scan->text, word);
        hybem_scan_fail(scan, "Medit's \"%.40s\" is not read; export cells of first order, or MSH",
                        word);
    }
}

void hybem_medit_read(hybem_cells *cells)
{
    hybem_scan *scan = &cells->scan;
    hybem_text_rewind(&scan->text, '#');
    cells->inner_faces_are_body = true;
    bool may_end = false; /* some writers stop after the tetrahedra, without End */
    while (hybem_scan_more(scan) && !hybem_text_sees(&scan->text, "End")) {
        may_end = hybem_text_sees(&scan->text, "Tetrahedra");
        read_section(cells);
    }
    if (!may_end || hybem_scan_more(scan))
        hybem_scan_expect(scan, "End");
    if (hybem_scan_more(scan))
        hybem_scan_unexpected(scan, "the end of the file");
}
