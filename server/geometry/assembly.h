/* A surface of triangle meshes that are each placed by an affine map, as in 3MF and glTF. */
#ifndef SERVER_GEOMETRY_ASSEMBLY_H
#define SERVER_GEOMETRY_ASSEMBLY_H

#include <stdbool.h>
#include <stddef.h>

#include "hybem/build.h"

enum { ASSEMBLY_MOST_ITEMS = 30000000 }; /* vertices and triangles, of all copies */
enum { ASSEMBLY_MOST_DEPTH = 256 };

/* x goes to x_0 column[0] + x_1 column[1] + x_2 column[2] + column[3]. */
typedef struct {
    double column[4][3];
} affine;

#define AFFINE_IDENTITY ((affine){{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}})

/* First `inner`, then `outer`. */
affine affine_compose(const affine *outer, const affine *inner);

typedef struct {
    double (*vertices)[3];
    int (*triangles)[3]; /* each below vertex_count */
    size_t vertex_count, triangle_count;
} triangle_mesh;

typedef struct {
    hybem_builder *builder;
    int vertex_count;
} assembly;

/* `name` is the group of the triangles, or NULL. */
hybem_status assembly_add(assembly *self, const triangle_mesh *mesh, const affine *map,
                          const char *name, hybem_error *err);

#endif
