/* Abaqus input: lines of keywords, each followed by lines of data with commas between fields. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "formats/meshes/abaqus_mesh.h"
#include "formats/meshes/readers.h"

enum { MOST_PARAMETERS = 16, MOST_MESHES = 10000 };

typedef struct {
    char name[HYBEM_WORD_SIZE];                        /* without blanks */
    char parameters[MOST_PARAMETERS][HYBEM_WORD_SIZE]; /* NAME or NAME=VALUE */
    int count;
} keyword;

typedef struct {
    hybem_cells *cells;
    hybem_scan *scan;
    hybem_abaqus_mesh *meshes; /* the first is the file's own */
    size_t count, capacity, open;
    size_t copied, lines; /* nodes and elements of instances; elements that were left out */
    bool in_assembly;
} deck;

bool hybem_abaqus_detect(hybem_text *text)
{
    for (bool starred = hybem_text_sees(text, "*"); starred && hybem_text_next(text);
         hybem_text_skip_line(text))
        if (hybem_text_sees(text, "*Heading") || hybem_text_sees(text, "*Node") ||
            hybem_text_sees(text, "*Include"))
            return true;
    return false;
}

/* Moves past comments to the next field, and tells whether that is data. */
static bool more_data(hybem_scan *scan)
{
    while (hybem_text_sees(&scan->text, "**"))
        hybem_text_skip_line(&scan->text);
    return hybem_scan_more(scan) && *scan->text.at != '*';
}

/* Passes a field of this line and its comma. At the line's end it is empty. */
static void read_field(hybem_scan *scan, char field[HYBEM_WORD_SIZE])
{
    hybem_text_line_done(&scan->text);
    const char *from = scan->text.at, *end = from;
    for (bool quoted = false; *end && *end != '\n' && (quoted || *end != ','); end++)
        quoted ^= *end == '"';
    hybem_text_copy_name(from, end, field);
    scan->text.at = end + (*end == ',');
}

/* An empty field is 0. */
static double read_real(deck *d)
{
    char field[HYBEM_WORD_SIZE];
    read_field(d->scan, field);
    return *field ? hybem_cells_coordinate_in(d->cells, field) : 0;
}

static vec3 read_point(deck *d)
{
    vec3 x;
    for (int k = 0; k < 3; k++)
        x.at[k] = read_real(d);
    return x;
}

static int read_number(hybem_scan *scan, const char *what)
{
    char field[HYBEM_WORD_SIZE];
    read_field(scan, field);
    return hybem_scan_number_in(scan, field, what);
}

static void end_line(hybem_scan *scan)
{
    scan->text.at += strspn(scan->text.at, ", \t");
    hybem_scan_end_line(scan);
}

static void read_keyword(hybem_scan *scan, keyword *key)
{
    char field[HYBEM_WORD_SIZE], *out = key->name;
    scan->text.at++;
    read_field(scan, field);
    for (const char *c = field; *c; c++)
        if (*c != ' ')
            *out++ = (char)toupper((unsigned char)*c);
    *out = '\0';
    for (key->count = 0;;) {
        const bool comma = scan->text.at[-1] == ',';
        if (!hybem_scan_more_in_line(scan)) {
            hybem_scan next = *scan; /* a final comma continues the line, unless numbers follow */
            if (!comma || !more_data(&next) || !isalpha((unsigned char)*next.text.at))
                return;
            *scan = next;
        }
        read_field(scan, key->count < MOST_PARAMETERS ? key->parameters[key->count++] : field);
    }
}

static bool is(const keyword *key, const char *name)
{
    return strcmp(key->name, name) == 0;
}

/* Abaqus lets a name be cut short, as in GEN and *INCL. */
static bool abbreviates(const char *word, size_t length, const char *name)
{
    return length >= 3 && strncasecmp(word, name, length) == 0;
}

/* Whether the keyword has this parameter. The value is empty if it has none. */
static bool parameter(const keyword *key, const char *name, char value[HYBEM_WORD_SIZE])
{
    *value = '\0';
    for (int k = 0; k < key->count; k++) {
        const char *rest = key->parameters[k];
        const size_t length = strcspn(rest, " =");
        if (!abbreviates(rest, length, name))
            continue;
        rest += length + strspn(rest + length, " ");
        if (*rest && *rest != '=')
            continue;
        rest += strspn(rest, "= ");
        hybem_text_copy_name(rest, strchr(rest, '\0'), value);
        return true;
    }
    return false;
}

static hybem_abaqus_mesh *mesh_named(deck *d, const char *name, bool part)
{
    for (size_t k = 1; k < d->count; k++)
        if (d->meshes[k].is_part == part && strcasecmp(d->meshes[k].name, name) == 0)
            return &d->meshes[k];
    hybem_scan_fail(d->scan, "there is no %s \"%.40s\" before here; add it or correct the name",
                    part ? "part" : "instance", name);
    return NULL;
}

/* The group of a set; in an instance its name is INSTANCE.SET. Negative if there is none. */
static int find_set(const deck *d, const hybem_abaqus_mesh *mesh, const char *set,
                    char name[2 * HYBEM_WORD_SIZE])
{
    const bool instance = *mesh->name && !mesh->is_part && *set;
    snprintf(name, 2 * (size_t)HYBEM_WORD_SIZE, "%s%s%s", instance ? mesh->name : "",
             instance ? "." : "", set);
    return hybem_labels_find(&d->cells->facets.labels, name);
}

/* The keyword's ELSET, spelt as it was at first. */
static void name_set(deck *d, const keyword *key, char name[2 * HYBEM_WORD_SIZE])
{
    hybem_labels *labels = &d->cells->facets.labels;
    char set[HYBEM_WORD_SIZE];
    parameter(key, "ELSET", set);
    const int group = find_set(d, &d->meshes[d->open], set, name);
    if (group >= 0)
        snprintf(name, 2 * (size_t)HYBEM_WORD_SIZE, "%s", labels->names.lines[group]);
    else if (*name)
        hybem_scan_allocated(d->scan, hybem_labels_name(labels, name));
}

static void read_nodes(deck *d, const keyword *key)
{
    char system[HYBEM_WORD_SIZE];
    if (parameter(key, "SYSTEM", system) && strcasecmp(system, "R") != 0)
        hybem_scan_fail(
            d->scan, "*NODE has SYSTEM=%.10s; export the nodes in rectangular coordinates", system);
    while (more_data(d->scan)) {
        const int number = read_number(d->scan, "a node's number");
        const vec3 x = read_point(d);
        hybem_abaqus_add_node(d->cells, &d->meshes[d->open], (hybem_abaqus_node){number, x});
        /* Only a unit normal may follow, so that decimal commas do not pass for separators. */
        d->scan->text.at += strspn(d->scan->text.at, ", \t");
        if (hybem_scan_more_in_line(d->scan) && fabs(v3_norm(read_point(d)) - 1) > 0.01)
            hybem_scan_fail(d->scan,
                            "node %d has more than 3 coordinates; write decimals with a point",
                            number);
        end_line(d->scan);
    }
}

static void read_elements(deck *d, const keyword *key)
{
    hybem_scan *scan = d->scan;
    char type[HYBEM_WORD_SIZE], set[2 * HYBEM_WORD_SIZE];
    hybem_abaqus_element element = {0};
    parameter(key, "TYPE", type);
    if (!hybem_abaqus_type_named(type, &element.type))
        hybem_scan_fail(scan,
                        "the element type \"%.40s\" is not read; use shells such as S3 and S8R, or "
                        "solids such as C3D4 and C3D20",
                        type);
    name_set(d, key, set);
    d->cells->label = 0;
    hybem_cells_join(d->cells, set, element.type.solid);
    element.label = d->cells->label;
    for (; !element.type.nodes && more_data(scan); d->lines++)
        hybem_text_skip_line(&scan->text);
    while (more_data(scan)) {
        int nodes[HYBEM_ABAQUS_MOST_NODES] = {0};
        element.line = scan->text.line;
        element.number = read_number(scan, "an element's number");
        for (int k = 0; k < element.type.nodes; k++) {
            if (scan->text.at[-1] == ',')
                more_data(scan);
            nodes[k] = read_number(scan, "an element's node");
        }
        end_line(scan);
        hybem_abaqus_add_element(d->cells, &d->meshes[d->open], element, nodes);
    }
}

/* An element's number or another set. In the assembly, either may begin with INSTANCE and a dot. */
static void add_member(deck *d, hybem_abaqus_mesh *mesh, const char *set, char *member)
{
    char *dot = strrchr(member, '.'), name[2 * HYBEM_WORD_SIZE];
    if (dot && isdigit((unsigned char)dot[1]) && !isdigit((unsigned char)*member)) {
        *dot = '\0';
        mesh = mesh_named(d, member, false);
        member = dot + 1;
    }
    if (!mesh)
        return;
    if (isdigit((unsigned char)*member)) {
        const int number = hybem_scan_number_in(d->scan, member, "an element's number");
        hybem_abaqus_add_range(d->cells, mesh, set, number, number, 1);
        return;
    }
    const int group = find_set(d, mesh, member, name);
    if (group < 0 && !dot && (mesh == d->meshes || mesh->is_part))
        hybem_scan_fail(d->scan,
                        "there is no element set \"%.40s\" before here; add it or correct the name",
                        member);
    for (size_t k = 0; k < d->count; k++)
        if (mesh == &d->meshes[k] || (mesh == d->meshes && !d->meshes[k].is_part))
            hybem_abaqus_add_group(d->cells, &d->meshes[k], set, group);
}

static void read_set(deck *d, const keyword *key)
{
    hybem_scan *scan = d->scan;
    char set[2 * HYBEM_WORD_SIZE], field[HYBEM_WORD_SIZE];
    name_set(d, key, set);
    hybem_abaqus_mesh *mesh =
        parameter(key, "INSTANCE", field) ? mesh_named(d, field, false) : &d->meshes[d->open];
    const bool ranges = parameter(key, "GENERATE", field);
    while (mesh && more_data(scan))
        if (ranges) {
            const int first = read_number(scan, "the first element");
            const int last = read_number(scan, "the last element");
            const int step = hybem_scan_more_in_line(scan) ? read_number(scan, "the step") : 1;
            hybem_abaqus_add_range(d->cells, mesh, set, first, last, max_int(step, 1));
            end_line(scan);
        } else {
            read_field(scan, field);
            if (*field)
                add_member(d, mesh, set, field);
        }
}

static bool open_mesh(deck *d, const keyword *key)
{
    if (d->open)
        hybem_scan_fail(d->scan, "\"%.40s\" has not ended; add its *END line",
                        d->meshes[d->open].name);
    if (d->count > MOST_MESHES)
        hybem_scan_fail(d->scan, "the file has more than %d parts and instances; merge them",
                        MOST_MESHES);
    if (!hybem_scan_allocated(d->scan, HYBEM_RESERVE(d->meshes, d->capacity, d->count + 1)))
        return false;
    d->open = d->count++;
    d->meshes[d->open] = (hybem_abaqus_mesh){.is_part = is(key, "PART")};
    parameter(key, "NAME", d->meshes[d->open].name);
    return true;
}

/* Its data are a translation, and then two points on an axis and an angle in degrees. */
static void read_instance(deck *d, const keyword *key)
{
    char name[HYBEM_WORD_SIZE];
    if (!parameter(key, "PART", name))
        hybem_scan_fail(d->scan, "*INSTANCE names no PART, and imported instances are not read; "
                                 "write the part into this file");
    const hybem_abaqus_mesh *part = open_mesh(d, key) ? mesh_named(d, name, true) : NULL;
    if (!part)
        return;
    hybem_abaqus_mesh *mesh = &d->meshes[d->open];
    d->copied += part->node_count + part->element_count;
    if (d->copied > HYBEM_MAX_MESH_ITEMS)
        hybem_scan_fail(d->scan,
                        "the instances have more than %d nodes and elements; use a coarser mesh",
                        HYBEM_MAX_MESH_ITEMS);
    hybem_abaqus_copy_part(d->cells, mesh, part);
    if (more_data(d->scan)) {
        mesh->shift = read_point(d);
        end_line(d->scan);
    }
    if (more_data(d->scan)) {
        mesh->pivot = read_point(d);
        const vec3 axis = v3_sub(read_point(d), mesh->pivot);
        mesh->angle = read_real(d) * (M_PI / 180);
        if (v3_norm(axis) > 0)
            mesh->axis = v3_unit(axis);
        else if (mesh->angle != 0)
            hybem_scan_fail(d->scan,
                            "the axis of the rotation has no length; give two points on it");
        end_line(d->scan);
    }
    if (more_data(d->scan))
        hybem_scan_unexpected(d->scan, "a keyword");
}

/* Refuses what makes or moves nodes and elements by other means than listing them. */
static void check_keyword(deck *d, const keyword *key)
{
    static const char *const REFUSED[] = {"INCLUDE",
                                          "NGEN",
                                          "NFILL",
                                          "NCOPY",
                                          "NMAP",
                                          "ELGEN",
                                          "ELCOPY",
                                          "IMPORT",
                                          "IMPERFECTION",
                                          "SYMMETRICMODELGENERATION",
                                          "PERIODICMEDIA",
                                          "RIGIDSURFACE",
                                          "PARAMETERSHAPEVARIATION"};
    char value[HYBEM_WORD_SIZE];
    hybem_scan next = *d->scan;
    bool refused = abbreviates(key->name, strlen(key->name), "SYSTEM") && more_data(&next);
    for (size_t k = 0; k < sizeof REFUSED / sizeof *REFUSED; k++)
        refused |= abbreviates(key->name, strlen(key->name), REFUSED[k]) && !is(key, "PARAMETER");
    if (refused)
        hybem_scan_fail(d->scan,
                        "*%.40s is not read; write one file that lists every node and element, in "
                        "global coordinates",
                        key->name);
    if ((is(key, "NODE") || is(key, "ELEMENT") || is(key, "ELSET")) &&
        (parameter(key, "INPUT", value) || parameter(key, "FILE", value)))
        hybem_scan_fail(d->scan, "*%.40s takes its data from \"%.40s\"; write them into this file",
                        key->name, value);
    if (is(key, "SURFACE") && parameter(key, "TYPE", value) &&
        (!strcasecmp(value, "SEGMENTS") || !strcasecmp(value, "CYLINDER") ||
         !strcasecmp(value, "REVOLUTION")))
        hybem_scan_fail(d->scan, "an analytical *SURFACE (%.40s) is not read; mesh it or remove it",
                        value);
}

static void read_block(deck *d)
{
    keyword key;
    read_keyword(d->scan, &key);
    check_keyword(d, &key);
    if (is(&key, "NODE"))
        read_nodes(d, &key);
    else if (is(&key, "ELEMENT"))
        read_elements(d, &key);
    else if (is(&key, "ELSET"))
        read_set(d, &key);
    else if (is(&key, "PART"))
        open_mesh(d, &key);
    else if (is(&key, "INSTANCE"))
        read_instance(d, &key);
    else if (is(&key, "ENDPART") || is(&key, "ENDINSTANCE"))
        d->open = 0;
    else if (is(&key, "ASSEMBLY") || is(&key, "ENDASSEMBLY"))
        d->in_assembly = is(&key, "ASSEMBLY");
}

void hybem_abaqus_read(hybem_cells *cells)
{
    hybem_scan *scan = &cells->scan;
    deck d = {.cells = cells, .scan = scan, .count = 1, .capacity = 1};
    if (!HYBEM_NEW(d.meshes, 1)) {
        hybem_scan_allocated(scan, false);
        return;
    }
    while (hybem_scan_more(scan))
        if (more_data(scan))
            hybem_text_skip_line(&scan->text);
        else if (hybem_scan_more(scan))
            read_block(&d);
    if (d.open || d.in_assembly)
        hybem_scan_unexpected(scan, "the *END of a part, an instance or the assembly");
    size_t parts = 0;
    for (size_t k = 0; k < d.count; k++)
        parts += d.meshes[k].is_part;
    if (parts > 1 && parts == d.count - 1)
        hybem_scan_fail(
            scan, "the file has %zu parts, but no *INSTANCE to place them; export the assembly too",
            parts);
    for (size_t k = 0; k < d.count; k++) {
        if (!d.meshes[k].is_part || d.count == 2) /* a lone part needs no instance */
            hybem_abaqus_place(cells, &d.meshes[k]);
        hybem_abaqus_mesh_free(&d.meshes[k]);
    }
    free(d.meshes);
    hybem_cells_note(cells, "left out", d.lines, "line or point element", "");
}
