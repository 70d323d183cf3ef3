#include "agglomerates/agglomeration.h"

#include "agglomerates/flatten.h"
#include "base/fail.h"
#include "base/work.h"

enum { MOST_PARTS = 1 << HYBEM_MOST_CUTS };

typedef struct {
    hybem_polygons sets[MOST_PARTS];
    int count; /* 0 if the agglomerate stays as it is */
    hybem_corner_pool *corners;
} offspring;

typedef struct {
    hybem_agglomerate *items;
    const hybem_cuts *cuts;
    offspring *parts;
} division;

static hybem_status cut_one(void *shared, void *scratch, int e, hybem_error *err)
{
    (void)scratch;
    const division *job = shared;
    const hybem_cuts *cuts = &job->cuts[e];
    offspring *parts = &job->parts[e];
    if (cuts->count == 0)
        return HYBEM_OK;
    parts->sets[parts->count++] = job->items[e].polygons;
    job->items[e].polygons = (hybem_polygons){0};
    bool ok = true;
    for (int cut = 0; cut < cuts->count; cut++)
        for (int k = parts->count - 1; ok && k >= 0; k--) {
            hybem_polygons halves[2];
            ok = hybem_polygons_cut(&parts->sets[k], cuts->directions[cut], 0.5, &parts->corners,
                                    halves);
            if (!ok || halves[0].count == 0 || halves[1].count == 0) {
                HYBEM_FREE_ALL(halves[0].items, halves[1].items);
                continue;
            }
            free(parts->sets[k].items);
            parts->sets[k] = halves[0];
            parts->sets[parts->count++] = halves[1];
        }
    return ok ? HYBEM_OK : HYBEM_NO_MEMORY(err);
}

/* Moves all into `items`, which has room for them. */
static bool gather(hybem_agglomeration *all, offspring *parts, hybem_agglomerate *items,
                   hybem_ints *parents)
{
    int count = 0;
    bool ok = true;
    for (int e = 0; e < all->count; e++) {
        for (int k = 0; k < max_int(parts[e].count, 1); k++) {
            items[count++] = parts[e].count ? (hybem_agglomerate){.polygons = parts[e].sets[k],
                                                                  .body = all->items[e].body}
                                            : all->items[e];
            ok &= !parents || hybem_ints_add(parents, e);
        }
        if (parts[e].count)
            hybem_agglomerate_free(&all->items[e]);
        hybem_corner_pool_join(&all->corners, &parts[e].corners);
    }
    free(all->items);
    all->items = items;
    all->count = count;
    return ok;
}

/* The new agglomerates are not built yet. */
static hybem_status divide(hybem_agglomeration *all, const hybem_cuts *cuts, hybem_ints *parents,
                           hybem_error *err)
{
    division job = {all->items, cuts, NULL};
    hybem_agglomerate *items = NULL;
    size_t room = 0;
    for (int e = 0; e < all->count; e++)
        room += (size_t)1 << cuts[e].count;
    if (!HYBEM_NEW(job.parts, all->count) || !HYBEM_NEW(items, room)) {
        free(job.parts);
        return HYBEM_NO_MEMORY(err);
    }
    const hybem_status status =
        hybem_loop_run(&(hybem_loop){all->count, &job, .step = cut_one}, (hybem_stage){0}, err);
    const bool gathered = gather(all, job.parts, items, parents);
    free(job.parts);
    return gathered ? status : HYBEM_NO_MEMORY(err);
}

static hybem_status build_one(void *shared, void *scratch, int e, hybem_error *err)
{
    (void)scratch;
    hybem_agglomerate *own = (hybem_agglomerate *)shared + e;
    return own->nodes || hybem_agglomerate_build(own) ? HYBEM_OK : HYBEM_NO_MEMORY(err);
}

hybem_status hybem_agglomeration_tree(const hybem_agglomeration *agglomeration, double factor,
                                      hybem_tree *tree, hybem_error *err)
{
    const hybem_agglomerate *items = agglomeration->items;
    hybem_box *boxes = NULL;
    if (!HYBEM_NEW(boxes, agglomeration->count))
        return HYBEM_NO_MEMORY(err);
    for (int e = 0; e < agglomeration->count; e++)
        boxes[e] = hybem_box_around(items[e].moments.centroid, factor * items[e].radius);
    const hybem_status status = hybem_tree_init(tree, agglomeration->count, boxes, err);
    free(boxes);
    return status;
}

static hybem_status build(hybem_agglomeration *all, hybem_error *err)
{
    HYBEM_TRY(hybem_loop_run(&(hybem_loop){all->count, all->items, .step = build_one},
                             (hybem_stage){0}, err));
    hybem_tree_free(&all->tree);
    return hybem_agglomeration_tree(all, 1, &all->tree, err);
}

hybem_status hybem_agglomeration_refine(hybem_agglomeration *agglomeration, const hybem_cuts *cuts,
                                        hybem_ints *parents, hybem_error *err)
{
    HYBEM_TRY(divide(agglomeration, cuts, parents, err));
    return build(agglomeration, err);
}

/* Halves the longer agglomerates of each body that has fewer than `each`. *any says if there were
 * such. `lengths` has room for each agglomerate. */
static void plan_first_cuts(const hybem_agglomeration *all, int each, double *lengths,
                            hybem_cuts *cuts, bool *any)
{
    /* Of the longest's length. Two cuts halve a length, so this takes about one generation. */
    static const double cut_share = 0.7;
#pragma omp parallel for schedule(dynamic)
    for (int e = 0; e < all->count; e++) {
        const hybem_polygons *set = &all->items[e].polygons;
        const mat3 covariance = hybem_polygons_moments(set->items, set->count).covariance;
        lengths[e] = sqrt(covariance.row[0].x + covariance.row[1].y + covariance.row[2].z);
    }
    for (int first = 0, end = 0; first < all->count; first = end) {
        double longest = 0;
        for (; end < all->count && all->items[end].body == all->items[first].body; end++)
            longest = max2(longest, lengths[end]);
        for (int e = first, count = end - first; e < end && count < each; e++) {
            cuts[e].count = lengths[e] >= cut_share * longest;
            count += cuts[e].count;
            *any = true;
        }
    }
}

static hybem_status divide_evenly(hybem_agglomeration *all, int each, hybem_error *err)
{
    enum { MOST_TURNS = 60 };
    hybem_status status = HYBEM_OK;
    bool any = true;
    for (int turn = 0; status == HYBEM_OK && any && turn < MOST_TURNS; turn++) {
        hybem_cuts *cuts = NULL;
        double *lengths = NULL;
        any = false;
        if (HYBEM_NEW(cuts, all->count) && HYBEM_NEW(lengths, all->count))
            plan_first_cuts(all, each, lengths, cuts, &any);
        else
            status = HYBEM_NO_MEMORY(err);
        if (any)
            status = divide(all, cuts, NULL, err);
        HYBEM_FREE_ALL(cuts, lengths);
    }
    return status;
}

hybem_status hybem_agglomeration_create(hybem_scene *scene, int each, double error,
                                        hybem_agglomeration **out, hybem_error *err)
{
    hybem_agglomeration *all = HYBEM_NEW(*out, 1);
    if (!all || !HYBEM_NEW(all->items, scene->count))
        return HYBEM_NO_MEMORY(err);
    for (int b = 0; b < scene->count; b++) {
        hybem_agglomerate *own = &all->items[all->count++];
        hybem_flattening flat = {&own->polygons, &all->corners, .allowed_error = error};
        own->body = b;
        HYBEM_TRY(hybem_flatten_body(&flat, scene, b, err));
        scene->bodies[b].size = flat.size;
        scene->bodies[b].prototype = -1;
        all->flattening_error = max2(all->flattening_error, flat.error);
        all->flattening_distance = max2(all->flattening_distance, flat.distance);
    }
    HYBEM_TRY(divide_evenly(all, each, err));
    return build(all, err);
}

void hybem_agglomeration_destroy(hybem_agglomeration *agglomeration)
{
    if (!agglomeration)
        return;
    for (int e = 0; e < agglomeration->count; e++)
        hybem_agglomerate_free(&agglomeration->items[e]);
    free(agglomeration->items);
    hybem_corner_pool_free(agglomeration->corners);
    hybem_tree_free(&agglomeration->tree);
    free(agglomeration);
}

static void lay_stand_in(const hybem_agglomerate *own, hybem_weighted *powers,
                         hybem_element *element)
{
    const double ratio = sqrt(own->deviations.x / own->deviations.y);
    const double half_side = sqrt(own->moments.area) / 2;
    hybem_weighted corners[4];
    for (int k = 0; k < 4; k++) {
        const vec3 arm = v3((k % 2 ? 1 : -1) * ratio, (k / 2 ? 1 : -1) / ratio, 0);
        v3_store(corners[k].at,
                 v3_step(own->moments.centroid, half_side, m3_apply_transposed(&own->axes, arm)));
        corners[k].at[3] = 1;
    }
    hybem_element_init(element, (int[]){1, 1}, corners, powers, 0);
    element->body = own->body;
    element->component = own->polygons.items->component;
}

static hybem_status lay_mesh(hybem_mesh *mesh, const hybem_scene *scene,
                             const hybem_agglomeration *all, hybem_error *err)
{
    const hybem_surface_info *info = &scene->whole.info;
    *mesh = (hybem_mesh){.count = all->count,
                         .placement = scene->frame,
                         .tolerance = scene->whole.tolerance,
                         .area = info->area,
                         .volume = info->volume,
                         .components = info->components,
                         .closed = info->closed,
                         .body_count = scene->count,
                         .wall = scene->wall};
    if (!HYBEM_NEW(mesh->elements, all->count) || !HYBEM_NEW(mesh->bodies, scene->count) ||
        !HYBEM_NEW(mesh->powers, 4 * (size_t)all->count))
        return HYBEM_NO_MEMORY(err);
    for (int b = 0, e = 0; b < scene->count; b++) {
        hybem_body *body = &mesh->bodies[b];
        *body = scene->bodies[b];
        for (body->first = e; e < all->count && all->items[e].body == b; e++)
            lay_stand_in(&all->items[e], mesh->powers + 4 * (size_t)e, &mesh->elements[e]);
        body->count = e - body->first;
        mesh->size = max2(mesh->size, v3_norm(body->middle) + body->size);
    }
    return HYBEM_OK;
}

hybem_status hybem_discretisation_init_agglomerates(hybem_discretisation *discretisation,
                                                    const hybem_scene *scene,
                                                    const hybem_agglomeration *agglomeration,
                                                    hybem_error *err)
{
    const int count = agglomeration->count;
    hybem_space *space = &discretisation->space;
    *space = (hybem_space){.mesh = &discretisation->mesh,
                           .agglomeration = agglomeration,
                           .measure = HYBEM_PLAIN,
                           .discontinuous = true,
                           .count = count};
    HYBEM_TRY(lay_mesh(&discretisation->mesh, scene, agglomeration, err));
    if (!HYBEM_NEW(space->shapes, count) || !HYBEM_NEW(space->nodes, count) ||
        !HYBEM_NEW(space->scales, count) || !HYBEM_NEW(space->targets, count) ||
        !HYBEM_NEW(space->hosts, count))
        return HYBEM_NO_MEMORY(err);
    for (int e = 0; e < count; e++) {
        space->shapes[e].first = (size_t)(space->nodes[e] = space->hosts[e].element = e);
        space->scales[e] = 1;
        space->targets[e] =
            (hybem_target){agglomeration->items[e].moments.centroid, &space->hosts[e], 1};
    }
    return hybem_space_finish(space, err);
}
