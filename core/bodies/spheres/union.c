#include "bodies/spheres/union.h"

#include <string.h>

#include "base/fail.h"
#include "bodies/shapes.h"
#include "bodies/spheres/fineness.h"
#include "bodies/spheres/geodesic.h"
#include "bodies/spheres/sealed.h"
#include "hybem/build.h"
#include "hybem/problem.h"
#include "repair/repair.h"
#include "repair/state.h"

/* The tessellation gets this share of the tolerance, as a CAD file's mesh does. */
static const double share_of_tolerance = 0.2;
/* Exact spheres are at least this share of the larger radius apart, and their radii are at least
 * this share of the whole extent, as the lengths of a built-in shape are. */
static const double least_gap = 0.01, least_exact_radius = 1e-4;
/* Set by the precision of doubles: a radius over the extent at which faces still have a shape, and
 * a centroid's coordinate over the extent that counts as none. */
static const double least_radius = 1e-9, rounding = 1e-14;

static bool lies_inside_another(const hybem_sphere *spheres, int count, int k)
{
    for (int other = 0; other < count; other++) {
        const double room = spheres[other].radius - spheres[k].radius;
        if (v3_distance(spheres[k].center, spheres[other].center) <= room &&
            (room > 0 || other < k))
            return true;
    }
    return false;
}

/* Marks the spheres that are not inside another, if they are few and clearly apart. */
static bool are_apart(const hybem_sphere *spheres, int count, double extent,
                      bool outer[HYBEM_MAX_EXACT_SPHERES])
{
    if (count > HYBEM_MAX_EXACT_SPHERES)
        return false;
    for (int k = 0; k < count; k++) {
        const hybem_sphere own = spheres[k];
        outer[k] = !lies_inside_another(spheres, count, k);
        if (outer[k] && own.radius < least_exact_radius * extent)
            return false;
        for (int other = 0; outer[k] && other < k; other++) {
            const double radius = spheres[other].radius;
            const double gap = v3_distance(own.center, spheres[other].center) - own.radius - radius;
            if (outer[other] && gap < least_gap * max2(own.radius, radius))
                return false;
        }
    }
    return true;
}

/* Its patches form a group, whose name is the sphere's number from 1. */
static hybem_status add_exact_sphere(hybem_patches *patches, hybem_sphere sphere, int index,
                                     hybem_error *err)
{
    const int first = patches->count;
    HYBEM_TRY(hybem_shape_tiled_sphere(patches, err));
    for (int p = first; p < patches->count; p++) {
        hybem_weighted *net = patches->items[p].net;
        for (size_t k = 0; k < hybem_patch_points(&patches->items[p]); k++)
            net[k] = hybem_weigh(v3_step(sphere.center, sphere.radius, hybem_unweigh(net[k])),
                                 net[k].at[3]);
        if (!hybem_notes_add(&patches->names, "%d", index + 1))
            return HYBEM_NO_MEMORY(err);
    }
    return HYBEM_OK;
}

/* Replaces the empty *surface. It is made as a built-in shape is, since it needs no checks. */
static hybem_status make_exact(hybem_surface **surface, const hybem_sphere *spheres, int count,
                               const bool *outer, hybem_error *err)
{
    hybem_patches patches = {0};
    hybem_surface *exact = NULL;
    hybem_status status = HYBEM_OK;
    double volume = 0;
    vec3 moment = v3(0, 0, 0);
    for (int k = 0; status == HYBEM_OK && k < count; k++)
        if (outer[k]) {
            status = add_exact_sphere(&patches, spheres[k], k, err);
            volume += pow(spheres[k].radius, 3);
            moment = v3_step(moment, pow(spheres[k].radius, 3), spheres[k].center);
        }
    if (status == HYBEM_OK)
        status = hybem_surface_create(&patches, "shape", &exact, err);
    hybem_patches_free(&patches);
    HYBEM_TRY(status);
    exact->centroid = v3_step(v3_scale(-1, exact->middle), 1 / volume, moment);
    exact->middle = v3_add(exact->middle, (*surface)->middle);
    memcpy(exact->info.format, (*surface)->info.format, sizeof exact->info.format);
    hybem_surface_destroy(*surface);
    *surface = exact;
    return HYBEM_OK;
}

/* The faces come labelled by sphere, and are in no group. */
static hybem_status link_faces(hybem_surface *surface, const int *component_of, hybem_error *err)
{
    if (!HYBEM_NEW(surface->links, surface->facets.face_count))
        return HYBEM_NO_MEMORY(err);
    for (int f = 0; f < surface->facets.face_count; f++) {
        surface->links[f].component = component_of[surface->facets.faces[f].label];
        surface->facets.faces[f].label = 0;
    }
    return HYBEM_OK;
}

/* `kept` is by sphere, and starts false. */
static hybem_status tessellate(hybem_surface *surface, const hybem_sphere_set *set,
                               const hybem_union_measures *measures, double error, bool *kept,
                               hybem_error *err)
{
    for (int k = 0; k < set->count; k++)
        kept[k] = measures->areas[k] > 0;
    hybem_union_profile profile = hybem_union_profile_of(set, measures, kept);
    /* A channel of half a face's width lets through less than the faces' own error. */
    const double side = hybem_geodesic_side(hybem_fineness_for(&profile, error).frequency);
    if (!hybem_drop_sealed_spheres(set, min2(side, 1) * profile.radius / 2, kept))
        return HYBEM_NO_MEMORY(err);
    profile = hybem_union_profile_of(set, measures, kept);
    const hybem_fineness fineness = hybem_fineness_for(&profile, error);
    surface->meshing_error = hybem_fineness_error(&profile, fineness);
    if (!HYBEM_NEW(surface->spheres, profile.count))
        return HYBEM_NO_MEMORY(err);
    for (int k = 0; k < set->count; k++)
        if (kept[k])
            surface->spheres[surface->sphere_count++] = set->items[k];
    HYBEM_TRY(hybem_tessellate_spheres(set, kept, fineness, &surface->facets, err));
    return link_faces(surface, measures->component_of, err);
}

static hybem_status make_soup(hybem_surface *surface, const hybem_sphere *spheres, int count,
                              double error, hybem_error *err)
{
    hybem_sphere_set set;
    hybem_union_measures measures = {0};
    bool *kept = NULL;
    hybem_status status = hybem_sphere_set_init(&set, spheres, count, err);
    if (status == HYBEM_OK)
        status = hybem_union_measure(&set, &measures, err);
    if (status == HYBEM_OK)
        status = HYBEM_NEW(kept, count) ? tessellate(surface, &set, &measures, error, kept, err)
                                        : HYBEM_NO_MEMORY(err);
    hybem_sphere_set_free(&set);
    HYBEM_FREE_ALL(measures.areas, measures.component_of, kept);
    HYBEM_TRY(status);
    hybem_surface_info *info = &surface->info;
    info->patches = info->elements = surface->facets.face_count;
    info->degree = 1;
    info->components = measures.components;
    info->area = measures.area;
    info->volume = measures.volume;
    info->closed = surface->soup = true;
    surface->centroid = measures.centroid;
    return HYBEM_OK;
}

static hybem_status assemble(hybem_repair_state *state, hybem_sphere *spheres, int count,
                             double tolerance, hybem_error *err)
{
    hybem_box box = hybem_box_empty();
    double smallest = INFINITY;
    for (int k = 0; k < count; k++) {
        hybem_box_add(&box, hybem_box_around(spheres[k].center, spheres[k].radius));
        smallest = min2(smallest, spheres[k].radius);
    }
    HYBEM_TRY(hybem_repair_frame(state, box, err));
    if (smallest < least_radius * state->extent)
        return HYBEM_FAIL(err, HYBEM_ERR_GEOMETRY,
                          "a radius is %g, which is lost in a body that measures %g across; give "
                          "the radii in the unit of the centres",
                          smallest, state->extent);
    for (int k = 0; k < count; k++)
        spheres[k].center = v3_sub(spheres[k].center, state->surface->middle);
    bool outer[HYBEM_MAX_EXACT_SPHERES];
    const double error = share_of_tolerance * (tolerance > 0 ? tolerance : HYBEM_DEFAULT_TOLERANCE);
    HYBEM_TRY(are_apart(spheres, count, state->extent, outer)
                  ? make_exact(&state->surface, spheres, count, outer, err)
                  : make_soup(state->surface, spheres, count, error, err));
    state->surface->info.spheres = count;
    for (int c = 0; c < 3; c++)
        if (fabs(state->surface->centroid.at[c]) < rounding * state->extent)
            state->surface->centroid.at[c] = 0;
    return HYBEM_OK;
}

hybem_status hybem_union_create(hybem_sphere *spheres, int count, const char *format,
                                double tolerance, hybem_surface **out, hybem_error *err)
{
    hybem_repair_state state;
    hybem_status status = hybem_repair_init(&state, format, err);
    if (status == HYBEM_OK)
        status = assemble(&state, spheres, count, tolerance, err);
    return hybem_repair_end(&state, status, out);
}
