#include "problem/validate.h"

#include <stdio.h>
#include <string.h>

#include "base/fail.h"
#include "hybem/build.h"
#include "problem/forecast.h"
#include "problem/method.h"
#include "repair/wetted/wetted.h"

static hybem_status check_condition(const hybem_model *model, const hybem_model_body *body,
                                    hybem_error *err)
{
    const hybem_vocabulary *words = &model->physics->words;
    const bool source = body->kind == HYBEM_POINT_SOURCE, is_free = body->kind == HYBEM_FREE;
    if (model->matrix && (is_free || body->varies))
        return HYBEM_REFUSE(err, HYBEM_ERR_UNSUPPORTED, "/boundary",
                            "a %s sets its own conditions; leave out the boundary", words->matrix);
    if (source && (!hybem_model_is_lone(model) || hybem_model_has_ambient(model)))
        return HYBEM_REFUSE(err, HYBEM_ERR_UNSUPPORTED, words->source_field,
                            "a %s gives an exact solution only for a body alone in open %s, with "
                            "nothing ambient; give its %s as a formula instead",
                            words->source, words->medium, words->fields[HYBEM_PRIMARY]);
    if (is_free && body->container)
        return HYBEM_REFUSE(err, HYBEM_ERR_UNSUPPORTED, "/boundary",
                            "a container cannot be free; give its %s or its %s",
                            words->fields[HYBEM_PRIMARY], words->flux);
    if ((is_free || source) && body->region_count > 0)
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/boundary/regions",
                            "regions contradict a %s; leave out one of the two",
                            source ? words->source : "load on a free body");
    return HYBEM_OK;
}

hybem_status hybem_model_take_wetted(hybem_model *model, hybem_error *err)
{
    for (int b = 0; b < model->body_count && hybem_model_adapts(model); b++) {
        hybem_model_body *body = &model->bodies[b];
        const hybem_surface *surface = body->geometry.surface;
        if (!surface || surface->soup || !hybem_can_be_wetted(&surface->info))
            continue;
        const hybem_surface_use use = body->container ? HYBEM_USE_CONTAINER
                                      : body->varies  ? HYBEM_USE_SIDED
                                                      : HYBEM_USE_RIGID;
        HYBEM_TRY(hybem_surface_wetted(surface, use, &body->geometry.surface, err));
    }
    return HYBEM_OK;
}

/* A body that only moves as a whole needs no inside, so it may be a sheet or a soup. This names
 * what does need one, or gives NULL. */
static const char *why_sides_matter(const hybem_model *model, const hybem_model_body *body,
                                    const hybem_surface_info *info, bool closed)
{
    const bool flat = info && hybem_can_be_wetted(info);
    /* A CAD file's faces that do not close were meshed badly, by an error that is not known. */
    if ((closed && !flat) ||
        (info && (strcmp(info->format, "step") == 0 || strcmp(info->format, "iges") == 0)))
        return "a solve";
    /* A report does not tell whether the wetted surface has sides, so that is left to the solve. */
    if (flat && hybem_model_adapts(model) && !body->geometry.surface)
        return NULL;
    if (body->container && (hybem_model_adapts(model) || !flat))
        return "a container";
    if (body->varies && (hybem_model_adapts(model) || !flat))
        return "a condition that varies over the body";
    return hybem_model_adapts(model)
               ? NULL
               : "a solve without a tolerance, or with one of the paper's schemes,";
}

/* Spheres that are many, or not clearly apart, are triangles that do not meet at their edges. */
static hybem_status check_union(const hybem_model *model, const hybem_model_body *body,
                                const hybem_surface_info *info, hybem_error *err)
{
    if (!hybem_is_tessellated_union(info))
        return HYBEM_OK;
    if (body->container || body->varies)
        return HYBEM_REFUSE(err, HYBEM_ERR_GEOMETRY, "/geometry",
                            "%s needs a closed surface, but spheres that touch, or more than %d, "
                            "are solved only as one rigid body or conductor; give a mesh of their "
                            "surface instead",
                            body->container ? "a container"
                                            : "a condition that varies over the body",
                            HYBEM_MAX_EXACT_SPHERES);
    if (!hybem_model_adapts(model))
        return HYBEM_REFUSE(err, HYBEM_ERR_GEOMETRY, "/geometry",
                            "spheres that touch, or more than %d, have no mesh to be solved as "
                            "given; give a tolerance, with the scheme auto",
                            HYBEM_MAX_EXACT_SPHERES);
    return HYBEM_OK;
}

static hybem_status check_body(const hybem_model *model, int b, hybem_error *err)
{
    const hybem_model_body *body = &model->bodies[b];
    const hybem_geometry geometry = hybem_starting_geometry(model, b, true);
    const hybem_surface_info *info =
        geometry.surface ? &geometry.surface->info : geometry.surface_info;
    hybem_forecast forecast;
    HYBEM_TRY(hybem_geometry_forecast(&geometry, &forecast, err));
    HYBEM_TRY(check_union(model, body, info, err));
    const char *needs_sides =
        forecast.defect ? why_sides_matter(model, body, info, forecast.closed) : NULL;
    if (needs_sides)
        return HYBEM_REFUSE(err, HYBEM_ERR_GEOMETRY, "/geometry",
                            "%s needs a closed surface, but %s", needs_sides, forecast.defect);
    if (geometry.surface && geometry.surface->soup && !hybem_model_allows_agglomerates(model))
        return HYBEM_REFUSE(
            err, HYBEM_ERR_GEOMETRY, "/geometry",
            "the surface has faces that cross or overlap, which can be solved only with a "
            "tolerance and the scheme auto, and where every body moves as a whole; "
            "leave out the other conditions, or unite the parts");
    if (body->container && b != model->container)
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/container",
                            "there is a container already; give only one");
    if (body->container && geometry.shape == HYBEM_SHAPE_SURFACE &&
        info->components + info->cavities > 1)
        return HYBEM_REFUSE(err, HYBEM_ERR_GEOMETRY, "/geometry",
                            "a container must be one closed surface, but the file has %d; give "
                            "what is inside as bodies of their own",
                            info->components + info->cavities);
    return check_condition(model, body, err);
}

static hybem_status check_surroundings(const hybem_model *model, hybem_error *err)
{
    const hybem_vocabulary *words = &model->physics->words;
    const bool wall = hybem_model_has_wall(model), ambient = hybem_model_has_ambient(model);
    if (model->container >= 0 && (wall || ambient))
        return HYBEM_REFUSE(err, HYBEM_ERR_UNSUPPORTED, wall ? "/wall" : "/ambient",
                            "nothing outside a container reaches the %s; leave this out, and give "
                            "the container a %s instead",
                            words->medium, words->fields[HYBEM_PRIMARY]);
    if (wall && !hybem_scheme_is_adaptive(&model->scheme))
        return HYBEM_REFUSE(
            err, HYBEM_ERR_UNSUPPORTED, "/scheme/name",
            "the paper's schemes look at neighbours, and a wall has no mesh; use auto");
    if (model->matrix && (model->probe_count > 0 || ambient))
        return HYBEM_REFUSE(err, HYBEM_ERR_UNSUPPORTED, "",
                            "a %s has no single field; leave out the probes and what is ambient",
                            words->matrix);
    if (model->matrix && hybem_driven_count(model) == 0)
        return HYBEM_REFUSE(err, HYBEM_ERR_UNSUPPORTED, "/bodies",
                            "a container alone has no %s; add a body inside it", words->matrix);
    return HYBEM_OK;
}

hybem_status hybem_model_validate(const hybem_model *model, hybem_error *err)
{
    for (int b = 0; b < model->body_count; b++)
        HYBEM_TRY(hybem_of_body(model, b, check_body(model, b, err), err));
    for (int k = 0; k < model->probe_count; k++)
        if (!(v3_norm(v3_load(model->probes + 3 * (size_t)k)) <= HYBEM_MAX_LENGTH)) {
            char field[32];
            snprintf(field, sizeof field, "/probes/%d", k);
            return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, field,
                                "probe %d is too far away; keep it within %g of the origin", k,
                                HYBEM_MAX_LENGTH);
        }
    return check_surroundings(model, err);
}
