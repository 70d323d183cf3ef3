/* Gmsh's MSH 1, 2, 4.0 and 4.1. */
#include <stdio.h>
#include <strings.h>

#include "formats/meshes/msh_groups.h"
#include "formats/meshes/readers.h"

#define LINE(nodes)                                                                                \
    {                                                                                              \
        HYBEM_CELL_LINE, 1, nodes                                                                  \
    }
#define TRIANGLE(p)                                                                                \
    {                                                                                              \
        HYBEM_CELL_TRIANGLE, p, ((p) + 1) * ((p) + 2) / 2                                          \
    }
#define QUAD(p)                                                                                    \
    {                                                                                              \
        HYBEM_CELL_QUAD, p, ((p) + 1) * ((p) + 1)                                                  \
    }
#define TET(p)                                                                                     \
    {                                                                                              \
        HYBEM_CELL_TET, p, ((p) + 1) * ((p) + 2) * ((p) + 3) / 6                                   \
    }
#define HEX(p)                                                                                     \
    {                                                                                              \
        HYBEM_CELL_HEX, p, ((p) + 1) * ((p) + 1) * ((p) + 1)                                       \
    }

/* clang-format off */
static const hybem_cell_kind KINDS[] = {
    [15] = LINE(1), [1] = LINE(2), [8] = LINE(3), [26] = LINE(4), [27] = LINE(5), [28] = LINE(6),
    [62] = LINE(7), [63] = LINE(8), [64] = LINE(9), [65] = LINE(10), [66] = LINE(11),
    [2] = TRIANGLE(1), [9] = TRIANGLE(2), [21] = TRIANGLE(3), [23] = TRIANGLE(4),
    [25] = TRIANGLE(5), [42] = TRIANGLE(6),
    [3] = QUAD(1), [10] = QUAD(2), [36] = QUAD(3), [37] = QUAD(4), [38] = QUAD(5), [47] = QUAD(6),
    [4] = TET(1), [11] = TET(2), [29] = TET(3), [30] = TET(4), [31] = TET(5), [71] = TET(6),
    [5] = HEX(1), [12] = HEX(2), [92] = HEX(3), [93] = HEX(4), [94] = HEX(5), [95] = HEX(6),
    [16] = {HYBEM_CELL_QUAD, 2, 8}, [17] = {HYBEM_CELL_HEX, 2, 20},
    [6] = {HYBEM_CELL_WEDGE, 1, 6}, [18] = {HYBEM_CELL_WEDGE, 2, 15},
    [13] = {HYBEM_CELL_WEDGE, 2, 18},
    [7] = {HYBEM_CELL_PYRAMID, 1, 5}, [19] = {HYBEM_CELL_PYRAMID, 2, 13},
    [14] = {HYBEM_CELL_PYRAMID, 2, 14}};
/* clang-format on */

typedef struct {
    hybem_cells *cells;
    hybem_scan *scan;
    int version;           /* times ten */
    hybem_stored size, id; /* the types of counts, and of the numbers of nodes and elements */
    hybem_msh_groups groups;
} reader;

bool hybem_msh_detect(hybem_text *text)
{
    hybem_text_rewind(text, '#');
    return hybem_text_sees(text, "$MeshFormat") || hybem_text_sees(text, "$NOD") ||
           hybem_text_sees(text, "$Comment");
}

static int read_int(reader *r, const char *what)
{
    return hybem_scan_integer(r->scan, HYBEM_INT32, what, -INT_MAX, INT_MAX);
}

static void read_format(reader *r)
{
    hybem_scan *scan = r->scan;
    const double version = hybem_scan_number(scan, HYBEM_WORD, "the version");
    if (!(version >= 2 && version < 3) && version != 4 && version != 4.1)
        hybem_scan_fail(scan, "MSH version %g is not read; save as version 2.2 or 4.1", version);
    r->version = version == 4.1 ? 41 : version == 4 ? 40 : 20;
    const bool binary = hybem_scan_integer(scan, HYBEM_WORD, "the binary flag", 0, 1);
    const int size = hybem_scan_integer(scan, HYBEM_WORD, "the data size", 4, 16);
    r->size = size == 4 ? HYBEM_UINT32 : HYBEM_UINT64;
    r->id = r->version == 41 ? r->size : HYBEM_INT32;
    if (!binary)
        return;
    hybem_scan_begin_binary(scan, false);
    hybem_scan_begin_values(scan);
    scan->big_endian = *scan->text.at == 0;
    hybem_scan_integer(scan, HYBEM_INT32, "the mark of the byte order", 1, 1);
}

static hybem_cell_kind read_kind(reader *r)
{
    const int type = read_int(r, "an element type");
    if (type > 0 && type < (int)(sizeof KINDS / sizeof *KINDS) && KINDS[type].nodes)
        return KINDS[type];
    hybem_scan_fail(r->scan,
                    "Gmsh's element type %d is not read; use an order of at most %d, and "
                    "at most 2 for prisms, pyramids and incomplete elements",
                    type, HYBEM_MAX_FACET_ORDER);
    return KINDS[1];
}

static int dimension_of(hybem_cell_kind kind)
{
    return kind.shape >= HYBEM_CELL_TET ? 3 : kind.shape == HYBEM_CELL_LINE ? 1 : 2;
}

static void read_cell(reader *r, hybem_cell_kind kind)
{
    for (int k = 0; k < kind.nodes; k++)
        hybem_cells_read_link(r->cells, r->id);
    hybem_cells_add(r->cells, kind);
}

/* Versions 1 and 2 keep the count in text. */
static int read_old_count(reader *r, const char *what)
{
    const int count = hybem_scan_count(r->scan, HYBEM_WORD, what);
    hybem_scan_begin_values(r->scan);
    return count;
}

static void read_old_nodes(reader *r, bool parametric)
{
    for (int k = read_old_count(r, "the number of nodes"); k > 0 && !r->scan->status; k--) {
        hybem_cells_read_tag(r->cells, HYBEM_INT32);
        hybem_cells_read_node(r->cells, HYBEM_FLOAT64);
        if (parametric) {
            const int dimension = hybem_scan_integer(r->scan, HYBEM_INT32, "a dimension", 0, 3);
            read_int(r, "an entity");
            hybem_scan_skip(r->scan, HYBEM_FLOAT64, dimension % 3);
        }
        hybem_scan_end_line(r->scan);
    }
}

static void read_old_cell(reader *r, hybem_cell_kind kind, int tags)
{
    const int physical = tags > 0 ? read_int(r, "a physical group") : 0;
    const int entity = tags > 1 ? read_int(r, "an entity") : 0;
    hybem_scan_skip(r->scan, HYBEM_INT32, tags - 2);
    hybem_msh_label_by_tag(&r->groups, dimension_of(kind), physical, entity);
    read_cell(r, kind);
    hybem_scan_end_line(r->scan);
}

/* In text: id type ntags tags nodes, or in version 1: id type physical entity nnodes nodes.
 * In binary: runs of "id tags nodes", each headed by "type count ntags". */
static void read_old_elements(reader *r)
{
    hybem_scan *scan = r->scan;
    for (int left = read_old_count(r, "the number of elements"); left > 0 && !scan->status;) {
        if (!scan->binary)
            hybem_scan_number(scan, HYBEM_WORD, "an element's number");
        const hybem_cell_kind kind = read_kind(r);
        const int run = scan->binary
                            ? hybem_scan_integer(scan, HYBEM_INT32, "the length of a run", 0, left)
                            : 1;
        const int tags =
            r->version == 10 ? 3 : hybem_scan_count(scan, HYBEM_INT32, "the number of tags");
        for (int k = 0; k < run && !scan->status; k++, left--) {
            hybem_scan_skip(scan, HYBEM_INT32, scan->binary);
            read_old_cell(r, kind, tags);
        }
    }
}

/* Version 4.1 lists all tags first; 4.0 gives each with its node. */
static int read_node_block(reader *r, int dimension)
{
    const int parametric = hybem_scan_integer(r->scan, HYBEM_INT32, "the parametric flag", 0, 1);
    const int count = hybem_scan_count(r->scan, r->size, "the number of nodes in a block");
    for (int k = 0; k < count && r->version == 41 && !r->scan->status; k++)
        hybem_cells_read_tag(r->cells, r->id);
    for (int k = 0; k < count && !r->scan->status; k++) {
        if (r->version == 40)
            hybem_cells_read_tag(r->cells, r->id);
        hybem_cells_read_node(r->cells, HYBEM_FLOAT64);
        hybem_scan_skip(r->scan, HYBEM_FLOAT64, parametric * dimension);
        hybem_scan_end_line(r->scan);
    }
    return count;
}

static int read_element_block(reader *r, int dimension, int entity)
{
    const hybem_cell_kind kind = read_kind(r);
    const int count = hybem_scan_count(r->scan, r->size, "the number of elements in a block");
    hybem_msh_label_by_entity(&r->groups, dimension, entity);
    for (int k = 0; k < count && !r->scan->status; k++) {
        hybem_scan_number(r->scan, r->id, "an element's number");
        read_cell(r, kind);
    }
    return count;
}

static void read_blocks(reader *r, bool nodes)
{
    hybem_scan *scan = r->scan;
    hybem_scan_begin_values(scan);
    const int blocks = hybem_scan_count(scan, r->size, "the number of blocks");
    const int total = hybem_scan_count(scan, r->size, "the section's count");
    hybem_scan_skip(scan, r->size, r->version == 41 ? 2 : 0);
    long found = 0;
    for (int k = 0; k < blocks && !scan->status; k++) {
        int entity = r->version == 40 ? read_int(r, "an entity") : 0;
        const int dimension = hybem_scan_integer(scan, HYBEM_INT32, "a dimension", 0, 3);
        entity = r->version == 40 ? entity : read_int(r, "an entity");
        found += nodes ? read_node_block(r, dimension) : read_element_block(r, dimension, entity);
    }
    if (found != total)
        hybem_scan_fail(scan, "the section counts %d but holds %ld; correct the count", total,
                        found);
}

/* Moves to the word `end`, through text or binary data. */
static void skip_to(hybem_text *text, const char *end)
{
    for (; text->at < text->end; text->at++) {
        if (*text->at == '$' && hybem_text_sees(text, end))
            return;
        text->line += *text->at == '\n';
    }
}

static void read_section(reader *r)
{
    hybem_scan *scan = r->scan;
    char name[HYBEM_WORD_SIZE], end[HYBEM_WORD_SIZE + 4];
    if (*scan->text.at != '$') {
        skip_to(&scan->text, "$"); /* as Gmsh does */
        return;
    }
    hybem_text_word(&scan->text, name);
    snprintf(end, sizeof end, "$End%s", name + 1);
    const bool parametric = !strcasecmp(name, "$ParametricNodes");
    const bool partitioned = !strcasecmp(name, "$PartitionedEntities");
    const bool nodes = parametric || !strcasecmp(name, "$Nodes") || !strcasecmp(name, "$NOD");
    const bool elements = !strcasecmp(name, "$Elements") || !strcasecmp(name, "$ELM");
    if (!strcasecmp(name, "$MeshFormat") && r->version == 10)
        read_format(r);
    else if ((partitioned || !strcasecmp(name, "$Entities")) && r->version >= 40)
        hybem_msh_read_entities(&r->groups, r->version, r->size, partitioned);
    else if ((nodes || elements) && r->version >= 40)
        read_blocks(r, nodes);
    else if (nodes)
        read_old_nodes(r, parametric);
    else if (elements)
        read_old_elements(r);
    else
        skip_to(&scan->text, end);
    hybem_scan_expect(scan, end);
}

void hybem_msh_read(hybem_cells *cells)
{
    reader r = {cells, &cells->scan, 10, HYBEM_UINT64, HYBEM_INT32, {.cells = cells}};
    /* The names may stand anywhere in the file, also after the cells. */
    const hybem_text top = r.scan->text;
    for (bool found = false; !found && hybem_scan_more(r.scan);) {
        found = hybem_scan_takes(r.scan, "$PhysicalNames") && !hybem_scan_more_in_line(r.scan);
        if (found)
            hybem_msh_read_names(&r.groups);
        hybem_text_skip_line(&r.scan->text);
    }
    r.scan->text = top;
    while (hybem_scan_more(r.scan))
        read_section(&r);
    cells->facets.once_per_group = r.version < 40;
    hybem_msh_groups_free(&r.groups);
}
