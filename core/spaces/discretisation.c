#include "spaces/discretisation.h"

#include "base/fail.h"

/* With `raised`, at the geometries' degrees; with `levelled`, at least at each surface's highest.
 */
static hybem_status place_all(const hybem_scene *scene, bool raised, bool levelled,
                              hybem_patches *patches, hybem_error *err)
{
    hybem_patches_free(patches);
    for (int b = 0; b < scene->count; b++) {
        const hybem_geometry *geometry = &scene->geometries[b];
        const hybem_surface *surface = scene->placed[b].surface;
        HYBEM_TRY(
            hybem_scene_place(scene, b, &surface->patches,
                              max_int(raised * geometry->degree, levelled * surface->info.degree),
                              hybem_geometry_parts(geometry), patches, err));
    }
    return HYBEM_OK;
}

static hybem_status discretise(hybem_discretisation *discretisation, const hybem_scene *scene,
                               hybem_patches *patches, hybem_error *err)
{
    HYBEM_TRY(place_all(scene, false, false, patches, err));
    HYBEM_TRY(hybem_scene_mesh(scene, patches, NULL, &discretisation->mesh, err));
    bool discontinuous = false, may_have_creases = false, raised = false;
    for (int b = 0; b < scene->count; b++) {
        discontinuous |= scene->placed[b].surface->facets.face_count > 0;
        may_have_creases |= scene->geometries[b].patches == 0;
        raised |= scene->geometries[b].degree > 0;
    }
    discontinuous =
        discontinuous || (may_have_creases && hybem_mesh_has_creases(&discretisation->mesh));
    /* Patches of different degrees may match once all have the highest. If not, they are
     * discontinuous. */
    hybem_status status = HYBEM_ERR_UNSUPPORTED;
    for (int turn = discontinuous ? 2 : 0; turn < 3 && status == HYBEM_ERR_UNSUPPORTED; turn++) {
        hybem_space_free(&discretisation->space);
        if (raised || (turn > 0 && !discontinuous))
            HYBEM_TRY(place_all(scene, true, turn == 1, patches, err));
        status = hybem_space_init_spline(&discretisation->space, &discretisation->mesh, patches,
                                         turn < 2 ? scene->whole.links : NULL, err);
    }
    return status;
}

hybem_status hybem_discretisation_init_splines(hybem_discretisation *discretisation,
                                               const hybem_scene *scene, hybem_error *err)
{
    *discretisation = (hybem_discretisation){0};
    hybem_patches patches = {0};
    const hybem_status status = discretise(discretisation, scene, &patches, err);
    hybem_patches_free(&patches);
    return status;
}

hybem_status hybem_discretisation_init(hybem_discretisation *discretisation,
                                       const hybem_geometry *geometry, hybem_error *err)
{
    *discretisation = (hybem_discretisation){0};
    hybem_scene scene;
    hybem_status status = hybem_scene_init(&scene, 1, err);
    if (status == HYBEM_OK)
        status = hybem_scene_add(&scene, geometry, false, err);
    if (status == HYBEM_OK)
        status = hybem_discretisation_init_splines(discretisation, &scene, err);
    hybem_scene_free(&scene);
    return status;
}

void hybem_discretisation_free(hybem_discretisation *discretisation)
{
    hybem_space_free(&discretisation->space);
    hybem_mesh_free(&discretisation->mesh);
}
