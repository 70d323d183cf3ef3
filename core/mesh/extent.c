#include "mesh/extent.h"

#include "base/fail.h"
#include "mesh/mesh.h"
#include "nurbs/lagrange.h"
#include "quadrature/gauss.h"

/* Set by the precision of doubles: the relative error of the centroid's quadrature, a length that
 * counts as none, and a gain in the search for bounds that counts as none. */
static const double moment_tolerance = 1e-11, rounding = 1e-14, least_gain = 1e-15;
/* These two only bound the work. The second leaves an error of its square. */
static const double least_half_side = 0.01, least_search_step = 1e-7;

/* The elements of one patch. Patch by patch, a large surface needs no memory to speak of. */
static hybem_status extract(hybem_mesh *mesh, hybem_patch *patch, hybem_error *err)
{
    hybem_mesh_free(mesh);
    return hybem_mesh_extract(mesh, &(hybem_patches){.items = patch, .count = 1}, 0, err);
}

/* What a piece of surface with the area vector dA at x adds to the first moment: of the volume,
 * x (x . dA) / 4, which is that of its cone from the origin; of the area, x |dA|. */
static vec3 moment_at(vec3 x, vec3 area, bool closed)
{
    return v3_scale(closed ? v3_dot(x, area) / 4 : v3_norm(area), x);
}

static vec3 triangle_moment(const hybem_facets *facets, int face, bool closed)
{
    const vec3 a = hybem_face_point(facets, face, 0), b = hybem_face_point(facets, face, 1),
               c = hybem_face_point(facets, face, 2);
    return moment_at(v3_scale(1.0 / 3, v3_add(a, v3_add(b, c))),
                     v3_scale(0.5, v3_cross(v3_sub(b, a), v3_sub(c, a))), closed);
}

/* A part of the master element. */
typedef struct {
    double u, v, half;
} square;

/* With 2 p Gauss points a side, the volume's moment is exact for a polynomial element. */
static vec3 square_moment(const hybem_element *element, square part, bool closed)
{
    const int order =
        2 * max_int(element->degree[0], element->degree[1]) + 6 * (element->rational || !closed);
    const hybem_gauss gauss = hybem_gauss_kept(order);
    vec3 sum = v3(0, 0, 0);
    for (int j = 0; j < order; j++)
        for (int i = 0; i < order; i++) {
            const hybem_frame frame =
                hybem_element_frame(element, (double[]){part.u + part.half * gauss.nodes[i],
                                                        part.v + part.half * gauss.nodes[j]});
            sum = v3_step(sum, part.half * part.half * gauss.weights[i] * gauss.weights[j],
                          moment_at(frame.x, hybem_frame_area(&frame), closed));
        }
    return sum;
}

/* Quarters the square until that changes its moment, `whole`, by less than `tolerance`. */
static vec3 refine_moment(const hybem_element *element, square part, bool closed, vec3 whole,
                          double tolerance)
{
    square quarters[4];
    vec3 moments[4], sum = v3(0, 0, 0);
    const double half = part.half / 2;
    for (int k = 0; k < 4; k++) {
        quarters[k] =
            (square){part.u + (k & 1 ? half : -half), part.v + (k & 2 ? half : -half), half};
        moments[k] = square_moment(element, quarters[k], closed);
        sum = v3_add(sum, moments[k]);
    }
    if (!(v3_distance(sum, whole) > tolerance) || half < least_half_side)
        return sum;
    sum = v3(0, 0, 0);
    for (int k = 0; k < 4; k++)
        sum = v3_add(sum, refine_moment(element, quarters[k], closed, moments[k], tolerance));
    return sum;
}

static vec3 element_moment(const hybem_element *element, bool closed)
{
    const square whole = {0, 0, 1};
    const vec3 moment = square_moment(element, whole, closed);
    if (closed && !element->rational)
        return moment;
    const double reach = v3_norm(element->anchor) + element->radius;
    return refine_moment(element, whole, closed, moment,
                         moment_tolerance * element->radius * element->radius * reach *
                             (closed ? reach : 1));
}

hybem_status hybem_surface_centroid(const hybem_surface *surface, vec3 *centroid, hybem_error *err)
{
    const hybem_facets *facets = &surface->facets;
    const bool closed = surface->info.closed;
    hybem_mesh mesh = {0};
    hybem_status status = HYBEM_OK;
    vec3 moment = v3(0, 0, 0);
    for (int p = 0; status == HYBEM_OK && p < surface->patches.count; p++) {
        if (facets->faces && facets->faces[p].corners == 3 && facets->faces[p].order == 1) {
            moment = v3_add(moment, triangle_moment(facets, p, closed));
            continue;
        }
        status = extract(&mesh, &surface->patches.items[p], err);
        for (int e = 0; status == HYBEM_OK && e < mesh.count; e++)
            moment = v3_add(moment, element_moment(&mesh.elements[e], closed));
    }
    hybem_mesh_free(&mesh);
    *centroid = v3_scale(1 / (closed ? surface->info.volume : surface->info.area), moment);
    /* A symmetric body has no moment but for rounding, and its centroid should be exactly 0. */
    for (int c = 0; c < 3; c++)
        if (fabs(centroid->at[c]) < rounding * sqrt(surface->info.area))
            centroid->at[c] = 0;
    return status;
}

/* The greatest of sign x[axis] on an element: a compass search from the best point of a grid. Its
 * error is of second order in the last step. */
static double element_reach(const hybem_element *element, int axis, double sign)
{
    enum { MOST_TURNS = 200 };
    const int parts = max_int(element->degree[0], element->degree[1]);
    double best = -INFINITY, at[2] = {0, 0}, step = 1.0 / parts;
    for (int turn = 0, span = parts; turn < MOST_TURNS && step > least_search_step;
         turn++, span = 1) {
        const double from[2] = {at[0], at[1]}, before = best;
        for (int j = -span; j <= span; j++)
            for (int i = -span; i <= span; i++) {
                const double trial[2] = {clamp(from[0] + i * step, -1, 1),
                                         clamp(from[1] + j * step, -1, 1)};
                const double value = sign * hybem_element_offset(element, trial).at[axis];
                if (value > best) {
                    best = value;
                    at[0] = trial[0];
                    at[1] = trial[1];
                }
            }
        if (!(best > before + least_gain * element->radius))
            step /= 4;
    }
    return best + sign * element->anchor.at[axis];
}

/* An element lies in the box of its control points, so only one whose box sticks out is searched.
 */
static void add_element(hybem_box *bounds, const hybem_element *element)
{
    const double margin = rounding * element->radius;
    for (int c = 0; c < 3; c++) {
        if (element->box.high.at[c] > bounds->high.at[c] + margin)
            bounds->high.at[c] = max2(bounds->high.at[c], element_reach(element, c, 1));
        if (element->box.low.at[c] < bounds->low.at[c] - margin)
            bounds->low.at[c] = min2(bounds->low.at[c], -element_reach(element, c, -1));
    }
}

static hybem_status add_patch(hybem_box *bounds, const hybem_patch *patch, const mat3 *rotation,
                              hybem_error *err)
{
    hybem_patch turned = {0};
    hybem_mesh mesh = {0};
    hybem_status status = hybem_patch_copy(&turned, patch, err);
    for (size_t k = 0; status == HYBEM_OK && k < hybem_patch_points(patch); k++)
        v3_store(turned.net[k].at, m3_apply(rotation, v3_load(patch->net[k].at)));
    if (status == HYBEM_OK)
        status = extract(&mesh, &turned, err);
    for (int e = 0; status == HYBEM_OK && e < mesh.count; e++)
        add_element(bounds, &mesh.elements[e]);
    hybem_mesh_free(&mesh);
    hybem_patch_free(&turned);
    return status;
}

hybem_status hybem_surface_bounds(const hybem_surface *surface, const mat3 *rotation,
                                  hybem_box *bounds, hybem_error *err)
{
    const hybem_patch *first = surface->patches.items, *end = first + surface->patches.count;
    *bounds = hybem_box_empty();
    for (int k = 0; k < surface->sphere_count; k++)
        hybem_box_add(bounds, hybem_box_around(m3_apply(rotation, surface->spheres[k].center),
                                               surface->spheres[k].radius));
    if (surface->sphere_count > 0)
        return HYBEM_OK;
    /* A patch passes through its four corners, and a bilinear one reaches no farther. */
    for (const hybem_patch *patch = first; patch < end; patch++) {
        const size_t row = (size_t)patch->basis[0].count, count = hybem_patch_points(patch);
        const size_t corners[4] = {0, row - 1, count - row, count - 1};
        for (int k = 0; k < 4; k++)
            hybem_box_add(
                bounds,
                hybem_box_around(m3_apply(rotation, hybem_unweigh(patch->net[corners[k]])), 0));
    }
    for (const hybem_patch *patch = first; patch < end; patch++)
        if (hybem_patch_points(patch) > 4)
            HYBEM_TRY(add_patch(bounds, patch, rotation, err));
    return HYBEM_OK;
}
