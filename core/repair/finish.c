#include "repair/finish.h"

#include <stdio.h>

#include "base/fail.h"
#include "mesh/extent.h"
#include "nurbs/lagrange.h"
#include "repair/pieces.h"

/* Set by the precision of doubles: an area over radius^2, and a volume over area^(3/2), that count
 * as none. */
static const double zero_area = 1e-14, zero_volume = 1e-13;

/* A mesh of first order needs no mending. */
static const char *advise(const hybem_surface *surface, const char *mending)
{
    return hybem_is_first_order(&surface->info)
               ? "a solve to a tolerance accepts this, and takes the faces that the medium reaches"
               : mending;
}

/* Only the first defect is recorded. Without a noun, the flaw's count is left out. */
static void record_defect(hybem_surface *surface, const hybem_flaw *flaw, const char *what,
                          const char *noun, const char *advice)
{
    hybem_surface_info *info = &surface->info;
    if (flaw->count == 0 || info->defect[0])
        return;
    char count[48] = "";
    if (noun)
        snprintf(count, sizeof count, " %d %s%s", flaw->count, noun, flaw->count == 1 ? "" : "s");
    const vec3 x = v3_add(flaw->place, surface->middle);
    snprintf(info->defect, sizeof info->defect,
             "the surface %s%s, for example near (%.6g, %.6g, %.6g); %s", what, count, x.x, x.y,
             x.z, advice);
}

/* Whether z is constant, as in a file with two coordinates. */
static bool is_planar(const hybem_surface *surface)
{
    for (int p = 0; p < surface->patches.count; p++)
        for (size_t k = 0; k < hybem_patch_points(&surface->patches.items[p]); k++)
            if (fabs(surface->patches.items[p].net[k].at[2]) > surface->tolerance)
                return false;
    return true;
}

static void describe_flaws(hybem_surface *surface, const hybem_seams *seams)
{
    record_defect(surface, &seams->non_manifold_edges,
                  "is not a manifold: three or more faces meet at", "edge",
                  advise(surface, "remove the inner faces, or move the parts apart"));
    record_defect(surface, &seams->free_edges, "is open: it has no neighbour at", "edge",
                  is_planar(surface)
                      ? "it is a planar domain, so it can be solved only as a sheet, to a tolerance"
                      : advise(surface, "close the hole"));
    record_defect(surface, &seams->twisted_edges, "has only one side: its normals cannot agree at",
                  "edge", advise(surface, "check the seam there"));
    surface->info.closed = !surface->info.defect[0];
    surface->has_hole = seams->free_edges.count > 0 && seams->non_manifold_edges.count == 0;
    record_defect(surface, &seams->pinches, "is not a manifold: it touches itself at", "point",
                  advise(surface, "move the parts apart or join them"));
}

static hybem_measures measure_flat(const hybem_facets *facets, int face)
{
    const vec3 first = hybem_face_point(facets, face, 0);
    const vec3 last = hybem_face_point(facets, face, facets->faces[face].corners - 1);
    const vec3 area = v3_cross(v3_sub(hybem_face_point(facets, face, 2), first),
                               v3_sub(last, hybem_face_point(facets, face, 1)));
    return (hybem_measures){v3_norm(area) / 2, v3_dot(first, area) / 6};
}

static hybem_status measure(hybem_repair_state *state, hybem_error *err)
{
    const hybem_surface *surface = state->surface;
    if (!HYBEM_NEW(state->patches, surface->patches.count) ||
        !HYBEM_NEW(state->components, state->seams.components))
        return HYBEM_NO_MEMORY(err);
    for (int f = 0; state->mesh.count == 0 && f < surface->facets.face_count; f++)
        state->patches[f] = measure_flat(&surface->facets, f);
    for (int e = 0; e < state->mesh.count; e++) {
        const hybem_element *element = &state->mesh.elements[e];
        double area = 0;
        hybem_element_measure(element, &area, &state->patches[element->patch].volume);
        const vec3 x = v3_add(element->anchor, surface->middle);
        if (!(area > zero_area * element->radius * element->radius))
            return HYBEM_FAIL(err, HYBEM_ERR_GEOMETRY,
                              "the element near (%.6g, %.6g, %.6g) has no area; remove it", x.x,
                              x.y, x.z);
        state->patches[element->patch].area += area;
    }
    for (int p = 0; p < surface->patches.count; p++) {
        hybem_measures *sum = &state->components[state->seams.links[p].component];
        sum->area += state->patches[p].area;
        sum->volume += (state->seams.flipped[p] ? -1 : 1) * state->patches[p].volume;
    }
    return HYBEM_OK;
}

/* `inside` is by component. */
static hybem_status drop_components(hybem_repair_state *state, const bool *inside, hybem_error *err)
{
    hybem_surface *surface = state->surface;
    hybem_seams *seams = &state->seams;
    bool *dropped = NULL;
    int *numbers = NULL, kept = 0;
    bool ok = HYBEM_NEW(dropped, surface->patches.count) && HYBEM_NEW(numbers, seams->components);
    for (int c = 0; ok && c < seams->components; c++)
        if (!inside[c]) {
            state->components[kept] = state->components[c];
            numbers[c] = kept++;
        }
    for (int p = 0; ok && p < surface->patches.count; p++) {
        dropped[p] = inside[seams->links[p].component];
        seams->links[p].component = numbers[seams->links[p].component];
    }
    if (ok && kept > 0) {
        hybem_repair_drop(state, dropped);
        surface->info.cavities = seams->components - kept;
        seams->components = kept;
    }
    free(dropped);
    free(numbers);
    ok = ok && hybem_repair_note(state, "dropped", surface->info.cavities, "closed part",
                                 " inside another, out of the medium's reach");
    return ok ? HYBEM_OK : HYBEM_NO_MEMORY(err);
}

static hybem_status check_pieces(hybem_repair_state *state, hybem_pieces *pieces, bool *inside,
                                 hybem_error *err)
{
    hybem_surface *surface = state->surface;
    hybem_flaw contact = {0};
    HYBEM_TRY(hybem_pieces_init(pieces, state, err));
    record_defect(surface, &pieces->folds, "intersects itself: it folds over in", "element",
                  "move the inner nodes, or mesh it finer there");
    if (!surface->info.defect[0])
        HYBEM_TRY(hybem_find_contact(pieces, &contact, err));
    record_defect(surface, &contact, "intersects itself", NULL,
                  advise(surface, "move the parts that cross or touch apart, or unite them"));
    if (surface->info.defect[0] || state->seams.components == 1)
        return HYBEM_OK;
    HYBEM_TRY(hybem_find_cavities(pieces, inside, err));
    return drop_components(state, inside, err);
}

/* Whether a closed surface really bounds bodies. */
static hybem_status check_embedding(hybem_repair_state *state, hybem_error *err)
{
    bool *inside = NULL;
    if (!HYBEM_NEW(inside, state->seams.components))
        return HYBEM_NO_MEMORY(err);
    hybem_pieces pieces = {0};
    const hybem_status status = check_pieces(state, &pieces, inside, err);
    hybem_pieces_free(&pieces);
    free(inside);
    return status;
}

static bool orient(hybem_repair_state *state)
{
    hybem_surface *surface = state->surface;
    const int count = surface->patches.count;
    const bool closed = surface->info.closed, mesh = surface->facets.faces;
    int turned = 0;
    for (int p = 0; p < count; p++) {
        hybem_patch_links *links = &state->seams.links[p];
        if (!hybem_repair_must_turn(state, p))
            continue;
        hybem_patch_flip(&surface->patches.items[p]);
        if (mesh)
            hybem_face_flip(&surface->facets, p);
        links->seams = (links->seams & 5) | (links->seams & 2) << 2 | (links->seams & 8) >> 2;
        turned++;
    }
    return !turned ||
           hybem_notes_add(&surface->repairs, "turned the normals of %d of %d %s %s", turned, count,
                           mesh ? "faces" : "patches", closed ? "outward" : "to agree");
}

static hybem_status sum_up(hybem_repair_state *state, hybem_error *err)
{
    hybem_surface *surface = state->surface;
    hybem_surface_info *info = &surface->info;
    info->patches = surface->patches.count;
    info->components = state->seams.components;
    info->volume = info->closed ? 0 : NAN;
    for (const hybem_measures *c = state->components; c < state->components + info->components;
         c++) {
        if (info->closed && !(fabs(c->volume) > zero_volume * pow(c->area, 1.5)))
            return HYBEM_FAIL(err, HYBEM_ERR_GEOMETRY,
                              "a closed part of the surface encloses no "
                              "volume; give the body a thickness");
        info->area += c->area;
        info->volume += fabs(c->volume);
    }
    surface->links = state->seams.links;
    state->seams.links = NULL;
    for (int p = 0; p < info->patches; p++) {
        const hybem_basis *basis = surface->patches.items[p].basis;
        info->elements += hybem_basis_spans(basis) * hybem_basis_spans(basis + 1);
        info->degree = max_int(info->degree, max_int(basis[0].degree, basis[1].degree));
        surface->links[p].label = state->labels.items[p];
    }
    surface->centroid = v3_scale(-1, surface->middle); /* a built-in shape's: see shapes.h */
    return state->built_in ? HYBEM_OK : hybem_surface_centroid(surface, &surface->centroid, err);
}

hybem_status hybem_repair_finish(hybem_repair_state *state, hybem_error *err)
{
    if (state->surface->patches.count == 0)
        return HYBEM_FAIL(err, HYBEM_ERR_GEOMETRY,
                          "no face is left without those that have no area or lie between solids; "
                          "check the coordinates");
    describe_flaws(state->surface, &state->seams);
    HYBEM_TRY(measure(state, err));
    if (!state->built_in && !state->surface->info.defect[0])
        HYBEM_TRY(check_embedding(state, err));
    if (!orient(state))
        return HYBEM_NO_MEMORY(err);
    return sum_up(state, err);
}
