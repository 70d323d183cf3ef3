/* The boundary of a volume mesh: the sides that belong to one cell only. A file may also store
 * a closed surface among its cells, which then fill more than the body, such as its convex hull. */
#include <string.h>

#include <float.h>

#include "formats/meshes/cells.h"

/* Edges and sides by their corners, in Gmsh's order. Sides face outward. */
typedef struct {
    int corners;
    const char *edges, *sides[7];
} solid_shape;

static const solid_shape SHAPES[] = {
    [HYBEM_CELL_TET] = {4, "011220303231", {"021", "013", "032", "312"}},
    [HYBEM_CELL_HEX] = {8,
                        "010304121523263745475667",
                        {"0321", "0154", "0473", "1265", "2376", "4567"}},
    [HYBEM_CELL_WEDGE] = {6, "010203121425343545", {"021", "345", "0143", "0352", "1254"}},
    [HYBEM_CELL_PYRAMID] = {5, "0103041214232434", {"014", "304", "124", "234", "0321"}}};

enum { STORED = -1 };

typedef struct {
    int corners[4]; /* distinct and falling, then -1 */
    int owner;      /* a solid, or a stored face */
    int side;       /* of the solid, or STORED */
} side_key;

/* Returns how many are distinct. */
static int sort_corners(const int *nodes, int count, int *sorted, int size)
{
    for (int k = 0, above = INT_MAX; k < size; above = sorted[k++]) {
        sorted[k] = -1;
        for (int i = 0; i < count; i++)
            if (nodes[i] < above)
                sorted[k] = max_int(sorted[k], nodes[i]);
    }
    while (size > 0 && sorted[size - 1] < 0)
        size--;
    return size;
}

static int compare_sides(const void *a, const void *b)
{
    const side_key *left = a, *right = b;
    for (int k = 0; k < 4; k++)
        if (left->corners[k] != right->corners[k])
            return left->corners[k] - right->corners[k];
    return left->owner != right->owner ? left->owner - right->owner : left->side - right->side;
}

static size_t list_sides(const hybem_cells *cells, side_key *keys)
{
    size_t count = 0;
    for (int f = 0; f < cells->facets.face_count; f++, count++) {
        const hybem_face *face = &cells->facets.faces[f];
        keys[count] = (side_key){.owner = f, .side = STORED};
        sort_corners(cells->facets.links.items + face->first, face->corners, keys[count].corners,
                     4);
    }
    for (size_t s = 0; s < cells->solid_count; s++) {
        const int *nodes = cells->solid_links.items + cells->solids[s].first;
        const char *const *sides = SHAPES[cells->solids[s].kind.shape].sides;
        for (int side = 0; sides[side]; side++) {
            int corners[4], n = 0;
            for (; sides[side][n]; n++)
                corners[n] = nodes[sides[side][n] - '0'];
            keys[count] = (side_key){.owner = (int)s, .side = side};
            count += sort_corners(corners, n, keys[count].corners, 4) >= 3;
        }
    }
    return count;
}

/* Gmsh 2 lists a cell once for each physical group that it is in. */
static bool same_solid(const hybem_cells *cells, int a, int b)
{
    int corners[2][8];
    for (int k = 0; k < 2; k++) {
        const hybem_solid_cell *solid = &cells->solids[k ? a : b];
        sort_corners(cells->solid_links.items + solid->first, SHAPES[solid->kind.shape].corners,
                     corners[k], 8);
    }
    return memcmp(corners[0], corners[1], sizeof *corners) == 0;
}

static void link_edge(hybem_cells *cells, const hybem_solid_cell *solid, char from, char to)
{
    const solid_shape *shape = &SHAPES[solid->kind.shape];
    const int inner = solid->kind.order - 1;
    const int *nodes = cells->solid_links.items + solid->first + shape->corners;
    for (const char *edge = shape->edges; *edge; edge += 2, nodes += inner)
        if ((edge[0] == from && edge[1] == to) || (edge[0] == to && edge[1] == from))
            for (int k = 0; k < inner; k++)
                hybem_cells_link(cells, nodes[edge[0] == from ? k : inner - 1 - k]);
}

static int inner_nodes(const char *side, int order)
{
    const int corners = (int)strlen(side);
    return hybem_face_nodes(corners, order) - corners * order;
}

static void add_side(hybem_cells *cells, const hybem_solid_cell *solid, int side)
{
    const solid_shape *shape = &SHAPES[solid->kind.shape];
    const int *nodes = cells->solid_links.items + solid->first;
    const char *corners = shape->sides[side];
    const int count = (int)strlen(corners), order = solid->kind.order;
    for (int k = 0; k < count; k++)
        hybem_cells_link(cells, nodes[corners[k] - '0']);
    for (int k = 0; k < count; k++)
        link_edge(cells, solid, corners[k], corners[(k + 1) % count]);
    int first = shape->corners + (int)strlen(shape->edges) / 2 * (order - 1);
    for (int before = 0; before < side; before++)
        first += inner_nodes(shape->sides[before], order);
    for (int k = first; k < first + inner_nodes(corners, order) && k < solid->kind.nodes; k++)
        hybem_cells_link(cells, nodes[k]);
    hybem_cells_add(cells, (hybem_cell_kind){count == 3 ? HYBEM_CELL_TRIANGLE : HYBEM_CELL_QUAD,
                                             order, cells->cell.count});
}

/* How many of the sorted keys have the corners of the first. */
static size_t count_equal(const side_key *keys, size_t count)
{
    size_t equal = 1;
    while (equal < count && !memcmp(keys[equal].corners, keys->corners, sizeof keys->corners))
        equal++;
    return equal;
}

/* The keys share their corners. Finds the solids on the two sides of that face, or NULL. */
static void find_owners(hybem_cells *cells, const side_key *keys, size_t count,
                        const side_key *owners[2])
{
    owners[0] = owners[1] = NULL;
    for (const side_key *key = keys; key < keys + count; key++) {
        if (key->side == STORED || (owners[0] && same_solid(cells, owners[0]->owner, key->owner)))
            continue;
        if (owners[1] && !same_solid(cells, owners[1]->owner, key->owner)) {
            const vec3 x = cells->facets.nodes[key->corners[0]];
            hybem_scan_fail(&cells->scan,
                            "three volume cells before here share a face at (%g, %g, "
                            "%g), so they overlap; mesh the volume again",
                            x.x, x.y, x.z);
        }
        owners[owners[0] != NULL] = key;
    }
}

/* The keys share their corners. A stored face that is a side of a solid gets `corners` = 0. */
static void settle(hybem_cells *cells, const side_key *keys, size_t count)
{
    const side_key *owners[2];
    find_owners(cells, keys, count, owners);
    if (!owners[0]) {
        cells->facets.of_solids = false;
        return;
    }
    cells->label = 0;
    for (const side_key *key = keys; key < keys + count; key++)
        if (key->side == STORED) {
            hybem_cells_unite(cells, cells->facets.faces[key->owner].label);
            cells->facets.faces[key->owner].corners = 0;
        }
    for (const side_key *key = keys; key < keys + count; key++)
        if (key->side != STORED && !(cells->one_group_each && cells->label))
            hybem_cells_unite(cells, cells->solids[key->owner].label);
    if (!owners[1])
        add_side(cells, &cells->solids[owners[0]->owner], owners[0]->side);
}

/* Numbers of distinct faces. */
typedef struct {
    size_t stored, stored_inner, boundary, stored_boundary;
} face_counts;

/* Also lists one copy of each stored face in `distinct`. */
static face_counts count_faces(hybem_cells *cells, const side_key *keys, size_t count,
                               int *distinct)
{
    face_counts n = {0};
    for (size_t first = 0, equal; first < count && !cells->scan.status; first += equal) {
        equal = count_equal(keys + first, count - first);
        const side_key *owners[2], *stored = NULL;
        find_owners(cells, keys + first, equal, owners);
        for (size_t k = first; k < first + equal; k++)
            if (keys[k].side == STORED)
                stored = &keys[k];
        const bool on_boundary = owners[0] && !owners[1];
        n.boundary += on_boundary;
        if (stored) {
            distinct[n.stored++] = stored->owner;
            n.stored_inner += owners[1] != NULL;
            n.stored_boundary += on_boundary;
        }
    }
    return n;
}

/* Whether no edge belongs to just one of these stored faces. */
static bool are_closed(hybem_cells *cells, const int *faces, size_t face_count)
{
    side_key *edges = NULL;
    if (!HYBEM_NEW(edges, 4 * face_count))
        return hybem_scan_allocated(&cells->scan, false);
    size_t count = 0;
    for (size_t f = 0; f < face_count; f++) {
        const hybem_face *face = &cells->facets.faces[faces[f]];
        const int *nodes = cells->facets.links.items + face->first;
        for (int k = 0; k < face->corners; k++) {
            const int ends[2] = {nodes[k], nodes[(k + 1) % face->corners]};
            edges[count] = (side_key){0};
            count += sort_corners(ends, 2, edges[count].corners, 4) == 2;
        }
    }
    qsort(edges, count, sizeof *edges, compare_sides);
    size_t first = 0, equal;
    while (first < count && (equal = count_equal(edges + first, count - first)) > 1)
        first += equal;
    free(edges);
    return first == count;
}

/* Looks for stored faces that close by themselves among the solids, whose boundary is mostly not
 * stored. Returns whether they are the body, and lists the choice as a repair. */
static bool choose_stored_faces(hybem_cells *cells, const side_key *keys, size_t count)
{
    /* Below 1, since a body touches its convex hull. */
    static const double LEAST_INNER_SHARE = 0.9;
    int *distinct = NULL;
    if (!HYBEM_NEW(distinct, cells->facets.face_count))
        return hybem_scan_allocated(&cells->scan, false);
    const face_counts n = count_faces(cells, keys, count, distinct);
    const bool enclosed = n.stored_inner > 0 && 2 * n.stored_boundary < n.boundary &&
                          are_closed(cells, distinct, n.stored);
    free(distinct);
    const bool inside = (double)n.stored_inner >= LEAST_INNER_SHARE * (double)n.stored;
    if (enclosed && inside && cells->inner_faces_are_body) {
        hybem_cells_note(cells, "took the closed surface of", n.stored, "listed face",
                         " inside the volume cells as the body, and left out the cells");
        return true;
    }
    if (enclosed && (inside || cells->inner_faces_are_body))
        hybem_cells_note(cells, "left out", n.stored_inner, "listed inner face",
                         " of a closed surface; the body is the boundary of the volume cells");
    return false;
}

/* Replaces the solids by their boundary. Stored faces of solids give only their groups,
 * unless they are the body themselves. */
static void take_boundary(hybem_cells *cells)
{
    hybem_facets *facets = &cells->facets;
    side_key *keys = NULL;
    if (!HYBEM_NEW(keys, facets->face_count + 6 * cells->solid_count)) {
        hybem_scan_allocated(&cells->scan, false);
        return;
    }
    const size_t count = list_sides(cells, keys);
    qsort(keys, count, sizeof *keys, compare_sides);
    if (facets->face_count && choose_stored_faces(cells, keys, count)) {
        free(keys);
        return;
    }
    facets->of_solids = true;
    for (size_t first = 0, equal; first < count && !cells->scan.status; first += equal) {
        equal = count_equal(keys + first, count - first);
        settle(cells, keys + first, equal);
    }
    free(keys);
    int kept = 0;
    for (int f = 0; f < facets->face_count; f++)
        if (facets->faces[f].corners)
            facets->faces[kept++] = facets->faces[f];
    facets->face_count = kept;
}

void hybem_cells_finish(hybem_cells *cells)
{
    hybem_facets *facets = &cells->facets;
    if (!cells->scan.status && cells->solid_count)
        take_boundary(cells);
    if (!facets->face_count)
        hybem_scan_fail(&cells->scan, "the file ends without any faces; export a mesh of the "
                                      "surface or volume, not only points and lines");
    hybem_cells_note(cells, "left out", (size_t)cells->ghosts, "ghost cell", "");
    /* Fewer digits than printf gives by default are taken as meant exactly. */
    if (cells->digits >= 6 && cells->digits < DBL_DIG)
        facets->rounding = max2(facets->rounding, 5 * pow(10, -cells->digits));
}
