#include "repair/wetted/rims.h"

#include "mesh/weld.h"

/* Heuristic. A sheet is plane if its normals agree to this cosine (8 degrees), and a chain is its
 * outline if their boxes agree to this share. */
static const double plane_cosine = 0.99, outline_share = 0.99;
/* Heuristic. A sheet with less than this share of the closed parts' area is a flap, unless its rim
 * is less than `hole_share` of its size. */
static const double flap_share = 0.01, hole_share = 0.25;
/* The ends of free sides are one within this many tolerances. */
static const double weld_distance = 8;

/* Plates with wetted fronts and backs that are joined at manifold edges. */
typedef struct {
    hybem_box box;
    vec3 normal;
    double area;
    bool curved;
} sheet;

typedef struct {
    hybem_box box;
    vec3 moment; /* of its length */
    double length;
    hybem_box sheets; /* the box of those that it borders */
    double area;      /* of the greatest of those */
    bool curved;      /* one of those is */
    bool loose;       /* it is no loop: its ends lie on other faces */
    bool odd;         /* of any distinct end: an odd number of sides meet there */
} chain;

typedef struct {
    const hybem_arrangement *arrangement;
    int *sheet_of; /* by plate: from 1, or 0 */
    sheet *sheets;
    int sheet_count;
    double solid_area;
    hybem_rim ends; /* two for each free side that is wet */
    hybem_ints pieces;
    int *numbers, *parents; /* by end, and a forest of the distinct ones */
    chain *chains;          /* by root */
    int distinct;
} finder;

static double diagonal(const hybem_box *box)
{
    return v3_distance(box->low, box->high);
}

static bool number_sheets(finder *f)
{
    const hybem_arrangement *a = f->arrangement;
    int *parents = hybem_sets_create(a->plate_count);
    const bool ok = parents && HYBEM_NEW(f->sheet_of, a->plate_count);
    for (int p = 0; ok && p < a->piece_count; p++)
        f->sheet_of[a->pieces[p].plate] |= a->pieces[p].wet == HYBEM_BOTH_SIDES;
    for (int p = 0; ok && p < a->plate_count; p++)
        for (int k = 0; f->sheet_of[p] && k < a->plates[p].corners; k++) {
            const int next = a->plates[p].beyond[k];
            if (next > p && f->sheet_of[next])
                hybem_sets_join(parents, p, next);
        }
    for (int p = 0; ok && p < a->plate_count; p++)
        if (f->sheet_of[p])
            f->sheet_of[p] =
                parents[p] == p ? ++f->sheet_count : f->sheet_of[hybem_set_of(parents, p)];
    free(parents);
    return ok && HYBEM_NEW(f->sheets, f->sheet_count);
}

static sheet *sheet_at(const finder *f, int piece)
{
    return &f->sheets[f->sheet_of[f->arrangement->pieces[piece].plate] - 1];
}

static void measure_sheets(finder *f)
{
    const hybem_arrangement *a = f->arrangement;
    for (int p = 0; p < a->piece_count; p++) {
        if (!a->pieces[p].wet)
            continue;
        hybem_polygon polygon;
        hybem_piece_polygon(a, p, &polygon);
        if (a->pieces[p].wet != HYBEM_BOTH_SIDES) {
            f->solid_area += hybem_polygon_area(&polygon);
            continue;
        }
        sheet *s = sheet_at(f, p);
        if (s->area == 0)
            *s = (sheet){hybem_box_empty(), polygon.normal, 0, false};
        s->area += hybem_polygon_area(&polygon);
        s->curved |= fabs(v3_dot(s->normal, polygon.normal)) < plane_cosine;
        for (int k = 0; k < polygon.count; k++)
            hybem_box_add(&s->box, hybem_box_around(polygon.x[k], 0));
    }
}

/* The chains of a plane sheet are marked, which keeps them apart from all others. */
static bool list_ends(finder *f)
{
    const hybem_arrangement *a = f->arrangement;
    for (const hybem_free_side *s = a->free_sides; s < a->free_sides + a->free_side_count; s++) {
        if (a->pieces[s->piece].wet != HYBEM_BOTH_SIDES)
            continue;
        hybem_polygon polygon;
        hybem_piece_polygon(a, s->piece, &polygon);
        const sheet *own = sheet_at(f, s->piece);
        const double mark = own->curved ? 0 : a->extent * (double)(own - f->sheets + 1);
        for (int k = 0; k < 2; k++)
            if (!hybem_rim_add(&f->ends, (size_t)f->ends.count,
                               polygon.x[(s->side + k) % polygon.count], v3(mark, 0, 0)))
                return false;
        if (!hybem_ints_add(&f->pieces, s->piece))
            return false;
    }
    return true;
}

static chain *chain_at(const finder *f, int side)
{
    return &f->chains[hybem_set_of(f->parents, f->numbers[2 * (size_t)side])];
}

static bool link_chains(finder *f)
{
    if (!HYBEM_NEW(f->numbers, f->ends.count) ||
        hybem_weld(&f->ends, weld_distance * f->arrangement->tolerance, (size_t)f->ends.count,
                   f->numbers, &f->distinct, NULL) != HYBEM_OK ||
        !(f->parents = hybem_sets_create(f->distinct)) || !HYBEM_NEW(f->chains, f->distinct))
        return false;
    for (int k = 0; k < f->ends.count; k += 2)
        hybem_sets_join(f->parents, f->numbers[k], f->numbers[k + 1]);
    for (int k = 0; k < f->pieces.count; k++) {
        const hybem_rim_point *ends = f->ends.points + 2 * (size_t)k;
        const sheet *own = sheet_at(f, f->pieces.items[k]);
        const double length = v3_distance(ends[0].place, ends[1].place);
        chain *c = chain_at(f, k);
        if (c->length == 0)
            c->box = c->sheets = hybem_box_empty();
        hybem_box_add(&c->sheets, own->box);
        c->area = max2(c->area, own->area);
        c->curved |= own->curved;
        c->length += length;
        for (int end = 0; end < 2; end++) {
            c->moment = v3_step(c->moment, length / 2, ends[end].place);
            hybem_box_add(&c->box, hybem_box_around(ends[end].place, 0));
            f->chains[f->numbers[2 * k + end]].odd ^= true;
        }
    }
    for (int k = 0; k < f->distinct; k++)
        f->chains[hybem_set_of(f->parents, k)].loose |= f->chains[k].odd;
    return true;
}

static bool is_opening(const finder *f, const chain *c)
{
    if (c->length == 0)
        return false;
    const double share = diagonal(&c->box) / diagonal(&c->sheets);
    if (c->area < flap_share * f->solid_area)
        return !c->loose && share < hole_share;
    return c->curved ? !c->loose || share < outline_share : !c->loose && share < outline_share;
}

/* Each distinct end has two nodes: its place, and the hub of the chain whose root it is. */
static bool make_lids(const finder *f, hybem_rims *rims)
{
    const hybem_arrangement *a = f->arrangement;
    hybem_facets *lids = &rims->lids;
    for (int n = 0; n < 2 * f->distinct; n++)
        if (!hybem_facets_add_node(lids, v3(0, 0, 0)))
            return false;
    for (int k = 0; k < f->pieces.count; k++) {
        const chain *c = chain_at(f, k);
        if (!is_opening(f, c))
            continue;
        const hybem_rim_point *ends = f->ends.points + 2 * (size_t)k;
        const vec3 x[3] = {ends[0].place, ends[1].place, v3_scale(1 / c->length, c->moment)};
        const int nodes[3] = {2 * f->numbers[ends[0].index], 2 * f->numbers[ends[1].index],
                              2 * (int)(c - f->chains) + 1};
        for (int corner = 0; corner < 3; corner++)
            lids->nodes[nodes[corner]] = x[corner];
        if (!hybem_facets_add_face(lids, 3, 1, nodes, a->pieces[f->pieces.items[k]].label))
            return false;
        rims->openings.area += v3_norm(v3_cross(v3_sub(x[1], x[0]), v3_sub(x[2], x[0]))) / 2;
    }
    return true;
}

bool hybem_rims_find(hybem_rims *rims, const hybem_arrangement *arrangement)
{
    *rims = (hybem_rims){0};
    finder f = {.arrangement = arrangement};
    bool ok = number_sheets(&f);
    if (ok)
        measure_sheets(&f);
    ok = ok && list_ends(&f) && link_chains(&f) && make_lids(&f, rims);
    for (int k = 0; ok && k < f.sheet_count; k++)
        rims->curved_area += f.sheets[k].curved ? f.sheets[k].area : 0;
    for (int k = 0; ok && k < f.distinct; k++) {
        if (!is_opening(&f, &f.chains[k]))
            continue;
        rims->openings.count++;
        if (diagonal(&f.chains[k].box) > diagonal(&rims->openings.widest))
            rims->openings.widest = f.chains[k].box;
    }
    HYBEM_FREE_ALL(f.sheet_of, f.sheets, f.ends.points, f.pieces.items, f.numbers, f.parents,
                   f.chains);
    return ok;
}
