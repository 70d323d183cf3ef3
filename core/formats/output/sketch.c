/* Vertex clustering: the nodes in each cell of a grid become their mean, and the triangles that
 * still have three corners are drawn. */
#include "formats/output/sketch.h"

#include "base/fail.h"

enum { CELLS = 96 }; /* along each side of the mesh's box */

typedef struct {
    vec3 sum;
    int count;
} cluster;

typedef struct {
    const hybem_placed *placed;
    int *cell_of; /* by node */
    cluster *cells;
} clustering;

static void gather(const clustering *grid, const hybem_facets *facets)
{
    vec3 low = facets->nodes[0], high = low;
    for (int k = 0; k < facets->node_count; k++)
        for (int c = 0; c < 3; c++) {
            low.at[c] = min2(low.at[c], facets->nodes[k].at[c]);
            high.at[c] = max2(high.at[c], facets->nodes[k].at[c]);
        }
    for (int k = 0; k < facets->node_count; k++) {
        const vec3 x = facets->nodes[k];
        int cell = 0;
        for (int c = 0; c < 3; c++) {
            const double side = high.at[c] - low.at[c];
            const double share = side > 0 ? (x.at[c] - low.at[c]) / side : 0;
            cell = cell * CELLS + min_int((int)(share * CELLS), CELLS - 1);
        }
        grid->cell_of[k] = cell;
        grid->cells[cell].sum = v3_add(grid->cells[cell].sum, x);
        grid->cells[cell].count++;
    }
}

/* Four rows of position and normal: a quadrilateral whose last two points are one. */
static void paint(const clustering *grid, const int cells[3], double *rows)
{
    const hybem_placement *placement = &grid->placed->placement;
    vec3 x[3];
    for (int k = 0; k < 3; k++) {
        const cluster *cell = &grid->cells[cells[k]];
        x[k] = v3_scale(placement->scale / cell->count, m3_apply(&placement->rotation, cell->sum));
    }
    const vec3 normal = v3_unit(v3_cross(v3_sub(x[1], x[0]), v3_sub(x[2], x[0])));
    for (int k = 0; k < 4; k++, rows += 6) {
        v3_store(rows, hybem_to_world(placement, x[min_int(k, 2)]));
        v3_store(rows + 3, normal);
    }
}

/* Counts the triangles, and paints them unless `values` is NULL. */
static size_t list_triangles(const clustering *grid, const hybem_facets *facets, double *values)
{
    size_t count = 0;
    for (int f = 0; f < facets->face_count; f++) {
        const int *nodes = facets->links.items + facets->faces[f].first;
        for (int k = 2; k < facets->faces[f].corners; k++) {
            const int cells[3] = {grid->cell_of[nodes[0]], grid->cell_of[nodes[k - 1]],
                                  grid->cell_of[nodes[k]]};
            if (cells[0] == cells[1] || cells[1] == cells[2] || cells[2] == cells[0])
                continue;
            if (values)
                paint(grid, cells, values + 24 * count);
            count++;
        }
    }
    return count;
}

static hybem_status sketch(clustering *grid, hybem_picture *picture, FILE *file, hybem_error *err)
{
    const hybem_facets *facets = &grid->placed->surface->facets;
    if (!HYBEM_NEW(grid->cell_of, facets->node_count) ||
        !HYBEM_NEW(grid->cells, (size_t)CELLS * CELLS * CELLS))
        return HYBEM_NO_MEMORY(err);
    gather(grid, facets);
    picture->cell_count = list_triangles(grid, facets, NULL);
    picture->point_count = 4 * picture->cell_count;
    HYBEM_TRY(hybem_picture_allocate(picture, err));
    list_triangles(grid, facets, picture->values);
    return hybem_picture_write_binary(picture, file, err);
}

hybem_status hybem_sketch_write(const hybem_placed *placed, const hybem_preview_facts *preview,
                                FILE *file, hybem_error *err)
{
    static const hybem_picture_field normal = {"normal", 3};
    hybem_picture picture = {
        .fields = &normal, .field_count = 1, .corners = 4, .parts = 1, .preview = preview};
    clustering grid = {.placed = placed};
    const hybem_status status = sketch(&grid, &picture, file, err);
    free(grid.cell_of);
    free(grid.cells);
    hybem_picture_free(&picture);
    return status;
}
