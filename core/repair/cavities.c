/* A component is inside another if rays from it first meet that one from behind. Several rays vote,
 * since one that grazes may be misjudged. */
#include "base/fail.h"
#include "repair/pieces.h"

enum { RAYS = 5 };
/* As a share of the extent; a tenth of the tightest gap that is closed. */
static const double hit_tolerance = 1e-10;

typedef struct {
    int ray; /* that met this component last, from 1 */
    double distance;
    bool behind;
    bool judged;
} record;

typedef struct {
    const hybem_pieces *pieces;
    record *records; /* by component */
    int number, component;
    vec3 from, along;
    int holders; /* components that it has met from behind, so far */
} ray;

/* These give the distance along the ray, which is not positive for a miss. */
static double hit_triangle(const ray *r, const hybem_piece *piece)
{
    const hybem_triangle t = hybem_piece_triangle(r->pieces, piece);
    int turns = 0;
    for (int k = 0; k < 3; k++)
        turns += v3_dot(r->along,
                        v3_cross(v3_sub(t.x[k], r->from), v3_sub(t.x[(k + 1) % 3], t.x[k]))) > 0;
    return turns % 3
               ? 0
               : v3_dot(piece->normal, v3_sub(t.x[0], r->from)) / v3_dot(piece->normal, r->along);
}

static double hit_square(const ray *r, const hybem_piece *piece, vec3 *normal)
{
    hybem_weighted power[2] = {{{0, 0, 0, 1}}, {{r->along.x, r->along.y, r->along.z, 0}}};
    const hybem_element line = {.degree = {1, 0}, .power = power, .anchor = r->from};
    hybem_moving_point points[2] = {hybem_piece_moving_point(r->pieces, piece, 1),
                                    {.element = &line, .high = {INFINITY, 0}}};
    const vec3 middle = hybem_element_point(points[0].element, points[0].at);
    points[1].at[0] = max2(0, v3_dot(r->along, v3_sub(middle, r->from)));
    if (!hybem_moving_points_meet(points, hit_tolerance * r->pieces->state->extent))
        return 0;
    const hybem_frame frame = hybem_element_frame(points[0].element, points[0].at);
    *normal = v3_scale(hybem_repair_must_turn(r->pieces->state, piece->patch) ? -1 : 1,
                       hybem_frame_area(&frame));
    return points[1].at[0];
}

static bool visit(void *user, int item)
{
    ray *r = user;
    const hybem_piece *piece = &r->pieces->items[item];
    const int component = piece->component;
    if (component == r->component)
        return true;
    vec3 normal = piece->normal;
    const double distance =
        r->pieces->state->mesh.count ? hit_square(r, piece, &normal) : hit_triangle(r, piece);
    record *nearest = &r->records[component];
    const bool met = nearest->ray == r->number, behind = v3_dot(normal, r->along) > 0;
    if (distance > 0 && (!met || distance < nearest->distance)) {
        r->holders += behind - (met && nearest->behind);
        *nearest = (record){r->number, distance, behind, nearest->judged};
    }
    return true;
}

static bool is_inside(ray *r, const hybem_piece *piece)
{
    static const double directions[RAYS][3] = {{0.831, 0.417, 0.293},
                                               {-0.379, 0.853, -0.311},
                                               {-0.347, -0.433, 0.811},
                                               {0.461, -0.719, -0.523},
                                               {-0.787, -0.197, -0.577}};
    const hybem_repair_state *state = r->pieces->state;
    r->from = state->mesh.count ? state->mesh.elements[piece->part].anchor
                                : hybem_piece_triangle(r->pieces, piece).x[0];
    int votes = 0;
    for (int k = 0; k < RAYS; k++) {
        r->number++;
        r->holders = 0;
        r->along = v3_unit(v3_load(directions[k]));
        hybem_tree_along(&r->pieces->tree, r->from, v3_step(r->from, 2 * state->extent, r->along),
                         state->surface->tolerance, visit, r);
        votes += r->holders > 0;
    }
    return 2 * votes > RAYS;
}

hybem_status hybem_find_cavities(const hybem_pieces *pieces, bool *inside, hybem_error *err)
{
    ray r = {.pieces = pieces};
    if (!HYBEM_NEW(r.records, pieces->state->seams.components))
        return HYBEM_NO_MEMORY(err);
    for (int p = 0; p < pieces->count; p++) {
        r.component = pieces->items[p].component;
        if (!r.records[r.component].judged)
            inside[r.component] = is_inside(&r, &pieces->items[p]);
        r.records[r.component].judged = true;
    }
    free(r.records);
    return HYBEM_OK;
}
