#include "base/fail.h"
#include "physics/stokes/admit.h"
#include "physics/stokes/regions/scan.h"
#include "quadrature/gauss.h"

/* Over all surfaces: the flux into the fluid, then the force and the torque over a length. */
typedef struct {
    double net[7], gross[2];
    bool velocities, tractions; /* whether any are given, other than a free body's slip */
} balance;

static void add_load(balance *sum, vec3 force, vec3 torque)
{
    for (int c = 0; c < 3; c++) {
        sum->net[1 + c] += force.at[c];
        sum->net[4 + c] += torque.at[c];
    }
    sum->gross[1] += v3_norm(force) + v3_norm(torque);
}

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
        if (hybem_gives_traction(conditions, body, region)) {
            const vec3 force = v3_scale(v3_norm(area), value);
            add_load(sum, force, v3_scale(1 / mesh->size, v3_cross(frame.x, force)));
            sum->tractions = true;
        } else {
            sum->net[0] += v3_dot(value, area);
            sum->gross[0] += v3_norm(value) * v3_norm(area);
            sum->velocities |= conditions->bodies[body].given.kind != HYBEM_BOUNDARY_FREE;
        }
    }
    return check_nodal_lines(conditions, mesh, regions, e, greatest, err);
}

static hybem_status add_body(const hybem_conditions *conditions, const hybem_mesh *mesh,
                             const int *regions, int b, int finer, balance *sum, hybem_error *err)
{
    const hybem_body *body = &mesh->bodies[b];
    const hybem_boundary *given = &conditions->bodies[b].given;
    if (given->kind == HYBEM_BOUNDARY_FREE) {
        const vec3 force = v3_scale(-1 / conditions->viscosity, v3_load(given->force));
        const vec3 torque = v3_step(v3_cross(body->pivot, force), -1 / conditions->viscosity,
                                    v3_load(given->torque));
        add_load(sum, force, v3_scale(1 / mesh->size, torque));
    }
    if (!conditions->bodies[b].varies) {
        sum->velocities |= given->kind != HYBEM_BOUNDARY_FREE;
        return HYBEM_OK;
    }
    bool *used = NULL;
    if (!HYBEM_NEW(used, given->region_count + 1))
        return HYBEM_NO_MEMORY(err);
    hybem_status status = HYBEM_OK;
    const int order = (int)clamp(50 / sqrt(body->count), 3, 16) + finer;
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

hybem_status hybem_validate_conditions(const hybem_conditions *conditions, const hybem_mesh *mesh,
                                       const int *regions, hybem_error *err)
{
    if (!conditions->varies || !conditions->point_force.rigid)
        return HYBEM_OK;
    /* Two rules, whose difference shows how far the integrals can be trusted. */
    balance sums[2] = {0};
    for (int turn = 0; turn < (conditions->container < 0 ? 1 : 2); turn++)
        for (int b = 0; b < conditions->count; b++)
            HYBEM_TRY(add_body(conditions, mesh, regions, b, 3 * turn, &sums[turn], err));
    const balance *sum = &sums[1];
    for (int k = 0; k < 7 && conditions->container >= 0; k++) {
        const double doubt = 1e-7 * sum->gross[k > 0] + 5 * fabs(sum->net[k] - sums[0].net[k]);
        if ((k ? sum->velocities : sum->tractions) || fabs(sum->net[k]) <= doubt)
            continue;
        if (k == 0)
            hybem_error_set(
                err, HYBEM_ERR_ARGUMENT, "/boundary",
                "the given velocities bring a net flux of %.6g into the closed container; "
                "make them balance, or give a traction on some region",
                sum->net[0]);
        else
            hybem_error_set(err, HYBEM_ERR_ARGUMENT, "/boundary",
                            "the given tractions leave a net %s along %c in the closed container; "
                            "make them balance, or give a velocity on some region",
                            k < 4 ? "force" : "torque", "xyz"[(k - 1) % 3]);
        return hybem_of_body(conditions->listed, conditions->container, HYBEM_ERR_ARGUMENT, err);
    }
    return HYBEM_OK;
}
