/* PLY, in text and in binary of either byte order. */
#include <string.h>
#include <strings.h>

#include "formats/meshes/readers.h"

enum { MOST_ELEMENTS = 32, MOST_PROPERTIES = 256 };

typedef enum { X, Y, Z, CORNERS, UNUSED } role;
typedef enum { VERTEX, FACE, STRIPS, OTHER } element_kind;

typedef struct {
    hybem_stored type, count_type; /* the second is HYBEM_WORD unless this is a list */
    role role;
} property;

typedef struct {
    element_kind kind;
    int count, first, end; /* its properties are from `first` up to `end` */
    unsigned roles;        /* a bit for each that it has */
} element;

typedef struct {
    element elements[MOST_ELEMENTS];
    property properties[MOST_PROPERTIES];
    int element_count, property_count;
} header;

bool hybem_ply_detect(hybem_text *text)
{
    return hybem_text_takes(text, "ply");
}

static void read_element(hybem_scan *scan, header *head)
{
    const element_kind kind = hybem_scan_takes(scan, "vertex")      ? VERTEX
                              : hybem_scan_takes(scan, "face")      ? FACE
                              : hybem_scan_takes(scan, "tristrips") ? STRIPS
                                                                    : OTHER;
    hybem_scan_skip(scan, HYBEM_WORD, kind == OTHER);
    const int count = hybem_scan_integer(scan, HYBEM_WORD, "the count", 0, INT_MAX);
    head->elements[head->element_count++] =
        (element){kind, count, head->property_count, head->property_count, 0};
}

static void read_property(hybem_scan *scan, header *head)
{
    element *owner = &head->elements[head->element_count - 1];
    property *next = &head->properties[head->property_count++];
    next->count_type = hybem_scan_takes(scan, "list") ? hybem_scan_type(scan) : HYBEM_WORD;
    next->type = hybem_scan_type(scan);
    next->role = UNUSED;
    char name[HYBEM_WORD_SIZE];
    hybem_text_name(&scan->text, name);
    for (role axis = X; axis <= Z && owner->kind == VERTEX && !next->count_type; axis++)
        if (strcasecmp(name, (char[]){"xyz"[axis], '\0'}) == 0)
            next->role = axis;
    if ((owner->kind == FACE || owner->kind == STRIPS) && next->count_type &&
        (!strcasecmp(name, "vertex_indices") || !strcasecmp(name, "vertex_index")))
        next->role = CORNERS;
    owner->roles |= 1U << next->role;
    owner->end = head->property_count;
}

static void check_elements(hybem_scan *scan, const header *head)
{
    const unsigned position = 1U << X | 1U << Y | 1U << Z;
    for (const element *e = head->elements; e < head->elements + head->element_count; e++)
        if (e->kind == VERTEX && (e->roles & position) != position)
            hybem_scan_fail(scan, "the vertices lack a property x, y or z; add it");
        else if ((e->kind == FACE || e->kind == STRIPS) && e->count && !(e->roles & 1U << CORNERS))
            hybem_scan_fail(scan, "the faces lack the list vertex_indices; add it");
}

static void read_header(hybem_scan *scan, header *head)
{
    bool little = false, big = false;
    hybem_scan_expect(scan, "ply");
    while (!scan->status && !hybem_scan_takes(scan, "end_header")) {
        if (head->element_count == MOST_ELEMENTS || head->property_count == MOST_PROPERTIES) {
            hybem_scan_fail(scan, "too many elements or properties; export only the mesh");
        } else if (hybem_scan_takes(scan, "format")) {
            little = hybem_scan_takes(scan, "binary_little_endian");
            big = hybem_scan_takes(scan, "binary_big_endian");
            if (!little && !big)
                hybem_scan_expect(scan, "ascii");
        } else if (hybem_scan_takes(scan, "element")) {
            read_element(scan, head);
        } else if (head->element_count && hybem_scan_takes(scan, "property")) {
            read_property(scan, head);
        } else if (!hybem_scan_more(scan) || hybem_text_sees_number(&scan->text)) {
            hybem_scan_unexpected(scan, "end_header");
        }
        hybem_text_skip_line(&scan->text); /* comments, also those that do not say so */
    }
    check_elements(scan, head);
    if (little || big)
        hybem_scan_begin_binary(scan, big);
    hybem_scan_begin_values(scan);
}

/* In strips, -1 begins the next. */
static void read_corners(hybem_cells *cells, element_kind kind, hybem_stored type, int count)
{
    for (int k = 0; k < count && !cells->scan.status; k++) {
        const int node = hybem_scan_integer(&cells->scan, type, "a face's vertex",
                                            -(kind == STRIPS), cells->facets.node_count - 1);
        if (node >= 0)
            hybem_cells_link(cells, node);
        else
            hybem_cells_add_strip(cells);
    }
    (kind == STRIPS ? hybem_cells_add_strip : hybem_cells_add_polygon)(cells);
}

static void read_item(hybem_cells *cells, const header *head, const element *e, bool wanted)
{
    hybem_scan *scan = &cells->scan;
    vec3 x = v3(0, 0, 0);
    for (const property *p = head->properties + e->first; p < head->properties + e->end; p++) {
        const int count =
            p->count_type ? hybem_scan_count(scan, p->count_type, "the length of a list") : 1;
        if (p->role == UNUSED || !wanted)
            hybem_scan_skip(scan, p->type, count);
        else if (p->role == CORNERS)
            read_corners(cells, e->kind, p->type, count);
        else
            x.at[p->role] = hybem_cells_coordinate(cells, p->type);
    }
    if (e->kind == VERTEX && wanted)
        hybem_cells_add_node(cells, x);
    hybem_scan_end_line(scan);
}

/* Takes the vertices or the rest, and passes over the others, from element `first` up to `end`. */
static void read_items(hybem_cells *cells, const header *head, int first, int end, bool vertices)
{
    for (const element *e = head->elements + first; e < head->elements + end; e++)
        for (int k = 0; k < e->count && e->end > e->first && !cells->scan.status; k++)
            read_item(cells, head, e, (e->kind == VERTEX) == vertices);
}

/* Whether the bytes after the last item could be items that the header does not count, or a second
 * file. */
static bool may_hold_more(const hybem_cells *cells, const header *head)
{
    const hybem_text *text = &cells->scan.text;
    if (!cells->scan.binary || !head->element_count ||
        memmem(text->at, (size_t)(text->end - text->at), "end_header", strlen("end_header")))
        return true;
    const element *last = &head->elements[head->element_count - 1];
    hybem_scan scan = cells->scan;
    scan.err = NULL;
    for (const property *p = head->properties + last->first; p < head->properties + last->end;
         p++) {
        const int count = p->count_type ? hybem_scan_count(&scan, p->count_type, "") : 1;
        for (int k = 0; k < count && p->role == CORNERS; k++)
            hybem_scan_integer(&scan, p->type, "", -1, cells->facets.node_count - 1);
        hybem_scan_skip(&scan, p->type, p->role == CORNERS ? 0 : count);
    }
    return !scan.status;
}

void hybem_ply_read(hybem_cells *cells)
{
    hybem_scan *scan = &cells->scan;
    header head = {0};
    read_header(scan, &head);
    /* The faces may come before the vertices. */
    int end = head.element_count;
    while (end > 0 && head.elements[end - 1].kind != VERTEX)
        end--;
    const hybem_text first_item = scan->text;
    read_items(cells, &head, 0, end, true);
    if (end > 1)
        scan->text = first_item;
    read_items(cells, &head, end > 1 ? 0 : end, head.element_count, false);
    const hybem_text *text = &scan->text;
    if (scan->status || (!scan->binary && !hybem_scan_more(scan)))
        return;
    if (!hybem_is_padding(text->at, text->end) && may_hold_more(cells, &head))
        hybem_scan_fail(scan, "the file holds more than its header counts; correct the counts");
    else if (strspn(text->at, "\r\n") < (size_t)(text->end - text->at))
        hybem_cells_note(cells, "ignored", (size_t)(text->end - text->at), "byte",
                         " after the mesh");
}
