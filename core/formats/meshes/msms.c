/* MSMS's .vert file, followed by its .face file. Each may begin with comments and a line of counts.
 * A vertex is x y z, its normal and three numbers; a face is three vertices, from 1, and two
 * numbers. */
#include "formats/meshes/readers.h"

enum { VERTEX_WORDS = 9, FACE_WORDS = 5, UNCOUNTED = -1 };

/* Of the next line, or 0 unless it begins with a number. */
static int words_ahead(hybem_text text)
{
    char word[HYBEM_WORD_SIZE];
    int count = 0;
    if (hybem_text_sees_number(&text))
        for (; count <= VERTEX_WORDS + 1 && !hybem_text_line_done(&text); count++)
            hybem_text_word(&text, word);
    return count;
}

/* MSMS writes four numbers there, and NanoShaper one. */
static bool sees_counts(const hybem_text *text)
{
    const int words = words_ahead(*text);
    return words == 1 || words == 4;
}

/* An atom's name may end the line. */
static bool sees_vertex(const hybem_text *text)
{
    const int words = words_ahead(*text);
    return words == VERTEX_WORDS || words == VERTEX_WORDS + 1;
}

bool hybem_msms_detect(hybem_text *text)
{
    if (hybem_text_takes(text, "#") && hybem_text_takes(text, "MSMS"))
        return true;
    hybem_text_rewind(text, '#');
    if (sees_counts(text) && hybem_text_next(text))
        hybem_text_skip_line(text);
    if (!sees_vertex(text))
        return false;
    double values[6] = {0};
    for (int k = 0; k < 6; k++)
        if (hybem_text_number(text, "", &values[k], NULL) != HYBEM_OK)
            return false;
    return fabs(v3_norm(v3_load(values + 3)) - 1) < 0.01;
}

static int read_count(hybem_scan *scan, const char *what)
{
    if (!sees_counts(&scan->text))
        return UNCOUNTED;
    const int count = hybem_scan_count(scan, HYBEM_WORD, what);
    hybem_text_skip_line(&scan->text);
    return count;
}

static void check_count(hybem_scan *scan, const char *file, int counted, int found)
{
    if (counted != UNCOUNTED && counted != found)
        hybem_scan_fail(scan,
                        "the %s file counts %d but holds %d; correct it, or else " HYBEM_CUT_SHORT,
                        file, counted, found);
}

void hybem_msms_read(hybem_cells *cells)
{
    hybem_scan *scan = &cells->scan;
    const hybem_facets *facets = &cells->facets;
    hybem_text_rewind(&scan->text, '#');
    const int vertices = read_count(scan, "the number of vertices");
    while (!scan->status && sees_vertex(&scan->text)) {
        hybem_cells_read_node(cells, HYBEM_WORD);
        hybem_text_skip_line(&scan->text);
    }
    if (!facets->node_count || !words_ahead(scan->text))
        hybem_scan_fail(scan, "an MSMS surface needs both its .vert and its .face file; keep them "
                              "side by side under one name, or send them in a zip file");
    check_count(scan, ".vert", vertices, facets->node_count);
    scan->text.line = 0; /* from here on, lines are those of the .face file */
    const int faces = read_count(scan, "the number of faces");
    while (hybem_scan_more(scan)) {
        const int words = words_ahead(scan->text);
        if (words != 3 && words != FACE_WORDS)
            hybem_scan_fail(scan, "a line of the .face file is not 3 or 5 numbers; correct it, or "
                                  "else " HYBEM_CUT_SHORT);
        for (int k = 0; k < 3; k++)
            hybem_cells_link(cells,
                             hybem_scan_integer(scan, HYBEM_WORD, "a vertex in the .face file", 1,
                                                facets->node_count) -
                                 1);
        hybem_cells_add_polygon(cells);
        hybem_text_skip_line(&scan->text);
    }
    check_count(scan, ".face", faces, facets->face_count);
}
