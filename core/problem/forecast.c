#include "problem/forecast.h"

#include "base/fail.h"
#include "problem/method.h"

static bool holds_at(const hybem_formula *where, vec3 axes, double height, double angle)
{
    const double ring = sqrt(1 - height * height);
    const vec3 unit = v3(ring * cos(angle), ring * sin(angle), height);
    double place[6];
    v3_store(place, v3(unit.x * axes.x, unit.y * axes.y, unit.z * axes.z));
    v3_store(place + 3, v3_unit(v3(unit.x / axes.x, unit.y / axes.y, unit.z / axes.z)));
    return where->evaluate(where->user, place) != 0;
}

/* Whether an unturned sphere's or ellipsoid's regions seem to be caps and bands about z, other than
 * its halves; one too thin to be seen counts as a band. Such borders are coordinate lines of the
 * single patch, which therefore needs fewer panels. */
static bool borders_are_parallels(const hybem_geometry *geometry, const hybem_model_body *body)
{
    enum { PARALLELS = 200, MERIDIANS = 5, MOST_TRIED = 8 };
    const double *size = geometry->size;
    const vec3 axes = v3_scale(geometry->scale, geometry->shape == HYBEM_SHAPE_SPHERE
                                                    ? v3(size[0], size[0], size[0])
                                                    : v3_load(size));
    bool any = false;
    const int stride = 1 + body->region_count / MOST_TRIED;
    for (int k = 0; k < body->region_count && geometry->degrees == 0; k += stride) {
        const hybem_formula *where = &body->regions[k].where;
        bool before = false, seen = !where->evaluate;
        for (int i = 0; i < PARALLELS && where->evaluate; i++) {
            const double height = cos(HYBEM_PI * (i + 0.5) / PARALLELS);
            const bool holds = holds_at(where, axes, height, 0.1);
            for (int j = 1; j < MERIDIANS; j++)
                if (holds != holds_at(where, axes, height, 0.1 + 2 * HYBEM_PI * j / MERIDIANS))
                    return false;
            any |= holds != before && i != 0 && i != PARALLELS / 2;
            before = holds;
            seen |= holds;
        }
        any |= !seen;
    }
    return any;
}

bool hybem_model_uses_panels(const hybem_model *model)
{
    if (model->agglomerated)
        return false;
    return (model->varies && !hybem_model_has_source(model)) || hybem_model_adapts(model);
}

hybem_geometry hybem_starting_geometry(const hybem_model *model, int body, bool panels)
{
    hybem_geometry geometry = model->bodies[body].geometry;
    const bool round =
        geometry.shape == HYBEM_SHAPE_SPHERE || geometry.shape == HYBEM_SHAPE_ELLIPSOID;
    if (round && geometry.patches == 6 && model->tolerance > 0)
        geometry.patches = 0;

    if (round && geometry.patches == 0 && borders_are_parallels(&geometry, &model->bodies[body]))
        geometry.patches = 1;
    /* A panel's degree is the field's alone, so it may be below the surface's. */
    if (panels && geometry.degree > 0 && geometry.degree <= HYBEM_MAX_DEGREE)
        geometry.degree = 0;
    if (geometry.level == -1)
        geometry.level = 0;
    return geometry;
}

/* A step at most doubles the degree, so many digits need a higher start. The counts gave the least
 * times in `./dev bench accuracy`, `files` and `large`. */
int hybem_starting_degree(const hybem_model *model, const hybem_forecast *surface)
{
    enum { CONSTANT_PANELS = 4000, LINEAR_PANELS = 200, FEW_PANELS = 8 };
    /* The nodes of a body; the first are the least that give three digits on a smooth one. */
    enum { NODES_IN_A_GROUP = 100, NODES_ALONE = 200 };
    const double tolerance = model->tolerance, three_digits = 1e-3, seven_digits = 1e-7;
    if (surface->elements >= CONSTANT_PANELS && surface->degree == 1 && tolerance >= three_digits)
        return 0;
    if (surface->elements > LINEAR_PANELS)
        return 1;
    const double nodes =
        tolerance >= three_digits && model->body_count > 1 ? NODES_IN_A_GROUP : NODES_ALONE;
    const int wanted = (int)clamp(sqrt(nodes / surface->elements) - 1, 2, 4) +
                       (tolerance < seven_digits && surface->elements <= FEW_PANELS);
    const double allowed =
        model->solver.max_unknowns / (1.0 * model->physics->components * model->body_count);
    return allowed > 0 ? (int)clamp(sqrt(allowed / surface->elements) - 1, 2, wanted) : wanted;
}

hybem_status hybem_body_forecast(const hybem_model *model, int body, bool panels,
                                 hybem_forecast *forecast, hybem_error *err)
{
    const hybem_geometry geometry = hybem_starting_geometry(model, body, panels);
    HYBEM_TRY(hybem_of_body(model, body, hybem_geometry_forecast(&geometry, forecast, err), err));
    if (!panels)
        return HYBEM_OK;
    const int asked = model->bodies[body].geometry.degree;
    if (asked > 0)
        forecast->degree = asked;
    else if (model->tolerance > 0)
        forecast->degree = hybem_starting_degree(model, forecast);
    forecast->nodes = forecast->elements * pow(forecast->degree + 1, 2);
    return HYBEM_OK;
}

hybem_status hybem_model_forecast(const hybem_model *model, hybem_forecast *forecast,
                                  hybem_error *err)
{
    const bool panels = hybem_model_uses_panels(model);
    *forecast = (hybem_forecast){0};
    for (int b = 0; b < model->body_count; b++) {
        hybem_forecast own;
        HYBEM_TRY(hybem_body_forecast(model, b, panels, &own, err));
        forecast->elements += own.elements;
        forecast->nodes += own.nodes;
        forecast->degree = max_int(forecast->degree, own.degree);
    }
    return HYBEM_OK;
}
