#include "spaces/panels.h"

#include "base/fail.h"
#include "mesh/creases.h"
#include "quadrature/gauss.h"
#include "spaces/remesh.h"

static bool describe(hybem_panels *panels, int origin, const int degree[2], int region)
{
    return hybem_ints_add(&panels->origins, origin) &&
           hybem_ints_add(&panels->degrees[0], degree[0]) &&
           hybem_ints_add(&panels->degrees[1], degree[1]) &&
           hybem_ints_add(&panels->regions, region);
}

/* The part of a strip, which is one span wide, between two values of v. */
static hybem_status add_piece(hybem_panels *panels, const hybem_patch *strip, const double ends[2],
                              int origin, const int degree[2], int region, hybem_error *err)
{
    hybem_patch *piece = hybem_patches_add(&panels->pieces);
    if (!piece || !describe(panels, origin, degree, region))
        return HYBEM_NO_MEMORY(err);
    HYBEM_TRY(hybem_patch_cut(piece, strip, 1, ends[0], ends[1], err));
    for (const hybem_basis *basis = piece->basis; basis < piece->basis + 2; basis++)
        for (int k = 0; k < 2 * basis->count; k++)
            basis->knots[k] = k >= basis->count;
    return HYBEM_OK;
}

static hybem_status add_spans(hybem_panels *panels, const hybem_patch *patch, int origin,
                              int degree, hybem_error *err)
{
    const hybem_basis *basis = patch->basis;
    hybem_status status = HYBEM_OK;
    for (int s = basis[0].degree; status == HYBEM_OK && s < basis[0].count; s++) {
        if (hybem_span_empty(&basis[0], s))
            continue;
        hybem_patch strip = {0};
        status = hybem_patch_cut(&strip, patch, 0, basis[0].knots[s], basis[0].knots[s + 1], err);
        for (int t = basis[1].degree; status == HYBEM_OK && t < basis[1].count; t++)
            if (!hybem_span_empty(&basis[1], t))
                status = add_piece(panels, &strip, basis[1].knots + t, origin,
                                   (int[]){degree, degree}, HYBEM_NO_REGION, err);
        hybem_patch_free(&strip);
    }
    return status;
}

hybem_status hybem_panels_add(hybem_panels *panels, const hybem_scene *scene, int body,
                              double flatness, int degree, hybem_error *err)
{
    hybem_patches faces = {0}, patches = {0};
    hybem_ints origins = {0};
    hybem_status status =
        hybem_remesh_faces(scene->placed[body].surface, flatness, &faces, &origins, err);
    if (status == HYBEM_OK)
        status = hybem_scene_place(scene, body, &faces, 0,
                                   hybem_geometry_parts(&scene->geometries[body]), &patches, err);
    for (int p = 0; status == HYBEM_OK && p < patches.count; p++)
        status = add_spans(panels, &patches.items[p], scene->first_patch[body] + origins.items[p],
                           degree, err);
    hybem_patches_free(&faces);
    hybem_patches_free(&patches);
    free(origins.items);
    return status;
}

hybem_status hybem_panels_add_strip(hybem_panels *panels, const hybem_panels *old, int k,
                                    const hybem_panel_strip *strip, double accuracy, int region,
                                    hybem_error *err)
{
    const hybem_patch *parent = &old->pieces.items[k];
    const int degree[2] = {old->degrees[0].items[k], old->degrees[1].items[k]};
    if (!strip)
        return add_piece(panels, parent, (double[]){0, 1}, old->origins.items[k], degree, region,
                         err);
    HYBEM_TRY(hybem_strip_patches(parent, strip, accuracy, &panels->pieces, err));
    while (panels->origins.count < panels->pieces.count)
        if (!describe(panels, old->origins.items[k], degree, region))
            return HYBEM_NO_MEMORY(err);
    return HYBEM_OK;
}

hybem_status hybem_panels_grade(hybem_panels *panels, const hybem_scene *scene,
                                const hybem_mesh *mesh, const bool *kinds, hybem_error *err)
{
    static const int sides[2][2] = {{3, 1}, {0, 2}};
    for (int k = 0; k < 2 * mesh->count; k++) {
        const int e = k / 2, d = k % 2;
        bool ends[2];
        for (int end = 0, other = e; end < 2; end++)
            ends[end] =
                hybem_side_is_sharp(mesh, e, sides[d][end], &other) || kinds[other] != kinds[e];
        int *degree = &panels->degrees[d].items[e];
        if (scene->geometries[mesh->elements[e].body].degree == 0)
            *degree = max_int(*degree, (ends[0] || ends[1]) + ends[0] + ends[1]);
        if (*degree >= ends[0] + ends[1])
            HYBEM_TRY(hybem_patch_grade(&panels->pieces.items[e], d, ends, err));
    }
    return HYBEM_OK;
}

hybem_status hybem_panels_refine(hybem_panels *panels, const hybem_division *divisions,
                                 hybem_error *err)
{
    hybem_panels old = *panels;
    *panels = (hybem_panels){0};
    hybem_status status = HYBEM_OK;
    for (int k = 0; k < old.pieces.count; k++) {
        const hybem_division *u = &divisions[2 * (size_t)k], *v = u + 1;
        for (int i = 0; status == HYBEM_OK && i < u->count; i++) {
            hybem_patch strip = {0};
            status =
                hybem_patch_cut(&strip, &old.pieces.items[k], 0, u->cuts[i], u->cuts[i + 1], err);
            for (int j = 0; status == HYBEM_OK && j < v->count; j++)
                status = add_piece(panels, &strip, v->cuts + j, old.origins.items[k],
                                   (int[]){u->degree[i], v->degree[j]}, old.regions.items[k], err);
            hybem_patch_free(&strip);
        }
    }
    hybem_panels_free(&old);
    return status;
}

void hybem_panels_free(hybem_panels *panels)
{
    hybem_patches_free(&panels->pieces);
    HYBEM_FREE_ALL(panels->origins.items, panels->regions.items, panels->degrees[0].items,
                   panels->degrees[1].items);
    *panels = (hybem_panels){0};
}

static void lay_nodes(hybem_space *space, int e)
{
    const hybem_element *element = &space->mesh->elements[e];
    const hybem_shapes *shapes = &space->shapes[e];
    const hybem_gauss u = hybem_gauss_kept(shapes->degree[0] + 1),
                      v = hybem_gauss_kept(shapes->degree[1] + 1);
    int node = (int)shapes->first;
    for (int j = 0; j < v.count; j++)
        for (int i = 0; i < u.count; i++, node++) {
            hybem_host *host = &space->hosts[node];
            *host = (hybem_host){e, {u.nodes[i], v.nodes[j]}};
            const hybem_frame frame = hybem_element_frame(element, host->at);
            space->targets[node] = (hybem_target){frame.x, host, 1};
            space->nodes[node] = node;
            space->scales[node] =
                v3_norm(hybem_frame_area(&frame)) / hybem_element_taper(element, host->at);
        }
}

hybem_status hybem_discretisation_init_panels(hybem_discretisation *discretisation,
                                              const hybem_scene *scene, const hybem_panels *panels,
                                              hybem_error *err)
{
    hybem_space *space = &discretisation->space;
    *space = (hybem_space){.mesh = &discretisation->mesh,
                           .measure = HYBEM_PER_MASTER_AREA,
                           .panels = true,
                           .discontinuous = true};
    HYBEM_TRY(hybem_scene_mesh(scene, &panels->pieces, panels->origins.items, &discretisation->mesh,
                               err));
    if (!HYBEM_NEW(space->shapes, discretisation->mesh.count))
        return HYBEM_NO_MEMORY(err);
    for (int e = 0; e < discretisation->mesh.count; e++) {
        space->shapes[e] =
            (hybem_shapes){{panels->degrees[0].items[e], panels->degrees[1].items[e]},
                           .first = (size_t)space->count};
        space->count += hybem_shapes_count(&space->shapes[e]);
    }
    if (!HYBEM_NEW(space->nodes, space->count) || !HYBEM_NEW(space->scales, space->count) ||
        !HYBEM_NEW(space->targets, space->count) || !HYBEM_NEW(space->hosts, space->count))
        return HYBEM_NO_MEMORY(err);
    for (int e = 0; e < discretisation->mesh.count; e++)
        lay_nodes(space, e);
    return hybem_space_finish(space, err);
}

hybem_status hybem_space_init_plain(hybem_space *plain, const hybem_space *panels, hybem_error *err)
{
    *plain = *panels;
    plain->measure = HYBEM_PLAIN;
    if (!HYBEM_NEW(plain->scales, plain->count))
        return HYBEM_NO_MEMORY(err);
    for (int node = 0; node < plain->count; node++)
        plain->scales[node] = 1;
    return HYBEM_OK;
}
