/* Wavefront OBJ: vertices, faces and the names of groups and objects. */
#include <string.h>

#include "formats/meshes/readers.h"

static bool takes_ignored(hybem_text *text)
{
    static const char *const WORDS[] = {
        "vt",        "vn",     "vp",     "s",        "usemtl",   "mtllib", "l",     "p",
        "mg",        "usemap", "maplib", "c_interp", "d_interp", "lod",    "bevel", "shadow_obj",
        "trace_obj", "cstype", "deg",    "curv",     "curv2",    "parm",   "end"};
    for (size_t k = 0; k < sizeof WORDS / sizeof *WORDS; k++)
        if (hybem_text_takes(text, WORDS[k]))
            return true;
    return false;
}

bool hybem_obj_detect(hybem_text *text)
{
    hybem_text_rewind(text, '#');
    while (takes_ignored(text) || hybem_text_takes(text, "g") || hybem_text_takes(text, "o") ||
           hybem_text_takes(text, "f"))
        hybem_text_skip_line(text);
    return hybem_text_takes(text, "v");
}

/* A backslash continues the line. */
static bool more_in_statement(hybem_scan *scan)
{
    if (!hybem_scan_more_in_line(scan))
        return false;
    if (*scan->text.at != '\\')
        return true;
    scan->text.at++;
    return hybem_scan_more(scan);
}

static void skip_statement(hybem_scan *scan)
{
    const char *start = scan->text.at;
    hybem_text_skip_line(&scan->text);
    while (scan->text.at > start && scan->text.at[-1] == '\\' && hybem_scan_more(scan))
        hybem_text_skip_line(&scan->text);
}

static void read_vertex(hybem_cells *cells)
{
    vec3 x;
    for (int d = 0; d < 3; d++) {
        if (!more_in_statement(&cells->scan))
            hybem_scan_fail(&cells->scan, "a vertex has %d coordinates; give it 3", d);
        x.at[d] = hybem_cells_coordinate(cells, HYBEM_WORD);
    }
    hybem_cells_add_node(cells, x);
    skip_statement(&cells->scan); /* a weight or a colour */
}

/* For a face that comes before its vertices. */
static void read_later_vertices(hybem_cells *cells)
{
    hybem_scan *scan = &cells->scan;
    const hybem_text face = scan->text;
    skip_statement(scan);
    while (hybem_scan_more(scan))
        if (hybem_scan_takes(scan, "v"))
            read_vertex(cells);
        else
            skip_statement(scan);
    scan->text = face;
}

static void take_vertex(hybem_cells *cells, int number)
{
    if (number < cells->facets.node_count) /* read already */
        skip_statement(&cells->scan);
    else
        read_vertex(cells);
}

/* A corner is v, v/t, v//n or v/t/n. A negative v counts back from the vertices `before` it. */
static void read_face(hybem_cells *cells, int before)
{
    hybem_scan *scan = &cells->scan;
    while (more_in_statement(scan)) {
        char *end = NULL;
        const long index = strtol(scan->text.at, &end, 10);
        if (index > before && cells->facets.node_count == before)
            read_later_vertices(cells);
        const int count = index > 0 ? cells->facets.node_count : before;
        if (end == scan->text.at || !strchr("/\\# \t\n\x1A", *end))
            hybem_scan_unexpected(scan, "the number of a vertex");
        else if (index == 0 || index > count || index < -count)
            hybem_scan_fail(scan, "a face uses vertex %ld; give one of the %d %s, from 1", index,
                            count, index > 0 ? "in the file" : "before it");
        else
            hybem_cells_link(cells, (int)(index > 0 ? index - 1 : count + index));
        scan->text.at = end + strcspn(end, "\\# \t\n");
    }
    hybem_cells_add_polygon(cells);
}

/* "g a b" names two groups. But many programs write one name with blanks, so the whole line is the
 * faces' own group, and they inherit a group for each word. */
static void read_groups(hybem_cells *cells, const char *object)
{
    hybem_scan *scan = &cells->scan;
    hybem_text line = scan->text;
    char name[HYBEM_WORD_SIZE];
    hybem_text_name(&line, name);
    const bool quoted = more_in_statement(scan) && *scan->text.at == '"';
    cells->label = 0;
    if (line.at[-1] != '\\')
        hybem_cells_join(cells, name, false);
    while (!quoted && more_in_statement(scan)) {
        hybem_text_name_word(&scan->text, name);
        hybem_cells_join(cells, name, true);
    }
    hybem_text_skip_line(&scan->text);
    hybem_cells_join(cells, object, true);
}

/* An object lasts until the next, and ends the groups before it. */
static void read_object(hybem_cells *cells, char object[HYBEM_WORD_SIZE])
{
    hybem_text_name(&cells->scan.text, object);
    cells->label = 0;
    hybem_cells_join(cells, object, false);
}

void hybem_obj_read(hybem_cells *cells)
{
    hybem_scan *scan = &cells->scan;
    hybem_text_rewind(&scan->text, '#');
    char object[HYBEM_WORD_SIZE] = "";
    int vertices = 0;
    while (hybem_scan_more(scan))
        if (hybem_scan_takes(scan, "v"))
            take_vertex(cells, vertices++);
        else if (hybem_scan_takes(scan, "f"))
            read_face(cells, vertices);
        else if (hybem_scan_takes(scan, "g"))
            read_groups(cells, object);
        else if (hybem_scan_takes(scan, "o"))
            read_object(cells, object);
        else if (takes_ignored(&scan->text))
            skip_statement(scan);
        else if (hybem_scan_takes(scan, "surf"))
            hybem_scan_fail(scan, "free-form surfaces (surf) are not read from OBJ; export "
                                  "polygons, IGES or STEP");
        else
            hybem_scan_unexpected(scan, "a keyword of OBJ");
}
