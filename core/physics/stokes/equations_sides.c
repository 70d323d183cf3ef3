/* The right-hand sides. */
#include "base/fail.h"
#include "kernels/stokes.h"
#include "physics/stokes/equations.h"
#include "physics/stokes/free_term.h"

typedef struct {
    hybem_equations *eq;
    const hybem_target *points;
    int count;
    /* The double layer of a rigid motion is known. On a lone body's splines the paper's schemes
     * integrate it all the same, as the paper does. */
    bool integrates_motions;
    hybem_layers given;
    double *layers; /* their velocity for each set, if there are any */
    double *values, *pressures;
} workshop;

static void evaluate_motions(const void *user, int element, vec3 x, vec3 normal, double *values)
{
    (void)element;
    (void)normal;
    const hybem_solution *solution = user;
    for (int rhs = 0; rhs < solution->rhs_count; rhs++)
        v3_store(values + 3 * rhs, hybem_mode_at(solution->discretisation.mesh.bodies,
                                                 hybem_state_of(solution, rhs, 0)->motion, x));
}

static hybem_status integrate(workshop *shop, hybem_stage stage, hybem_error *err)
{
    const hybem_solution *solution = shop->eq->solution;
    const hybem_scheme *scheme = &shop->eq->settings.scheme;
    const hybem_stage first = hybem_stage_part(stage, NULL, 0, 0);
    if (!HYBEM_NEW(shop->layers, 3 * (size_t)solution->rhs_count * shop->count))
        return HYBEM_NO_MEMORY(err);
    if (shop->integrates_motions) {
        const hybem_function motions = {solution->rhs_count, evaluate_motions, solution};
        const hybem_potential potential = {
            &hybem_stresslet, {solution->rhs_count, .function = &motions},
            shop->points,     shop->count,
            shop->layers,     NULL};
        return hybem_layer_add(&shop->eq->unknown.forces, potential, 1 / (8 * HYBEM_PI), stage,
                               err);
    }
    if (solution->any_neumann)
        HYBEM_TRY(hybem_force_layer_init(&shop->given.forces, solution, scheme,
                                         (hybem_integrand){.active = solution->neumann}, first,
                                         err));
    HYBEM_TRY(hybem_slip_layer_init(&shop->given.slips, solution, scheme,
                                    (hybem_integrand){.active = solution->slipping}, first, err));
    hybem_equations_speed_up(shop->eq, &shop->given);
    return hybem_layers_add(&shop->given, false, solution->rhs_count, shop->points, shop->count,
                            shop->layers, stage, err);
}

static void fill_set(const workshop *shop, int rhs, double *fastest, double *worst)
{
    const hybem_solution *solution = shop->eq->solution;
    const hybem_mesh *mesh = &solution->discretisation.mesh;
    const size_t count = (size_t)shop->count;
    for (size_t t = 0; t < count; t++) {
        const hybem_target *point = &shop->points[t];
        const int b = mesh->elements[point->hosts->element].body;
        vec3 v =
            hybem_mode_at(&mesh->bodies[b], hybem_state_of(solution, rhs, b)->motion, point->x);
        vec3 rest = v3(0, 0, 0);
        if (shop->layers) {
            const hybem_frame frame =
                hybem_element_frame(&mesh->elements[point->hosts->element], point->hosts->at);
            const vec3 slip = hybem_slip_field_at(solution, point->hosts, &frame);
            const hybem_cone cone = hybem_cone_at(mesh, point);
            const mat3 free_term = hybem_free_term(&cone);
            const double *layer = shop->layers + 3 * count * rhs + t;
            rest = v3_add(m3_apply(&free_term, shop->integrates_motions ? v : slip),
                          v3(layer[0], layer[count], layer[2 * count]));
            v = v3_add(v, slip);
        }
        const vec3 side = v3_add(rest, v3_sub(hybem_background_at(solution, rhs, point->x), v));
        for (size_t c = 0; c < 3; c++)
            shop->values[c * count + t] = 8 * HYBEM_PI * side.at[c];
        *fastest = max2(*fastest, v3_norm(v));
        *worst = max2(*worst, v3_norm(rest));
    }
}

static hybem_status find_given_pressures(workshop *shop, hybem_error *err)
{
    const hybem_solution *solution = shop->eq->solution;
    if (!HYBEM_NEW(shop->pressures,
                   (size_t)solution->rhs_count * solution->discretisation.mesh.components))
        return HYBEM_NO_MEMORY(err);
    if (!solution->conditions.varies)
        return HYBEM_OK;
    if (shop->eq->settings.scheme.name != HYBEM_SCHEME_AUTO) {
        hybem_layers_free(&shop->given);
        HYBEM_TRY(hybem_layers_init(&shop->given, solution, 1e-9, err));
    }
    return hybem_pressures_inside(&shop->given, shop->eq->inside, solution->rhs_count,
                                  shop->pressures, err);
}

static hybem_status fill(workshop *shop, double *sides, hybem_stage stage, hybem_error *err)
{
    const hybem_equations *eq = shop->eq;
    hybem_solution *solution = eq->solution;
    const hybem_mesh *mesh = &solution->discretisation.mesh;
    if (!HYBEM_NEW(shop->values, 3 * (size_t)shop->count))
        return HYBEM_NO_MEMORY(err);
    if (shop->integrates_motions || solution->conditions.varies)
        HYBEM_TRY(integrate(shop, stage, err));
    HYBEM_TRY(find_given_pressures(shop, err));
    double fastest = 0, worst = 0;
    for (int rhs = 0; rhs < solution->rhs_count; rhs++) {
        fill_set(shop, rhs, &fastest, &worst);
        hybem_equations_impose(eq, shop->values, sides);
        sides += 3 * (size_t)solution->discretisation.space.count;
        for (int k = 0; k < eq->borders.count; k++, sides++) {
            const hybem_border_meaning *meaning = &eq->meanings[k];
            const int b = eq->borders.items[k].body;
            if (meaning->component >= 0)
                *sides = -8 * HYBEM_PI * mesh->bodies[b].size *
                         shop->pressures[(size_t)rhs * mesh->components + meaning->component];
            if (meaning->mode >= 0)
                *sides = -hybem_state_of(solution, rhs, b)->push[meaning->mode] *
                         hybem_balance_weight(&solution->discretisation.space, b);
        }
    }
    solution->identity_error = shop->integrates_motions && fastest > 0 ? worst / fastest : 0;
    return HYBEM_OK;
}

hybem_status hybem_equations_sides(hybem_equations *equations, double *sides, hybem_stage stage,
                                   hybem_error *err)
{
    const hybem_solution *solution = equations->solution;
    const hybem_conditions *conditions = &solution->conditions;
    workshop shop = {.eq = equations, .given.solution = solution};
    shop.points = hybem_equation_points(equations, &shop.count);
    shop.integrates_motions = equations->settings.scheme.name != HYBEM_SCHEME_AUTO &&
                              conditions->count == 1 && conditions->container < 0 &&
                              !conditions->varies;
    const hybem_status status = fill(&shop, sides, stage, err);
    hybem_layers_free(&shop.given);
    free(shop.layers);
    free(shop.values);
    free(shop.pressures);
    return status;
}
