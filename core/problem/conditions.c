#include "problem/conditions.h"

#include <stdio.h>

#include "base/fail.h"

static hybem_status find_group(const hybem_labels *labels, const char *name, int region, int *group,
                               hybem_error *err)
{
    *group = name ? hybem_labels_find(labels, name) : -1;
    if (!name || *group >= 0)
        return HYBEM_OK;
    const hybem_notes *groups = &labels->names;
    char field[48], known[240] = "none";
    for (int k = 0, length = 0; k < groups->count && length < 180; k++)
        length += snprintf(known + length, sizeof known - (size_t)length, "%s\"%.40s\"",
                           k ? ", " : "", groups->lines[k]);
    snprintf(field, sizeof field, "/boundary/regions/%d/group", region);
    return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, field,
                        "the geometry has no group \"%.80s\"; choose one of its %d: %s", name,
                        groups->count, known);
}

hybem_status hybem_conditions_init(hybem_conditions *conditions, const hybem_model *model,
                                   const hybem_scene *scene, hybem_error *err)
{
    const vec3 origin = hybem_to_world(&scene->frame, v3(0, 0, 0));
    *conditions =
        (hybem_conditions){model, .ambient = hybem_linear_rebased(model->ambient, origin, 1),
                           .source = hybem_from_world(&scene->frame, model->source.position)};
    if (!HYBEM_NEW(conditions->bodies, model->body_count))
        return HYBEM_NO_MEMORY(err);
    for (int b = 0; b < model->body_count; b++) {
        const hybem_model_body *given = &model->bodies[b];
        hybem_body_groups *own = &conditions->bodies[b];
        own->labels = &scene->placed[b].surface->labels;
        if (!HYBEM_NEW(own->groups, given->region_count))
            return HYBEM_NO_MEMORY(err);
        for (int k = 0; k < given->region_count; k++)
            HYBEM_TRY(hybem_of_body(
                model, b, find_group(own->labels, given->regions[k].group, k, &own->groups[k], err),
                err));
    }
    return HYBEM_OK;
}

void hybem_conditions_free(hybem_conditions *conditions)
{
    for (int b = 0; conditions->bodies && b < conditions->model->body_count; b++)
        free(conditions->bodies[b].groups);
    free(conditions->bodies);
    *conditions = (hybem_conditions){0};
}

hybem_spot hybem_spot_at(const hybem_mesh *mesh, int element, const double at[2])
{
    const hybem_frame frame = hybem_element_frame(&mesh->elements[element], at);
    return (hybem_spot){element, frame.x, v3_unit(hybem_frame_area(&frame))};
}

static double evaluate(const hybem_formula *formula, const hybem_mesh *mesh, hybem_spot spot)
{
    if (!formula->evaluate)
        return 0;
    double place[6];
    v3_store(place, v3_sub(spot.x, hybem_body_of(mesh, spot.element)->pivot));
    v3_store(place + 3, spot.normal);
    return formula->evaluate(formula->user, place);
}

static vec3 evaluate_all(const hybem_formula formula[3], const hybem_mesh *mesh, hybem_spot spot)
{
    return v3(evaluate(formula, mesh, spot), evaluate(formula + 1, mesh, spot),
              evaluate(formula + 2, mesh, spot));
}

static vec3 vector_at(const hybem_surface_vector *vector, const hybem_mesh *mesh, hybem_spot spot)
{
    return v3_add(v3_load(vector->constant), evaluate_all(vector->formula, mesh, spot));
}

hybem_status hybem_refuse_at(const hybem_conditions *conditions, const hybem_mesh *mesh,
                             hybem_spot spot, const char *field, const char *fault,
                             const char *advice, hybem_error *err)
{
    const vec3 x = v3_sub(spot.x, hybem_body_of(mesh, spot.element)->pivot);
    hybem_error_set(err, HYBEM_ERR_ARGUMENT, field,
                    "%s at (x, y, z) = (%.4g, %.4g, %.4g) from the center; %s", fault, x.x, x.y,
                    x.z, advice);
    return hybem_of_body(conditions->model, mesh->elements[spot.element].body, HYBEM_ERR_ARGUMENT,
                         err);
}

hybem_status hybem_refuse_empty(const hybem_conditions *conditions, int body, int region,
                                hybem_error *err)
{
    char field[48];
    snprintf(field, sizeof field, "/boundary/regions/%d", region);
    hybem_error_set(err, HYBEM_ERR_ARGUMENT, field,
                    "region %d holds no point of the surface, of millions that were tried; correct "
                    "it (x, y, z are measured from the center)",
                    region);
    return hybem_of_body(conditions->model, body, HYBEM_ERR_ARGUMENT, err);
}

static const hybem_model_body *given_on(const hybem_conditions *conditions, const hybem_mesh *mesh,
                                        int element)
{
    return &conditions->model->bodies[mesh->elements[element].body];
}

/* Zero outside the region's group, and otherwise the value of its formula, or 1. */
static double membership(const hybem_conditions *conditions, const hybem_mesh *mesh, int region,
                         hybem_spot spot)
{
    const hybem_element *element = &mesh->elements[spot.element];
    const hybem_body_groups *own = &conditions->bodies[element->body];
    const hybem_model_body *body = given_on(conditions, mesh, spot.element);
    const hybem_formula *where = &body->regions[region].where;
    if (own->groups[region] >= 0 && !hybem_label_in_region(own->labels, element->label, own->groups,
                                                           body->region_count, region))
        return 0;
    return where->evaluate ? evaluate(where, mesh, spot) : 1;
}

static bool takes_the_rest(const hybem_model_region *region)
{
    return !region->where.evaluate && !region->group;
}

bool hybem_region_holds(const hybem_conditions *conditions, const hybem_mesh *mesh, int region,
                        hybem_spot spot)
{
    if (takes_the_rest(&given_on(conditions, mesh, spot.element)->regions[region]))
        return false;
    const double inside = membership(conditions, mesh, region, spot);
    return isfinite(inside) && inside != 0;
}

hybem_status hybem_region_of(const hybem_conditions *conditions, const hybem_mesh *mesh,
                             hybem_spot spot, int *region, hybem_error *err)
{
    const hybem_model_body *body = given_on(conditions, mesh, spot.element);
    const hybem_vocabulary *words = &conditions->model->physics->words;
    *region = HYBEM_NO_REGION;
    char field[48], fault[64];
    int rest = HYBEM_NO_REGION;
    for (int k = 0; k < body->region_count; k++) {
        const hybem_formula *where = &body->regions[k].where;
        const double inside = membership(conditions, mesh, k, spot);
        int *choice = takes_the_rest(&body->regions[k]) ? &rest : region;
        if (isfinite(inside) && (inside == 0 || *choice == HYBEM_NO_REGION)) {
            *choice = inside == 0 ? *choice : k;
            continue;
        }
        snprintf(field, sizeof field, "/boundary/regions/%d%s", k, where->evaluate ? "/where" : "");
        if (!isfinite(inside))
            return hybem_refuse_at(conditions, mesh, spot, field, "where is not finite",
                                   "correct the formula", err);
        snprintf(fault, sizeof fault, "regions %d and %d overlap", *choice, k);
        return hybem_refuse_at(conditions, mesh, spot, field, fault,
                               "give each point one condition", err);
    }
    *region = *region == HYBEM_NO_REGION ? rest : *region;
    if (*region != HYBEM_NO_REGION || body->kind != HYBEM_REGIONS_ONLY)
        return HYBEM_OK;
    char advice[96];
    snprintf(advice, sizeof advice, "add a region there, or a %s or %s for the rest",
             words->fields[HYBEM_PRIMARY], words->flux);
    return hybem_refuse_at(conditions, mesh, spot, "/boundary/regions",
                           "the surface has no condition", advice, err);
}

hybem_status hybem_region_at(const hybem_conditions *conditions, const hybem_mesh *mesh,
                             int element, const double at[2], int *region, hybem_error *err)
{
    const hybem_model_body *given = given_on(conditions, mesh, element);
    *region = HYBEM_NO_REGION;
    if (given->region_count == 0 && given->kind != HYBEM_REGIONS_ONLY)
        return HYBEM_OK;
    const double moved[2] = {at[0] + 1e-11, at[1] + 1.7e-11}; /* unequal, to leave diagonals too */
    return hybem_region_of(conditions, mesh, hybem_spot_at(mesh, element, moved), region, err);
}

bool hybem_is_neumann(const hybem_conditions *conditions, int body, int region)
{
    const hybem_model_body *given = &conditions->model->bodies[body];
    return region >= 0 ? given->regions[region].neumann : given->kind == HYBEM_NEUMANN;
}

bool hybem_given_has_formula(const hybem_conditions *conditions, int body, int region)
{
    const hybem_model_body *given = &conditions->model->bodies[body];
    if (region >= 0)
        return hybem_has_formula(given->regions[region].given.formula);
    return given->kind == HYBEM_POINT_SOURCE || hybem_has_formula(given->formula) ||
           hybem_has_formula(given->given.formula);
}

vec3 hybem_given_at(const hybem_conditions *conditions, const hybem_mesh *mesh, int region,
                    hybem_spot spot)
{
    const hybem_model *model = conditions->model;
    const int b = mesh->elements[spot.element].body;
    const hybem_model_body *body = &model->bodies[b];
    if (body->kind == HYBEM_POINT_SOURCE)
        return model->physics->source_field(v3_sub(spot.x, conditions->source),
                                            model->source.strength);
    vec3 value = vector_at(region >= 0 ? &body->regions[region].given : &body->given, mesh, spot);
    if (hybem_is_neumann(conditions, b, region)) {
        value = v3_step(value, conditions->datum, spot.normal);
        const bool rounding = v3_norm(value) < 1e-14 * fabs(conditions->datum);
        return v3_scale(rounding ? 0 : 1 / model->coefficient, value);
    }
    if (region >= 0)
        return value;
    value = v3_add(value, evaluate_all(body->formula, mesh, spot));
    /* A body with regions has no motion as a whole. */
    return body->region_count
               ? v3_add(value,
                        hybem_linear_at(&body->motion, v3_sub(spot.x, mesh->bodies[b].pivot)))
               : value;
}

void hybem_conditions_find_datum(hybem_conditions *conditions, const hybem_mesh *mesh,
                                 const int *regions)
{
    const hybem_model *model = conditions->model;
    double least = INFINITY, most = -INFINITY;
    conditions->datum = 0;
    for (int e = 0; e < mesh->count && model->container >= 0 && model->physics->incompressible;
         e++) {
        if (!hybem_is_neumann(conditions, mesh->elements[e].body, regions[e]))
            continue;
        const hybem_spot spot = hybem_spot_at(mesh, e, (double[]){0, 0});
        const double level =
            -model->coefficient *
            v3_dot(hybem_given_at(conditions, mesh, regions[e], spot), spot.normal);
        least = fmin(least, level);
        most = fmax(most, level);
    }
    if (isfinite(most - least))
        conditions->datum = clamp(0, least, most);
}

hybem_status hybem_given_refuse(const hybem_conditions *conditions, const hybem_mesh *mesh,
                                int region, hybem_spot spot, hybem_error *err)
{
    const hybem_physics *physics = conditions->model->physics;
    const int body = mesh->elements[spot.element].body;
    const vec3 value = hybem_given_at(conditions, mesh, region, spot);
    int c = 0;
    for (int other = 1; other < physics->components; other++)
        if (isfinite(value.at[c]) && !(fabs(value.at[other]) <= fabs(value.at[c])))
            c = other;
    const double relative = evaluate(&conditions->model->bodies[body].given.formula[c], mesh, spot);
    const char *name = physics->words.fields[HYBEM_PRIMARY];
    if (hybem_is_neumann(conditions, body, region))
        name = physics->words.flux;
    else if (region < 0 && (!isfinite(relative) || fabs(relative) >= fabs(value.at[c]) / 2))
        name = physics->words.relative;
    char field[64], within[24] = "", component[16] = "", fault[48];
    if (region >= 0)
        snprintf(within, sizeof within, "/regions/%d", region);
    if (physics->components > 1)
        snprintf(component, sizeof component, "/%d", c);
    snprintf(field, sizeof field, "/boundary%s/%s%s", within, name, component);
    snprintf(fault, sizeof fault, "the %s is not finite", name);
    return hybem_refuse_at(
        conditions, mesh, spot, field, fault,
        "look for a division by zero, or a root or logarithm of a negative number", err);
}
