/* Circles join the sides of the pieces into shells, and rays join the shells of one cell. */
#include "repair/wetted/flood.h"

#include "repair/wetted/circles.h"
#include "repair/wetted/path.h"

/* A ray leaves its piece at least this steeply. */
static const double least_sine = 0.1;
/* Most rays end close by, so each is tried with this share of the extent, and then in longer
 * stretches. */
static const double first_stretch = 1.0 / 256, stretch_growth = 8;

enum { DIRECTIONS = 6, MOST_ROUNDS = 8 };

/* Three directions at right angles, along no axis or diagonal, and their opposites. */
static vec3 ray_direction(int k)
{
    static const double axes[3][3] = {
        {0.8412, 0.4517, 0.2972}, {-0.5204, 0.8256, 0.2181}, {-0.1469, -0.3381, 0.9296}};
    return v3_scale(k % 2 ? -1 : 1, v3_load(axes[k / 2]));
}

typedef struct {
    const hybem_arrangement *arrangement;
    int plate;
    vec3 from, along;
    hybem_hit first;
} ray;

static bool cross_ray(void *user, int index)
{
    ray *r = user;
    const hybem_plate *plate = &r->arrangement->plates[index];
    const vec3 corner = r->arrangement->facets->nodes[plate->node[0]];
    const double rise = v3_dot(plate->normal, r->along);
    const double distance = v3_dot(plate->normal, v3_sub(corner, r->from)) / rise;
    if (index != r->plate && distance > 0)
        hybem_path_meet(r->arrangement, index, v3_step(r->from, distance, r->along), distance,
                        rise > 0, &r->first);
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
             {INFINITY, HYBEM_FAR_AWAY}};
    double done = 0, length = first_stretch * a->extent;
    while (done < min2(a->extent, r.first.distance)) {
        hybem_tree_along(&a->tree, v3_step(r.from, done, r.along), v3_step(r.from, length, r.along),
                         HYBEM_CLEARANCE * a->tolerance, cross_ray, &r);
        done = length;
        length *= stretch_growth;
    }
    return r.first.side;
}

/* The sides of one cell that have been joined so far. */
typedef struct {
    int foremost[DIRECTIONS]; /* the piece that lies farthest that way, and faces it; plus 1 */
    double reach[DIRECTIONS];
    bool wide;            /* it has a piece whose middle is clear of its edges */
    bool one_sided;       /* it has a piece whose other side lies elsewhere */
    vec3 origin, closure; /* the sum of its area vectors */
    double area, volume;  /* the volume is negative if the shell surrounds its cell */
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
    s->closure = v3_step(s->closure, area, normal);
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
    return hybem_polygon_depth(polygon, hybem_polygon_middle(polygon)) >
           HYBEM_CLEARANCE * a->tolerance;
}

/* Those that are not yet joined to infinity. */
static bool list_shells(flood *f)
{
    const hybem_arrangement *a = f->arrangement;
    for (; f->count > 0; f->count--)
        f->number[f->shells[f->count - 1].side] = 0;
    for (int p = 0; p < a->piece_count; p++) {
        const int roots[2] = {hybem_set_of(f->cells, hybem_side_number(p, false)),
                              hybem_set_of(f->cells, hybem_side_number(p, true))};
        if (!hybem_piece_is_present(a, p) ||
            (roots[0] == HYBEM_FAR_AWAY && roots[1] == HYBEM_FAR_AWAY))
            continue;
        hybem_polygon polygon;
        hybem_piece_polygon(a, p, &polygon);
        const vec3 middle = hybem_polygon_middle(&polygon);
        const double area = hybem_polygon_area(&polygon);
        const bool wide = is_wide(a, &polygon);
        for (int back = 0; back < 2; back++) {
            int *number = &f->number[roots[back]];
            if (roots[back] == HYBEM_FAR_AWAY)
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

/* Whether it is whole and surrounds its cell, which no ray can then leave. */
static bool encloses(const hybem_arrangement *a, const shell *s)
{
    return s->volume < 0 && v3_norm(s->closure) < a->tolerance * sqrt(s->area);
}

/* A narrow piece may straddle two cells, so its rays only ask whether it is wet. */
static bool join_by_rays(flood *f, bool wide)
{
    bool joined = false;
    for (const shell *s = f->shells; s < f->shells + f->count; s++)
        for (int k = 0; k < DIRECTIONS && s->wide == wide && !encloses(f->arrangement, s); k++) {
            if (!s->foremost[k] || hybem_set_of(f->cells, s->side) == HYBEM_FAR_AWAY)
                continue;
            const int side = cast(f->arrangement, s->foremost[k] - 1, k);
            if (side == HYBEM_UNCERTAIN)
                continue;
            if (wide || hybem_set_of(f->cells, side) == HYBEM_FAR_AWAY)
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
    const double thickness = HYBEM_CLEARANCE * f->arrangement->tolerance;
    for (const shell *s = f->shells; s < f->shells + f->count; s++)
        if (s->wide && (!s->one_sided || s->volume > thickness * s->area))
            hybem_sets_join(f->cells, s->side, HYBEM_FAR_AWAY);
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
            if (hybem_set_of(cells, hybem_side_number(p, back)) == HYBEM_FAR_AWAY)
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
    const int sides = hybem_side_number(a->piece_count, false);
    flood f = {.arrangement = a, .cells = hybem_sets_create(sides), .capacity = 1};
    bool ok = f.cells && HYBEM_NEW(f.number, sides) && HYBEM_NEW(f.shells, 1);
    ok = ok && hybem_join_round_edges(a, f.cells) && join_shells(&f);
    if (ok)
        mark_wet_sides(a, f.cells);
    HYBEM_FREE_ALL(f.cells, f.number, f.shells);
    return ok;
}
