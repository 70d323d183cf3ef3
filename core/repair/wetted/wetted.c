#include "repair/wetted/wetted.h"

#include <pthread.h>
#include <stdio.h>

#include "base/fail.h"
#include "nurbs/lagrange.h"
#include "repair/mesh_repairs.h"
#include "repair/repair.h"
#include "repair/wetted/flood.h"
#include "repair/wetted/lids.h"
#include "repair/wetted/partition.h"
#include "repair/wetted/rims.h"
#include "repair/wetted/skin.h"
#include "repair/wetted/traces.h"

/* The relative error that a volume may have. */
static const double volume_tolerance = 1e-4;
/* Heuristic: the narrow pieces that may be misjudged stay well below this share of the area. */
static const double most_misclosure = 1e-5;
/* Heuristic. The closed parts' volume stands for the body's only while its curved sheets, which may
 * nearly enclose more, and all its sheets are within these multiples of those parts' area. */
static const double most_curved_sheets = 0.5, most_sheets = 10;

/* A rigid body of more faces is solved as a soup in any case, so it is not checked again. */
enum { MOST_TO_CHECK = 50000 };

typedef struct {
    const hybem_surface *source;
    hybem_skin skin;
    hybem_rims rims;
    double extent;
    bool in_doubt;  /* what is hidden could not be told, so the skin must not be used */
    bool unchecked; /* the skin is closed, and may well be a sound manifold */
} findings;

static void free_findings(findings *found)
{
    hybem_facets_free(&found->skin.facets);
    hybem_facets_free(&found->rims.lids);
}

static bool examine(findings *found, const hybem_surface *source)
{
    *found = (findings){.source = source};
    hybem_arrangement a;
    bool ok = hybem_arrangement_init(&a, source) && hybem_find_traces(&a) &&
              (a.tangled || hybem_partition_plates(&a));
    ok = ok && (a.tangled || (hybem_flood(&a) && hybem_rims_find(&found->rims, &a) &&
                              hybem_skin_init(&found->skin, &a)));
    const hybem_skin *skin = &found->skin;
    found->extent = a.extent;
    found->in_doubt = a.tangled || skin->facets.face_count == 0 ||
                      skin->misclosure > most_misclosure * (skin->solid_area + skin->sheet_area);
    hybem_arrangement_free(&a);
    return ok;
}

static bool has_volume(const findings *found)
{
    const hybem_skin *skin = &found->skin;
    /* The medium can wet both sides of a closed mesh only through a leak. */
    const double most = found->source->info.closed ? volume_tolerance : most_sheets;
    /* Faces that miss closing by the area vector m leave the volume open by m . x / 3. */
    return !found->in_doubt &&
           skin->misclosure * found->extent / 6 < volume_tolerance * skin->volume &&
           skin->sheet_area <= most * skin->solid_area &&
           found->rims.curved_area <= most_curved_sheets * skin->solid_area;
}

static bool append_faces(hybem_facets *to, const hybem_facets *from, vec3 shift)
{
    const int first = to->node_count;
    bool ok = true;
    for (int n = 0; ok && n < from->node_count; n++)
        ok = hybem_facets_add_node(to, v3_add(from->nodes[n], shift));
    for (int f = 0; ok && f < from->face_count; f++) {
        int nodes[4];
        for (int k = 0; k < from->faces[f].corners; k++)
            nodes[k] = first + hybem_face_links(from, f)[k];
        ok = hybem_facets_add_face(to, from->faces[f].corners, 1, nodes, from->faces[f].label);
    }
    return ok;
}

/* Checks and repairs the skin as if it were a file. *out stays NULL if that is refused. */
static hybem_status read_again(const findings *found, bool with_lids, hybem_surface **out,
                               hybem_error *err)
{
    const hybem_surface *source = found->source;
    hybem_facets facets = {.rounding = source->facets.rounding};
    const bool ok = hybem_labels_copy(&facets.labels, &found->skin.facets.labels) &&
                    append_faces(&facets, &found->skin.facets, source->middle) &&
                    (!with_lids || append_faces(&facets, &found->rims.lids, source->middle));
    if (!ok) {
        hybem_facets_free(&facets);
        return HYBEM_NO_MEMORY(err);
    }
    const hybem_status status = hybem_surface_from_facets(&facets, source->info.format, out, NULL);
    if (*out)
        hybem_notes_free(&(*out)->repairs);
    return status == HYBEM_ERR_MEMORY ? HYBEM_NO_MEMORY(err) : HYBEM_OK;
}

/* The source's own faces, with measures and notes of their own. */
static hybem_status borrow_faces(const hybem_surface *source, hybem_surface **out, hybem_error *err)
{
    if (!HYBEM_NEW(*out, 1))
        return HYBEM_NO_MEMORY(err);
    **out = (hybem_surface){.patches = source->patches,
                            .links = source->links,
                            .middle = source->middle,
                            .centroid = source->centroid,
                            .tolerance = source->tolerance,
                            .info = source->info,
                            .labels = source->labels,
                            .facets = source->facets,
                            .borrows_faces = true};
    return HYBEM_OK;
}

/* The skin's faces as they are, in their order and with their normals. */
static hybem_status take_faces(findings *found, hybem_surface **out, hybem_error *err)
{
    const hybem_surface *source = found->source;
    hybem_surface *surface = HYBEM_NEW(*out, 1);
    if (!surface)
        return HYBEM_NO_MEMORY(err);
    *surface = (hybem_surface){.middle = source->middle,
                               .tolerance = source->tolerance,
                               .info = source->info,
                               .labels = found->skin.facets.labels,
                               .facets = found->skin.facets};
    hybem_facets *facets = &surface->facets;
    facets->labels = (hybem_labels){0};
    found->skin.facets = (hybem_facets){0};
    hybem_seams seams = {0};
    const bool ok =
        hybem_facets_weld(facets, NULL, surface->tolerance, &(hybem_repair_counts){0}) &&
        hybem_facets_seams(facets, &seams);
    surface->info.patches = surface->info.elements = facets->face_count;
    surface->info.components = seams.components;
    surface->links = seams.links;
    seams.links = NULL;
    hybem_seams_free(&seams);
    if (!ok)
        return HYBEM_NO_MEMORY(err);
    for (int f = 0; f < facets->face_count; f++) {
        hybem_patch *patch = hybem_patches_add(&surface->patches);
        if (!patch)
            return HYBEM_NO_MEMORY(err);
        HYBEM_TRY(hybem_face_patch(facets, f, patch, err));
        surface->links[f].label = facets->faces[f].label;
    }
    return HYBEM_OK;
}

/* Why a surface that is no sound manifold has no side. It ends the sentence of a refusal. */
static void name_defect(hybem_surface *surface, const findings *found)
{
    char *defect = surface->info.defect;
    const size_t size = sizeof surface->info.defect;
    const hybem_openings *openings = &surface->openings;
    const vec3 rim = v3_add(hybem_box_center(openings->widest), surface->middle);
    const int sheet = surface->solid_faces;
    if (openings->count > 0 && !hybem_openings_are_small(openings, surface->info.area)) {
        snprintf(defect, size,
                 "it has an opening %.3g wide about (%.6g, %.6g, %.6g), and its openings are too "
                 "large to be closed by guessing; close them in the file",
                 hybem_box_width(&openings->widest), rim.x, rim.y, rim.z);
    } else if (openings->count > 0 && sheet == 0) {
        snprintf(defect, size,
                 "its holes could not be closed with flat faces; close them in the file, the "
                 "widest about (%.6g, %.6g, %.6g)",
                 rim.x, rim.y, rim.z);
    } else if (!found->in_doubt && sheet < surface->facets.face_count) {
        const vec3 x = v3_add(hybem_face_point(&surface->facets, sheet, 0), surface->middle);
        snprintf(defect, size,
                 "the medium lies on both sides of some faces, for example at (%.6g, %.6g, %.6g); "
                 "remove them, or give them a thickness",
                 x.x, x.y, x.z);
    } else {
        snprintf(defect, size,
                 "its parts touch along a line or at a point, or cross too closely to be joined "
                 "into one surface; move them apart, or let them overlap further");
    }
}

/* Fills in a surface that is no sound manifold. */
static void describe(hybem_surface *surface, const findings *found)
{
    const hybem_skin *skin = &found->skin;
    hybem_surface_info *info = &surface->info;
    surface->soup = found->in_doubt || found->unchecked || skin->crossed;
    surface->solid_faces = found->in_doubt ? 0 : skin->solid_faces;
    surface->openings = found->rims.openings;
    /* Without crossings it goes to the solver of sheets, which lets parts touch. */
    info->closed = surface->soup && has_volume(found) && skin->sheet_area == 0;
    info->volume = has_volume(found) ? skin->volume : NAN;
    if (has_volume(found) || (!found->in_doubt && (skin->changed || found->source->info.closed)))
        surface->centroid = has_volume(found) ? skin->solid_centroid : skin->area_centroid;
    if (!found->in_doubt && skin->changed)
        info->area = skin->solid_area + skin->sheet_area;
    name_defect(surface, found);
}

static bool list_repairs(hybem_surface *surface, const findings *found)
{
    const hybem_skin *skin = &found->skin;
    hybem_notes *notes = &surface->repairs;
    if (found->in_doubt)
        return hybem_notes_add(notes, "kept all faces, since they cross too often or too closely "
                                      "to tell which of them the medium reaches");
    return (!skin->crossed ||
            hybem_notes_add(notes, "took the union of parts that cross or overlap")) &&
           (!skin->dropped ||
            hybem_notes_add(notes, "dropped %d face%s that the medium does not reach",
                            skin->dropped, skin->dropped == 1 ? "" : "s")) &&
           (!skin->trimmed ||
            hybem_notes_add(notes, "cut %d face%s where other faces meet %s", skin->trimmed,
                            skin->trimmed == 1 ? "" : "s", skin->trimmed == 1 ? "it" : "them"));
}

/* Takes over what is known of the source: its notes, its unit and the error of its seams. */
static bool inherit(hybem_surface *surface, const hybem_surface *source)
{
    surface->info.unit = source->info.unit;
    surface->info.cavities += surface->borrows_faces ? 0 : source->info.cavities;
    if (source->gap > 0)
        hybem_surface_set_error(surface, source->gap);
    bool ok = true;
    for (int k = 0; ok && k < source->repairs.count; k++)
        ok = hybem_notes_add(&surface->repairs, "%s", source->repairs.lines[k]);
    return ok;
}

static hybem_status make_surface(findings *found, hybem_surface_use use, hybem_surface **out,
                                 hybem_error *err)
{
    const hybem_skin *skin = &found->skin;
    const bool solid = !found->in_doubt && skin->solid_faces == skin->facets.face_count;
    found->unchecked = solid && use == HYBEM_USE_RIGID && skin->solid_faces > MOST_TO_CHECK;
    if (solid && !found->unchecked && skin->changed)
        HYBEM_TRY(read_again(found, false, out, err));
    if (*out && ((*out)->info.defect[0] ||
                 !(fabs((*out)->info.volume / skin->volume - 1) < volume_tolerance))) {
        hybem_surface_destroy(*out);
        *out = NULL;
    }
    if (!*out) {
        HYBEM_TRY(found->in_doubt || !skin->changed ? borrow_faces(found->source, out, err)
                                                    : take_faces(found, out, err));
        describe(*out, found);
    }
    return inherit(*out, found->source) && list_repairs(*out, found) ? HYBEM_OK
                                                                     : HYBEM_NO_MEMORY(err);
}

/* Lids may hide faces, or cross them. */
static hybem_status wet_again(const hybem_surface *closed, hybem_surface **out, hybem_error *err)
{
    findings found;
    const hybem_status status = examine(&found, closed)
                                    ? make_surface(&found, HYBEM_USE_SIDED, out, err)
                                    : HYBEM_NO_MEMORY(err);
    free_findings(&found);
    return status;
}

/* *out stays NULL if lids do not make a sound manifold. */
static hybem_status close_openings(findings *found, hybem_surface_use use, hybem_surface **out,
                                   hybem_error *err)
{
    const hybem_surface *source = found->source;
    const hybem_openings *openings = &found->rims.openings;
    hybem_surface *closed = NULL;
    if (!hybem_lids_tighten(&found->rims.lids))
        return HYBEM_NO_MEMORY(err);
    HYBEM_TRY(read_again(found, true, &closed, err));
    if (!closed)
        return HYBEM_OK;
    hybem_status status = HYBEM_OK;
    if (!inherit(closed, source) || !list_repairs(closed, found) ||
        !hybem_notes_add(&closed->repairs, "closed %d hole%s with flat faces", openings->count,
                         openings->count == 1 ? "" : "s"))
        status = HYBEM_NO_MEMORY(err);
    if (status == HYBEM_OK && closed->info.defect[0] && use == HYBEM_USE_SIDED)
        status = wet_again(closed, out, err);
    else
        *out = closed;
    if (status == HYBEM_OK && (*out)->info.defect[0]) {
        hybem_surface_destroy(*out == closed ? NULL : *out);
        *out = NULL;
    }
    if (*out != closed)
        hybem_surface_destroy(closed);
    if (status == HYBEM_OK && *out) {
        const vec3 shift = v3_sub(source->middle, (*out)->middle);
        (*out)->openings = *openings;
        (*out)->openings.widest =
            (hybem_box){v3_add(openings->widest.low, shift), v3_add(openings->widest.high, shift)};
    }
    return status;
}

/* What is hidden from outside may lie in a container's medium, so a container must lose nothing. */
static hybem_status wet(const hybem_surface *source, hybem_surface_use use, hybem_surface **out,
                        hybem_error *err)
{
    findings found;
    hybem_status status = examine(&found, source) ? HYBEM_OK : HYBEM_NO_MEMORY(err);
    const hybem_skin *skin = &found.skin;
    const bool refused = use == HYBEM_USE_CONTAINER &&
                         (found.in_doubt || skin->dropped || skin->trimmed || skin->solid_faces);
    if (status == HYBEM_OK && use != HYBEM_USE_RIGID && !found.in_doubt && !refused &&
        hybem_openings_are_small(&found.rims.openings, skin->solid_area + skin->sheet_area))
        status = close_openings(&found, use, out, err);
    if (status == HYBEM_OK && !*out)
        status = refused ? borrow_faces(source, out, err) : make_surface(&found, use, out, err);
    if (status == HYBEM_OK && refused)
        snprintf((*out)->info.defect, sizeof(*out)->info.defect,
                 "this one has inner faces, or parts that cross or touch; give only the wall that "
                 "holds the medium, and what is inside as bodies of their own");
    free_findings(&found);
    return status;
}

hybem_status hybem_surface_wetted(const hybem_surface *surface, hybem_surface_use use,
                                  const hybem_surface **wetted, hybem_error *err)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    hybem_surface **kept = (hybem_surface **)&surface->wetted[use];
    pthread_mutex_lock(&lock);
    const hybem_status status = *kept ? HYBEM_OK : wet(surface, use, kept, err);
    if (status != HYBEM_OK) {
        hybem_surface_destroy(*kept);
        *kept = NULL;
    }
    *wetted = *kept;
    pthread_mutex_unlock(&lock);
    return status;
}
