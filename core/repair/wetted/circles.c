#include "repair/wetted/circles.h"

#include "repair/wetted/path.h"

/* In tolerances: the radius of the circles, and how near a plate must be to matter to one. */
static const double circle_radius = 16, circle_reach = 16 + 2 * HYBEM_CLEARANCE;
/* Where a circle goes round its edge. It is no simple fraction, which other edges might share. */
static const double near_half = 0.4937;

/* x = center + cos(t) arms[0] + sin(t) arms[1] starts on a piece, and leaves by its front. */
typedef struct {
    int plate;
    vec3 center, arms[2];
    hybem_hit first[2]; /* from the front, and going the other way from the back */
} circle;

typedef struct {
    hybem_arrangement *arrangement;
    int *cells;
    hybem_ints near; /* a stack: the plates near each piece on the way from the root */
} walker;

/* A cheap stand-in for t, which grows from 0 to 4 as t goes round. */
static double turn_of(double cosine, double sine)
{
    const double share = sine / (fabs(sine) + fabs(cosine));
    return cosine < 0 ? 2 - share : share < 0 ? 4 + share : share;
}

static void cross(const hybem_arrangement *a, circle *c, int index)
{
    const hybem_plate *plate = &a->plates[index];
    /* p cos(t) + q sin(t) = level */
    const double p = v3_dot(plate->normal, c->arms[0]), q = v3_dot(plate->normal, c->arms[1]);
    const double level = v3_dot(plate->normal, v3_sub(a->facets->nodes[plate->node[0]], c->center));
    const double square = p * p + q * q;
    if (!(square > level * level))
        return;
    for (int sign = -1; sign <= 1; sign += 2) {
        const double root = sign * sqrt(square - level * level);
        const double cosine = (p * level - q * root) / square,
                     sine = (q * level + p * root) / square;
        if (index == c->plate && cosine > 0)
            continue;
        const vec3 x = v3_step(v3_step(c->center, cosine, c->arms[0]), sine, c->arms[1]);
        const bool rising = q * cosine - p * sine > 0;
        hybem_path_meet(a, index, x, turn_of(cosine, sine), rising, &c->first[0]);
        hybem_path_meet(a, index, x, turn_of(cosine, -sine), !rising, &c->first[1]);
    }
}

static bool add_free_side(const walker *w, int piece, int side)
{
    hybem_arrangement *a = w->arrangement;
    hybem_sets_join(w->cells, hybem_side_number(piece, false), hybem_side_number(piece, true));
    if (!HYBEM_RESERVE(a->free_sides, a->free_side_capacity, a->free_side_count + 1))
        return false;
    a->free_sides[a->free_side_count++] = (hybem_free_side){piece, side};
    return true;
}

/* The plates near the piece are those of the stack from `first` on. */
static bool go_round(const walker *w, int piece, int side, int first)
{
    const hybem_arrangement *a = w->arrangement;
    hybem_polygon polygon;
    hybem_piece_polygon(a, piece, &polygon);
    const double radius = circle_radius * a->tolerance;
    const int front = hybem_side_number(piece, false), back = hybem_side_number(piece, true);
    circle c = {
        a->pieces[piece].plate,
        v3_step(polygon.x[side], near_half, hybem_polygon_side(&polygon, side)),
        {v3_scale(radius, hybem_polygon_inward(&polygon, side)), v3_scale(radius, polygon.normal)},
        {{INFINITY, back}, {INFINITY, front}}};
    if (hybem_polygon_depth(&polygon, v3_add(c.center, c.arms[0])) <=
        HYBEM_CLEARANCE * a->tolerance)
        return true;
    for (int k = first; k < w->near.count; k++)
        cross(a, &c, w->near.items[k]);
    if (c.first[0].side == back)
        return add_free_side(w, piece, side);
    for (int k = 0; k < 2; k++)
        if (c.first[k].side != HYBEM_UNCERTAIN)
            hybem_sets_join(w->cells, front + k, c.first[k].side);
    return true;
}

/* Whether a corner of the plate has direction . x >= level. */
static bool reaches(const hybem_arrangement *a, int plate, vec3 direction, double level)
{
    for (int k = 0; k < a->plates[plate].corners; k++)
        if (v3_dot(direction, a->facets->nodes[a->plates[plate].node[k]]) >= level)
            return true;
    return false;
}

/* Keeps those of the stack from `first` on that come near a half-space, from `to` on. */
static void keep_near(walker *w, int first, int end, int to, vec3 direction, double level)
{
    const hybem_arrangement *a = w->arrangement;
    for (int k = first; k < end; k++)
        if (reaches(a, w->near.items[k], direction, level - circle_reach * a->tolerance))
            w->near.items[to++] = w->near.items[k];
    w->near.count = to;
}

static bool find_near(walker *w, int plate)
{
    const hybem_arrangement *a = w->arrangement;
    hybem_polygon polygon;
    hybem_piece_polygon(a, plate, &polygon);
    hybem_box box = hybem_box_empty();
    for (int k = 0; k < polygon.count; k++)
        hybem_box_add(&box, hybem_box_around(polygon.x[k], circle_reach * a->tolerance));
    w->near.count = 0;
    if (!hybem_tree_collect_meeting(&a->tree, &box, &w->near))
        return false;
    for (int k = 0; k < polygon.count + 2; k++) {
        const vec3 inward = k < polygon.count ? hybem_polygon_inward(&polygon, k)
                                              : v3_scale(k % 2 ? 1 : -1, polygon.normal);
        keep_near(w, 0, w->near.count, 0, inward, v3_dot(inward, polygon.x[k % polygon.count]));
    }
    return true;
}

static bool go_round_leaves(walker *w, int piece, int first)
{
    const hybem_arrangement *a = w->arrangement;
    const hybem_plate_piece *own = &a->pieces[piece];
    const int end = w->near.count;
    bool ok = true;
    if (own->cut < 0) {
        for (int side = 0; ok && side < own->count && !own->covered; side++)
            ok = go_round(w, piece, side, first);
        return ok;
    }
    const hybem_cut *cut = &a->cuts[own->cut];
    ok = HYBEM_RESERVE(w->near.items, w->near.capacity, 2 * (size_t)end - (size_t)first);
    for (int k = 0; ok && k < 2; k++) {
        const double sign = k ? -1 : 1;
        keep_near(w, first, end, end, v3_scale(sign, cut->direction), sign * cut->level);
        ok = go_round_leaves(w, cut->above + k, end);
    }
    return ok;
}

static void join_neighbours(const walker *w, int plate, int side)
{
    const hybem_plate *own = &w->arrangement->plates[plate];
    const int next = own->beyond[side];
    const hybem_plate *other = &w->arrangement->plates[next];
    bool opposed = false;
    for (int k = 0; k < other->corners; k++)
        opposed |= other->node[k] == own->node[side] &&
                   other->node[(k + 1) % other->corners] == own->node[(side + 1) % own->corners];
    for (int back = 0; back < 2; back++)
        hybem_sets_join(w->cells, hybem_side_number(plate, back),
                        hybem_side_number(next, back != opposed));
}

/* Where nothing else comes near an edge, its nodes tell what a circle would find. */
static bool join_whole_plate(walker *w, int plate)
{
    const hybem_arrangement *a = w->arrangement;
    const hybem_plate *own = &a->plates[plate];
    bool ok = true, searched = false;
    for (int side = 0; ok && side < own->corners; side++) {
        const int next = own->beyond[side];
        if (next == HYBEM_NO_PLATE && !own->touched) {
            ok = add_free_side(w, plate, side);
        } else if (next < 0 || !hybem_piece_is_present(a, next) ||
                   (own->touched && a->plates[next].touched)) {
            ok = (searched || find_near(w, plate)) && go_round(w, plate, side, 0);
            searched = true;
        } else if (next > plate) {
            join_neighbours(w, plate, side);
        }
    }
    return ok;
}

bool hybem_join_round_edges(hybem_arrangement *arrangement, int *cells)
{
    walker w = {.arrangement = arrangement, .cells = cells};
    bool ok = true;
    for (int p = 0; ok && p < arrangement->plate_count; p++)
        if (arrangement->pieces[p].cut >= 0)
            ok = find_near(&w, p) && go_round_leaves(&w, p, 0);
        else if (!arrangement->pieces[p].covered)
            ok = join_whole_plate(&w, p);
    free(w.near.items);
    return ok;
}
