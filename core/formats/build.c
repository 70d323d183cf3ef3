#include "hybem/build.h"

#include <stdio.h>

#include "base/fail.h"
#include "formats/meshes/cells.h"
#include "formats/splines/nurbs.h"
#include "repair/repair.h"

struct hybem_builder {
    hybem_patches patches;
    hybem_cells cells;
    hybem_ints places; /* of the caller's nodes in `cells`, which adds centres of its own */
};

hybem_status hybem_builder_create(hybem_builder **out, hybem_error *err)
{
    return HYBEM_NEW(*out, 1) ? HYBEM_OK : HYBEM_NO_MEMORY(err);
}

void hybem_builder_destroy(hybem_builder *builder)
{
    if (!builder)
        return;
    hybem_patches_free(&builder->patches);
    hybem_cells_free(&builder->cells);
    free(builder->places.items);
    free(builder);
}

static hybem_status fill_block(hybem_block *block, const hybem_nurbs *nurbs, hybem_error *err)
{
    for (int d = 0; d < 2; d++)
        block->basis[d] = (hybem_basis){nurbs->degree[d], nurbs->count[d], NULL};
    HYBEM_TRY(hybem_block_allocate(block, INT_MAX, err));
    for (int d = 0; d < 2; d++) {
        const hybem_basis *basis = &block->basis[d];
        for (int k = 0; k < hybem_knot_count(basis); k++)
            basis->knots[k] =
                nurbs->knots[d] ? nurbs->knots[d][k] : clamp(k, basis->degree, basis->count);
        HYBEM_TRY(hybem_knots_check(basis, err));
    }
    for (size_t k = 0; k < block->points; k++) {
        const double weight = nurbs->weights ? nurbs->weights[k] : 1;
        HYBEM_TRY(hybem_weight_check(weight, k, err));
        block->net[k % nurbs->count[1] * nurbs->count[0] + k / nurbs->count[1]] =
            hybem_weigh(v3_load(nurbs->points + 3 * k), weight);
    }
    return hybem_block_check(block, false, err);
}

hybem_status hybem_builder_add_nurbs(hybem_builder *builder, const hybem_nurbs *nurbs,
                                     const char *name, hybem_error *err)
{
    char number[16];
    snprintf(number, sizeof number, "%d", builder->patches.count + 1);
    hybem_block block = {.directions = 2};
    hybem_status status = fill_block(&block, nurbs, err);
    if (status == HYBEM_OK)
        status = hybem_block_add(&block, name && *name ? name : number, &builder->patches, err);
    hybem_block_free(&block);
    return status;
}

/* The Bezier point a step (s, t) in from a corner is x + s x_u + t x_v + s t x_uv, and a step is a
 * third. */
hybem_status hybem_builder_add_hermite(hybem_builder *builder, const hybem_hermite_node corners[4],
                                       const char *name, hybem_error *err)
{
    static const double steps[4] = {0, 1.0 / 3, -1.0 / 3, 0};
    static const int nearest[2][2] = {{0, 3}, {1, 2}};
    double points[4 * 4 * 3];
    for (int k = 0; k < 4 * 4 * 3; k++) {
        const int i = k / 12, j = k / 3 % 4, c = k % 3;
        const double(*x)[3] = corners[nearest[i / 2][j / 2]].vectors, s = steps[i], t = steps[j];
        points[k] = x[0][c] + s * x[1][c] + t * x[2][c] + s * t * x[3][c];
    }
    const hybem_nurbs bezier = {.degree = {3, 3}, .count = {4, 4}, .points = points};
    return hybem_builder_add_nurbs(builder, &bezier, name, err);
}

hybem_status hybem_builder_add_node(hybem_builder *builder, const double x[3], hybem_error *err)
{
    if (!(v3_norm(v3_load(x)) <= HYBEM_MAX_LENGTH))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "the node is not within %g of the origin; use larger units",
                          HYBEM_MAX_LENGTH);
    hybem_facets *facets = &builder->cells.facets;
    if (!hybem_ints_add(&builder->places, facets->node_count) ||
        !hybem_facets_add_node(facets, v3_load(x)))
        return HYBEM_NO_MEMORY(err);
    return HYBEM_OK;
}

hybem_status hybem_builder_add_element(hybem_builder *builder, int count, const int *nodes,
                                       const char *name, hybem_error *err)
{
    static const hybem_cell_kind kinds[] = {
        [3] = {HYBEM_CELL_TRIANGLE, 1, 3},   [4] = {HYBEM_CELL_QUAD, 1, 4},
        [6] = {HYBEM_CELL_TRIANGLE, 2, 6},   [8] = {HYBEM_CELL_QUAD, 2, 8},
        [10] = {HYBEM_CELL_TRIANGLE, 3, 10}, [9] = {HYBEM_CELL_QUAD, 2, 9}};
    if (count < 3 || count > 10 || kinds[count].nodes != count)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "the element has %d nodes; give 3, 6 or 10 for a triangle, and 4, 8 or 9 "
                          "for a quadrilateral",
                          count);
    hybem_cells *cells = &builder->cells;
    cells->scan.err = err;
    for (int k = 0; k < count; k++) {
        if (nodes[k] < 0 || nodes[k] >= builder->places.count)
            return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                              "there is no node %d; the %d nodes are numbered from 0", nodes[k],
                              builder->places.count);
        hybem_cells_link(cells, builder->places.items[nodes[k]]);
    }
    cells->facets.once_per_group = true;
    cells->label = 0;
    hybem_cells_join(cells, name ? name : "", false);
    hybem_cells_add(cells, kinds[count]);
    return cells->scan.status;
}

hybem_status hybem_builder_finish(hybem_builder *builder, const char *format, hybem_surface **out,
                                  hybem_error *err)
{
    *out = NULL;
    const bool patches = builder->patches.count > 0;
    if (patches == (builder->cells.facets.face_count > 0))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT, "%s",
                          patches ? "there are both patches and Lagrange elements; keep one kind"
                                  : "there are no patches and no elements; add some");
    return patches ? hybem_surface_create(&builder->patches, format, out, err)
                   : hybem_surface_from_facets(&builder->cells.facets, format, out, err);
}
