#include "geometry/assembly.h"

/* `weight` is 1 for a point and 0 for a direction. */
static void apply(const affine *map, const double x[3], double weight, double out[3])
{
    for (int i = 0; i < 3; i++)
        out[i] = x[0] * map->column[0][i] + x[1] * map->column[1][i] + x[2] * map->column[2][i] +
                 weight * map->column[3][i];
}

affine affine_compose(const affine *outer, const affine *inner)
{
    affine both;
    for (int j = 0; j < 4; j++)
        apply(outer, inner->column[j], j == 3, both.column[j]);
    return both;
}

static bool mirrors(const affine *map)
{
    const double *a = map->column[0], *b = map->column[1], *c = map->column[2];
    return a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) +
               a[2] * (b[0] * c[1] - b[1] * c[0]) <
           0;
}

hybem_status assembly_add(assembly *self, const triangle_mesh *mesh, const affine *map,
                          const char *name, hybem_error *err)
{
    const int first = self->vertex_count, flip = mirrors(map);
    hybem_status status = HYBEM_OK;
    for (size_t k = 0; k < mesh->vertex_count && !status; k++, self->vertex_count++) {
        double x[3];
        apply(map, mesh->vertices[k], 1, x);
        status = hybem_builder_add_node(self->builder, x, err);
    }
    for (size_t k = 0; k < mesh->triangle_count && !status; k++) {
        const int *corners = mesh->triangles[k];
        const int nodes[3] = {first + corners[0], first + corners[1 + flip],
                              first + corners[2 - flip]};
        status = hybem_builder_add_element(self->builder, 3, nodes, name, err);
    }
    return status;
}
