#include "repair/wetted/arrangement.h"

#include "nurbs/lagrange.h"

/* Heuristic, as shares of the extent. Plates coincide within twice the rounding of the file's
 * coordinates, but within these bounds: short numbers such as 0.5 say nothing of their rounding. */
static const double least_tolerance = 1e-8, most_tolerance = 2e-6;
/* A quadrilateral is plane within this share of the extent, which is near rounding. */
static const double flatness = 1e-13;

int *hybem_sets_create(int count)
{
    int *parents = NULL;
    if (HYBEM_NEW(parents, count))
        for (int k = 0; k < count; k++)
            parents[k] = k;
    return parents;
}

static void add_plate(hybem_arrangement *a, int face, int first, int corners, hybem_box *boxes)
{
    const int index = a->plate_count++, *links = hybem_face_links(a->facets, face);
    hybem_plate *plate = &a->plates[index];
    *plate = (hybem_plate){.face = face, .corners = (unsigned char)corners};
    boxes[index] = hybem_box_empty();
    vec3 x[4] = {{.x = 0}};
    for (int k = 0; k < corners; k++) {
        plate->node[k] = links[(first + k) % 4];
        plate->beyond[k] = HYBEM_NO_PLATE;
        x[k] = a->facets->nodes[plate->node[k]];
        hybem_box_add(&boxes[index], hybem_box_around(x[k], 0));
    }
    plate->normal = v3_unit(v3_cross(v3_sub(x[2], x[0]), v3_sub(x[corners - 1], x[1])));
    a->pieces[a->piece_count++] =
        (hybem_plate_piece){.plate = index, .label = a->facets->faces[face].label, .cut = -1};
}

static bool make_plates(hybem_arrangement *a)
{
    const hybem_facets *facets = a->facets;
    int most = 0;
    for (int f = 0; f < facets->face_count; f++)
        most += facets->faces[f].corners - 2;
    hybem_box *boxes = NULL;
    bool ok = HYBEM_NEW(a->plates, most) && HYBEM_NEW(boxes, most) && HYBEM_NEW(a->pieces, most);
    a->piece_capacity = (size_t)most;
    for (int f = 0; ok && f < facets->face_count; f++) {
        const bool plane = hybem_face_flat(facets, f, flatness * a->extent);
        add_plate(a, f, 0, plane ? facets->faces[f].corners : 3, boxes);
        if (!plane)
            add_plate(a, f, 2, 3, boxes);
    }
    ok = ok && hybem_tree_init(&a->tree, a->plate_count, boxes, NULL) == HYBEM_OK;
    free(boxes);
    return ok;
}

/* Side k of plate p has the number 4 p + k. These give its lower and its higher node. */
static int end_of(const hybem_arrangement *a, int side, bool higher)
{
    const hybem_plate *plate = &a->plates[side / 4];
    const int from = plate->node[side % 4], to = plate->node[(side % 4 + 1) % plate->corners];
    return higher ? max_int(from, to) : min_int(from, to);
}

/* Among the sides that share their lower node. `firsts` is by node, 0 before and after. */
static void match_sides(hybem_arrangement *a, const int *sides, size_t count, int *firsts)
{
    for (size_t k = 0; k < count; k++) {
        int *first = &firsts[end_of(a, sides[k], true)];
        if (!*first) {
            *first = sides[k] + 1;
            continue;
        }
        const int other = *first - 1;
        int *own = &a->plates[sides[k] / 4].beyond[sides[k] % 4];
        int *others = &a->plates[other / 4].beyond[other % 4];
        const bool second = *others == HYBEM_NO_PLATE;
        *own = second ? other / 4 : HYBEM_MANY_PLATES;
        *others = second ? sides[k] / 4 : HYBEM_MANY_PLATES;
    }
    for (size_t k = 0; k < count; k++) {
        const int other = firsts[end_of(a, sides[k], true)] - 1;
        if (a->plates[other / 4].beyond[other % 4] == HYBEM_MANY_PLATES)
            a->plates[sides[k] / 4].beyond[sides[k] % 4] = HYBEM_MANY_PLATES;
    }
    for (size_t k = 0; k < count; k++)
        firsts[end_of(a, sides[k], true)] = 0;
}

static bool find_neighbours(hybem_arrangement *a)
{
    const int nodes = a->facets->node_count;
    int *keys = NULL, *sides = NULL, *firsts = NULL;
    size_t count = 0;
    bool ok = HYBEM_NEW(keys, 4 * (size_t)a->plate_count) &&
              HYBEM_NEW(sides, 4 * (size_t)a->plate_count) && HYBEM_NEW(firsts, nodes);
    for (int p = 0; ok && p < a->plate_count; p++)
        for (int side = 4 * p; side < 4 * p + a->plates[p].corners; side++) {
            keys[count] = end_of(a, side, false);
            sides[count++] = side;
        }
    hybem_groups at = {0};
    ok = ok && hybem_groups_init(&at, nodes, count, keys, sides);
    for (int n = 0; ok && n < nodes; n++)
        match_sides(a, at.items + at.start[n], at.start[n + 1] - at.start[n], firsts);
    hybem_groups_free(&at);
    HYBEM_FREE_ALL(keys, sides, firsts);
    return ok;
}

bool hybem_arrangement_init(hybem_arrangement *arrangement, const hybem_surface *surface)
{
    const hybem_facets *facets = &surface->facets;
    hybem_box box = hybem_box_empty();
    for (int n = 0; n < facets->node_count; n++)
        hybem_box_add(&box, hybem_box_around(facets->nodes[n], 0));
    const double extent = v3_distance(box.low, box.high);
    const double rounding = facets->rounding * (v3_norm(surface->middle) + extent / 2);
    *arrangement = (hybem_arrangement){
        .facets = facets,
        .extent = extent,
        .tolerance = max2(4 * surface->tolerance,
                          clamp(2 * rounding, least_tolerance * extent, most_tolerance * extent))};
    return hybem_labels_copy(&arrangement->labels, &surface->labels) && make_plates(arrangement) &&
           find_neighbours(arrangement);
}

void hybem_arrangement_free(hybem_arrangement *arrangement)
{
    hybem_arrangement *a = arrangement;
    hybem_labels_free(&a->labels);
    hybem_tree_free(&a->tree);
    HYBEM_FREE_ALL(a->plates, a->traces, a->covered.items, a->covering.items, a->pieces, a->cuts,
                   a->corners, a->free_sides);
    *a = (hybem_arrangement){0};
}

void hybem_piece_polygon(const hybem_arrangement *arrangement, int piece, hybem_polygon *polygon)
{
    const hybem_plate_piece *own = &arrangement->pieces[piece];
    const hybem_plate *plate = &arrangement->plates[own->plate];
    const bool root = piece < arrangement->plate_count;
    polygon->normal = plate->normal;
    polygon->count = root ? plate->corners : own->count;
    for (int k = 0; k < polygon->count; k++)
        polygon->x[k] = root ? arrangement->facets->nodes[plate->node[k]]
                             : arrangement->corners[own->first + k];
}

int hybem_leaf_at(const hybem_arrangement *arrangement, int plate, vec3 x)
{
    int piece = plate;
    while (arrangement->pieces[piece].cut >= 0) {
        const hybem_cut *cut = &arrangement->cuts[arrangement->pieces[piece].cut];
        piece = cut->above + (v3_dot(cut->direction, x) < cut->level);
    }
    return piece;
}
