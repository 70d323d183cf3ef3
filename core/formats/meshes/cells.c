#include "formats/meshes/cells.h"

#include <float.h>

void hybem_cells_free(hybem_cells *cells)
{
    hybem_facets_free(&cells->facets);
    HYBEM_FREE_ALL(cells->cell.items, cells->solids, cells->solid_links.items, cells->tags);
    hybem_notes_free(&cells->repairs);
}

void hybem_cells_note(hybem_cells *cells, const char *before, size_t count, const char *noun,
                      const char *after)
{
    if (count > 0)
        hybem_scan_allocated(&cells->scan,
                             hybem_notes_add(&cells->repairs, "%s %zu %s%s%s", before, count, noun,
                                             count == 1 ? "" : "s", after));
}

double hybem_cells_coordinate(hybem_cells *cells, hybem_stored type)
{
    hybem_scan *scan = &cells->scan;
    double value = 0;
    if (scan->binary) {
        value = hybem_scan_number(scan, type, "a coordinate");
    } else if (!scan->status) {
        scan->status = hybem_text_real(&scan->text, "a coordinate", &value, scan->err);
        cells->digits = max_int(cells->digits, scan->text.digits);
    }
    if (type == HYBEM_FLOAT32)
        cells->facets.rounding = FLT_EPSILON / 2;
    return scan->status ? 0 : value;
}

double hybem_cells_coordinate_in(hybem_cells *cells, const char *field)
{
    const double value = hybem_scan_real_in(&cells->scan, field, "a coordinate");
    cells->digits = max_int(cells->digits, cells->scan.text.digits);
    return value;
}

static bool has_room(hybem_cells *cells, size_t count, const char *what)
{
    if (count >= HYBEM_MAX_MESH_ITEMS)
        hybem_scan_fail(&cells->scan, "the file has more than %d %s; use a coarser mesh",
                        HYBEM_MAX_MESH_ITEMS, what);
    return !cells->scan.status;
}

void hybem_cells_add_node(hybem_cells *cells, vec3 x)
{
    if (has_room(cells, (size_t)cells->facets.node_count, "nodes"))
        hybem_scan_allocated(&cells->scan, hybem_facets_add_node(&cells->facets, x));
}

void hybem_cells_read_node(hybem_cells *cells, hybem_stored type)
{
    vec3 x;
    for (int d = 0; d < 3; d++)
        x.at[d] = hybem_cells_coordinate(cells, type);
    hybem_cells_add_node(cells, x);
}

void hybem_cells_add_tag(hybem_cells *cells, double tag)
{
    const size_t k = cells->tag_count;
    if (!hybem_scan_allocated(&cells->scan, HYBEM_RESERVE(cells->tags, cells->tag_capacity, k + 1)))
        return;
    /* Sorting anew between cells would take quadratic time. */
    if (cells->tags_sorted && tag <= cells->tags[k - 1].tag)
        hybem_scan_fail(&cells->scan, "node %.15g comes after the cells; move it before them", tag);
    cells->tags[cells->tag_count++] = (hybem_node_tag){tag, (int)k};
}

void hybem_cells_read_tag(hybem_cells *cells, hybem_stored type)
{
    hybem_cells_add_tag(cells, hybem_scan_number(&cells->scan, type, "a node's number"));
}

static int compare_tags(const void *a, const void *b)
{
    const double left = ((const hybem_node_tag *)a)->tag, right = ((const hybem_node_tag *)b)->tag;
    return (left > right) - (left < right);
}

static void sort_tags(hybem_cells *cells)
{
    qsort(cells->tags, cells->tag_count, sizeof *cells->tags, compare_tags);
    cells->tags_sorted = true;
    for (size_t k = 1; k < cells->tag_count; k++)
        if (cells->tags[k].tag == cells->tags[k - 1].tag)
            hybem_scan_fail(&cells->scan,
                            "two nodes before here have the number %.15g; renumber the nodes",
                            cells->tags[k].tag);
}

static const hybem_node_tag *find_tag(hybem_cells *cells, double tag)
{
    if (!cells->tag_count)
        return NULL;
    if (!cells->tags_sorted)
        sort_tags(cells);
    const double guess = tag - cells->tags[0].tag; /* right unless the tags have gaps */
    if (guess >= 0 && guess < (double)cells->tag_count && cells->tags[(size_t)guess].tag == tag)
        return &cells->tags[(size_t)guess];
    return bsearch(&(hybem_node_tag){tag, 0}, cells->tags, cells->tag_count, sizeof *cells->tags,
                   compare_tags);
}

void hybem_cells_link(hybem_cells *cells, int node)
{
    hybem_scan_allocated(&cells->scan, hybem_ints_add(&cells->cell, node));
}

int hybem_cells_tagged(hybem_cells *cells, double tag)
{
    const hybem_node_tag *found = find_tag(cells, tag);
    if (!found)
        hybem_scan_fail(&cells->scan,
                        "a cell uses node %.15g, which the file does not have; add "
                        "the node or correct the cell",
                        tag);
    return found ? found->node : 0;
}

void hybem_cells_read_link(hybem_cells *cells, hybem_stored type)
{
    const double tag = hybem_scan_number(&cells->scan, type, "a cell's node");
    hybem_cells_link(cells, hybem_cells_tagged(cells, tag));
}

/* Eight nodes give the same face as nine with centre = sum(middles) / 2 - sum(corners) / 4. */
static void add_centre(hybem_cells *cells)
{
    const vec3 *nodes = cells->facets.nodes, origin = nodes[cells->cell.items[0]];
    vec3 offset = v3(0, 0, 0);
    for (int k = 1; k < 8; k++)
        offset = v3_step(offset, k < 4 ? -0.25 : 0.5, v3_sub(nodes[cells->cell.items[k]], origin));
    if (!v3_finite(v3_add(origin, offset)))
        hybem_scan_fail(&cells->scan, "the coordinates are too large; scale the mesh down");
    hybem_cells_link(cells, cells->facets.node_count);
    hybem_cells_add_node(cells, v3_add(origin, offset));
}

static void add_face(hybem_cells *cells, int corners, int order, const int *nodes)
{
    if (has_room(cells, (size_t)cells->facets.face_count, "faces"))
        hybem_scan_allocated(&cells->scan, hybem_facets_add_face(&cells->facets, corners, order,
                                                                 nodes, cells->label));
}

void hybem_cells_add_triangle(hybem_cells *cells, int a, int b, int c)
{
    add_face(cells, 3, 1, (int[]){a, b, c});
}

static bool add_solid(hybem_cells *cells, hybem_cell_kind kind)
{
    if (!HYBEM_RESERVE(cells->solids, cells->solid_capacity, cells->solid_count + 1))
        return false;
    cells->solids[cells->solid_count++] =
        (hybem_solid_cell){kind, cells->solid_links.count, cells->label};
    for (int k = 0; k < kind.nodes; k++)
        if (!hybem_ints_add(&cells->solid_links, cells->cell.items[k]))
            return false;
    return true;
}

void hybem_cells_add(hybem_cells *cells, hybem_cell_kind kind)
{
    if (!has_room(cells, cells->solid_count, "cells"))
        return;
    if (kind.shape == HYBEM_CELL_QUAD && kind.nodes == 8)
        add_centre(cells);
    if (kind.shape >= HYBEM_CELL_TET)
        hybem_scan_allocated(&cells->scan, add_solid(cells, kind));
    else if (kind.shape >= HYBEM_CELL_TRIANGLE)
        add_face(cells, kind.shape == HYBEM_CELL_QUAD ? 4 : 3, kind.order, cells->cell.items);

    cells->cell.count = 0;
}

void hybem_cells_join(hybem_cells *cells, const char *name, bool inherited)
{
    hybem_scan_allocated(&cells->scan,
                         hybem_labels_add(&cells->facets.labels, &cells->label, name, inherited));
}

void hybem_cells_unite(hybem_cells *cells, int label)
{
    hybem_scan_allocated(&cells->scan,
                         hybem_labels_unite(&cells->facets.labels, &cells->label, label));
}
