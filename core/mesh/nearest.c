/* Distances from the surface of a mesh. */
#include "base/fail.h"
#include "mesh/mesh.h"

/* Heuristic; any point well inside a body serves. An inscribed ball shrinks by `shrinkage` at
 * least in each turn, and replaces an earlier one only if it is larger by `worthwhile`. */
static const double shrinkage = 0.95, worthwhile = 1.2;
enum { MOST_TURNS = 60 };
/* The body's middle is taken instead, if it lies within `middle_reach` radii of that ball's centre
 * and is `middle_clearance` radii from the surface. The two balls then overlap, so it is inside. */
static const double middle_reach = 1.5, middle_clearance = 0.6;

typedef struct {
    const hybem_mesh *mesh;
    int skipped[2]; /* the first component that is left out, and the one after the last */
    vec3 x;
    double distance;
    hybem_host nearest;
} search;

static bool try_element(void *user, int element)
{
    search *s = user;
    const int component = s->mesh->elements[element].component;
    if (component >= s->skipped[0] && component < s->skipped[1])
        return true;
    hybem_host host = {element, {0, 0}};
    const double distance = hybem_element_nearest(&s->mesh->elements[element], -1, s->x, host.at);
    if (distance < s->distance) {
        s->distance = distance;
        s->nearest = host;
    }
    return true;
}

double hybem_mesh_nearest(const hybem_mesh *mesh, vec3 x, double reach, hybem_host *nearest)
{
    return hybem_mesh_nearest_beyond(mesh, -1, x, reach, nearest);
}

double hybem_mesh_nearest_beyond(const hybem_mesh *mesh, int element, vec3 x, double reach,
                                 hybem_host *nearest)
{
    search s = {mesh, {0, 0}, x, reach, {-1, {0, 0}}};
    if (element >= 0) {
        const hybem_body *body = hybem_body_of(mesh, element);
        s.skipped[0] = body->sheet ? body->first_component : mesh->elements[element].component;
        s.skipped[1] = s.skipped[0] + (body->sheet ? body->components : 1);
    }
    hybem_tree_search(&mesh->tree, x, &s.distance, try_element, &s);
    *nearest = s.nearest;
    return s.distance;
}

/* Shrinks a ball that touches the element's middle from behind until no surface cuts into
 * it: its centre is then inside. Gives the radius, or 0 if it falls below `least`. */
static double inscribe_ball(const hybem_mesh *mesh, const hybem_element *element, double least,
                            vec3 *center)
{
    const hybem_frame frame = hybem_element_frame(element, (double[]){0, 0});
    const vec3 normal = v3_unit(hybem_frame_area(&frame));
    double radius = shrinkage * mesh->bodies[element->body].size;
    for (int turn = 0; turn < MOST_TURNS && radius > least; turn++) {
        hybem_host hit;
        *center = v3_step(frame.x, -radius, normal);
        hybem_mesh_nearest(mesh, *center, radius * (1 - 1e-9), &hit);
        if (hit.element < 0)
            return radius;
        const vec3 gap = v3_sub(frame.x, hybem_element_point(&mesh->elements[hit.element], hit.at));
        const double depth = v3_dot(gap, normal);
        radius = shrinkage * (depth > 0 ? min2(radius, v3_dot(gap, gap) / (2 * depth)) : radius);
    }
    return 0;
}

static hybem_status inside_point(const hybem_mesh *mesh, const int *elements, int count,
                                 vec3 *point, hybem_error *err)
{
    enum { TRIES = 12 };
    const hybem_body *body = hybem_body_of(mesh, *elements);
    double best = 0;
    if (body->container || body->sheet)
        return HYBEM_OK;
    for (int k = 0; k < min_int(count, TRIES); k++) {
        /* Steps of the golden ratio spread over any numbering of the elements. */
        const int pick = count <= TRIES ? k : (int)(fmod(0.5 + k * 0.6180339887, 1) * count);
        vec3 center = v3(0, 0, 0);
        const double radius =
            inscribe_ball(mesh, &mesh->elements[elements[pick]], worthwhile * best, &center);
        if (radius > best) {
            best = radius;
            *point = center;
        }
    }
    if (!(best > 0))
        return HYBEM_FAIL(err, HYBEM_ERR_GEOMETRY,
                          "no point inside the body was found; give it a thickness");
    /* The body's middle is preferred, since it keeps the problem's symmetry. */
    hybem_host hit;
    if (v3_distance(*point, body->middle) < middle_reach * best) {
        hybem_mesh_nearest(mesh, body->middle, middle_clearance * best, &hit);
        if (hit.element < 0)
            *point = body->middle;
    }
    return HYBEM_OK;
}

hybem_status hybem_mesh_inside_points(const hybem_mesh *mesh, vec3 *points, hybem_error *err)
{
    int *keys = NULL;
    if (!HYBEM_NEW(keys, mesh->count))
        return HYBEM_NO_MEMORY(err);
    for (int e = 0; e < mesh->count; e++)
        keys[e] = mesh->elements[e].component;
    hybem_groups parts = {0};
    hybem_status status = HYBEM_OK;
    if (!hybem_groups_init(&parts, mesh->components, (size_t)mesh->count, keys, NULL))
        status = HYBEM_NO_MEMORY(err);
    for (int c = 0; status == HYBEM_OK && c < mesh->components; c++)
        status = inside_point(mesh, parts.items + parts.start[c],
                              (int)(parts.start[c + 1] - parts.start[c]), &points[c], err);
    hybem_groups_free(&parts);
    free(keys);
    return status;
}
