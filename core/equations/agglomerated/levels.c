#include "equations/agglomerated/levels.h"

#include "base/fail.h"
#include "operators/agglomerated/field.h"

/* Puts points that lie close together into one batch. places[k] is where point k went. */
static hybem_status lay_batches(const vec3 *points, int count, hybem_point_batch **batches,
                                int *batch_count, size_t *places, hybem_error *err)
{
    hybem_box *boxes = NULL;
    hybem_tree tree = {0};
    hybem_ints branches = {0};
    if (!HYBEM_NEW(boxes, count))
        return HYBEM_NO_MEMORY(err);
    for (int k = 0; k < count; k++)
        boxes[k] = hybem_box_around(points[k], 0);
    hybem_status status = hybem_tree_init(&tree, count, boxes, err);
    if (status == HYBEM_OK && !(hybem_tree_branches(&tree, HYBEM_BATCH, &branches) &&
                                HYBEM_NEW(*batches, branches.count)))
        status = HYBEM_NO_MEMORY(err);
    *batch_count = branches.count;
    for (int b = 0; status == HYBEM_OK && b < branches.count; b++) {
        const hybem_tree_node *node = &tree.nodes[branches.items[b]];
        for (int t = 0; t < HYBEM_BATCH; t++) {
            const int point = tree.order[node->first + min_int(t, node->count - 1)];
            hybem_batch_put(*batches + b, t, points[point]);
            places[point] = (size_t)b * HYBEM_BATCH + t;
        }
    }
    hybem_tree_free(&tree);
    HYBEM_FREE_ALL(boxes, branches.items);
    return status;
}

hybem_status hybem_agglomerated_layer_at(const hybem_fields *fields, hybem_field_kind kind,
                                         int rhs_count, double tolerance, const vec3 *points,
                                         int count, vec3 *values, hybem_stage stage,
                                         hybem_error *err)
{
    const hybem_setup *setup = fields->setup;
    const hybem_physics *physics = setup->physics;
    const hybem_agglomeration *all = setup->space->agglomeration;
    hybem_agglomerated_field field = {all, physics->single_layer[kind], setup->mesh->wall,
                                      tolerance, .rhs_count = rhs_count};
    const size_t width = (size_t)rhs_count * physics->components, rows = (size_t)field.kernel->rows;
    hybem_point_batch *batches = NULL;
    double *strengths = NULL;
    size_t *places = NULL;
    if (count == 0)
        return HYBEM_OK;
    hybem_status status =
        HYBEM_NEW(places, count) && HYBEM_NEW(strengths, width * all->count)
            ? lay_batches(points, count, &batches, &field.batch_count, places, err)
            : HYBEM_NO_MEMORY(err);
    const size_t length = (size_t)field.batch_count * HYBEM_BATCH;
    if (status == HYBEM_OK && !HYBEM_NEW(field.out, rhs_count * rows * length))
        status = HYBEM_NO_MEMORY(err);
    for (size_t k = 0; status == HYBEM_OK && k < width * all->count; k++)
        strengths[k] = physics->single_layer_signs[kind] / physics->kappa *
                       all->items[k / width].moments.area *
                       fields->fluxes[k % width * all->count + k / width];
    field.strengths = strengths;
    field.batches = batches;
    if (status == HYBEM_OK)
        status = hybem_agglomerated_field_evaluate(&field, stage, err);
    for (size_t k = 0; status == HYBEM_OK && k < (size_t)count * rhs_count; k++)
        values[k] = hybem_field_get(field.out + k % rhs_count * rows * length, (int)rows, length,
                                    places[k / rhs_count]);
    HYBEM_FREE_ALL(batches, strengths, places, field.out);
    return status;
}

/* A point lies this many of its agglomerate's radii below it, which must be nearly flat. Where the
 * body is thinner than that, the point is outside; the median passes over those. */
static const double depth = 0.7, least_flatness = 0.8, level_tolerance = 1e-3;
enum { MOST_POINTS = 31 }; /* for each component */

typedef struct {
    vec3 *points, *values; /* component by component */
    int *first;            /* by component */
} inner_points;

static bool list_inner_points(const hybem_setup *setup, inner_points *inner)
{
    const hybem_mesh *mesh = setup->mesh;
    const hybem_agglomerate *items = setup->space->agglomeration->items;
    hybem_ints keys = {0}, flat = {0};
    hybem_groups groups = {0};
    bool ok =
        HYBEM_NEW(inner->first, mesh->components + 1) && HYBEM_NEW(inner->points, mesh->count);
    for (int e = 0; ok && e < mesh->count; e++) {
        const hybem_body *body = hybem_body_of(mesh, e);
        if (!body->sheet && !body->container && v3_norm(items[e].normal) > least_flatness)
            ok = hybem_ints_add(&keys, mesh->elements[e].component) && hybem_ints_add(&flat, e);
    }
    ok = ok &&
         hybem_groups_init(&groups, mesh->components, (size_t)keys.count, keys.items, flat.items);
    for (int c = 0; ok && c < mesh->components; c++) {
        const size_t count = groups.start[c + 1] - groups.start[c];
        int next = inner->first[c];
        for (size_t k = 0; k < count; k += 1 + count / MOST_POINTS) {
            const hybem_agglomerate *own = &items[groups.items[groups.start[c] + k]];
            inner->points[next++] =
                v3_step(own->moments.centroid, -depth * own->radius, own->normal);
        }
        inner->first[c + 1] = next;
    }
    hybem_groups_free(&groups);
    HYBEM_FREE_ALL(keys.items, flat.items);
    return ok;
}

static double median(const vec3 *values, int count, size_t step)
{
    double sorted[MOST_POINTS + 1] = {0};
    for (int k = 0; k < count; k++) {
        int place = k;
        for (; place > 0 && sorted[place - 1] > values[k * step].x; place--)
            sorted[place] = sorted[place - 1];
        sorted[place] = values[k * step].x;
    }
    return sorted[count / 2];
}

/* The mean of q . n on the container, or 0. */
static double container_level(const hybem_fields *fields, int rhs)
{
    const hybem_setup *setup = fields->setup;
    if (setup->model->container < 0)
        return 0;
    const hybem_body *body = &setup->mesh->bodies[setup->model->container];
    double sum = 0;
    for (int e = body->first; e < body->first + body->count; e++) {
        const hybem_agglomerate *own = &setup->space->agglomeration->items[e];
        sum += own->moments.area *
               v3_dot(own->normal, hybem_field_get(fields->fluxes + rhs * setup->field_size,
                                                   setup->physics->components,
                                                   (size_t)setup->mesh->count, (size_t)e));
    }
    return sum / body->area;
}

hybem_status hybem_agglomerated_levels(hybem_fields *fields, hybem_error *err)
{
    const hybem_setup *setup = fields->setup;
    const hybem_mesh *mesh = setup->mesh;
    const int drawn = min_int(setup->rhs_count, setup->physics->modes);
    if (!setup->physics->incompressible)
        return HYBEM_OK;
    inner_points inner = {0};
    const hybem_status status =
        list_inner_points(setup, &inner) &&
                HYBEM_NEW(inner.values, (size_t)drawn * inner.first[mesh->components])
            ? hybem_agglomerated_layer_at(fields, HYBEM_AUXILIARY, drawn, level_tolerance,
                                          inner.points, inner.first[mesh->components], inner.values,
                                          (hybem_stage){0}, err)
            : HYBEM_NO_MEMORY(err);
    for (int rhs = 0; status == HYBEM_OK && rhs < drawn; rhs++) {
        const double outer = container_level(fields, rhs);
        for (const hybem_body *body = mesh->bodies; body < mesh->bodies + mesh->body_count; body++)
            for (int c = body->first_component;
                 !body->sheet && c < body->first_component + body->components; c++)
                fields->levels[(size_t)rhs * mesh->components + c] =
                    outer + median(inner.values + (size_t)inner.first[c] * drawn + rhs,
                                   inner.first[c + 1] - inner.first[c], (size_t)drawn);
    }
    HYBEM_FREE_ALL(inner.points, inner.values, inner.first);
    return status;
}
