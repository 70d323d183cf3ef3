#include "mesh/interior.h"

#include "base/fail.h"
#include "nurbs/lagrange.h"

/* Rays go in opposite pairs, so a plane sheet stops at most half of them, and a point is inside
 * only with clearly more votes. The first few settle it if they agree. */
enum { RAYS = 16, FIRST_RAYS = 4, LEAST_VOTES = 11 };

hybem_status hybem_interior_init(hybem_interior *interior, const hybem_surface *surface,
                                 hybem_error *err)
{
    const hybem_facets *facets = &surface->facets;
    *interior = (hybem_interior){.facets = facets,
                                 .solid_faces = surface->info.closed ? facets->face_count
                                                                     : surface->solid_faces};
    if (facets->face_count == 0 || surface->info.degree > 1)
        return HYBEM_FAIL(err, HYBEM_ERR_UNSUPPORTED, "the surface has faces that are not flat");
    const int count = hybem_openings_are_small(&surface->openings, surface->info.area)
                          ? facets->face_count
                          : interior->solid_faces;
    hybem_box *boxes = NULL;
    if (!HYBEM_NEW(boxes, count))
        return HYBEM_NO_MEMORY(err);
    for (int f = 0; f < count; f++) {
        boxes[f] = hybem_box_empty();
        for (int k = 0; k < facets->faces[f].corners; k++)
            hybem_box_add(&boxes[f], hybem_box_around(hybem_face_point(facets, f, k), 0));
    }
    const hybem_status status = hybem_tree_init(&interior->tree, count, boxes, err);
    free(boxes);
    return status;
}

void hybem_interior_free(hybem_interior *interior)
{
    hybem_tree_free(&interior->tree);
    *interior = (hybem_interior){0};
}

typedef struct {
    const hybem_interior *interior;
    vec3 from, along;
    int winding; /* solid faces that it has left, less those that it has entered */
    bool odd;    /* the number of the other faces that it has crossed */
} ray;

static bool cross(void *user, int face)
{
    ray *r = user;
    const hybem_facets *facets = r->interior->facets;
    const vec3 a = v3_sub(hybem_face_point(facets, face, 0), r->from);
    for (int k = 2; k < facets->faces[face].corners; k++) {
        const vec3 b = v3_sub(hybem_face_point(facets, face, k - 1), r->from),
                   c = v3_sub(hybem_face_point(facets, face, k), r->from);
        /* It is a hit if the ray is a combination of a, b and c with positive factors. */
        const vec3 ab = v3_cross(a, b);
        const double volume = v3_dot(ab, c);
        if (!(volume * v3_dot(ab, r->along) > 0 && volume * v3_dot(v3_cross(b, c), r->along) > 0 &&
              volume * v3_dot(v3_cross(c, a), r->along) > 0))
            continue;
        if (face < r->interior->solid_faces)
            r->winding += volume > 0 ? 1 : -1;
        else
            r->odd = !r->odd;
    }
    return true;
}

bool hybem_interior_holds(const hybem_interior *interior, vec3 x)
{
    /* Spread over a hemisphere, and along no axis or diagonal. */
    static const double axes[RAYS / 2][3] = {{0.841, 0.452, 0.297},   {-0.520, 0.826, 0.218},
                                             {-0.147, -0.338, 0.930}, {0.703, -0.617, 0.354},
                                             {-0.893, -0.181, 0.412}, {0.229, 0.523, 0.821},
                                             {-0.113, -0.971, 0.211}, {-0.571, 0.317, 0.757}};
    if (interior->tree.node_count == 0 || hybem_box_distance2(&interior->tree.nodes->box, x) > 0)
        return false;
    const hybem_box *all = &interior->tree.nodes->box;
    const double length = 2 * v3_distance(all->low, all->high);
    int votes = 0;
    for (int k = 0; k < RAYS; k++) {
        if (k == FIRST_RAYS && votes % FIRST_RAYS == 0)
            return votes > 0;
        ray r = {interior, x, v3_scale(k % 2 ? -1 : 1, v3_load(axes[k / 2])), 0, false};
        hybem_tree_along(&interior->tree, x, v3_step(x, length, r.along), 0, cross, &r);
        votes += r.winding > 0 || r.odd;
    }
    return votes >= LEAST_VOTES;
}
