/* How far one surface lies from another. */
#include "base/fail.h"
#include "geometry/mesh.h"
#include "hybem/cad.h"
#include "quadrature/gauss.h"

enum { ORDER = 4 };

static double mean_distance(const hybem_mesh *from, const hybem_mesh *to, vec3 shift)
{
    double nodes[ORDER], weights[ORDER], sum = 0, area = 0;
    hybem_gauss_compute(ORDER, nodes, weights);
    for (int e = 0; e < from->count; e++)
        for (int k = 0; k < ORDER * ORDER; k++) {
            const double at[2] = {nodes[k % ORDER], nodes[k / ORDER]};
            const hybem_element *element = &from->elements[e];
            const hybem_frame frame = hybem_element_frame(element, at);
            const double weight =
                weights[k % ORDER] * weights[k / ORDER] * v3_norm(hybem_frame_area(&frame));
            hybem_host nearest;
            sum += weight * hybem_mesh_nearest(to, v3_add(hybem_element_point(element, at), shift),
                                               element->radius, &nearest);
            area += weight;
        }
    return sum / area;
}

static hybem_status mesh_as_given(hybem_mesh *mesh, const hybem_surface *surface, hybem_error *err)
{
    return hybem_mesh_init(mesh, surface, &(hybem_placement){.scale = 1}, &surface->patches, NULL,
                           err);
}

hybem_status hybem_surface_distance(const hybem_surface *from, const hybem_surface *to,
                                    double *distance, hybem_error *err)
{
    hybem_mesh first = {0}, second = {0};
    hybem_status status = mesh_as_given(&first, from, err);
    if (status == HYBEM_OK)
        status = mesh_as_given(&second, to, err);
    if (status == HYBEM_OK)
        *distance = mean_distance(&first, &second, v3_sub(from->middle, to->middle));
    hybem_mesh_free(&first);
    hybem_mesh_free(&second);
    return status;
}
