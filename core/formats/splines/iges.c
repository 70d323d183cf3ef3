#include "formats/splines/iges.h"

#include <limits.h>
#include <stdio.h>

#include "base/fail.h"
#include "formats/splines/iges_file.h"
#include "formats/splines/nurbs.h"

enum {
    TRANSFORM = 124,
    NURBS = 128,
    TRIMMED = 144,
    GROUP = 402,
    EXTERNAL = 416,
    MOST_NESTING = 32
};

/* Other surfaces, solids, shells and copies of parts. Curves and notes do not shape a body. */
static bool needs_mesher(const hybem_iges_entity *entity)
{
    static const int ranges[][2] = {{108, 108}, {114, 114}, {118, 122}, {140, 140},
                                    {143, 143}, {150, 198}, {308, 308}, {408, 408},
                                    {412, 414}, {420, 420}, {430, 430}, {510, 514}};
    for (size_t k = 0; k < sizeof ranges / sizeof *ranges; k++)
        if (entity->type >= ranges[k][0] && entity->type <= ranges[k][1])
            return true;
    return entity->type == GROUP && entity->transform;
}

/* The NURBS surface of an entity 144 that cuts nothing off it; else NULL. */
static hybem_status unwrap(const hybem_iges *file, const hybem_iges_entity *trimmed,
                           hybem_iges_entity **surface, hybem_error *err)
{
    hybem_iges_cursor c;
    int pointer = 0, outer = 0, holes = 0;
    HYBEM_TRY(hybem_iges_open(file, trimmed, &c, err));
    HYBEM_TRY(
        hybem_iges_integer(&c, "the pointer to a surface", 1, 2 * file->count - 1, &pointer, err));
    HYBEM_TRY(hybem_iges_integer(&c, "the flag for an outer boundary", 0, 1, &outer, err));
    HYBEM_TRY(hybem_iges_integer(&c, "the count of holes", 0, file->count, &holes, err));
    hybem_iges_entity *inner = hybem_iges_follow(file, pointer);
    *surface = inner && inner->type == NURBS && !outer && !holes ? inner : NULL;
    return HYBEM_OK;
}

/* Finds the first entity that only a mesher can take, if any, and marks the wrapped surfaces. */
static hybem_status classify_entities(hybem_iges *file, const hybem_iges_entity **hard,
                                      hybem_error *err)
{
    for (int k = 0; k < file->count; k++) {
        const hybem_iges_entity *entity = &file->entities[k];
        if (entity->type == EXTERNAL)
            return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                              "line %d: entity 416 refers to another file; export the body as one "
                              "file",
                              entity->line);
        bool easy = !needs_mesher(entity);
        if (entity->type == TRIMMED) {
            hybem_iges_entity *surface = NULL;
            HYBEM_TRY(unwrap(file, entity, &surface, err));
            easy = surface && !surface->wrapped;
            if (surface)
                surface->wrapped = true;
        }
        if (!easy && !*hard)
            *hard = entity;
    }
    return HYBEM_OK;
}

/* x -> R x + t for the entity's transform, then for that transform's own, and so on. */
static hybem_status transform(const hybem_iges *file, const hybem_iges_entity *entity,
                              hybem_block *block, hybem_error *err)
{
    for (int depth = 0; entity->transform; depth++) {
        const hybem_iges_entity *next = hybem_iges_follow(file, entity->transform);
        if (!next || next->type != TRANSFORM || depth == MOST_NESTING)
            return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                              "line %d: field 7 should lead to transforms (entity 124), without a "
                              "loop; export the file again",
                              entity->line);
        entity = next;
        hybem_iges_cursor c;
        HYBEM_TRY(hybem_iges_open(file, entity, &c, err));
        double rows[3][4];
        for (int k = 0; k < 12; k++)
            HYBEM_TRY(hybem_iges_number(&c, "an entry of a transform", &rows[k / 4][k % 4], err));
        for (size_t k = 0; k < block->points; k++) {
            const vec3 x = v3_load(block->net[k].at);
            for (int i = 0; i < 3; i++)
                block->net[k].at[i] = v3_dot(v3_load(rows[i]), x) + rows[i][3];
        }
    }
    return HYBEM_OK;
}

static hybem_status read_bases(hybem_iges_cursor *c, hybem_block *block, hybem_error *err)
{
    hybem_basis *basis = block->basis;
    for (int d = 0; d < 2; d++) {
        HYBEM_TRY(hybem_iges_integer(c, "the last index of the control points", 1, INT_MAX / 2,
                                     &basis[d].count, err));
        basis[d].count++;
    }
    for (int d = 0; d < 2; d++)
        HYBEM_TRY(hybem_iges_integer(c, "a degree", 1, HYBEM_MAX_DEGREE, &basis[d].degree, err));
    for (int k = 0, flag = 0; k < 5; k++)
        HYBEM_TRY(hybem_iges_integer(c, "a flag", 0, 1, &flag, err));
    HYBEM_TRY(hybem_at_line(c->line, hybem_block_allocate(block, c->end / 4, err), err));
    for (int d = 0; d < 2; d++) {
        for (int k = 0; k < hybem_knot_count(&basis[d]); k++)
            HYBEM_TRY(hybem_iges_number(c, "a knot", &basis[d].knots[k], err));
        HYBEM_TRY(hybem_at_line(c->line, hybem_knots_check(&basis[d], err), err));
    }
    return HYBEM_OK;
}

static hybem_status read_net(hybem_iges_cursor *c, hybem_block *block, hybem_error *err)
{
    for (size_t k = 0; k < block->points; k++) {
        HYBEM_TRY(hybem_iges_number(c, "a weight", &block->net[k].at[3], err));
        HYBEM_TRY(hybem_at_line(c->line, hybem_weight_check(block->net[k].at[3], k, err), err));
    }
    for (size_t k = 0; k < 3 * block->points; k++)
        HYBEM_TRY(hybem_iges_number(c, "a coordinate", &block->net[k / 3].at[k % 3], err));
    return HYBEM_OK;
}

/* Writers round the range and the knots differently, and a sliver of a span must not remain. */
static double snap(const hybem_basis *basis, double t)
{
    const double *knots = basis->knots;
    int nearest = basis->degree;
    for (int k = basis->degree; k <= basis->count; k++)
        if (fabs(knots[k] - t) < fabs(knots[nearest] - t))
            nearest = k;
    const double domain = knots[basis->count] - knots[basis->degree];
    const double rounding = 1e-6; /* of a parameter that was written in single precision */
    return fabs(knots[nearest] - t) <= rounding * domain ? knots[nearest] : t;
}

static hybem_status cut_to_range(hybem_iges_cursor *c, hybem_patch *patch, int d, hybem_error *err)
{
    const hybem_basis *basis = &patch->basis[d];
    const double low = basis->knots[basis->degree], high = basis->knots[basis->count];
    double range[2];
    for (int k = 0; k < 2; k++) {
        HYBEM_TRY(hybem_iges_number(c, "an end of the parameter range", &range[k], err));
        range[k] = snap(basis, range[k]);
    }
    if (!(low <= range[0] && range[1] - range[0] > 1e-12 * (high - low) && range[1] <= high))
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "line %d: the range %g to %g is no part of the knots' %g to %g; correct "
                          "it, or export the file as STEP",
                          c->line, range[0], range[1], low, high);
    if (range[0] == low && range[1] == high)
        return HYBEM_OK;
    hybem_patch whole = *patch;
    *patch = (hybem_patch){0};
    const hybem_status status = hybem_patch_cut(patch, &whole, d, range[0], range[1], err);
    hybem_patch_free(&whole);
    return status;
}

/* `face` is an entity 128, or an entity 144 around one. */
static hybem_status read_face(const hybem_iges *file, hybem_iges_entity *face, hybem_block *block,
                              hybem_patches *patches, hybem_error *err)
{
    hybem_iges_entity *surface = face;
    if (face->type == TRIMMED)
        HYBEM_TRY(unwrap(file, face, &surface, err));
    hybem_iges_cursor c;
    HYBEM_TRY(hybem_iges_open(file, surface, &c, err));
    HYBEM_TRY(read_bases(&c, block, err));
    HYBEM_TRY(read_net(&c, block, err));
    HYBEM_TRY(transform(file, surface, block, err));
    if (face != surface)
        HYBEM_TRY(transform(file, face, block, err));
    HYBEM_TRY(hybem_at_line(c.line, hybem_block_check(block, true, err), err));
    char name[16];
    snprintf(name, sizeof name, "%d", patches->count + 1);
    HYBEM_TRY(hybem_block_add(block, name, patches, err));
    for (int d = 0; d < 2; d++)
        HYBEM_TRY(cut_to_range(&c, &patches->items[patches->count - 1], d, err));
    return HYBEM_OK;
}

static hybem_status read_faces(hybem_iges *file, hybem_patches *patches, hybem_error *err)
{
    const hybem_iges_entity *hard = NULL;
    HYBEM_TRY(classify_entities(file, &hard, err));
    if (hard)
        return HYBEM_FAIL(err, HYBEM_ERR_UNSUPPORTED,
                          "line %d: entity %d is no untrimmed NURBS surface; mesh the file with "
                          "Gmsh",
                          hard->line, hard->type);
    for (int k = 0; k < file->count; k++) {
        hybem_iges_entity *face = &file->entities[k];
        if (face->type != TRIMMED && (face->type != NURBS || face->wrapped))
            continue;
        hybem_block block = {.directions = 2};
        const hybem_status status = read_face(file, face, &block, patches, err);
        hybem_block_free(&block);
        HYBEM_TRY(status);
    }
    if (patches->count == 0)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "the IGES file holds no surfaces; export the body's faces, not only its "
                          "curves");
    return HYBEM_OK;
}

hybem_status hybem_iges_read(hybem_text *text, hybem_patches *patches, hybem_error *err)
{
    hybem_iges file;
    hybem_status status = hybem_iges_init(&file, text, err);
    if (status == HYBEM_OK)
        status = read_faces(&file, patches, err);
    patches->unit = 1e-3 * file.unit;
    hybem_iges_free(&file);
    return status;
}

static hybem_status hand_over(hybem_iges *file, hybem_cad *cad, hybem_error *err)
{
    const hybem_iges_entity *hard = NULL;
    HYBEM_TRY(classify_entities(file, &hard, err));
    if (!hard)
        return HYBEM_OK;
    if (file->unit == 0)
        return HYBEM_FAIL(err, HYBEM_ERR_FORMAT,
                          "line %d: parameters 14 and 15 of the G section name no unit, or two "
                          "different ones; set them, as in \"2,2HMM\"",
                          file->lines[file->start[1]]);
    *cad = (hybem_cad){HYBEM_CAD_IGES, file->unit, file->records,
                       (size_t)file->start[5] * HYBEM_IGES_RECORD};
    file->records = NULL;
    return HYBEM_OK;
}

hybem_status hybem_iges_check(hybem_text *text, hybem_cad *cad, hybem_error *err)
{
    hybem_iges file;
    hybem_status status = hybem_iges_init(&file, text, err);
    if (status == HYBEM_OK)
        status = hand_over(&file, cad, err);
    hybem_iges_free(&file);
    return status;
}
