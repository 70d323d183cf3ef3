#include "agglomerates/flatten.h"

#include "base/fail.h"
#include "nurbs/lagrange.h"

/* Cells of length s and sagitta d change the loads on a body of thickness a by about this factor
 * times d^2 / (s a). It is a bound: the cells' mean square height times their
 * wavenumber is a few times less. */
static const double error_factor = 2;
enum { MOST_CELLS = 256 }; /* along a side */

typedef struct {
    hybem_flattening *flat;
    const hybem_placement *placement;
    const hybem_body *body;
    double thickness; /* a sphere's radius, or 1.5 times a wire's */
    int component;
} flattener;

static bool add_polygon(const flattener *job, const vec3 *own, int count)
{
    vec3 corners[4];
    for (int k = 0; k < count; k++) {
        const vec3 arm =
            v3_scale(job->placement->scale, m3_apply(&job->placement->rotation, own[k]));
        job->flat->size = max2(job->flat->size, v3_norm(arm));
        corners[job->body->container ? count - 1 - k : k] = v3_add(job->body->middle, arm);
    }
    return hybem_polygons_add(job->flat->polygons, job->flat->corners, corners, count,
                              job->body->first_component + job->component);
}

/* The mean height of a quadratic over a triangle is that over the middles of its sides. */
static bool add_triangle(const flattener *job, const hybem_element *element, const double *at[3])
{
    vec3 corners[3];
    for (int k = 0; k < 3; k++)
        corners[k] = hybem_element_point(element, at[k]);
    const vec3 area = v3_cross(v3_sub(corners[1], corners[0]), v3_sub(corners[2], corners[0]));
    if (v3_norm(area) < 1e-10 * pow(element->radius / MOST_CELLS, 2))
        return true; /* at a pole */
    const vec3 normal = v3_unit(area);
    double heights[3], mean = 0;
    for (int k = 0; k < 3; k++) {
        const double *next = at[(k + 1) % 3];
        const double middle[2] = {(at[k][0] + next[0]) / 2, (at[k][1] + next[1]) / 2};
        heights[k] = v3_dot(normal, v3_sub(hybem_element_point(element, middle), corners[0]));
        mean += heights[k] / 3;
    }
    for (int k = 0; k < 3; k++) {
        job->flat->distance = max2(
            job->flat->distance, job->placement->scale * max2(fabs(heights[k] - mean), fabs(mean)));
        corners[k] = v3_step(corners[k], mean, normal);
    }
    return add_polygon(job, corners, 3);
}

/* The greatest d^2 / s of chords along a direction, or along the diagonal if that is 2, where the
 * element has these many cells. */
static double roughness(const hybem_element *element, const int cells[2], int direction)
{
    enum { TRIED = 3 };
    const double half[2] = {(direction != 1) / (double)cells[0],
                            (direction != 0) / (double)cells[1]};
    double worst = 0;
    for (int k = 0; k < TRIED * TRIED; k++) {
        const int column = k % TRIED, row = k / TRIED;
        const double at[2] = {(column - 1) * (1 - 1.0 / cells[0]),
                              (row - 1) * (1 - 1.0 / cells[1])};
        const vec3 from =
            hybem_element_point(element, (double[]){at[0] - half[0], at[1] - half[1]});
        const vec3 to = hybem_element_point(element, (double[]){at[0] + half[0], at[1] + half[1]});
        const vec3 bulge = v3_step(hybem_element_point(element, at), -0.5, v3_add(from, to));
        const vec3 sagitta = v3_cross(bulge, v3_unit(v3_sub(to, from)));
        worst = max2(worst, hybem_share_of(v3_dot(sagitta, sagitta), v3_distance(from, to)));
    }
    return worst;
}

static bool add_element(const flattener *job, const hybem_element *element)
{
    const double factor = error_factor * job->placement->scale / job->thickness;
    int cells[2] = {1, 1};
    double error = 0;
    for (bool finer = true; finer;) {
        const double along[2] = {roughness(element, cells, 0), roughness(element, cells, 1)};
        const double diagonal = roughness(element, cells, 2), most = max2(along[0], along[1]);
        error = factor * max2(diagonal, most);
        finer = false;
        for (int d = 0; d < 2 && error > job->flat->allowed_error; d++)
            if ((along[d] > most / 2 || diagonal > 8 * most) && cells[d] < MOST_CELLS) {
                cells[d] += 1 + cells[d] / 4;
                finer = true;
            }
    }
    job->flat->error = max2(job->flat->error, error);
    bool ok = true;
    for (int j = 0; j < cells[1]; j++)
        for (int i = 0; i < cells[0]; i++) {
            double at[4][2];
            for (int k = 0; k < 4; k++) {
                at[k][0] = 2.0 * (i + k % 2) / cells[0] - 1;
                at[k][1] = 2.0 * (j + (k >= 2)) / cells[1] - 1;
            }
            ok = ok && add_triangle(job, element, (const double *[]){at[0], at[1], at[3]}) &&
                 add_triangle(job, element, (const double *[]){at[0], at[3], at[2]});
        }
    return ok;
}

static hybem_status add_patch(const flattener *job, const hybem_surface *surface, int p,
                              hybem_error *err)
{
    const hybem_facets *facets = &surface->facets;
    if (facets->face_count > 0 && hybem_face_flat(facets, p, surface->tolerance)) {
        vec3 corners[4];
        for (int k = 0; k < facets->faces[p].corners; k++)
            corners[k] = hybem_face_point(facets, p, k);
        return add_polygon(job, corners, facets->faces[p].corners) ? HYBEM_OK
                                                                   : HYBEM_NO_MEMORY(err);
    }
    hybem_mesh mesh;
    hybem_status status =
        hybem_mesh_extract(&mesh, &(hybem_patches){.items = surface->patches.items + p, .count = 1},
                           surface->tolerance, err);
    for (int e = 0; status == HYBEM_OK && e < mesh.count; e++)
        status = add_element(job, &mesh.elements[e]) ? HYBEM_OK : HYBEM_NO_MEMORY(err);
    hybem_mesh_free(&mesh);
    return status;
}

hybem_status hybem_flatten_body(hybem_flattening *flat, const hybem_scene *scene, int body,
                                hybem_error *err)
{
    const hybem_body *own = &scene->bodies[body];
    const hybem_surface *surface = scene->placed[body].surface;
    flattener job = {flat, &scene->placed[body].placement, own,
                     .thickness = own->sheet ? sqrt(own->area / (4 * HYBEM_PI))
                                             : 3 * own->volume / own->area};
    const int count = max_int(surface->patches.count, surface->facets.face_count);
    if (!HYBEM_RESERVE(flat->polygons->items, flat->polygons->capacity, count))
        return HYBEM_NO_MEMORY(err);
    for (int p = 0; p < count; p++) {
        job.component = surface->links[p].component;
        HYBEM_TRY(add_patch(&job, surface, p, err));
    }
    return HYBEM_OK;
}
