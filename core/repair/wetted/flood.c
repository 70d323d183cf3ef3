/* Two sides lie in the same cell of space if a path joins them that passes through no piece. The
 * paths are small circles about the pieces' edges, which join the sides into shells, and then rays,
 * which join the shells of one cell. A path that passes close to an edge proves nothing and is not
 * used, so that rounding cannot open a leak.
 *
 * The front of piece p has the number 1 + 2 p, and its back the next. 0 is infinity. */
#include "repair/wetted/flood.h"

/* In tolerances: how far a path must keep from the edges, and the radius of the circles. */
static const double clearance = 2, circle_radius = 16;
/* Where a circle goes round its edge. It is no simple fraction, which other edges might share. */
static const double near_half = 0.4937;
/* A ray leaves its piece at least this steeply. */
static const double least_sine = 0.1;

enum { INFINITE = 0, UNCERTAIN = -1, DIRECTIONS = 6, MOST_ROUNDS = 8 };

/* Three directions at right angles, along no axis or diagonal, and their opposites. */
static vec3 ray_direction(int k)
{
    static const double axes[3][3] = {
        {0.8412, 0.4517, 0.2972}, {-0.5204, 0.8256, 0.2181}, {-0.1469, -0.3381, 0.9296}};
    return v3_scale(k % 2 ? -1 : 1, v3_load(axes[k / 2]));
}

static int side_number(int piece, bool back)
{
    return 1 + 2 * piece + back;
}

/* The first side that a path has met so far. */
typedef struct {
    double distance;
    int side;
} hit;

/* A path meets the plane of a plate at x. */
static void meet(const hybem_arrangement *a, int plate, vec3 x, double distance, bool from_back,
                 hit *first)
{
    if (distance >= first->distance)
        return;
    const int leaf = hybem_leaf_at(a, plate, x);
    hybem_polygon polygon;
    hybem_piece_polygon(a, leaf, &polygon);
    const double depth = hybem_polygon_depth(&polygon, x), least = clearance * a->tolerance;
    if (depth >= -least && !a->pieces[leaf].covered)
        *first = (hit){distance, depth > least ? side_number(leaf, from_back) : UNCERTAIN};
}

/* x = center + cos(t) arms[0] + sin(t) arms[1] starts on a piece, and leaves by its front. */
typedef struct {
    const hybem_arrangement *arrangement;
    int plate;
    vec3 center, arms[2];
    hit first[2]; /* from the front, and going the other way from the back */
} circle;

static bool cross_circle(void *user, int index)
{
    circle *c = user;
    const hybem_arrangement *a = c->arrangement;
    const hybem_plate *plate = &a->plates[index];
    /* p cos(t) + q sin(t) = level */
    const double p = v3_dot(plate->normal, c->arms[0]), q = v3_dot(plate->normal, c->arms[1]);
    const double level = v3_dot(plate->normal, v3_sub(a->facets->nodes[plate->node[0]], c->center));
    const double square = p * p + q * q;
    if (!(square > level * level))
        return true;
    for (int sign = -1; sign <= 1; sign += 2) {
        const double root = sign * sqrt(square - level * level);
        const double cosine = (p * level - q * root) / square,
                     sine = (q * level + p * root) / square;
        if (index == c->plate && cosine > 0)
            continue;
        const vec3 x = v3_step(v3_step(c->center, cosine, c->arms[0]), sine, c->arms[1]);
        const double turn = atan2(sine, cosine), angle = turn < 0 ? turn + 2 * HYBEM_PI : turn;
        const bool rising = q * cosine - p * sine > 0;
        meet(a, index, x, angle, rising, &c->first[0]);
        meet(a, index, x, 2 * HYBEM_PI - angle, !rising, &c->first[1]);
    }
    return true;
}

static bool add_free_side(hybem_arrangement *a, int *cells, int piece, int side)
{
    hybem_sets_join(cells, side_number(piece, false), side_number(piece, true));
    if (!HYBEM_RESERVE(a->free_sides, a->free_side_capacity, a->free_side_count + 1))
        return false;
    a->free_sides[a->free_side_count++] = (hybem_free_side){piece, side};
    return true;
}

static bool go_round(hybem_arrangement *a, int *cells, int piece, int side)
{
    hybem_polygon polygon;
    hybem_piece_polygon(a, piece, &polygon);
    const double radius = circle_radius * a->tolerance, reach = radius + clearance * a->tolerance;
    const int front = side_number(piece, false), back = side_number(piece, true);
    circle c = {
        a,
        a->pieces[piece].plate,
        v3_step(polygon.x[side], near_half, hybem_polygon_side(&polygon, side)),
        {v3_scale(radius, hybem_polygon_inward(&polygon, side)), v3_scale(radius, polygon.normal)},
        {{INFINITY, back}, {INFINITY, front}}};
    if (hybem_polygon_depth(&polygon, v3_add(c.center, c.arms[0])) <= clearance * a->tolerance)
        return true;
    hybem_tree_search(&a->tree, c.center, &reach, cross_circle, &c);
    if (c.first[0].side == back)
        return add_free_side(a, cells, piece, side);
    for (int k = 0; k < 2; k++)
        if (c.first[k].side != UNCERTAIN)
            hybem_sets_join(cells, front + k, c.first[k].side);
    return true;
}

/* Where nothing else comes near an edge, its nodes tell what a circle would find. */
static bool join_at_side(hybem_arrangement *a, int *cells, int piece, int side)
{
    if (piece >= a->plate_count)
        return go_round(a, cells, piece, side);
    const hybem_plate *own = &a->plates[piece];
    const int next = own->beyond[side];
    if (next == HYBEM_NO_PLATE && !own->touched)
        return add_free_side(a, cells, piece, side);
    if (next < 0 || !hybem_piece_is_present(a, next) || (own->touched && a->plates[next].touched))
        return go_round(a, cells, piece, side);
    if (next < piece)
        return true;
    const hybem_plate *other = &a->plates[next];
    bool opposed = false;
    for (int k = 0; k < other->corners; k++)
        opposed |= other->node[k] == own->node[side] &&
                   other->node[(k + 1) % other->corners] == own->node[(side + 1) % own->corners];
    for (int back = 0; back < 2; back++)
        hybem_sets_join(cells, side_number(piece, back), side_number(next, back != opposed));
    return true;
}

typedef struct {
    const hybem_arrangement *arrangement;
    int plate;
    vec3 from, along;
    hit first;
} ray;

static bool cross_ray(void *user, int index)
{
    ray *r = user;
    const hybem_plate *plate = &r->arrangement->plates[index];
    const vec3 corner = r->arrangement->facets->nodes[plate->node[0]];
    const double rise = v3_dot(plate->normal, r->along);
    const double distance = v3_dot(plate->normal, v3_sub(corner, r->from)) / rise;
    if (index != r->plate && distance > 0)
        meet(r->arrangement, index, v3_step(r->from, distance, r->along), distance, rise > 0,
             &r->first);
    return true;
}

/* The side that a ray from the middle of a piece meets first. */
static int cast(const hybem_arrangement *a, int piece, int direction)
{
    hybem_polygon polygon;
    hybem_piece_polygon(a, piece, &polygon);
    ray r = {a,
             a->pieces[piece].plate,
             hybem_polygon_middle(&polygon),
             ray_direction(direction),
             {INFINITY, INFINITE}};
    hybem_tree_along(&a->tree, r.from, v3_step(r.from, 2 * a->extent, r.along),
                     clearance * a->tolerance, cross_ray, &r);
    return r.first.side;
}

/* The sides of one cell that have been joined so far. */
typedef struct {
    int foremost[DIRECTIONS]; /* the piece that lies farthest that way, and faces it; plus 1 */
    double reach[DIRECTIONS];
    bool wide;      /* it has a piece whose middle is clear of its edges */
    bool one_sided; /* it has a piece whose other side lies elsewhere */
    vec3 origin;
    double area, volume; /* the volume is negative if the shell surrounds its cell */
    int side;
} shell;

typedef struct {
    hybem_arrangement *arrangement;
    int *cells;  /* a disjoint-set forest of sides */
    int *number; /* by root: its shell, plus 1 */
    shell *shells;
    int count;
    size_t capacity;
} flood;

static void add_to_shell(shell *s, int piece, vec3 normal, vec3 middle, double area, bool wide)
{
    if (s->area == 0)
        s->origin = middle;
    s->area += area;
    s->volume += area * v3_dot(normal, v3_sub(middle, s->origin)) / 3;
    for (int k = 0; k < DIRECTIONS && wide && !s->wide; k++)
        s->foremost[k] = 0;
    s->wide |= wide;
    for (int k = 0; k < DIRECTIONS && wide == s->wide; k++) {
        const double reach = v3_dot(ray_direction(k), middle);
        if ((!s->foremost[k] || reach > s->reach[k]) &&
            v3_dot(ray_direction(k), normal) > least_sine) {
            s->foremost[k] = piece + 1;
            s->reach[k] = reach;
        }
    }
}

static bool is_wide(const hybem_arrangement *a, const hybem_polygon *polygon)
{
    return hybem_polygon_depth(polygon, hybem_polygon_middle(polygon)) > clearance * a->tolerance;
}

/* Those that are not yet joined to infinity. */
static bool list_shells(flood *f)
{
    const hybem_arrangement *a = f->arrangement;
    for (; f->count > 0; f->count--)
        f->number[f->shells[f->count - 1].side] = 0;
    for (int p = 0; p < a->piece_count; p++) {
        const int roots[2] = {hybem_set_of(f->cells, side_number(p, false)),
                              hybem_set_of(f->cells, side_number(p, true))};
        if (!hybem_piece_is_present(a, p) || (roots[0] == INFINITE && roots[1] == INFINITE))
            continue;
        hybem_polygon polygon;
        hybem_piece_polygon(a, p, &polygon);
        const vec3 middle = hybem_polygon_middle(&polygon);
        const double area = hybem_polygon_area(&polygon);
        const bool wide = is_wide(a, &polygon);
        for (int back = 0; back < 2; back++) {
            int *number = &f->number[roots[back]];
            if (roots[back] == INFINITE)
                continue;
            if (!*number) {
                if (!HYBEM_RESERVE(f->shells, f->capacity, f->count + 1))
                    return false;
                f->shells[f->count++] = (shell){.side = roots[back]};
                *number = f->count;
            }
            shell *s = &f->shells[*number - 1];
            s->one_sided |= roots[0] != roots[1];
            add_to_shell(s, p, v3_scale(back ? -1 : 1, polygon.normal), middle, area, wide);
        }
    }
    return true;
}

/* A narrow piece may straddle two cells, so its rays only ask whether it is wet. */
static bool join_by_rays(flood *f, bool wide)
{
    bool joined = false;
    for (const shell *s = f->shells; s < f->shells + f->count; s++)
        for (int k = 0; k < DIRECTIONS && s->wide == wide; k++) {
            if (!s->foremost[k] || hybem_set_of(f->cells, s->side) == INFINITE)
                continue;
            const int side = cast(f->arrangement, s->foremost[k] - 1, k);
            if (side == UNCERTAIN)
                continue;
            if (wide || hybem_set_of(f->cells, side) == INFINITE)
                joined |= hybem_sets_join(f->cells, s->side, side);
        }
    return joined;
}

static bool join_shells(flood *f)
{
    for (int round = 0; round <= MOST_ROUNDS; round++) {
        if (!list_shells(f))
            return false;
        if (round == MOST_ROUNDS || !join_by_rays(f, true))
            break;
    }
    /* Only a shell that surrounds its cell is known to keep the medium out. */
    const double thickness = clearance * f->arrangement->tolerance;
    for (const shell *s = f->shells; s < f->shells + f->count; s++)
        if (s->wide && (!s->one_sided || s->volume > thickness * s->area))
            hybem_sets_join(f->cells, s->side, INFINITE);
    join_by_rays(f, false);
    return true;
}

static void mark_wet_sides(hybem_arrangement *a, int *cells)
{
    for (int p = 0; p < a->piece_count; p++) {
        if (!hybem_piece_is_present(a, p))
            continue;
        unsigned char *wet = &a->pieces[p].wet;
        for (int back = 0; back < 2; back++)
            if (hybem_set_of(cells, side_number(p, back)) == INFINITE)
                *wet |= back ? HYBEM_BACK : HYBEM_FRONT;
        if (*wet != HYBEM_BOTH_SIDES || p < a->plate_count)
            continue;
        /* A burr that is left where a face ends just beyond another is no sheet. */
        hybem_polygon polygon;
        hybem_piece_polygon(a, p, &polygon);
        *wet = is_wide(a, &polygon) ? *wet : 0;
    }
}

bool hybem_flood(hybem_arrangement *arrangement)
{
    hybem_arrangement *a = arrangement;
    const int sides = side_number(a->piece_count, false);
    flood f = {.arrangement = a, .cells = hybem_sets_create(sides)};
    bool ok = f.cells && HYBEM_NEW(f.number, sides);
    for (int p = 0; ok && p < a->piece_count; p++) {
        const int corners = p < a->plate_count ? a->plates[p].corners : a->pieces[p].count;
        for (int side = 0; ok && side < corners && hybem_piece_is_present(a, p); side++)
            ok = join_at_side(a, f.cells, p, side);
    }
    ok = ok && join_shells(&f);
    if (ok)
        mark_wet_sides(a, f.cells);
    HYBEM_FREE_ALL(f.cells, f.number, f.shells);
    return ok;
}
