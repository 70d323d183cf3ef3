#include "discretisation/clearance.h"

#include <stdio.h>

#include "base/fail.h"
#include "discretisation/locate.h"

static hybem_status refuse_pair(const hybem_model *model, const hybem_mesh *mesh, int body,
                                hybem_gap gap, const char *fault, hybem_error *err)
{
    const vec3 x = hybem_to_world(&mesh->placement, gap.x);
    if (gap.other == HYBEM_THE_WALL)
        hybem_error_set(
            err, HYBEM_ERR_GEOMETRY, "/geometry",
            "the body and the wall %s near (%.6g, %.6g, %.6g); move it to the side that "
            "the wall's normal points to, and leave a gap",
            fault, x.x, x.y, x.z);
    else
        hybem_error_set(err, HYBEM_ERR_GEOMETRY, "/geometry",
                        "bodies %d and %d%s %s near (%.6g, %.6g, %.6g); leave a gap between them",
                        min_int(body, gap.other), max_int(body, gap.other),
                        body == model->container || gap.other == model->container
                            ? ", of which one is the container,"
                            : "",
                        fault, x.x, x.y, x.z);
    const int later = body == model->container        ? gap.other
                      : gap.other == model->container ? body
                                                      : max_int(body, gap.other);
    return hybem_of_body(model, later, HYBEM_ERR_GEOMETRY, err);
}

hybem_status hybem_validate_gap(const hybem_model *model, const hybem_mesh *mesh, int body,
                                hybem_gap gap, hybem_error *err)
{
    const double least =
        max2(HYBEM_LEAST_GAP * hybem_size_at_gap(mesh, body, &gap), 20 * mesh->tolerance);
    if (gap.other == HYBEM_NOTHING || gap.other == body || !(gap.width < least))
        return HYBEM_OK;
    return refuse_pair(model, mesh, body, gap, gap.width < -least ? "overlap" : "touch or overlap",
                       err);
}

hybem_status hybem_refuse_nesting(const hybem_model *model, const hybem_mesh *mesh, int body,
                                  int holder, vec3 x, hybem_error *err)
{
    return refuse_pair(model, mesh, body, (hybem_gap){0, holder, x},
                       holder == model->container ? "overlap: the body lies outside the container"
                                                  : "overlap: one lies inside the other",
                       err);
}

static hybem_status find_holder(const hybem_conditions *conditions, const hybem_far *locator,
                                const hybem_element *element, hybem_error *err)
{
    const hybem_mesh *mesh = locator->planner.space->mesh;
    for (int other = 0; other < mesh->body_count; other++) {
        const bool container = other == conditions->model->container;
        bool inside = false;
        if (other != element->body)
            HYBEM_TRY(hybem_body_holds(locator, other, element->anchor, &inside, err));
        if (inside != container)
            return hybem_refuse_nesting(conditions->model, mesh, element->body, other,
                                        element->anchor, err);
    }
    return HYBEM_OK;
}

/* Surfaces that do not meet may still be nested. Then there is no medium just off one of them,
 * closer than any gap that is allowed. The arrays have room for each component. */
static hybem_status check_nesting(const hybem_conditions *conditions, const hybem_far *locator,
                                  hybem_target *points, hybem_place *places, int *elements,
                                  hybem_error *err)
{
    const hybem_mesh *mesh = locator->planner.space->mesh;
    int count = 0;
    for (int e = 0, component = 0; e < mesh->count; e++) {
        const hybem_element *element = &mesh->elements[e];
        if (element->component < component || element->body == conditions->model->container)
            continue;
        component = element->component + 1;
        const hybem_frame middle = hybem_element_frame(element, (double[]){0, 0});
        points[count].x = v3_step(middle.x, 0.3 * HYBEM_LEAST_GAP * hybem_body_of(mesh, e)->size,
                                  v3_unit(hybem_frame_area(&middle)));
        elements[count++] = e;
    }
    HYBEM_TRY(hybem_locate(locator, points, count, places, (hybem_stage){0}, err));
    for (int k = 0; k < count; k++)
        if (places[k].location != HYBEM_IN_MEDIUM)
            HYBEM_TRY(find_holder(conditions, locator, &mesh->elements[elements[k]], err));
    return HYBEM_OK;
}

static hybem_status check_source(const hybem_conditions *conditions, const hybem_far *locator,
                                 hybem_error *err)
{
    const hybem_mesh *mesh = locator->planner.space->mesh;
    const hybem_target target = {.x = conditions->source};
    hybem_place place;
    HYBEM_TRY(hybem_locate(locator, &target, 1, &place, (hybem_stage){0}, err));
    const bool touching = place.distance < 1e-7 * mesh->size;
    if (place.location == HYBEM_IN_BODY && !touching)
        return HYBEM_OK;
    const vec3 x = hybem_to_world(&mesh->placement, target.x);
    const hybem_vocabulary *words = &conditions->model->physics->words;
    char field[48];
    snprintf(field, sizeof field, "%s/position", words->source_field);
    hybem_error_set(err, HYBEM_ERR_ARGUMENT, field,
                    "the %s at (%g, %g, %g) is %s the %s; put it inside the body", words->source,
                    x.x, x.y, x.z, touching ? "on" : "in", touching ? "surface" : words->medium);
    return hybem_of_body(conditions->model, 0, HYBEM_ERR_ARGUMENT, err);
}

hybem_status hybem_validate_places(const hybem_conditions *conditions, const hybem_space *space,
                                   hybem_error *err)
{
    if (conditions->model->body_count == 1 && !hybem_model_has_source(conditions->model))
        return HYBEM_OK;
    hybem_far locator = {0};
    hybem_target *points = NULL;
    hybem_place *places = NULL;
    int *elements = NULL;
    const int count = space->mesh->components;
    hybem_status status =
        HYBEM_NEW(points, count) && HYBEM_NEW(places, count) && HYBEM_NEW(elements, count)
            ? hybem_locator_init(&locator, space, err)
            : HYBEM_NO_MEMORY(err);
    if (status == HYBEM_OK)
        status = conditions->model->body_count > 1
                     ? check_nesting(conditions, &locator, points, places, elements, err)
                     : check_source(conditions, &locator, err);
    hybem_far_free(&locator);
    HYBEM_FREE_ALL(points, places, elements);
    return status;
}
