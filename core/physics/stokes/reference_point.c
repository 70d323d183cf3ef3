#include "physics/stokes/reference_point.h"

#include <stdio.h>

/* At a distance d from the centre of a sphere of radius a, the mean mobility is too high by the
 * share (d/a)^2 / 2. So this share of the radius of equal volume changes it by half a percent. */
static const double far_share = 0.1;

static double offset_of(const hybem_body *body)
{
    return v3_distance(body->pivot, body->centroid);
}

static double offset_in_radii(const hybem_body *body)
{
    return offset_of(body) / (body->sheet ? sqrt(body->area / (4 * HYBEM_PI))
                                          : cbrt(3 * body->volume / (4 * HYBEM_PI)));
}

bool hybem_warn_of_far_origins(hybem_solution *solution)
{
    const hybem_model *model = solution->setup.model;
    const hybem_mesh *mesh = solution->setup.mesh;
    const hybem_body *worst = NULL;
    int count = 0;
    for (int b = 0; b < mesh->body_count; b++) {
        const hybem_body *body = &mesh->bodies[b];
        const bool has_results = !(model->matrix && body->container);
        if (!has_results || model->bodies[b].geometry.origin_kind != HYBEM_ORIGIN_OWN ||
            !(offset_in_radii(body) > far_share))
            continue;
        count++;
        if (!worst || offset_in_radii(body) > offset_in_radii(worst))
            worst = body;
    }
    if (!worst)
        return true;
    char whose[32] = "the body's", others[64] = "";
    if (model->listed)
        snprintf(whose, sizeof whose, "body %d's", (int)(worst - mesh->bodies));
    if (count > 1)
        snprintf(others, sizeof others, " (and so for %d more %s)", count - 1,
                 count == 2 ? "body" : "bodies");
    const vec3 centroid = hybem_to_world(&mesh->placement, worst->centroid);
    return hybem_notes_add(
        &solution->warnings,
        "%s refer to the file's origin, which lies %.3g from %s centroid%s; to refer them to the "
        "centroid, give the geometry \"origin\": \"centroid\", and \"center\": [%.10g, %.10g, "
        "%.10g] if the body must stay where it is",
        model->matrix ? "the resistance and the mobility"
                      : "forces, torques, velocities and stresslets",
        offset_of(worst), whose, others, centroid.x, centroid.y, centroid.z);
}
