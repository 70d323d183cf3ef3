#include "mesh/mesh.h"

#include <limits.h>

#include "base/fail.h"
#include "mesh/weld.h"

static void bezier_net(const hybem_patch *patch, const int span[2],
                       double shares[2][HYBEM_SIDE][HYBEM_SIDE], hybem_weighted *bezier)
{
    const int p = patch->basis[0].degree, q = patch->basis[1].degree;
    for (int l = 0; l <= q; l++) {
        hybem_weighted row[HYBEM_SIDE];
        for (int i = 0; i <= p; i++) {
            const hybem_weighted *column =
                patch->net + (size_t)(span[1] - q) * patch->basis[0].count + (span[0] - p + i);
            row[i] = (hybem_weighted){{0}};
            for (int j = 0; j <= q; j++)
                for (int c = 0; c < 4; c++)
                    row[i].at[c] +=
                        shares[1][l][j] * column[(size_t)j * patch->basis[0].count].at[c];
        }
        for (int k = 0; k <= p; k++) {
            hybem_weighted sum = {{0}};
            for (int i = 0; i <= p; i++)
                for (int c = 0; c < 4; c++)
                    sum.at[c] += shares[0][k][i] * row[i].at[c];
            bezier[l * (p + 1) + k] = sum;
        }
    }
}

/* Gives the storage that is left. */
static hybem_weighted *extract_patch(hybem_mesh *mesh, const hybem_patch *patch, int index,
                                     hybem_weighted *storage)
{
    const hybem_basis *basis = patch->basis;
    const int degree[2] = {basis[0].degree, basis[1].degree};
    hybem_element *element = mesh->elements + mesh->grids[index].first;
    double shares[2][HYBEM_SIDE][HYBEM_SIDE];
    hybem_weighted bezier[HYBEM_SIDE * HYBEM_SIDE];
    for (int t = degree[1]; t < basis[1].count; t++) {
        if (hybem_span_empty(&basis[1], t))
            continue;
        hybem_basis_extract(&basis[1], t, shares[1]);
        for (int s = degree[0]; s < basis[0].count; s++) {
            if (hybem_span_empty(&basis[0], s))
                continue;
            hybem_basis_extract(&basis[0], s, shares[0]);
            bezier_net(patch, (int[]){s, t}, shares, bezier);
            hybem_element_init(element, degree, bezier, storage, mesh->tolerance);
            element++->patch = index;
            storage += (degree[0] + 1) * (degree[1] + 1);
        }
    }
    return storage;
}

hybem_status hybem_mesh_extract(hybem_mesh *mesh, const hybem_patches *patches, double tolerance,
                                hybem_error *err)
{
    *mesh = (hybem_mesh){.patch_count = patches->count, .tolerance = tolerance};
    if (!HYBEM_NEW(mesh->grids, patches->count))
        return HYBEM_NO_MEMORY(err);
    size_t elements = 0, powers = 0;
    for (int p = 0; p < patches->count; p++) {
        const hybem_basis *basis = patches->items[p].basis;
        hybem_grid *grid = &mesh->grids[p];
        *grid =
            (hybem_grid){(int)elements, {hybem_basis_spans(basis), hybem_basis_spans(basis + 1)}};
        const size_t count = (size_t)grid->count[0] * grid->count[1];
        elements += count;
        powers += count * (basis[0].degree + 1) * (basis[1].degree + 1);
        if (elements > INT_MAX / 16)
            return HYBEM_NO_MEMORY(err);
    }
    if (!HYBEM_NEW(mesh->elements, elements) || !HYBEM_NEW(mesh->powers, powers))
        return HYBEM_NO_MEMORY(err);
    mesh->count = (int)elements;
    hybem_weighted *storage = mesh->powers;
    for (int p = 0; p < patches->count; p++)
        storage = extract_patch(mesh, &patches->items[p], p, storage);
    return HYBEM_OK;
}

/* Gives each corner its index among the corners of all grids, and lists those on the rims. */
static bool index_corners(hybem_mesh *mesh, hybem_rim *rim, size_t *count)
{
    for (const hybem_grid *grid = mesh->grids; grid < mesh->grids + mesh->patch_count; grid++) {
        const int columns = grid->count[0], rows = grid->count[1];
        for (int j = 0; j <= rows; j++)
            for (int i = 0; i <= columns; i++) {
                const int cell[2] = {min_int(i, columns - 1), min_int(j, rows - 1)};
                hybem_element *element = &mesh->elements[hybem_grid_element(grid, cell)];
                const int index = (int)(*count)++;
                if (i < columns && j < rows) {
                    const int steps[4] = {0, 1, columns + 2, columns + 1};
                    for (int k = 0; k < 4; k++)
                        element->vertex[k] = index + steps[k];
                }
                if (i > 0 && i < columns && j > 0 && j < rows)
                    continue;
                const double at[2] = {i < columns ? -1 : 1, j < rows ? -1 : 1};
                const vec3 x = hybem_element_point(element, at);
                if (!hybem_rim_add(rim, (size_t)index, x, x))
                    return false;
            }
    }
    return true;
}

static hybem_status connect(hybem_mesh *mesh, hybem_error *err)
{
    hybem_rim rim = {0};
    size_t corners = 0, listed = 0;
    int *numbers = NULL, *keys = NULL, *owners = NULL, vertices = 0;
    hybem_status status = HYBEM_OK;
    if (!index_corners(mesh, &rim, &corners) || !HYBEM_NEW(numbers, corners) ||
        !HYBEM_NEW(keys, 4 * (size_t)mesh->count) || !HYBEM_NEW(owners, 4 * (size_t)mesh->count))
        status = HYBEM_NO_MEMORY(err);
    else
        status = hybem_weld(&rim, mesh->tolerance, corners, numbers, &vertices, err);
    for (int e = 0; status == HYBEM_OK && e < mesh->count; e++)
        for (int k = 0; k < 4; k++) {
            int *vertex = &mesh->elements[e].vertex[k];
            keys[listed] = *vertex = numbers[*vertex];
            owners[listed++] = e;
        }
    if (status == HYBEM_OK && !hybem_groups_init(&mesh->around, vertices, listed, keys, owners))
        status = HYBEM_NO_MEMORY(err);
    HYBEM_FREE_ALL(rim.points, numbers, keys, owners);
    return status;
}

hybem_status hybem_mesh_init(hybem_mesh *mesh, const hybem_surface *surface,
                             const hybem_placement *placement, const hybem_patches *patches,
                             const int *origins, hybem_error *err)
{
    const double scale = placement->scale;
    HYBEM_TRY(hybem_mesh_extract(mesh, patches, scale * surface->tolerance, err));
    mesh->placement = *placement;
    mesh->area = scale * scale * surface->info.area;
    mesh->volume = scale * scale * scale * surface->info.volume;
    mesh->components = surface->info.components;
    mesh->closed = surface->info.closed;
    hybem_box *boxes = NULL;
    if (!HYBEM_NEW(boxes, mesh->count))
        return HYBEM_NO_MEMORY(err);
    for (int e = 0; e < mesh->count; e++) {
        hybem_element *element = &mesh->elements[e];
        element->patch = origins ? origins[element->patch] : element->patch;
        element->component = surface->links[element->patch].component;
        boxes[e] = element->box;
        element->label = surface->links[element->patch].label;
        mesh->size = max2(mesh->size, hybem_element_farthest(element, v3(0, 0, 0)));
    }
    const hybem_status status = hybem_tree_init(&mesh->tree, mesh->count, boxes, err);
    free(boxes);
    return status == HYBEM_OK ? connect(mesh, err) : status;
}

static vec3 normal_at_vertex(const hybem_element *element, int vertex)
{
    int corner = 0;
    while (element->vertex[corner] != vertex)
        corner++;
    double at[2];
    hybem_side_point(corner, -1, at);
    return hybem_element_normal(element, at);
}

bool hybem_mesh_has_creases(const hybem_mesh *mesh)
{
    for (const hybem_element *own = mesh->elements; own < mesh->elements + mesh->count; own++)
        for (int k = 0; k < 4; k++) {
            const int vertex = own->vertex[k];
            const hybem_element *first =
                &mesh->elements[mesh->around.items[mesh->around.start[vertex]]];
            if (first->patch != own->patch &&
                v3_dot(normal_at_vertex(own, vertex), normal_at_vertex(first, vertex)) <
                    cos(HYBEM_PI / 12))
                return true;
        }
    return false;
}

void hybem_mesh_free(hybem_mesh *mesh)
{
    HYBEM_FREE_ALL(mesh->elements, mesh->grids, mesh->powers, mesh->bodies);
    hybem_groups_free(&mesh->around);
    hybem_tree_free(&mesh->tree);
    *mesh = (hybem_mesh){0};
}
