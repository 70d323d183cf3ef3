#include "problem/method.h"

#include "schemes/planner.h"

/* From these many faces on a body, agglomerates are faster down to these tolerances. Up to 20
 * faces, panels are as fast. The first row holds only for the load matrix of a lone body with flat
 * faces; small meshes otherwise keep the panels' better pictures. From `./dev bench bodies`. */
static const struct {
    double faces, tolerance;
} break_even[] = {{21, 1e-3}, {500, 1e-3}, {2000, 1e-4}, {20000, 0}};
/* Panels on more faces than this would take hours. */
static const double most_fallback_faces = 20000;

static const hybem_surface_info *info_of(const hybem_model_body *body)
{
    const hybem_geometry *geometry = &body->geometry;
    if (geometry->shape != HYBEM_SHAPE_SURFACE)
        return NULL;
    return geometry->surface ? &geometry->surface->info : geometry->surface_info;
}

double hybem_model_faces(const hybem_model *model)
{
    double faces = 0;
    for (const hybem_model_body *body = model->bodies; body < model->bodies + model->body_count;
         body++)
        faces += info_of(body) ? info_of(body)->elements : 0;
    return faces;
}

int hybem_model_first_soup(const hybem_model *model)
{
    for (int b = 0; b < model->body_count; b++)
        if ((model->bodies[b].geometry.surface && model->bodies[b].geometry.surface->soup) ||
            hybem_is_tessellated_union(info_of(&model->bodies[b])))
            return b;
    return -1;
}

bool hybem_model_adapts(const hybem_model *model)
{
    return model->tolerance > 0 && hybem_scheme_is_adaptive(&model->scheme);
}

bool hybem_model_allows_agglomerates(const hybem_model *model)
{
    return hybem_model_adapts(model) && !model->varies &&
           model->physics->single_layer[HYBEM_PRIMARY]->terms.inverse != 0;
}

/* Whether the problem asks for something that only panels have. */
static bool names_panels(const hybem_model *model)
{
    bool named = model->solver.method != HYBEM_METHOD_AUTO ||
                 model->solver.operator_kind != HYBEM_OPERATOR_AUTO ||
                 model->solver.tolerance > 0 || model->scheme.tolerance > 0;
    for (const hybem_model_body *body = model->bodies; body < model->bodies + model->body_count;
         body++)
        named |= info_of(body) && (body->geometry.level >= 0 || body->geometry.degree > 0);
    return named;
}

bool hybem_model_wants_agglomerates(const hybem_model *model)
{
    if (!hybem_model_allows_agglomerates(model))
        return false;
    if (hybem_model_first_soup(model) >= 0)
        return true;
    bool faster = false;
    for (const hybem_model_body *body = model->bodies; body < model->bodies + model->body_count;
         body++) {
        const hybem_surface_info *info = info_of(body);
        const bool plain = info && info->faceted && model->matrix && hybem_model_is_lone(model);
        for (size_t k = !plain; info && k < sizeof break_even / sizeof *break_even; k++)
            faster |= info->elements >= break_even[k].faces &&
                      model->tolerance >= break_even[k].tolerance;
    }
    return faster && !names_panels(model) && model->container < 0;
}

bool hybem_model_may_fall_back(const hybem_model *model)
{
    return hybem_model_first_soup(model) < 0 && hybem_model_faces(model) <= most_fallback_faces;
}

/* Real bodies start with an error below 0.5. One that starts above 1 is a needle, whose turning
 * about its axis needs many agglomerates all along it, but only a few long panels. */
bool hybem_model_suits_panels(const hybem_model *model, double first_error)
{
    const double few_faces = 2000, needle_error = 1;
    return first_error > needle_error && hybem_model_faces(model) <= few_faces;
}

/* A lone body meets 1e-2 in one more step, mostly. */
int hybem_first_agglomerates(const hybem_model *model)
{
    enum { IN_ALL = 320, LEAST = 32 };
    const int allowed =
        model->solver.max_unknowns / (model->physics->components * model->body_count);
    const int wanted = max_int(LEAST, IN_ALL / model->body_count);
    return allowed > 0 ? max_int(min_int(wanted, allowed / 2), LEAST) : wanted;
}
