/* AVS UCD in text, as deal.II writes it too. Materials become groups. */
#include <stdio.h>

#include "formats/meshes/readers.h"

static const struct {
    const char *name;
    hybem_cell_kind kind;
} KINDS[] = {{"pt", {HYBEM_CELL_LINE, 1, 1}},      {"line", {HYBEM_CELL_LINE, 1, 2}},
             {"tri", {HYBEM_CELL_TRIANGLE, 1, 3}}, {"quad", {HYBEM_CELL_QUAD, 1, 4}},
             {"tet", {HYBEM_CELL_TET, 1, 4}},      {"hex", {HYBEM_CELL_HEX, 1, 8}},
             {"prism", {HYBEM_CELL_WEDGE, 1, 6}},  {"pyr", {HYBEM_CELL_PYRAMID, 1, 5}}};

static int words_in_line(hybem_text *text)
{
    char word[HYBEM_WORD_SIZE];
    int count = 0;
    if (hybem_text_sees_number(text))
        for (; !hybem_text_line_done(text); count++)
            hybem_text_word(text, word);
    return count;
}

/* Five counts, then a node. GeoPDEs goes on with a name or at most three degrees. */
bool hybem_ucd_detect(hybem_text *text)
{
    hybem_text_rewind(text, '#');
    const int header = words_in_line(text);
    return header == 5 && words_in_line(text) == 4;
}

static void read_cell(hybem_cells *cells)
{
    hybem_scan *scan = &cells->scan;
    hybem_scan_number(scan, HYBEM_WORD, "a cell's number");
    char material[HYBEM_WORD_SIZE];
    snprintf(material, sizeof material, "%.15g", hybem_scan_number(scan, HYBEM_WORD, "a material"));
    cells->label = 0;
    hybem_cells_join(cells, material, false);
    for (size_t k = 0; k < sizeof KINDS / sizeof *KINDS; k++) {
        if (!hybem_scan_takes(scan, KINDS[k].name))
            continue;
        const hybem_cell_kind kind = KINDS[k].kind;
        for (int node = 0; node < kind.nodes; node++)
            hybem_cells_read_link(cells, HYBEM_WORD);
        if (kind.shape == HYBEM_CELL_PYRAMID && !scan->status) { /* its apex comes first */
            const int apex = cells->cell.items[0];
            cells->cell.items[0] = cells->cell.items[4];
            cells->cell.items[4] = apex;
        }
        hybem_cells_add(cells, kind);
        hybem_scan_end_line(scan);
        return;
    }
    hybem_scan_unexpected(scan, "a cell type (tri, quad, tet, hex, prism or pyr)");
}

void hybem_ucd_read(hybem_cells *cells)
{
    hybem_scan *scan = &cells->scan;
    hybem_text_rewind(&scan->text, '#');
    cells->one_group_each = true;
    const int nodes = hybem_scan_count(scan, HYBEM_WORD, "the number of nodes");
    const int count = hybem_scan_count(scan, HYBEM_WORD, "the number of cells");
    bool has_data = false;
    for (int k = 0; k < 3; k++)
        has_data |= hybem_scan_number(scan, HYBEM_WORD, "the number of data") != 0;
    for (int k = 0; k < nodes && !scan->status; k++) {
        hybem_cells_read_tag(cells, HYBEM_WORD);
        hybem_cells_read_node(cells, HYBEM_WORD);
        hybem_scan_end_line(scan);
    }
    for (int k = 0; k < count && !scan->status; k++)
        read_cell(cells);
    if (!has_data && hybem_scan_more(scan))
        hybem_scan_unexpected(scan, "the end of the file");
    /* The data section begins with a line of numbers alone, which tells it from one more cell. */
    if (hybem_scan_more(scan))
        while (hybem_scan_more_in_line(scan))
            hybem_scan_number(scan, HYBEM_WORD, "a size of data, after the last cell counted,");
}
