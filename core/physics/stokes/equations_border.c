/* The unknowns and equations beyond those of the nodes. Rows are scaled to weigh as a velocity. */
#include <cblas.h>

#include "base/fail.h"
#include "kernels/stokes.h"
#include "mesh/wedges.h"
#include "physics/stokes/equations.h"

typedef struct {
    hybem_equations *eq;
    hybem_layers accurate;
    hybem_target *inside;
    hybem_operator pressures[HYBEM_MOST_TERMS];
    int count;
    hybem_block_scratch scratch;
    int *nodes;    /* 0, 1, 2, ... */
    double *modes; /* each body's own, as the equations see them */
    hybem_node_moments *slip_moments;
} workshop;

static hybem_border *add_border(const workshop *shop, int b, bool whole_row,
                                hybem_border_meaning meaning)
{
    hybem_equations *eq = shop->eq;
    const hybem_space *space = &eq->solution->discretisation.space;
    const hybem_range own = hybem_space_nodes_of(space, b);
    eq->meanings[eq->borders.count] = meaning;
    eq->borders.components = 3;
    return hybem_borders_add(&eq->borders, b, own,
                             whole_row ? (hybem_range){0, space->count} : own);
}

static void put(const hybem_strip *strip, int node, vec3 value)
{
    for (int c = 0; c < 3; c++)
        strip->values[c * strip->nodes.count + node - strip->nodes.first] = value.at[c];
}

/* The pressure of the other bodies changes a given velocity's traction only by a multiple of n,
 * which the levels put right later. So its row may be its own, and stay short. In a container whose
 * velocity is given all over, the pressure level is free; there the mean normal traction is set to
 * zero. */
static hybem_status add_pressure(workshop *shop, int b, int component, bool whole, hybem_error *err)
{
    const hybem_space *space = &shop->eq->solution->discretisation.space;
    const hybem_body *body = &space->mesh->bodies[b];
    hybem_border *border =
        add_border(shop, b, whole, (hybem_border_meaning){-1, whole ? component : -1});
    if (!border)
        return HYBEM_NO_MEMORY(err);
    border->null = true;
    const hybem_range own = border->column.nodes, range = border->row.nodes;
    for (int node = own.first; node < own.first + own.count; node++) {
        if (hybem_space_component(space, node) == component)
            put(&border->column, node, hybem_cone_at(space->mesh, &space->targets[node]).normal);
        if (body->container)
            put(&border->row, node, v3_scale(1 / body->size, shop->eq->moments[node].normal));
    }
    if (body->container)
        return HYBEM_OK;
    const hybem_block block = {
        &component, shop->nodes + range.first, 1, range.count, border->row.values, 1, 1, false};
    for (int k = 0; k < (whole ? shop->count : 1); k++)
        HYBEM_TRY(hybem_operator_block(&shop->pressures[k], &block, &shop->scratch, err));
    cblas_dscal(3 * range.count, body->size, border->row.values, 1);
    return HYBEM_OK;
}

/* The rows are the loads of a free body, or the mean motion of a floating container. */
static hybem_status add_motions(const workshop *shop, int b, hybem_error *err)
{
    const hybem_space *space = &shop->eq->solution->discretisation.space;
    const hybem_body *body = &space->mesh->bodies[b];
    const size_t nodes = (size_t)space->count;
    for (int m = 0; m < HYBEM_MODES; m++) {
        const hybem_border *border = add_border(shop, b, false, (hybem_border_meaning){m, -1});
        if (!border)
            return HYBEM_NO_MEMORY(err);
        const hybem_range own = border->column.nodes;
        for (int node = own.first; node < own.first + own.count; node++) {
            const double *mode = shop->modes + 3 * nodes * m + node;
            put(&border->column, node,
                v3_scale(8 * HYBEM_PI, v3(mode[0], mode[nodes], mode[2 * nodes])));
            put(&border->row, node,
                body->container ? v3_scale(8 * HYBEM_PI / body->area,
                                           hybem_node_weight(&shop->slip_moments[node], m))
                                : v3_scale(hybem_balance_weight(space, b),
                                           hybem_node_weight(&shop->eq->moments[node], m)));
        }
    }
    return HYBEM_OK;
}

static hybem_status impose_modes(workshop *shop, hybem_error *err)
{
    const hybem_space *space = &shop->eq->solution->discretisation.space;
    int count = 0;
    const hybem_target *points = hybem_equation_points(shop->eq, &count);
    double *values = NULL;
    if (!HYBEM_NEW(shop->modes, 3 * (size_t)HYBEM_MODES * space->count) ||
        !HYBEM_NEW(values, 3 * (size_t)count))
        return HYBEM_NO_MEMORY(err);
    for (int m = 0; m < HYBEM_MODES; m++) {
        double shares[HYBEM_MODES] = {0};
        shares[m] = 1;
        for (int t = 0; t < count; t++) {
            const vec3 v = hybem_mode_at(hybem_body_of(space->mesh, points[t].hosts->element),
                                         shares, points[t].x);
            for (size_t c = 0; c < 3; c++)
                values[c * count + t] = v.at[c];
        }
        hybem_equations_impose(shop->eq, values, shop->modes + 3 * (size_t)m * space->count);
    }
    free(values);
    return HYBEM_OK;
}

/* These rows are always integrated accurately, whatever the scheme. */
static hybem_status prepare_pressures(workshop *shop, hybem_error *err)
{
    const hybem_solution *solution = shop->eq->solution;
    const hybem_mesh *mesh = &solution->discretisation.mesh;
    const hybem_layers *layers = &shop->eq->unknown;
    const hybem_scheme accurate = {HYBEM_SCHEME_AUTO, .tolerance = 1e-9};
    const hybem_stage quiet = {0};
    if (shop->eq->settings.scheme.name != HYBEM_SCHEME_AUTO) {
        layers = &shop->accurate;
        HYBEM_TRY(hybem_force_layer_init(&shop->accurate.forces, solution, &accurate,
                                         (hybem_integrand){.active = solution->dirichlet}, quiet,
                                         err));
        if (solution->any_neumann)
            HYBEM_TRY(hybem_slip_layer_init(&shop->accurate.slips, solution, &accurate,
                                            (hybem_integrand){.active = solution->neumann}, quiet,
                                            err));
    }
    HYBEM_TRY(hybem_mesh_inside_points(mesh, shop->eq->inside, err));
    for (int k = 0; k < mesh->components; k++)
        shop->inside[k].x = shop->eq->inside[k];
    for (int k = 0; k < (solution->any_neumann ? 4 : 1); k++) {
        const hybem_kernel *id = k % 2 ? &hybem_stresslet_pressure : &hybem_stokeslet_pressure;
        if (k < 2 || hybem_plane_exists(&mesh->wall))
            HYBEM_TRY(hybem_operator_init(
                &shop->pressures[shop->count++], k % 2 ? &layers->slips : &layers->forces,
                k < 2 ? id : id->image, shop->inside, mesh->components, quiet, err));
    }
    return HYBEM_OK;
}

static hybem_status add_body(workshop *shop, int b, hybem_error *err)
{
    const hybem_solution *solution = shop->eq->solution;
    const hybem_mesh *mesh = &solution->discretisation.mesh;
    const hybem_body *body = &mesh->bodies[b];
    bool whole = hybem_mesh_is_lone(mesh) && !body->container;
    for (int e = body->first; e < body->first + body->count; e++)
        whole |= solution->neumann[e];
    for (int k = 0; k < body->components && !(body->container && solution->any_neumann); k++)
        HYBEM_TRY(add_pressure(shop, b, body->first_component + k, whole, err));
    if (solution->roles[b] != HYBEM_FREE && !(body->container && solution->floating))
        return HYBEM_OK;
    if (!shop->modes)
        HYBEM_TRY(impose_modes(shop, err));
    if (body->container)
        HYBEM_TRY(hybem_node_moments_find(&solution->plain, &shop->slip_moments, err));
    return add_motions(shop, b, err);
}

static hybem_status build(workshop *shop, hybem_error *err)
{
    hybem_equations *eq = shop->eq;
    const hybem_space *space = &eq->solution->discretisation.space;
    const hybem_mesh *mesh = space->mesh;
    if (!HYBEM_NEW(eq->inside, mesh->components) || !HYBEM_NEW(shop->inside, mesh->components) ||
        !HYBEM_NEW(eq->meanings, mesh->components + HYBEM_MODES * mesh->body_count) ||
        !HYBEM_NEW(shop->nodes, space->count))
        return HYBEM_NO_MEMORY(err);
    for (int node = 0; node < space->count; node++)
        shop->nodes[node] = node;
    /* A container has no inside; any point far from the surfaces will do. */
    for (int k = 0; k < mesh->components; k++)
        eq->inside[k] = v3_step(v3(0, 0, 0), 10 * mesh->size, v3(1, 1, 1));
    HYBEM_TRY(prepare_pressures(shop, err));
    for (int b = 0; b < mesh->body_count; b++)
        HYBEM_TRY(add_body(shop, b, err));
    return HYBEM_OK;
}

hybem_status hybem_equations_border(hybem_equations *equations, hybem_error *err)
{
    workshop shop = {.eq = equations};
    const hybem_status status = build(&shop, err);
    for (int k = 0; k < shop.count; k++)
        hybem_operator_free(&shop.pressures[k]);
    hybem_layers_free(&shop.accurate);
    hybem_block_scratch_free(&shop.scratch);
    free(shop.inside);
    free(shop.nodes);
    free(shop.modes);
    free(shop.slip_moments);
    return status;
}
