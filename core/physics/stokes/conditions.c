#include "physics/stokes/conditions.h"

#include <stdio.h>

#include "base/fail.h"

static hybem_status find_group(const hybem_labels *labels, const char *name, int region, int *group,
                               hybem_error *err)
{
    *group = hybem_labels_find(labels, name);
    if (*group >= 0)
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

static hybem_status take_body(hybem_body_conditions *body, const hybem_boundary *given,
                              const hybem_surface *surface, hybem_error *err)
{
    *body = (hybem_body_conditions){*given, hybem_boundary_varies(given), NULL, &surface->labels};
    if (!HYBEM_NEW(body->groups, given->region_count))
        return HYBEM_NO_MEMORY(err);
    for (int k = 0; k < given->region_count; k++) {
        body->groups[k] = -1;
        if (given->regions[k].group)
            HYBEM_TRY(
                find_group(&surface->labels, given->regions[k].group, k, &body->groups[k], err));
    }
    return HYBEM_OK;
}

hybem_status hybem_conditions_init(hybem_conditions *conditions, const hybem_problem *problem,
                                   const hybem_scene *scene, hybem_error *err)
{
    *conditions = (hybem_conditions){.container = -1,
                                     .listed = problem->body_count > 0,
                                     .viscosity = problem->viscosity,
                                     .point_force = hybem_motion_of(problem, &scene->frame)};
    if (!HYBEM_NEW(conditions->bodies, scene->count))
        return HYBEM_NO_MEMORY(err);
    for (int b = 0; b < scene->count; b++) {
        const hybem_problem_body body = hybem_body_at(problem, b);
        conditions->count++;
        HYBEM_TRY(hybem_of_body(
            conditions->listed, b,
            take_body(&conditions->bodies[b], &body.boundary, scene->placed[b].surface, err), err));
        conditions->varies |= conditions->bodies[b].varies;
        conditions->container = body.container ? b : conditions->container;
    }
    hybem_stream *ambient = &conditions->ambient;
    ambient->velocity = v3_load(problem->ambient.velocity);
    for (int i = 0; i < 3; i++)
        ambient->gradient.row[i] = v3_load(problem->ambient.gradient[i]);
    ambient->velocity = hybem_stream_at(ambient, hybem_to_world(&scene->frame, v3(0, 0, 0)));
    return HYBEM_OK;
}

void hybem_conditions_free(hybem_conditions *conditions)
{
    for (int b = 0; b < conditions->count; b++)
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
    return hybem_of_body(conditions->listed, mesh->elements[spot.element].body, HYBEM_ERR_ARGUMENT,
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
    return hybem_of_body(conditions->listed, body, HYBEM_ERR_ARGUMENT, err);
}

/* Zero outside the region's group, and otherwise the value of its formula, or 1. */
static double membership(const hybem_body_conditions *body, const hybem_mesh *mesh, int region,
                         hybem_spot spot)
{
    const hybem_formula *where = &body->given.regions[region].where;
    if (body->groups[region] >= 0 &&
        !hybem_label_in_region(body->labels, mesh->elements[spot.element].label, body->groups,
                               body->given.region_count, region))
        return 0;
    return where->evaluate ? evaluate(where, mesh, spot) : 1;
}

static bool takes_the_rest(const hybem_body_conditions *body, int region)
{
    return !body->given.regions[region].where.evaluate && body->groups[region] < 0;
}

bool hybem_region_holds(const hybem_conditions *conditions, const hybem_mesh *mesh, int region,
                        hybem_spot spot)
{
    const hybem_body_conditions *body = &conditions->bodies[mesh->elements[spot.element].body];
    const double inside = takes_the_rest(body, region) ? 0 : membership(body, mesh, region, spot);
    return isfinite(inside) && inside != 0;
}

hybem_status hybem_region_of(const hybem_conditions *conditions, const hybem_mesh *mesh,
                             hybem_spot spot, int *region, hybem_error *err)
{
    const hybem_body_conditions *body = &conditions->bodies[mesh->elements[spot.element].body];
    *region = HYBEM_NO_REGION;
    char field[48], fault[64];
    int rest = HYBEM_NO_REGION;
    for (int k = 0; k < body->given.region_count; k++) {
        const hybem_formula *where = &body->given.regions[k].where;
        const double inside = membership(body, mesh, k, spot);
        int *choice = takes_the_rest(body, k) ? &rest : region;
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
    if (*region == HYBEM_NO_REGION && body->given.kind == HYBEM_BOUNDARY_REGIONS)
        return hybem_refuse_at(conditions, mesh, spot, "/boundary/regions",
                               "the surface has no condition",
                               "add a region there, or a velocity or traction for the rest", err);
    return HYBEM_OK;
}

hybem_status hybem_region_at(const hybem_conditions *conditions, const hybem_mesh *mesh,
                             int element, const double at[2], int *region, hybem_error *err)
{
    const hybem_boundary *given = &conditions->bodies[mesh->elements[element].body].given;
    *region = HYBEM_NO_REGION;
    if (given->region_count == 0 && given->kind != HYBEM_BOUNDARY_REGIONS)
        return HYBEM_OK;
    return hybem_region_of(conditions, mesh,
                           hybem_spot_at(mesh, element, (double[]){at[0] + 1e-11, at[1] + 1.7e-11}),
                           region, err);
}

bool hybem_gives_traction(const hybem_conditions *conditions, int body, int region)
{
    const hybem_boundary *given = &conditions->bodies[body].given;
    return region >= 0 ? given->regions[region].traction : given->kind == HYBEM_BOUNDARY_TRACTION;
}

bool hybem_given_has_formula(const hybem_conditions *conditions, int body, int region)
{
    const hybem_boundary *given = &conditions->bodies[body].given;
    if (region >= 0)
        return hybem_has_formula(given->regions[region].given.formula);
    return given->kind == HYBEM_BOUNDARY_POINT_FORCE ||
           hybem_has_formula(given->velocity_formula) || hybem_has_formula(given->slip.formula) ||
           hybem_has_formula(given->traction.formula);
}

vec3 hybem_given_at(const hybem_conditions *conditions, const hybem_mesh *mesh, int region,
                    hybem_spot spot)
{
    const int body = mesh->elements[spot.element].body;
    const hybem_boundary *given = &conditions->bodies[body].given;
    if (given->kind == HYBEM_BOUNDARY_POINT_FORCE)
        return hybem_motion_velocity(&conditions->point_force, spot.x);
    const hybem_surface_vector *vector =
        region >= 0 ? &given->regions[region].given : &given->traction;
    if (hybem_gives_traction(conditions, body, region)) {
        const vec3 rest = v3_step(vector_at(vector, mesh, spot), conditions->datum, spot.normal);
        const bool rounding = v3_norm(rest) < 1e-14 * fabs(conditions->datum);
        return v3_scale(rounding ? 0 : 1 / conditions->viscosity, rest);
    }
    if (region >= 0)
        return vector_at(vector, mesh, spot);
    const vec3 slip = v3_add(vector_at(&given->slip, mesh, spot),
                             evaluate_all(given->velocity_formula, mesh, spot));
    /* A body with regions has no rigid motion as a whole. */
    const hybem_motion rigid = {true, v3_load(given->velocity), v3_load(given->angular_velocity),
                                .pivot = mesh->bodies[body].pivot};
    return given->region_count ? v3_add(slip, hybem_motion_velocity(&rigid, spot.x)) : slip;
}

void hybem_conditions_find_datum(hybem_conditions *conditions, const hybem_mesh *mesh,
                                 const int *regions)
{
    double least = INFINITY, most = -INFINITY;
    conditions->datum = 0;
    for (int e = 0; e < mesh->count && conditions->container >= 0; e++) {
        if (!hybem_gives_traction(conditions, mesh->elements[e].body, regions[e]))
            continue;
        const hybem_spot spot = hybem_spot_at(mesh, e, (double[]){0, 0});
        const double pressure =
            -conditions->viscosity *
            v3_dot(hybem_given_at(conditions, mesh, regions[e], spot), spot.normal);
        least = fmin(least, pressure);
        most = fmax(most, pressure);
    }
    if (isfinite(most - least))
        conditions->datum = clamp(0, least, most);
}

hybem_status hybem_given_refuse(const hybem_conditions *conditions, const hybem_mesh *mesh,
                                int region, hybem_spot spot, hybem_error *err)
{
    const int body = mesh->elements[spot.element].body;
    const vec3 value = hybem_given_at(conditions, mesh, region, spot);
    int c = 0;
    for (int other = 1; other < 3; other++)
        if (isfinite(value.at[c]) && !(fabs(value.at[other]) <= fabs(value.at[c])))
            c = other;
    const double slip = evaluate(&conditions->bodies[body].given.slip.formula[c], mesh, spot);
    const bool slips = region < 0 && (!isfinite(slip) || fabs(slip) >= fabs(value.at[c]) / 2);
    const char *name = hybem_gives_traction(conditions, body, region) ? "traction"
                       : slips                                        ? "slip"
                                                                      : "velocity";
    char field[64], within[24] = "", fault[48];
    if (region >= 0)
        snprintf(within, sizeof within, "/regions/%d", region);
    snprintf(field, sizeof field, "/boundary%s/%s/%d", within, name, c);
    snprintf(fault, sizeof fault, "the %s is not finite", name);
    return hybem_refuse_at(
        conditions, mesh, spot, field, fault,
        "look for a division by zero, or a root or logarithm of a negative number", err);
}
