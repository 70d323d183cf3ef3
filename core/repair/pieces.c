#include "repair/pieces.h"

#include "base/fail.h"
#include "nurbs/lagrange.h"

/* Heuristic. A square is quartered while the cosine between its normals is below `least_cosine`
 * (18 degrees), down to a half-side of `least_half_side`. Normals are taken at `inset` times a
 * point's coordinates, away from poles. */
static const double least_cosine = 0.95, least_half_side = 0.1, inset = 0.98;
/* A fold is bisected at no simple fraction, so that no sample lands on it. */
static const double near_half = 0.4937;
enum { FOLD_BISECTIONS = 30 };
/* Heuristic. Two points approach each other by Gauss-Newton steps with this damping, until the
 * distance has MOST_STALLS times in a row not fallen below `good_progress` of the least so far. */
static const double damping = 1e-7, good_progress = 0.9;
enum { MOST_STEPS = 60, MOST_STALLS = 3 };

static bool add(hybem_pieces *pieces, hybem_piece piece, hybem_box box)
{
    if (!HYBEM_RESERVE(pieces->items, pieces->capacity, pieces->count + 1) ||
        !HYBEM_RESERVE(pieces->boxes, pieces->box_capacity, pieces->count + 1))
        return false;
    if (hybem_repair_must_turn(pieces->state, piece.patch))
        piece.normal = v3_scale(-1, piece.normal);
    piece.component = pieces->state->seams.links[piece.patch].component;
    pieces->boxes[pieces->count] = box;
    pieces->items[pieces->count++] = piece;
    return true;
}

hybem_triangle hybem_piece_triangle(const hybem_pieces *pieces, const hybem_piece *piece)
{
    const hybem_facets *facets = &pieces->state->surface->facets;
    hybem_triangle triangle;
    for (int k = 0; k < 3; k++) {
        triangle.node[k] = piece->node[k];
        triangle.x[k] = facets->nodes[triangle.node[k]];
    }
    return triangle;
}

static bool add_triangle(hybem_pieces *pieces, int face, int part)
{
    hybem_piece piece = {.patch = face, .part = part};
    for (int k = 0; k < 3; k++)
        piece.node[k] = hybem_face_links(&pieces->state->surface->facets, face)[(2 * part + k) % 4];
    const hybem_triangle t = hybem_piece_triangle(pieces, &piece);
    piece.normal = v3_unit(v3_cross(v3_sub(t.x[1], t.x[0]), v3_sub(t.x[2], t.x[0])));
    hybem_box box = hybem_box_empty();
    for (int k = 0; k < 3; k++)
        hybem_box_add(&box, hybem_box_around(t.x[k], 0));
    return add(pieces, piece, box);
}

static vec3 normal_at(const hybem_element *element, vec3 at)
{
    const hybem_frame frame = hybem_element_frame(element, at.at);
    return v3_unit(hybem_frame_area(&frame));
}

/* Halving tells a fold from a tight bend, in which the normal turns by degrees. */
static bool folds_between(const hybem_element *element, vec3 from, vec3 to, vec3 *place)
{
    vec3 first = normal_at(element, from), last = normal_at(element, to);
    for (int turn = 0; turn < FOLD_BISECTIONS; turn++) {
        if (v3_dot(first, last) >= 0)
            return false;
        const vec3 at = v3_step(from, near_half, v3_sub(to, from)), normal = normal_at(element, at);
        const bool early = v3_dot(first, normal) < v3_dot(normal, last);
        *(early ? &to : &from) = at;
        *(early ? &last : &first) = normal;
    }
    *place = hybem_element_point(element, from.at);
    return true;
}

bool hybem_list_fold(hybem_surface *surface, const hybem_element *element)
{
    if (!HYBEM_RESERVE(surface->folds, surface->fold_capacity, surface->fold_count + 1))
        return false;
    hybem_fold *fold = &surface->folds[surface->fold_count++];
    double most = -1;
    for (int side = 0; side < 4; side++) {
        vec3 x[3];
        for (int k = 0; k < 3; k++) {
            double at[2];
            hybem_side_point(side, k - 1, at);
            x[k] = v3_add(hybem_element_point(element, at), surface->middle);
        }
        const double bulge = v3_distance(x[1], v3_scale(0.5, v3_add(x[0], x[2])));
        if (bulge > most)
            *fold = (hybem_fold){{x[1].x, x[1].y, x[1].z},
                                 v3_distance(x[0], x[1]) + v3_distance(x[1], x[2])};
        most = max2(most, bulge);
    }
    return true;
}

/* Gmsh's elements fold mostly at a corner or along a side, so the grid comes close to those. */
static bool find_fold(hybem_pieces *pieces, const hybem_element *element)
{
    enum { SIDE = 7 };
    static const double grid[SIDE] = {-0.981, -0.713, -0.367, 0.013, 0.389, 0.727, 0.979};
    vec3 at[SIDE * SIDE], normals[SIDE * SIDE], place;
    for (int k = 0; k < SIDE * SIDE; k++) {
        at[k] = v3(grid[k % SIDE], grid[k / SIDE], 0);
        normals[k] = normal_at(element, at[k]);
        for (int d = 0; d < 2; d++) {
            const int before = d ? k - SIDE : k % SIDE ? k - 1 : -1;
            if (before >= 0 && v3_dot(normals[before], normals[k]) < 0 &&
                folds_between(element, at[before], at[k], &place)) {
                hybem_flaw_add(&pieces->folds, place);
                return true;
            }
        }
    }
    return false;
}

/* The box of 3 by 3 points, widened by their bulge. Gives the least cosine between normals. */
static double sample_square(const hybem_element *element, hybem_piece *piece, hybem_box *box)
{
    vec3 x[9];
    double least = 1, bulge = 0;
    piece->normal = normal_at(element, v3(piece->at[0], piece->at[1], 0));
    for (int j = 0; j < 3; j++)
        for (int i = 0; i < 3; i++) {
            const vec3 at = v3(piece->at[0] + (i - 1.0) * piece->half,
                               piece->at[1] + (j - 1.0) * piece->half, 0);
            x[3 * j + i] = hybem_element_point(element, at.at);
            least = min2(least, v3_dot(piece->normal, normal_at(element, v3_scale(inset, at))));
        }
    for (int k = 0; k < 3; k++) {
        bulge = max2(bulge, v3_distance(x[3 + k], v3_scale(0.5, v3_add(x[k], x[6 + k]))));
        bulge =
            max2(bulge, v3_distance(x[3 * k + 1], v3_scale(0.5, v3_add(x[3 * k], x[3 * k + 2]))));
    }
    *box = hybem_box_empty();
    for (int k = 0; k < 9; k++)
        hybem_box_add(box, hybem_box_around(x[k], bulge / 2));
    return least;
}

static bool add_squares(hybem_pieces *pieces, hybem_piece piece)
{
    const hybem_element *element = &pieces->state->mesh.elements[piece.part];
    hybem_box box;
    const bool whole = piece.half == 1;
    const bool bent = sample_square(element, &piece, &box) < least_cosine;
    const int degree = max_int(element->degree[0], element->degree[1]);
    const bool wavy = whole && degree > 3;
    if (whole && (bent || degree > 1) && find_fold(pieces, element) &&
        !hybem_list_fold(pieces->state->surface, element))
        return false;
    if (!(bent || wavy) || piece.half < least_half_side)
        return add(pieces, piece, box);
    for (int k = 0; k < 4; k++) {
        hybem_piece child = piece;
        child.half /= 2;
        for (int d = 0; d < 2; d++)
            child.at[d] += k >> d & 1 ? child.half : -child.half;
        if (!add_squares(pieces, child))
            return false;
    }
    return true;
}

hybem_status hybem_pieces_init(hybem_pieces *pieces, const hybem_repair_state *state,
                               hybem_error *err)
{
    *pieces = (hybem_pieces){.state = state};
    const hybem_facets *facets = &state->surface->facets;
    for (int f = 0; state->mesh.count == 0 && f < facets->face_count; f++)
        for (int part = 0; part < facets->faces[f].corners - 2; part++)
            if (!add_triangle(pieces, f, part))
                return HYBEM_NO_MEMORY(err);
    for (int e = 0; e < state->mesh.count; e++)
        if (!add_squares(pieces, (hybem_piece){
                                     .patch = state->mesh.elements[e].patch, .part = e, .half = 1}))
            return HYBEM_NO_MEMORY(err);
    const hybem_status status = hybem_tree_init(&pieces->tree, pieces->count, pieces->boxes, err);
    free(pieces->boxes);
    pieces->boxes = NULL;
    return status;
}

void hybem_pieces_free(hybem_pieces *pieces)
{
    free(pieces->items);
    free(pieces->boxes);
    hybem_tree_free(&pieces->tree);
    *pieces = (hybem_pieces){0};
}

hybem_moving_point hybem_piece_moving_point(const hybem_pieces *pieces, const hybem_piece *piece,
                                            double limit)
{
    hybem_moving_point point = {.element = &pieces->state->mesh.elements[piece->part]};
    for (int d = 0; d < 2; d++) {
        point.at[d] = piece->at[d];
        point.low[d] = max2(-limit, piece->at[d] - piece->half);
        point.high[d] = min2(limit, piece->at[d] + piece->half);
    }
    return point;
}

/* The shortest s with sum s_k columns_k = gap, or the nearest to it: J^T (J J^T + damping)^-1 gap.
 */
static void shortest_step(const vec3 columns[4], vec3 gap, double step[4])
{
    vec3 rows[3];
    for (int c = 0; c < 3; c++) {
        rows[c] = v3_scale(damping, v3(c == 0, c == 1, c == 2));
        for (int k = 0; k < 4; k++)
            rows[c] = v3_step(rows[c], columns[k].at[c], columns[k]);
    }
    for (int c = 0; c < 3; c++)
        for (int r = 0; r < 3; r++) {
            const double factor = r == c ? 0 : rows[r].at[c] / rows[c].at[c];
            rows[r] = v3_step(rows[r], -factor, rows[c]);
            gap.at[r] -= factor * gap.at[c];
        }
    for (int k = 0; k < 4; k++)
        step[k] = v3_dot(columns[k], v3(gap.x / rows[0].x, gap.y / rows[1].y, gap.z / rows[2].z));
}

/* One Gauss-Newton step, without the coordinates that press on a bound. */
static void approach(hybem_moving_point points[2], const hybem_frame frames[2])
{
    vec3 columns[4];
    double step[4];
    for (int k = 0; k < 4; k++)
        columns[k] = v3_scale(k < 2 ? 1 : -1, v3_unit(frames[k / 2].tangent[k % 2]));
    for (bool pressed = true; pressed;) {
        shortest_step(columns, v3_sub(frames[1].x, frames[0].x), step);
        pressed = false;
        for (int k = 0; k < 4; k++) {
            const hybem_moving_point *point = &points[k / 2];
            if ((step[k] < 0 && point->at[k % 2] == point->low[k % 2]) ||
                (step[k] > 0 && point->at[k % 2] == point->high[k % 2])) {
                columns[k] = v3(0, 0, 0);
                pressed = true;
            }
        }
    }
    for (int k = 0; k < 4; k++) {
        hybem_moving_point *point = &points[k / 2];
        const double speed = v3_norm(frames[k / 2].tangent[k % 2]);
        if (speed > 0)
            point->at[k % 2] =
                clamp(point->at[k % 2] + step[k] / speed, point->low[k % 2], point->high[k % 2]);
    }
}

bool hybem_moving_points_meet(hybem_moving_point points[2], double tolerance)
{
    double best = INFINITY;
    for (int turn = 0, stalls = 0; turn < MOST_STEPS && stalls < MOST_STALLS; turn++) {
        const hybem_frame frames[2] = {hybem_element_frame(points[0].element, points[0].at),
                                       hybem_element_frame(points[1].element, points[1].at)};
        const double distance = v3_distance(frames[0].x, frames[1].x);
        if (distance <= tolerance)
            return true;
        stalls = distance < good_progress * best ? 0 : stalls + 1;
        best = min2(best, distance);
        approach(points, frames);
    }
    return false;
}
