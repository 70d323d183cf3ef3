#include "discretisation/agglomerated_mesh.h"

#include "agglomerates/search.h"
#include "base/fail.h"
#include "base/work.h"
#include "discretisation/clearance.h"
#include "discretisation/locate.h"
#include "problem/method.h"

/* An agglomerate's radius is at most this share of its centroid's distance from anything else. */
static const double clear_share = 0.6;
enum { MOST_TURNS = 80 };

typedef struct {
    hybem_agglomerated_mesh *mesh;
    const hybem_model *model;
    const hybem_scene *scene;
    hybem_mesh frame; /* it has the bodies, their placement and the wall, but no elements */
    vec3 *probes;     /* those in the medium */
    int probe_count;
    hybem_gap *gaps; /* by agglomerate */
    hybem_cuts *cuts;
} mesher;

hybem_location hybem_agglomerated_location(const hybem_agglomeration *all, const hybem_mesh *mesh,
                                           vec3 x, int *host)
{
    const double touching = hybem_touching_distance(mesh, 0) + 2 * all->flattening_distance;
    hybem_agglomeration_nearest(all, x, HYBEM_NO_BODY, touching, host);
    if (*host >= 0)
        return HYBEM_ON_SURFACE;
    return hybem_plane_height(&mesh->wall, x) < -touching ||
                   hybem_agglomeration_holder(all, mesh->bodies, mesh->body_count, HYBEM_NO_BODY,
                                              x) != HYBEM_NO_BODY
               ? HYBEM_IN_BODY
               : HYBEM_IN_MEDIUM;
}

/* The width is `reach` if nothing is nearer. */
static hybem_gap gap_at(const mesher *job, int body, vec3 x, double reach)
{
    const hybem_agglomeration *all = job->mesh->all;
    hybem_gap gap = {reach, HYBEM_NOTHING, x};
    int nearest = -1;
    if (job->scene->count > 1)
        gap.width = hybem_agglomeration_nearest(all, x, body, reach, &nearest);
    if (nearest >= 0)
        gap.other = all->items[nearest].body;
    if (hybem_plane_exists(&job->frame.wall) && hybem_plane_height(&job->frame.wall, x) < gap.width)
        gap = (hybem_gap){hybem_plane_height(&job->frame.wall, x), HYBEM_THE_WALL, x};
    return gap;
}

/* The narrowest gap at an agglomerate's corners; a side that passes through a body has none. */
static hybem_status find_contact(void *shared, void *scratch, int e, hybem_error *err)
{
    (void)scratch;
    (void)err;
    const mesher *job = shared;
    const hybem_agglomerate *own = &job->mesh->all->items[e];
    hybem_gap *gap = &job->gaps[e];
    *gap = gap_at(job, own->body, own->moments.centroid, 1.1 * own->radius);
    if (gap->other == HYBEM_NOTHING)
        return HYBEM_OK;
    *gap = (hybem_gap){own->radius, .other = HYBEM_NOTHING};
    for (const hybem_polygon *p = own->polygons.items;
         p < own->polygons.items + own->polygons.count; p++)
        for (int k = 0; k < p->count; k++) {
            const hybem_gap corner = gap_at(job, own->body, p->corners[k], max2(gap->width, 0));
            *gap = corner.other != HYBEM_NOTHING && corner.width < gap->width ? corner : *gap;
        }
    vec3 x;
    const int pierced = hybem_agglomeration_pierced(job->mesh->all, e, &x);
    if (pierced >= 0)
        *gap = (hybem_gap){0, job->mesh->all->items[pierced].body, x};
    return HYBEM_OK;
}

/* Surfaces that do not meet may still be nested. */
static hybem_status check_nesting(const mesher *job, hybem_error *err)
{
    const hybem_agglomeration *all = job->mesh->all;
    for (int e = 0, component = -1; e < all->count; e++) {
        const hybem_agglomerate *own = &all->items[e];
        if (own->polygons.items->component == component || job->frame.bodies[own->body].container)
            continue;
        component = own->polygons.items->component;
        const vec3 x = own->polygons.items->centroid;
        const int holder =
            hybem_agglomeration_holder(all, job->frame.bodies, job->frame.body_count, own->body, x);
        if (holder != HYBEM_NO_BODY)
            return hybem_refuse_nesting(job->model, &job->frame, own->body, holder, x, err);
    }
    return HYBEM_OK;
}

static hybem_status check_clearance(mesher *job, hybem_error *err)
{
    const hybem_agglomeration *all = job->mesh->all;
    if (!HYBEM_NEW(job->gaps, all->count))
        return HYBEM_NO_MEMORY(err);
    HYBEM_TRY(hybem_loop_run(&(hybem_loop){all->count, job, .step = find_contact}, (hybem_stage){0},
                             err));
    for (int e = 0; e < all->count; e++)
        HYBEM_TRY(
            hybem_validate_gap(job->model, &job->frame, all->items[e].body, job->gaps[e], err));
    return check_nesting(job, err);
}

static bool list_probes(mesher *job)
{
    if (!HYBEM_NEW(job->probes, job->model->probe_count))
        return false;
    for (size_t k = 0; k < (size_t)job->model->probe_count; k++) {
        const vec3 x = hybem_from_world(&job->frame.placement, v3_load(job->model->probes + 3 * k));
        int host = -1;
        if (hybem_agglomerated_location(job->mesh->all, &job->frame, x, &host) == HYBEM_IN_MEDIUM)
            job->probes[job->probe_count++] = x;
        job->mesh->probe_on_surface |= host >= 0;
    }
    return true;
}

static hybem_status mark_at_gap(void *shared, void *scratch, int e, hybem_error *err)
{
    (void)scratch;
    (void)err;
    const mesher *job = shared;
    const hybem_agglomerate *own = &job->mesh->all->items[e];
    const double size = job->frame.bodies[own->body].size;
    job->gaps[e] =
        gap_at(job, own->body, own->moments.centroid, max2(size, own->radius / clear_share));
    job->cuts[e].count =
        job->gaps[e].other != HYBEM_NOTHING && own->radius > clear_share * job->gaps[e].width;
    return HYBEM_OK;
}

static hybem_status mark_at_probes(const mesher *job, hybem_error *err)
{
    const hybem_agglomeration *all = job->mesh->all;
    hybem_tree tree = {0};
    hybem_ints near = {0};
    hybem_status status = hybem_agglomeration_tree(all, 1 / clear_share, &tree, err);
    for (const vec3 *x = job->probes; status == HYBEM_OK && x < job->probes + job->probe_count;
         x++) {
        near.count = 0;
        if (!hybem_tree_collect(&tree, *x, 0, &near))
            status = HYBEM_NO_MEMORY(err);
        for (const int *e = near.items; e < near.items + near.count; e++)
            job->cuts[*e].count |= all->items[*e].radius >
                                   clear_share * v3_distance(all->items[*e].moments.centroid, *x);
    }
    hybem_tree_free(&tree);
    free(near.items);
    return status;
}

/* Sets *marked to the number of agglomerates that are too large. */
static hybem_status mark(mesher *job, int *marked, hybem_error *err)
{
    const hybem_agglomeration *all = job->mesh->all;
    HYBEM_FREE_ALL(job->gaps, job->cuts);
    job->cuts = NULL;
    if (!HYBEM_NEW(job->gaps, all->count) || !HYBEM_NEW(job->cuts, all->count))
        return HYBEM_NO_MEMORY(err);
    HYBEM_TRY(
        hybem_loop_run(&(hybem_loop){all->count, job, .step = mark_at_gap}, (hybem_stage){0}, err));
    HYBEM_TRY(mark_at_probes(job, err));
    *marked = 0;
    job->mesh->narrowest = 1;
    for (int e = 0; e < all->count; e++) {
        const hybem_gap *gap = &job->gaps[e];
        *marked += job->cuts[e].count;
        if (gap->other != HYBEM_NOTHING)
            job->mesh->narrowest =
                min2(job->mesh->narrowest,
                     max2(gap->width / hybem_size_at_gap(&job->frame, all->items[e].body, gap),
                          HYBEM_LEAST_GAP));
    }
    return HYBEM_OK;
}

static hybem_status resolve_surroundings(mesher *job, double most, hybem_error *err)
{
    hybem_agglomeration *all = job->mesh->all;
    for (int b = 0; b < job->frame.body_count; b++)
        job->frame.size =
            max2(job->frame.size, v3_norm(job->frame.bodies[b].middle) + job->frame.bodies[b].size);
    if (!hybem_model_is_lone(job->model))
        HYBEM_TRY(check_clearance(job, err));
    if (!list_probes(job))
        return HYBEM_NO_MEMORY(err);
    for (int turn = 0, marked = 0;; turn++) {
        HYBEM_TRY(mark(job, &marked, err));
        job->mesh->unresolved = marked > 0;
        if (marked == 0 || turn == MOST_TURNS || all->count + marked > most)
            return HYBEM_OK;
        HYBEM_TRY(hybem_agglomeration_refine(all, job->cuts, NULL, err));
    }
}

hybem_status hybem_agglomerated_mesh_init(hybem_agglomerated_mesh *mesh, const hybem_model *model,
                                          hybem_scene *scene, double most, double flattening_error,
                                          hybem_error *err)
{
    *mesh = (hybem_agglomerated_mesh){.narrowest = 1};
    HYBEM_TRY(hybem_agglomeration_create(scene, hybem_first_agglomerates(model), flattening_error,
                                         &mesh->all, err));
    if (hybem_model_is_lone(model) && model->probe_count == 0)
        return HYBEM_OK;
    mesher job = {mesh, model, scene,
                  .frame = {.placement = scene->frame,
                            .tolerance = scene->whole.tolerance,
                            .bodies = scene->bodies,
                            .body_count = scene->count,
                            .wall = scene->wall}};
    const hybem_status status = resolve_surroundings(&job, most, err);
    HYBEM_FREE_ALL(job.probes, job.gaps, job.cuts);
    return status;
}
