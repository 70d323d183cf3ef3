#include "repair/wetted/skin.h"

#include <string.h>

#include "nurbs/lagrange.h"

/* A piece with four corners stays one face if each turns by more than this sine. */
static const double least_sine = 0.01;
/* A triangle that is thinner than this many tolerances is left out. */
static const double least_width = 0.25;

enum { MIXED = 4 };

/* Parents take on the state of their children where those agree. Children follow their parents. */
static void merge_pieces(hybem_arrangement *a)
{
    for (int p = a->piece_count - 1; p >= 0; p--) {
        hybem_plate_piece *own = &a->pieces[p];
        if (own->cut < 0)
            continue;
        const hybem_plate_piece *parts = &a->pieces[a->cuts[own->cut].above];
        const bool agree =
            parts[0].wet == parts[1].wet && (!parts[0].wet || parts[0].label == parts[1].label);
        own->wet = agree ? parts[0].wet : MIXED;
        own->label = parts[0].label;
    }
}

static bool add_face(hybem_skin *skin, const int *nodes, int corners, const hybem_plate_piece *own)
{
    int ordered[4];
    for (int k = 0; k < corners; k++)
        ordered[k] = nodes[own->wet == HYBEM_BACK && k < 2 ? 1 - k
                           : own->wet == HYBEM_BACK        ? corners + 1 - k
                                                           : k];
    return hybem_facets_add_face(&skin->facets, corners, 1, ordered, own->label);
}

static bool is_proper_quadrilateral(const hybem_polygon *polygon, double least_side)
{
    bool proper = polygon->count == 4;
    for (int k = 0; proper && k < 4; k++) {
        const vec3 side = hybem_polygon_side(polygon, k);
        const vec3 next = v3_unit(hybem_polygon_side(polygon, (k + 1) % 4));
        proper = v3_dot(polygon->normal, v3_cross(side, next)) >
                 max2(least_side, least_sine * v3_norm(side));
    }
    return proper;
}

static bool add_polygon(hybem_skin *skin, const hybem_arrangement *a, int piece)
{
    hybem_polygon polygon;
    hybem_piece_polygon(a, piece, &polygon);
    const vec3 *x = polygon.x;
    const int first = skin->facets.node_count;
    const double least = least_width * a->tolerance;
    for (int k = 0; k < polygon.count; k++)
        if (!hybem_facets_add_node(&skin->facets, x[k]))
            return false;
    if (is_proper_quadrilateral(&polygon, least))
        return add_face(skin, (int[]){first, first + 1, first + 2, first + 3}, 4,
                        &a->pieces[piece]);
    for (int k = 2; k < polygon.count; k++) {
        const vec3 u = v3_sub(x[k - 1], x[0]), v = v3_sub(x[k], x[0]);
        if (v3_dot(polygon.normal, v3_cross(u, v)) > least * max2(v3_norm(u), v3_norm(v)) &&
            !add_face(skin, (int[]){first, first + k - 1, first + k}, 3, &a->pieces[piece]))
            return false;
    }
    return true;
}

static bool is_wanted(int wet, bool sheets)
{
    return wet && wet != MIXED && (wet == HYBEM_BOTH_SIDES) == sheets;
}

static bool add_pieces(hybem_skin *skin, const hybem_arrangement *a, int piece, bool sheets)
{
    const hybem_plate_piece *own = &a->pieces[piece];
    if (own->wet == MIXED)
        return add_pieces(skin, a, a->cuts[own->cut].above, sheets) &&
               add_pieces(skin, a, a->cuts[own->cut].above + 1, sheets);
    if (!is_wanted(own->wet, sheets))
        return true;
    return piece < a->plate_count
               ? add_face(skin, a->plates[piece].node, a->plates[piece].corners, own)
               : add_polygon(skin, a, piece);
}

/* The two plates of a warped quadrilateral are joined again if they agree. */
static bool add_faces(hybem_skin *skin, const hybem_arrangement *a, bool sheets)
{
    for (int f = 0, p = 0; p < a->plate_count; f++) {
        const int plates = 1 + (p + 1 < a->plate_count && a->plates[p + 1].face == f);
        const hybem_plate_piece *first = &a->pieces[p], *last = first + plates - 1;
        const bool whole = first->wet != MIXED && first->wet == last->wet &&
                           (!first->wet || first->label == last->label);
        if (!sheets) {
            skin->dropped += whole && !first->wet;
            skin->trimmed += !whole;
            skin->changed |= !whole || !first->wet || first->wet == HYBEM_BACK ||
                             first->label != a->facets->faces[f].label;
            skin->crossed |= (first->wet && a->plates[p].crossed) ||
                             (last->wet && a->plates[p + plates - 1].crossed);
        }
        if (whole && is_wanted(first->wet, sheets) &&
            !add_face(skin, hybem_face_links(a->facets, f), a->facets->faces[f].corners, first))
            return false;
        for (int k = 0; k < plates; k++, p++)
            if (!whole && !add_pieces(skin, a, p, sheets))
                return false;
    }
    return true;
}

/* A quadrilateral counts as the mean of its two pairs of triangles, which gives its bilinear
 * patch's volume exactly. Each triangle adds its cone from the origin. */
static void measure(hybem_skin *skin)
{
    const hybem_facets *facets = &skin->facets;
    vec3 closure = v3(0, 0, 0), solid_moment = closure, area_moment = closure;
    for (int f = 0; f < facets->face_count; f++) {
        const int corners = facets->faces[f].corners;
        const bool solid = f < skin->solid_faces;
        for (int k = 0; k < (corners == 3 ? 1 : 4); k++) {
            const vec3 a = hybem_face_point(facets, f, k),
                       b = hybem_face_point(facets, f, (k + 1) % corners),
                       c = hybem_face_point(facets, f, (k + 2) % corners);
            const vec3 area =
                v3_scale(corners == 3 ? 0.5 : 0.25, v3_cross(v3_sub(b, a), v3_sub(c, a)));
            const vec3 sum = v3_add(a, v3_add(b, c));
            *(solid ? &skin->solid_area : &skin->sheet_area) += v3_norm(area);
            area_moment = v3_step(area_moment, v3_norm(area) / 3, sum);
            if (!solid)
                continue;
            closure = v3_add(closure, area);
            skin->volume += v3_dot(a, area) / 3;
            solid_moment = v3_step(solid_moment, v3_dot(a, area) / 12, sum);
        }
    }
    skin->misclosure = v3_norm(closure);
    skin->solid_centroid = v3_scale(1 / skin->volume, solid_moment);
    skin->area_centroid = v3_scale(1 / (skin->solid_area + skin->sheet_area), area_moment);
}

bool hybem_skin_init(hybem_skin *skin, hybem_arrangement *arrangement)
{
    const hybem_facets *file = arrangement->facets;
    *skin = (hybem_skin){.facets = {.labels = arrangement->labels, .rounding = file->rounding}};
    arrangement->labels = (hybem_labels){0};
    if (!HYBEM_RESERVE(skin->facets.nodes, skin->facets.node_capacity, file->node_count) ||
        !skin->facets.nodes)
        return false;
    skin->facets.node_count = file->node_count;
    memcpy(skin->facets.nodes, file->nodes, (size_t)file->node_count * sizeof *file->nodes);
    merge_pieces(arrangement);
    if (!add_faces(skin, arrangement, false))
        return false;
    skin->solid_faces = skin->facets.face_count;
    if (!add_faces(skin, arrangement, true))
        return false;
    skin->changed |= skin->solid_faces > 0 && skin->solid_faces < skin->facets.face_count;
    measure(skin);
    return true;
}
