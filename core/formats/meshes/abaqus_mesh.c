#include "formats/meshes/abaqus_mesh.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "formats/meshes/vtk_cells.h"

void hybem_abaqus_mesh_free(hybem_abaqus_mesh *mesh)
{
    HYBEM_FREE_ALL(mesh->nodes, mesh->elements, mesh->links.items);
}

/* The number after one of these prefixes, or -1. */
static int number_after(const char *name, const char *const *prefixes)
{
    for (; *prefixes; prefixes++) {
        const size_t length = strlen(*prefixes);
        if (strncasecmp(name, *prefixes, length) == 0 && strspn(name + length, "0123456789"))
            return (int)fmin(strtol(name + length, NULL, 10), INT_MAX);
    }
    return -1;
}

bool hybem_abaqus_type_named(const char *name, hybem_abaqus_type *type)
{
    static const char *const SOLIDS[] = {"C3D", "DC3D",  "AC3D", "DCC3D", "FC3D", "EMC3D",
                                         "Q3D", "COH3D", "SC",   "CSS",   NULL};
    static const char *const FACES[] = {"S",   "DS",  "M3D",  "R3D", "SFM3D",
                                        "F3D", "CPS", "DC2D", NULL};
    static const char *const SECTIONS[] = {"CAX", "DCAX", "CPE", NULL};
    static const char *const LINES[] = {"T2D",     "T3D",  "B2",     "B3",      "PIPE",
                                        "RB3D",    "CONN", "SPRING", "DASHPOT", "MASS",
                                        "ROTARYI", "GAP",  "DCOUP"};
    static const int SOLID_TYPES[HYBEM_ABAQUS_MOST_NODES + 1] = {
        [4] = 10, [5] = 14, [6] = 13, [8] = 12, [10] = 24, [13] = 27, [15] = 26, [20] = 25};
    static const int FACE_TYPES[HYBEM_ABAQUS_MOST_NODES + 1] = {
        [3] = 5, [4] = 9, [6] = 22, [8] = 23, [9] = 28};
    *type = (hybem_abaqus_type){0};
    for (size_t k = 0; k < sizeof LINES / sizeof *LINES; k++)
        if (strncasecmp(name, LINES[k], strlen(LINES[k])) == 0)
            return true;
    const int solid = number_after(name, SOLIDS), section = number_after(name, SECTIONS);
    const int nodes = strcasecmp(name, "STRI3") == 0 ? 3
                      : strcasecmp(name, "STRI65") == 0
                          ? 6
                          : max_int(max_int(solid, section), number_after(name, FACES));
    if (nodes < 0 || nodes > HYBEM_ABAQUS_MOST_NODES)
        return false;
    *type = (hybem_abaqus_type){(solid > 0 ? SOLID_TYPES : FACE_TYPES)[nodes], nodes, solid > 0,
                                section > 0};
    return type->vtk_type != 0;
}

void hybem_abaqus_add_node(hybem_cells *cells, hybem_abaqus_mesh *mesh, hybem_abaqus_node node)
{
    if (hybem_scan_allocated(&cells->scan,
                             HYBEM_RESERVE(mesh->nodes, mesh->node_capacity, mesh->node_count + 1)))
        mesh->nodes[mesh->node_count++] = node;
}

void hybem_abaqus_add_element(hybem_cells *cells, hybem_abaqus_mesh *mesh,
                              hybem_abaqus_element element, const int *nodes)
{
    const size_t count = mesh->element_count;
    element.first = mesh->links.count;
    for (int k = 0; k < element.type.nodes; k++)
        hybem_scan_allocated(&cells->scan, hybem_ints_add(&mesh->links, nodes[k]));
    if (!hybem_scan_allocated(&cells->scan,
                              HYBEM_RESERVE(mesh->elements, mesh->element_capacity, count + 1)))
        return;
    mesh->unsorted |= count && mesh->elements[count - 1].number > element.number;
    mesh->elements[mesh->element_count++] = element;
}

static int qualified_label(hybem_cells *cells, const char *instance, int label)
{
    const hybem_labels *labels = &cells->facets.labels;
    for (cells->label = 0; label; label = labels->items[label - 1].rest) {
        const hybem_label item = labels->items[label - 1];
        char name[2 * HYBEM_WORD_SIZE];
        snprintf(name, sizeof name, "%s.%s", instance, labels->names.lines[item.group]);
        hybem_cells_join(cells, name, item.inherited);
    }
    return cells->label;
}

void hybem_abaqus_copy_part(hybem_cells *cells, hybem_abaqus_mesh *instance,
                            const hybem_abaqus_mesh *part)
{
    for (size_t k = 0; k < part->node_count; k++)
        hybem_abaqus_add_node(cells, instance, part->nodes[k]);
    for (size_t k = 0; k < part->element_count && !cells->scan.status; k++) {
        hybem_abaqus_element element = part->elements[k];
        element.label = k && element.label == part->elements[k - 1].label
                            ? cells->label
                            : qualified_label(cells, instance->name, element.label);
        hybem_abaqus_add_element(cells, instance, element, part->links.items + element.first);
    }
}

/* For nodes and for elements, which both begin with their number. */
static int compare_numbers(const void *a, const void *b)
{
    const int left = *(const int *)a, right = *(const int *)b;
    return (left > right) - (left < right);
}

static void join(hybem_cells *cells, hybem_abaqus_element *element, const char *set)
{
    cells->label = element->label;
    hybem_cells_join(cells, set, element->type.solid);
    element->label = cells->label;
}

void hybem_abaqus_add_range(hybem_cells *cells, hybem_abaqus_mesh *mesh, const char *set, int first,
                            int last, int step)
{
    if (mesh->unsorted)
        qsort(mesh->elements, mesh->element_count, sizeof *mesh->elements, compare_numbers);
    mesh->unsorted = false;
    size_t k = 0;
    for (size_t end = mesh->element_count; k < end;) {
        const size_t middle = (k + end) / 2;
        if (mesh->elements[middle].number < first)
            k = middle + 1;
        else
            end = middle;
    }
    for (; k < mesh->element_count && mesh->elements[k].number <= last; k++)
        if ((mesh->elements[k].number - first) % step == 0)
            join(cells, &mesh->elements[k], set);
}

void hybem_abaqus_add_group(hybem_cells *cells, hybem_abaqus_mesh *mesh, const char *set, int group)
{
    for (size_t k = 0; k < mesh->element_count; k++)
        if (hybem_label_has(&cells->facets.labels, mesh->elements[k].label, group))
            join(cells, &mesh->elements[k], set);
}

/* Rodrigues' formula: r + sin(a) n x r + (1 - cos(a)) n x (n x r). */
static vec3 placed(const hybem_abaqus_mesh *mesh, vec3 x)
{
    x = v3_add(x, mesh->shift);
    const vec3 across = v3_cross(mesh->axis, v3_sub(x, mesh->pivot));
    return v3_step(v3_step(x, sin(mesh->angle), across), 1 - cos(mesh->angle),
                   v3_cross(mesh->axis, across));
}

static void place_element(hybem_cells *cells, const hybem_abaqus_mesh *mesh,
                          hybem_abaqus_element element, int first_node)
{
    int nodes[HYBEM_ABAQUS_MOST_NODES];
    for (int k = 0; k < element.type.nodes; k++) {
        const int *number = &mesh->links.items[element.first + k];
        const hybem_abaqus_node *node =
            !mesh->node_count
                ? NULL
                : bsearch(number, mesh->nodes, mesh->node_count, sizeof *node, compare_numbers);
        if (!node) {
            hybem_scan_fail(&cells->scan,
                            "element %d uses node %d, which the file does not have; add the node "
                            "or correct the element",
                            element.number, *number);
            return;
        }
        nodes[k] = first_node + (int)(node - mesh->nodes);
    }
    cells->label = element.label;
    hybem_cells_join(cells, mesh->name, true);
    hybem_vtk_add_cell(cells, element.type.vtk_type, nodes, element.type.nodes);
}

void hybem_abaqus_place(hybem_cells *cells, hybem_abaqus_mesh *mesh)
{
    hybem_scan *scan = &cells->scan;
    const int first_node = cells->facets.node_count;
    bool plane = true;
    if (mesh->node_count)
        qsort(mesh->nodes, mesh->node_count, sizeof *mesh->nodes, compare_numbers);
    for (size_t k = 0; k < mesh->node_count && !scan->status; k++) {
        const vec3 x = placed(mesh, mesh->nodes[k].x);
        if (k && mesh->nodes[k].number == mesh->nodes[k - 1].number)
            hybem_scan_fail(scan, "two nodes before here have the number %d; renumber the nodes",
                            mesh->nodes[k].number);
        if (!v3_finite(x))
            hybem_scan_fail(scan, "the coordinates are too large; scale the mesh down");
        plane &= mesh->nodes[k].x.z == 0;
        hybem_cells_add_node(cells, x);
    }
    for (size_t k = 0; k < mesh->element_count && !scan->status; k++) {
        scan->line = mesh->elements[k].line;
        /* meshio gives such a type to quadrilaterals in space, too. */
        if (plane && mesh->elements[k].type.section)
            hybem_scan_fail(scan, "an axisymmetric or plane-strain element is only a section of "
                                  "the body; export a mesh in three dimensions");
        place_element(cells, mesh, mesh->elements[k], first_node);
    }
    scan->line = 0;
}
