#include "discretisation/consistency.h"

#include "base/fail.h"
#include "discretisation/regions/scan.h"
#include "quadrature/gauss.h"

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

static hybem_status check_element(const hybem_conditions *conditions, const hybem_mesh *mesh,
                                  const int *regions, int e, int order, bool *used,
                                  hybem_error *err)
{
    const hybem_gauss gauss = hybem_gauss_kept(order);
    double greatest = 0;
    for (int k = 0; k < order * order; k++) {
        const double at[2] = {gauss.nodes[k % order], gauss.nodes[k / order]};
        const hybem_spot spot = hybem_spot_at(mesh, e, at);
        int region = regions ? regions[e] : 0;
        if (!regions)
            HYBEM_TRY(hybem_region_at(conditions, mesh, e, at, &region, err));
        const double size = v3_norm(hybem_given_at(conditions, mesh, region, spot));
        if (!(size <= HYBEM_GREATEST_GIVEN))
            return hybem_given_refuse(conditions, mesh, region, spot, err);
        used[region + 1] = true;
        greatest = max2(greatest, size);
    }
    return check_nodal_lines(conditions, mesh, regions, e, greatest, err);
}

static hybem_status check_body(const hybem_conditions *conditions, const hybem_mesh *mesh,
                               const int *regions, int b, hybem_error *err)
{
    const hybem_body *body = &mesh->bodies[b];
    const hybem_model_body *given = &conditions->model->bodies[b];
    bool *used = NULL;
    if (!HYBEM_NEW(used, given->region_count + 1))
        return HYBEM_NO_MEMORY(err);
    hybem_status status = HYBEM_OK;
    const int order = (int)clamp(50 / sqrt(body->count), 3, 16); /* about 2,500 points in all */
    for (int e = body->first; status == HYBEM_OK && e < body->first + body->count; e++)
        status = check_element(conditions, mesh, regions, e, order, used, err);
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

hybem_status hybem_validate_conditions(const hybem_conditions *conditions, const hybem_mesh *mesh,
                                       const int *regions, hybem_error *err)
{
    const hybem_model *model = conditions->model;
    for (int b = 0; b < model->body_count && !hybem_model_has_source(model); b++)
        if (model->bodies[b].varies)
            HYBEM_TRY(check_body(conditions, mesh, regions, b, err));
    return HYBEM_OK;
}
