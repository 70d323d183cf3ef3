/* Nastran bulk data. A line has a name in 8 columns, then 8 small or 4 large fields in 64, then the
 * mark of its continuation; or it has commas between them. An element's property is its group. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "formats/meshes/readers.h"
#include "formats/meshes/vtk_cells.h"

enum { MOST_FIELDS = 32, MOST_NODES = 20, NAME_COLUMNS = 8, DATA_COLUMNS = 64, COLUMNS = 80 };

typedef struct {
    char name[HYBEM_WORD_SIZE]; /* in capitals, without the star of large fields */
    char fields[MOST_FIELDS][HYBEM_WORD_SIZE], mark[HYBEM_WORD_SIZE];
    int count;
    bool broken;   /* a continuation is missing or out of order */
    bool doubtful; /* it has tabs that may mean columns or may just part the fields */
} card;

/* For each node in VTK's order, its place in Nastran's, which lists the upright edges earlier. */
static const unsigned char HEX[] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,
                                    10, 11, 16, 17, 18, 19, 12, 13, 14, 15};
static const unsigned char WEDGE[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 12, 13, 14, 9, 10, 11};

typedef struct {
    const char *name;
    int corners, nodes;
    int vtk_types[2]; /* with the corners alone, and with all nodes */
    bool solid;
    const unsigned char *places;
} element_kind;

static const element_kind KINDS[] = {
    {"CTRIA3", 3, 3, {5, 5}, false, NULL},   {"CTRIAR", 3, 3, {5, 5}, false, NULL},
    {"CTRIA6", 3, 6, {5, 22}, false, NULL},  {"CQUAD4", 4, 4, {9, 9}, false, NULL},
    {"CQUADR", 4, 4, {9, 9}, false, NULL},   {"CSHEAR", 4, 4, {9, 9}, false, NULL},
    {"CQUAD8", 4, 8, {9, 23}, false, NULL},  {"CQUAD9", 4, 9, {9, 28}, false, NULL},
    {"CTETRA", 4, 10, {10, 24}, true, NULL}, {"CPYRAM", 5, 13, {14, 27}, true, NULL},
    {"CPYRA", 5, 13, {14, 27}, true, NULL},  {"CPENTA", 6, 15, {13, 26}, true, WEDGE},
    {"CHEXA", 8, 20, {12, 25}, true, HEX}};

static bool sees_bulk(const hybem_text *text)
{
    hybem_text line = *text;
    return hybem_text_takes(&line, "BEGIN") && hybem_text_takes(&line, "BULK");
}

bool hybem_nastran_detect(hybem_text *text)
{
    hybem_text_rewind(text, '$');
    if (!hybem_text_next(text) || !isalpha((unsigned char)*text->at))
        return false;
    for (; hybem_text_next(text); hybem_text_skip_line(text))
        if (sees_bulk(text) ||
            (hybem_text_sees(text, "GRID") && text->at[4] && strchr("*, \t", text->at[4]) &&
             isdigit((unsigned char)text->at[4 + strspn(text->at + 4, "*, \t")])))
            return true;
    return false;
}

/* The first column of the line that `at` is in. A byte-order mark has become a blank. */
static const char *line_start(const hybem_text *text)
{
    const char *start = text->at;
    while (start > text->start && start[-1] != '\n')
        start--;
    return start + (start == text->start && *start == ' ' && text->bytes[0] >= 0xEF);
}

static void copy_field(const char *from, const char *end, char field[HYBEM_WORD_SIZE])
{
    while (from < end && (*from == ' ' || *from == '\t'))
        from++;
    hybem_text_copy_name(from, end, field);
}

static void add_field(card *c, const char *from, const char *end)
{
    if (c->count < MOST_FIELDS)
        copy_field(from, end, c->fields[c->count++]);
}

static void split_free(card *c, const char *from, const char *end, int wanted)
{
    for (int k = 0; from < end || k < wanted; k++) {
        from += from < end; /* the comma */
        const char *comma = memchr(from, ',', (size_t)(end - from));
        if (!comma && k == wanted) { /* the mark, unless the line runs on with a number */
            copy_field(from, end, c->mark);
            if (!isdigit((unsigned char)*c->mark))
                return;
            *c->mark = '\0';
        }
        add_field(c, from, comma ? comma : end);
        from = comma ? comma : end;
    }
}

/* Both meanings of a tab agree only while each word is shorter than a small field. */
static bool has_doubtful_tabs(const char *from, const char *end, int width)
{
    if (!memchr(from, '\t', (size_t)(end - from)))
        return false;
    for (; from < end; from++)
        if (strcspn(from, " \t$\n") >= NAME_COLUMNS)
            return true;
    return width != NAME_COLUMNS;
}

/* Passes a line, and gives its first field. Adds the others to the card, unless that is NULL. */
static void split_line(hybem_text *text, char head[HYBEM_WORD_SIZE], card *c)
{
    const char *from = line_start(text), *end = from + strcspn(from, "$\n");
    const char *comma =
        memchr(from, ',', (size_t)min_int((int)(end - from), NAME_COLUMNS + DATA_COLUMNS));
    char line[COLUMNS];
    memset(line, ' ', sizeof line);
    for (int column = 0, k = 0; from + k < end && column < COLUMNS; k++)
        if (from[k] == '\t')
            column += NAME_COLUMNS - column % NAME_COLUMNS;
        else
            line[column++] = from[k];
    copy_field(comma ? from : line, comma ? comma : line + NAME_COLUMNS, head);
    hybem_text_skip_line(text);
    if (!c)
        return;
    const int wanted = strchr(head, '*') ? 4 : 8, width = DATA_COLUMNS / wanted;
    *c->mark = '\0';
    if (comma) {
        split_free(c, comma, end, wanted);
        return;
    }
    while (end > from && isblank((unsigned char)end[-1]))
        end--;
    c->doubtful |= has_doubtful_tabs(from, end, width);
    for (int k = 0; k < wanted; k++)
        add_field(c, line + NAME_COLUMNS + k * width, line + NAME_COLUMNS + (k + 1) * width);
    copy_field(line + NAME_COLUMNS + DATA_COLUMNS, line + COLUMNS, c->mark);
}

/* A mark without its first + or *. */
static const char *mark_name(const char *mark)
{
    return mark + (*mark == '+' || *mark == '*');
}

static void read_card(hybem_scan *scan, card *c)
{
    char head[HYBEM_WORD_SIZE];
    scan->line = scan->text.line;
    c->count = 0;
    c->broken = c->doubtful = false;
    split_line(&scan->text, c->name, c);
    c->name[strcspn(c->name, "*")] = '\0';
    for (char *letter = c->name; *letter; letter++)
        *letter = (char)toupper((unsigned char)*letter);
    while (hybem_scan_more(scan)) {
        hybem_text next = scan->text;
        split_line(&next, head, NULL);
        if (*head && mark_name(head) == head)
            break;
        c->broken |= strchr(mark_name(head), ' ') != NULL; /* it ends at a decimal comma */
        c->broken |= *mark_name(head) && *mark_name(c->mark) &&
                     strcasecmp(mark_name(head), mark_name(c->mark)) != 0;
        split_line(&scan->text, head, c);
    }
    for (int k = c->count; k < MOST_FIELDS; k++)
        *c->fields[k] = '\0';
}

/* Blank is 0, and the exponent may lack its letter, as in 1.5-3. */
static double real_in(hybem_cells *cells, const char *field)
{
    char word[HYBEM_WORD_SIZE + 1];
    const int mantissa = *field ? 1 + (int)strspn(field + 1, "0123456789.") : 0;
    const bool bare = field[mantissa] == '+' || field[mantissa] == '-';
    snprintf(word, sizeof word, "%.*s%s%s", mantissa, field, bare ? "e" : "", field + mantissa);
    return *word ? hybem_cells_coordinate_in(cells, word) : 0;
}

static int integer_in(hybem_scan *scan, const char *field, const char *what)
{
    return *field ? hybem_scan_number_in(scan, field, what) : 0;
}

static void check_whole(hybem_scan *scan, const card *c, int fields)
{
    if (c->doubtful)
        hybem_scan_fail(
            scan, "%.8s has tabs and fields of 8 columns or more; put commas between the fields",
            c->name);
    if (c->broken || c->count < fields)
        hybem_scan_fail(
            scan, "the continuation of %.8s is missing or out of order; put it on the next line",
            c->name);
}

/* GRDSET gives the default of each GRID's coordinate system, in the same field. */
static void read_grid(hybem_cells *cells, const card *c)
{
    hybem_scan *scan = &cells->scan;
    if (integer_in(scan, c->fields[1], "the coordinate system") != 0)
        hybem_scan_fail(
            scan,
            "%.8s uses the local coordinate system %.16s; export the nodes in the basic system",
            c->name, c->fields[1]);
    if (strcmp(c->name, "GRID") != 0)
        return;
    check_whole(scan, c, 5);
    hybem_cells_add_tag(cells, hybem_scan_number_in(scan, c->fields[0], "a node's number"));
    vec3 x;
    for (int d = 0; d < 3; d++)
        x.at[d] = real_in(cells, c->fields[2 + d]);
    hybem_cells_add_node(cells, x);
}

static void read_element(hybem_cells *cells, const card *c, const element_kind *kind)
{
    hybem_scan *scan = &cells->scan;
    int nodes[MOST_NODES] = {0}, count = 0;
    check_whole(scan, c, 0);
    for (int k = 0; k < kind->nodes; k++) {
        nodes[k] = integer_in(scan, c->fields[2 + (kind->places ? kind->places[k] : k)],
                              "an element's node");
        count += nodes[k] != 0;
    }
    if (count != kind->corners && count != kind->nodes)
        hybem_scan_fail(
            scan,
            "%.8s has %d nodes; give its %d corners, and the nodes of all its edges or of none",
            c->name, count, kind->corners);
    for (int k = 0; k < count && !scan->status; k++)
        nodes[k] = hybem_cells_tagged(cells, nodes[k]);
    char name[HYBEM_WORD_SIZE];
    snprintf(name, sizeof name, "%d", integer_in(scan, c->fields[1], "an element's property"));
    cells->label = 0;
    hybem_cells_join(cells, *c->fields[1] ? name : "", kind->solid);
    if (!scan->status)
        hybem_vtk_add_cell(cells, kind->vtk_types[count != kind->corners], nodes, count);
}

static bool starts_with_any(const char *name, const char *const *starts)
{
    while (*starts && strncmp(name, *starts, strlen(*starts)) != 0)
        starts++;
    return *starts != NULL;
}

/* The name of every element begins with C. Returns whether this one is a line or a point. */
static bool read_other(hybem_cells *cells, const card *c)
{
    static const char *const LINES[] = {"CBAR",  "CBEAM", "CBEND", "CROD",  "CONROD", "CTUBE",
                                        "CBUSH", "CELAS", "CDAMP", "CMASS", "CONM",   "CGAP",
                                        "CVISC", "CWELD", "CFAST", NULL};
    static const char *const SHAPELESS[] = {"CORD",  "CHBDY", "CONV",  "CAERO",
                                            "CLOAD", "CSET",  "CREEP", NULL};
    static const char *const REFUSED[] = {"C", "=", "BEGIN", "SE", "EGRID", "GRID", NULL};
    for (size_t k = 0; k < sizeof KINDS / sizeof *KINDS; k++)
        if (strcmp(c->name, KINDS[k].name) == 0) {
            read_element(cells, c, &KINDS[k]);
            return false;
        }
    if (starts_with_any(c->name, LINES))
        return true;
    if (starts_with_any(c->name, REFUSED) && !starts_with_any(c->name, SHAPELESS) &&
        strcmp(c->name, "GRID") != 0 && strncmp(c->name, "SET", 3) != 0 &&
        strncmp(c->name, "SEQ", 3) != 0)
        hybem_scan_fail(&cells->scan,
                        "the entry \"%.40s\" is not read; write out the mesh as GRID, CTRIA3, "
                        "CTRIA6, CQUAD4, CQUAD8, CTETRA, CPYRAM, CPENTA and CHEXA",
                        c->name);
    return false;
}

/* Moves past BEGIN BULK, or to the top if the file has none. */
static void find_bulk(hybem_scan *scan)
{
    hybem_text *text = &scan->text;
    hybem_text_rewind(text, '$');
    hybem_text bulk = *text;
    bool found = false;
    for (; hybem_scan_more(scan) && !hybem_text_sees(text, "ENDDATA"); hybem_text_skip_line(text))
        if (hybem_text_sees(text, "INCLUDE")) {
            hybem_scan_fail(scan, "INCLUDE is not read; write the included file into this one");
        } else if (!found && sees_bulk(text)) {
            found = true;
            hybem_text_skip_line(text);
            bulk = *text;
        }
    if (found && !hybem_text_sees(text, "ENDDATA"))
        hybem_scan_unexpected(scan, "ENDDATA");
    *text = bulk;
}

void hybem_nastran_read(hybem_cells *cells)
{
    hybem_scan *scan = &cells->scan;
    find_bulk(scan);
    const hybem_text bulk = scan->text;
    size_t lines = 0;
    card c;
    for (int pass = 0; pass < 2; pass++) /* entries come in any order, so nodes are read first */
        for (scan->text = bulk;
             hybem_scan_more(scan) && !hybem_text_sees(&scan->text, "ENDDATA");) {
            read_card(scan, &c);
            if (strpbrk(c.name, " ") && strncmp(c.name, "BEGIN", 5) != 0)
                hybem_scan_fail(
                    scan,
                    "\"%.40s\" is not the name of an entry; keep fields in their columns or put "
                    "commas between them, and write decimals with a point",
                    c.name);
            if (pass == 1)
                lines += read_other(cells, &c);
            else if (strcmp(c.name, "GRID") == 0 || strcmp(c.name, "GRDSET") == 0)
                read_grid(cells, &c);
        }
    scan->line = 0;
    hybem_cells_note(cells, "left out", lines, "line or point element", "");
}
