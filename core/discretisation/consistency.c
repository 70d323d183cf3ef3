#include "discretisation/consistency.h"

#include "base/fail.h"
#include "discretisation/regions/scan.h"
#include "quadrature/gauss.h"

/* An integral over all surfaces, and the integral of its integrand's size. */
typedef struct {
    double net, gross;
} total;

/* By several Gauss rules, whose differences show how far they can be trusted. */
enum { RULES = 3 };

typedef struct {
    int rule;                            /* the one in use */
    total outflow[RULES];                /* int w . n */
    total loads[HYBEM_MAX_MODES][RULES]; /* on the modes of x / size */
    bool dirichlet, neumann;             /* whether any is given, other than on a free body */
} balance;

/* At a pole, the value falls a thousandfold within 1e-7 of the element, on all sides. */
static bool is_pole(const hybem_conditions *conditions, const hybem_mesh *mesh, int e, int region,
                    const double at[2], double size)
{
    double beside = 0;
    for (int k = 0; k < 4; k++) {
        const double moved[2] = {at[0] * (1 - 3e-7) + (k % 2 ? 1e-7 : -1e-7),
                                 at[1] * (1 - 3e-7) + (k / 2 ? 1.3e-7 : -1.3e-7)};
        beside =
            fmax(beside,
                 v3_norm(hybem_given_at(conditions, mesh, region, hybem_spot_at(mesh, e, moved))));
    }
    return beside > 0 && size > 1e3 * beside;
}

/* Gauss points miss the poles of a formula, which tend to lie on corners and lines of symmetry. */
static hybem_status check_nodal_lines(const hybem_conditions *conditions, const hybem_mesh *mesh,
                                      const int *regions, int e, double typical, hybem_error *err)
{
    for (int k = 0; k < 9; k++) {
        const int column = k % 3 - 1, row = k / 3 - 1;
        const double at[2] = {column, row};
        int region = regions ? regions[e] : 0;
        if (!regions)
            HYBEM_TRY(hybem_region_at(conditions, mesh, e, (double[]){0.99 * column, 0.99 * row},
                                      &region, err));
        const hybem_spot spot = hybem_spot_at(mesh, e, at);
        const double size = v3_norm(hybem_given_at(conditions, mesh, region, spot));
        if (size > 1e9 * typical && v3_norm(spot.normal) > 0 &&
            is_pole(conditions, mesh, e, region, at, size))
            return hybem_given_refuse(conditions, mesh, region, spot, err);
    }
    return HYBEM_OK;
}

static hybem_status add_element(const hybem_conditions *conditions, const hybem_mesh *mesh,
                                const int *regions, int e, int order, balance *sum, bool *used,
                                hybem_error *err)
{
    const hybem_physics *physics = conditions->model->physics;
    const hybem_gauss gauss = hybem_gauss_kept(order);
    const int body = mesh->elements[e].body;
    double greatest = 0;
    for (int k = 0; k < order * order; k++) {
        const double at[2] = {gauss.nodes[k % order], gauss.nodes[k / order]};
        const hybem_frame frame = hybem_element_frame(&mesh->elements[e], at);
        const vec3 area =
            v3_scale(gauss.weights[k % order] * gauss.weights[k / order], hybem_frame_area(&frame));
        const hybem_spot spot = {e, frame.x, v3_unit(area)};
        int region = regions ? regions[e] : 0;
        if (!regions)
            HYBEM_TRY(hybem_region_at(conditions, mesh, e, at, &region, err));
        const vec3 value = hybem_given_at(conditions, mesh, region, spot);
        if (!(v3_norm(value) <= HYBEM_GREATEST_GIVEN))
            return hybem_given_refuse(conditions, mesh, region, spot, err);
        used[region + 1] = true;
        greatest = max2(greatest, v3_norm(value));
        if (hybem_is_neumann(conditions, body, region)) {
            for (int m = 0; m < physics->modes; m++) {
                const vec3 mode =
                    hybem_linear_at(&physics->basis[m], v3_scale(1 / mesh->size, frame.x));
                sum->loads[m][sum->rule].net += v3_norm(area) * v3_dot(value, mode);
                sum->loads[m][sum->rule].gross += v3_norm(area) * v3_norm(value);
            }
            sum->neumann = true;
        } else {
            sum->outflow[sum->rule].net += v3_dot(value, area);
            sum->outflow[sum->rule].gross += v3_norm(value) * v3_norm(area);
            sum->dirichlet |= conditions->model->bodies[body].kind != HYBEM_FREE;
        }
    }
    return check_nodal_lines(conditions, mesh, regions, e, greatest, err);
}

static hybem_status add_body(const hybem_conditions *conditions, const hybem_mesh *mesh,
                             const int *regions, int b, balance *sum, hybem_error *err)
{
    const hybem_body *body = &mesh->bodies[b];
    const hybem_model *model = conditions->model;
    const hybem_model_body *given = &model->bodies[b];
    for (int m = 0; m < model->physics->modes && given->kind == HYBEM_FREE; m++) {
        const hybem_linear_field mode = hybem_linear_rebased(
            model->physics->basis[m], v3_scale(1 / mesh->size, body->pivot), 1 / mesh->size);
        const double load = hybem_linear_dot(&given->load, &mode) / model->coefficient;
        sum->loads[m][sum->rule].net -= load;
        sum->loads[m][sum->rule].gross += fabs(load);
    }
    if (!given->varies) {
        sum->dirichlet |= given->kind != HYBEM_FREE;
        return HYBEM_OK;
    }
    bool *used = NULL;
    if (!HYBEM_NEW(used, given->region_count + 1))
        return HYBEM_NO_MEMORY(err);
    hybem_status status = HYBEM_OK;
    /* About 2,500 points on a body. */
    const int order = (int)clamp(50 / sqrt(body->count), 3, 16) + sum->rule * (sum->rule + 2);
    for (int e = body->first; status == HYBEM_OK && e < body->first + body->count; e++)
        status = add_element(conditions, mesh, regions, e, order, sum, used, err);
    for (int k = 0; status == HYBEM_OK && k < given->region_count; k++) {
        hybem_host point;
        if (used[k + 1] || !(given->regions[k].where.evaluate || given->regions[k].group))
            continue;
        if (regions || hybem_region_search(conditions, mesh, b, k, &point, 1) == 0)
            status = hybem_refuse_empty(conditions, b, k, err);
    }
    free(used);
    return status;
}

/* Whether an integral differs from zero by clearly more than its rules differ among themselves. */
static bool is_unbalanced(const total *rules, int count)
{
    const double rounding = 1e-7, margin = 5;
    const total *finest = &rules[count - 1];
    double spread = 0;
    for (int k = 0; k < count; k++)
        spread = max2(spread, fabs(rules[k].net - finest->net));
    return fabs(finest->net) > rounding * finest->gross + margin * spread;
}

static hybem_status check_balance(const hybem_physics *physics, const balance *sum,
                                  hybem_error *err)
{
    const hybem_vocabulary *words = &physics->words;
    if (physics->incompressible && !sum->neumann && is_unbalanced(sum->outflow, sum->rule + 1))
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/boundary",
                            "the given %s brings a net flux of %.6g into the closed container; "
                            "make it balance, or give a %s on some region",
                            words->fields[HYBEM_PRIMARY], sum->outflow[sum->rule].net, words->flux);
    for (int m = 0; m < physics->modes && !sum->dirichlet; m++)
        if (is_unbalanced(sum->loads[m], sum->rule + 1))
            return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/boundary",
                                "the given %s leaves a net %s in the closed container; make it "
                                "balance, or give a %s on some region",
                                words->flux, words->mode_loads[m], words->fields[HYBEM_PRIMARY]);
    return HYBEM_OK;
}

hybem_status hybem_validate_conditions(const hybem_conditions *conditions, const hybem_mesh *mesh,
                                       const int *regions, hybem_error *err)
{
    const hybem_model *model = conditions->model;
    if (!model->varies || hybem_model_has_source(model))
        return HYBEM_OK;
    balance sum = {0};
    hybem_status status = HYBEM_OK;
    /* Two rules may agree by chance, so a third one must confirm a refusal. */
    for (; sum.rule < RULES; sum.rule++) {
        for (int b = 0; b < model->body_count; b++)
            HYBEM_TRY(add_body(conditions, mesh, regions, b, &sum, err));
        if (model->container < 0 ||
            (sum.rule > 0 && (status = check_balance(model->physics, &sum, err)) == HYBEM_OK))
            break;
    }
    return hybem_of_body(model, model->container, status, err);
}
