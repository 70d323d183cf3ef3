#include "formats/splines/nurbs.h"

#include <stdio.h>

#include "base/fail.h"
#include "hybem/number.h"

hybem_status hybem_block_allocate(hybem_block *block, size_t room, hybem_error *err)
{
    double points = 1;
    for (int d = 0; d < block->directions; d++) {
        const hybem_basis *basis = &block->basis[d];
        if (basis->degree < 1 || basis->degree > HYBEM_MAX_DEGREE)
            return HYBEM_FAIL(err, HYBEM_ERR_FORMAT, "a degree is %d; give one from 1 to %d",
                              basis->degree, HYBEM_MAX_DEGREE);
        if (basis->count <= basis->degree)
            return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                              "degree %d needs at least %d control points and %d knots in its "
                              "direction; add some, or lower the degree",
                              basis->degree, basis->degree + 1, 2 * basis->degree + 2);
        points *= basis->count;
    }
    if (points > min2((double)room, 1e9))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "the data are too short for %.0f control points; the file is cut short, "
                          "or the counts are wrong",
                          points);
    for (int d = 0; d < block->directions; d++)
        if (!HYBEM_NEW(block->basis[d].knots, hybem_knot_count(&block->basis[d])))
            return HYBEM_NO_MEMORY(err);
    block->points = (size_t)points;
    if (!HYBEM_NEW(block->net, block->points))
        return HYBEM_NO_MEMORY(err);
    for (size_t k = 0; k < block->points; k++)
        block->net[k].at[3] = 1;
    return HYBEM_OK;
}

void hybem_block_free(hybem_block *block)
{
    for (int d = 0; d < 3; d++)
        free(block->basis[d].knots);
    free(block->net);
    *block = (hybem_block){0};
}

hybem_status hybem_knots_check(const hybem_basis *basis, hybem_error *err)
{
    const int p = basis->degree, count = hybem_knot_count(basis);
    double *knots = basis->knots;
    const double domain = knots[basis->count] - knots[p], noise = 1e-12 * fabs(domain);
    for (int k = 1; k < count; k++) {
        const double gap = knots[k] - knots[k - 1];
        if (!(gap >= -noise))
            return HYBEM_FAIL(err, HYBEM_ERR_FORMAT, "knot %s follows %s; knots must not decrease",
                              hybem_numeral_of(knots[k]).text, hybem_numeral_of(knots[k - 1]).text);
        if (gap < noise)
            knots[k] = knots[k - 1];
        if (k > p && knots[k] == knots[k - p - 1])
            return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                              "knot %g stands more than %d times; remove the extra ones", knots[k],
                              p + 1);
    }
    if (!(knots[basis->count] > knots[p] && knots[count - 1] - knots[0] < 1e100 && domain > 1e-100))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "the knots leave the patch no usable domain; give knots such as "
                          "0 0 0 1 1 1");
    return HYBEM_OK;
}

hybem_status hybem_weight_check(double weight, size_t index, hybem_error *err)
{
    if (weight > 1e-30 && weight < 1e30)
        return HYBEM_OK;
    return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                      "weight %zu is %g; weights must be greater than 0, and best near 1",
                      index + 1, weight);
}

hybem_status hybem_block_check(hybem_block *block, bool plain, hybem_error *err)
{
    for (size_t k = 0; k < block->points; k++) {
        hybem_weighted *point = &block->net[k];
        HYBEM_TRY(hybem_weight_check(point->at[3], k, err));
        if (plain)
            *point = hybem_weigh(v3_load(point->at), point->at[3]);
        if (!(v3_norm(hybem_unweigh(*point)) <= HYBEM_MAX_LENGTH))
            return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                              "control point %zu of this patch is not within %g of the origin; use "
                              "larger units",
                              k + 1, HYBEM_MAX_LENGTH);
    }
    return HYBEM_OK;
}

static hybem_status add_patch(const hybem_patch *view, const char *name, hybem_patches *patches,
                              hybem_error *err)
{
    hybem_patch *patch = hybem_patches_add(patches);
    if (!patch || !hybem_notes_add(&patches->names, "%s", name))
        return HYBEM_NO_MEMORY(err);
    return hybem_patch_copy(patch, view, err);
}

/* The solid at one end of direction d. Its knots need not be open there. */
static void evaluate_face(const hybem_block *block, int d, bool upper, const hybem_patch *face)
{
    const hybem_basis *basis = block->basis, *across = &basis[d];
    const size_t step[3] = {1, (size_t)basis[0].count, (size_t)basis[0].count * basis[1].count};
    int span = upper ? across->count - 1 : across->degree;
    while (hybem_span_empty(across, span))
        span += upper ? -1 : 1;
    double arguments[HYBEM_SIDE] = {0}, shares[HYBEM_SIDE];
    for (int k = 0; k < across->degree; k++)
        arguments[k] = across->knots[span + upper];
    hybem_basis_blossom(across, span, arguments, shares);
    for (size_t n = 0; n < hybem_patch_points(face); n++) {
        const size_t i = n % face->basis[0].count, j = n / face->basis[0].count;
        const hybem_weighted *row = block->net + i * step[(d + 1) % 3] + j * step[(d + 2) % 3];
        for (int k = 0; k <= across->degree; k++)
            for (int c = 0; c < 4; c++)
                face->net[n].at[c] += shares[k] * row[(span - across->degree + k) * step[d]].at[c];
    }
}

static hybem_status add_face(const hybem_block *block, int side, const char *solid,
                             hybem_patches *patches, hybem_error *err)
{
    const int d = side / 2;
    hybem_patch face = {{block->basis[(d + 1) % 3], block->basis[(d + 2) % 3]}, NULL};
    if (!HYBEM_NEW(face.net, hybem_patch_points(&face)))
        return HYBEM_NO_MEMORY(err);
    evaluate_face(block, d, side % 2, &face);
    char name[128];
    snprintf(name, sizeof name, "%.100s:%d", solid, side + 1);
    const hybem_status status = add_patch(&face, name, patches, err);
    free(face.net);
    if (status == HYBEM_OK && side % 2 == 0) /* outward, if the solid is right-handed */
        hybem_patch_flip(&patches->items[patches->count - 1]);
    return status;
}

hybem_status hybem_block_add(const hybem_block *block, const char *name, hybem_patches *patches,
                             hybem_error *err)
{
    const bool solid = block->directions == 3;
    if (patches->count > 0 && solid != patches->of_solids)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "the file mixes surfaces and solids; keep one kind");
    patches->of_solids = solid;
    if (!solid)
        return add_patch(&(hybem_patch){{block->basis[0], block->basis[1]}, block->net}, name,
                         patches, err);
    for (int side = 0; side < 6; side++)
        HYBEM_TRY(add_face(block, side, name, patches, err));
    return HYBEM_OK;
}

void hybem_error_locate(hybem_error *err, int line)
{
    if (!err)
        return;
    const hybem_error bare = *err;
    hybem_error_set(err, bare.status, bare.field, "line %d: %s", line, bare.message);
}
