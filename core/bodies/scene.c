#include "bodies/scene.h"

#include "base/fail.h"

hybem_status hybem_scene_init(hybem_scene *scene, int capacity, hybem_error *err)
{
    *scene = (hybem_scene){.whole.info.closed = true};
    return HYBEM_NEW(scene->geometries, capacity) && HYBEM_NEW(scene->placed, capacity) &&
                   HYBEM_NEW(scene->bodies, capacity) && HYBEM_NEW(scene->first_patch, capacity + 1)
               ? HYBEM_OK
               : HYBEM_NO_MEMORY(err);
}

static bool are_congruent(const hybem_geometry *a, const hybem_geometry *b)
{
    return a->shape == b->shape && a->surface == b->surface && a->patches == b->patches &&
           a->level == b->level && a->degree == b->degree && a->scale == b->scale &&
           a->turns == b->turns && v3_distance(v3_load(a->size), v3_load(b->size)) == 0;
}

static bool join_surface(hybem_scene *scene, int body)
{
    const hybem_surface *surface = scene->placed[body].surface;
    const hybem_body *added = &scene->bodies[body];
    const double scale = scene->placed[body].placement.scale;
    hybem_surface *whole = &scene->whole;
    const int first = scene->first_patch[body], count = surface->patches.count;
    if (!HYBEM_RESERVE(whole->links, whole->patches.capacity, first + count + 1))
        return false;
    scene->first_patch[body + 1] = first + count;
    for (int p = 0; p < count; p++) {
        whole->links[first + p] = surface->links[p];
        whole->links[first + p].component += added->first_component;
    }
    whole->tolerance =
        max2(whole->tolerance,
             scale * surface->tolerance + HYBEM_COORDINATE_ROUNDING * v3_norm(added->middle));
    whole->info.components += added->components;
    whole->info.area += added->area;
    whole->info.volume += added->container ? 0 : added->volume;
    whole->info.closed &= surface->info.closed;
    whole->info.faceted |= surface->info.faceted;
    return true;
}

hybem_status hybem_scene_add(hybem_scene *scene, const hybem_geometry *geometry, bool container,
                             hybem_error *err)
{
    const int body = scene->count++;
    int prototype = 0;
    scene->geometries[body] = *geometry;
    while (prototype < body && (container || scene->bodies[prototype].container ||
                                !are_congruent(&scene->geometries[prototype], geometry)))
        prototype++;
    hybem_placed *placed = &scene->placed[body];
    HYBEM_TRY(hybem_placed_init(placed, geometry,
                                prototype < body ? scene->placed[prototype].surface : NULL, err));
    const hybem_placement *placement = &placed->placement;
    if (body == 0) {
        scene->frame = *placement;
        scene->frame.scale = 1;
    }
    const hybem_surface_info *info = &placed->surface->info;
    const vec3 pivot = hybem_from_world(&scene->frame, placement->center);
    scene->bodies[body] = (hybem_body){.first_component = scene->whole.info.components,
                                       .components = info->components,
                                       .middle = v3_sub(pivot, placement->pivot),
                                       .pivot = pivot,
                                       .rotation = placement->rotation,
                                       .area = pow(placement->scale, 2) * info->area,
                                       .volume = pow(placement->scale, 3) * info->volume,
                                       .container = container,
                                       .sheet = !info->closed,
                                       .prototype = prototype};
    scene->bodies[body].centroid =
        v3_add(scene->bodies[body].middle, hybem_placed_centroid(placed));
    return join_surface(scene, body) ? HYBEM_OK : HYBEM_NO_MEMORY(err);
}

void hybem_scene_free(hybem_scene *scene)
{
    for (int b = 0; b < scene->count; b++)
        hybem_placed_free(&scene->placed[b]);
    HYBEM_FREE_ALL(scene->geometries, scene->placed, scene->bodies, scene->first_patch,
                   scene->whole.links);
    *scene = (hybem_scene){0};
}

hybem_status hybem_scene_place(const hybem_scene *scene, int body, const hybem_patches *patches,
                               int degree, int parts, hybem_patches *out, hybem_error *err)
{
    const hybem_placement *placement = &scene->placed[body].placement;
    for (int p = 0; p < patches->count; p++) {
        hybem_patch *patch = hybem_patches_add(out);
        if (!patch)
            return HYBEM_NO_MEMORY(err);
        HYBEM_TRY(hybem_patch_copy(patch, &patches->items[p], err));
        for (size_t k = 0; k < hybem_patch_points(patch); k++) {
            double *x = patch->net[k].at;
            const vec3 own = v3_scale(placement->scale, m3_apply(&placement->rotation, v3_load(x)));
            v3_store(x, v3_step(own, x[3], scene->bodies[body].middle));
        }
        if (scene->bodies[body].container)
            hybem_patch_flip(patch);
        for (int d = 0; d < 2; d++) {
            HYBEM_TRY(hybem_patch_elevate(patch, d, degree, err));
            HYBEM_TRY(hybem_patch_divide(patch, d, parts, err));
        }
    }
    return HYBEM_OK;
}

hybem_status hybem_scene_mesh(const hybem_scene *scene, const hybem_patches *patches,
                              const int *origins, hybem_mesh *mesh, hybem_error *err)
{
    HYBEM_TRY(hybem_mesh_init(mesh, &scene->whole, &scene->frame, patches, origins, err));
    if (!HYBEM_NEW(mesh->bodies, scene->count))
        return HYBEM_NO_MEMORY(err);
    mesh->body_count = scene->count;
    mesh->wall = scene->wall;
    for (int b = 0, e = 0; b < scene->count; b++) {
        hybem_body *body = &mesh->bodies[b];
        *body = scene->bodies[b];
        body->first = e;
        for (; e < mesh->count && mesh->elements[e].patch < scene->first_patch[b + 1]; e++) {
            mesh->elements[e].body = b;
            if (scene->bodies[b].size == 0)
                body->size =
                    max2(body->size, hybem_element_farthest(&mesh->elements[e], body->middle));
        }
        body->count = e - body->first;
    }
    return HYBEM_OK;
}

void hybem_scene_keep_sizes(hybem_scene *scene, const hybem_mesh *mesh)
{
    for (int b = 0; b < scene->count; b++)
        scene->bodies[b].size = mesh->bodies[b].size;
}
