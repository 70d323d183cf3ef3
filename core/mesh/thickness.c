#include "mesh/thickness.h"

/* Heuristic. A surface faces the ray if it passes within `most_miss` of the ray's length, and the
 * cosine between its normal and the ray exceeds `least_cosine`. */
static const double most_miss = 0.1, least_cosine = 0.5;

typedef struct {
    const hybem_mesh *mesh;
    vec3 from, way;
    double length;
} ray;

/* Projects onto the element and onto the ray in turn, which is quick where the two are
 * perpendicular. */
static bool try_element(void *user, int e)
{
    enum { TURNS = 4 };
    ray *r = user;
    const hybem_element *element = &r->mesh->elements[e];
    double length = r->length, miss = INFINITY, at[2];
    for (int turn = 0; turn < TURNS && length > r->mesh->tolerance; turn++) {
        hybem_element_nearest(element, -1, v3_step(r->from, length, r->way), at);
        const vec3 hit = v3_sub(hybem_element_point(element, at), r->from);
        length = v3_dot(hit, r->way);
        miss = v3_norm(v3_step(hit, -length, r->way));
        if (miss < most_miss * length)
            break;
    }
    if (length > r->mesh->tolerance && miss < most_miss * length &&
        fabs(v3_dot(hybem_element_normal(element, at), r->way)) > least_cosine)
        r->length = min2(r->length, length);
    return true;
}

double hybem_thickness_at(const hybem_mesh *mesh, hybem_host point, int side, double reach)
{
    const hybem_frame frame = hybem_element_frame(&mesh->elements[point.element], point.at);
    ray r = {mesh, frame.x, v3_scale(side, v3_unit(hybem_frame_area(&frame))), reach};
    const double descent = -v3_dot(r.way, mesh->wall.normal);
    if ((side > 0 || hybem_body_of(mesh, point.element)->sheet) && descent > least_cosine)
        r.length = min2(reach, hybem_plane_height(&mesh->wall, r.from) / descent);
    hybem_tree_along(&mesh->tree, r.from, v3_step(r.from, r.length, r.way), mesh->tolerance,
                     try_element, &r);
    return r.length;
}
