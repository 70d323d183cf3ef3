#include "equations/constraints.h"

#include <cblas.h>

#include "base/fail.h"
#include "operators/operator.h"

typedef struct {
    hybem_constraints *constraints;
    const hybem_setup *setup;
    const hybem_node_moments *moments;
    const hybem_test_points *points;
    hybem_layers accurate;
    hybem_operator inside[HYBEM_MOST_LAYER_TERMS]; /* the auxiliary field at the inside points */
    int term_count;
    hybem_block_scratch scratch;
    int *nodes;    /* 0, 1, 2, ... */
    double *modes; /* each body's own, as the equations see them */
    hybem_node_moments *dipole_moments;
} builder;

static hybem_border *add_border(const builder *job, int b, bool whole_row,
                                hybem_border_meaning meaning)
{
    hybem_borders *borders = &job->constraints->borders;
    const hybem_range own = hybem_space_nodes_of(job->setup->space, b);
    job->constraints->meanings[borders->count] = meaning;
    return hybem_borders_add(borders, b, own,
                             whole_row ? (hybem_range){0, job->setup->space->count} : own);
}

static void put(const builder *job, const hybem_strip *strip, int node, vec3 value)
{
    hybem_field_add(strip->values, job->setup->physics->components, (size_t)strip->nodes.count,
                    (size_t)(node - strip->nodes.first), value);
}

/* Where u is given, the other bodies change the flux only by a multiple of n, which the levels put
 * right later. So the row may hold the body's own nodes alone, and stay short. A container has no
 * inside; there the mean of q . n is set to zero. */
static hybem_status add_level(builder *job, int b, int component, bool whole, hybem_error *err)
{
    const hybem_space *space = job->setup->space;
    const hybem_body *body = &space->mesh->bodies[b];
    hybem_border *border =
        add_border(job, b, whole, (hybem_border_meaning){-1, whole ? component : -1});
    if (!border)
        return HYBEM_NO_MEMORY(err);
    border->null = true;
    const hybem_range own = border->column.nodes, range = border->row.nodes;
    for (int node = own.first; node < own.first + own.count; node++) {
        if (hybem_space_component(space, node) == component)
            put(job, &border->column, node,
                hybem_cone_at(space->mesh, &space->targets[node]).normal);
        if (body->container)
            put(job, &border->row, node, v3_scale(1 / body->size, job->moments[node].normal));
    }
    if (body->container)
        return HYBEM_OK;
    const hybem_block block = {
        &component, job->nodes + range.first, 1, range.count, border->row.values, 1, 1, false};
    for (int k = 0; k < (whole ? job->term_count : 1); k++)
        HYBEM_TRY(hybem_operator_block(&job->inside[k], &block, &job->scratch, err));
    cblas_dscal(job->setup->physics->components * range.count, body->size, border->row.values, 1);
    return HYBEM_OK;
}

/* The rows are the loads of a free body, or the mean motion of a floating container. */
static hybem_status add_motions(const builder *job, int b, hybem_error *err)
{
    const hybem_setup *setup = job->setup;
    const hybem_physics *physics = setup->physics;
    const hybem_body *body = &setup->mesh->bodies[b];
    const hybem_node_moments *moments = body->container ? job->dipole_moments : job->moments;
    const double weight =
        body->container ? physics->kappa / body->area : hybem_balance_weight(setup->space, b);
    for (int m = 0; m < physics->modes; m++) {
        const hybem_border *border = add_border(job, b, false, (hybem_border_meaning){m, -1});
        if (!border)
            return HYBEM_NO_MEMORY(err);
        const hybem_range own = border->column.nodes;
        for (int node = own.first; node < own.first + own.count; node++) {
            const vec3 mode =
                hybem_field_get(job->modes + m * setup->field_size, physics->components,
                                (size_t)setup->space->count, (size_t)node);
            put(job, &border->column, node, v3_scale(physics->kappa, mode));
            put(job, &border->row, node,
                v3_scale(weight, hybem_node_weight(&moments[node], &physics->basis[m])));
        }
    }
    return HYBEM_OK;
}

static hybem_status impose_modes(builder *job, hybem_error *err)
{
    const hybem_physics *physics = job->setup->physics;
    const size_t count = (size_t)job->points->count, length = physics->components * count;
    double *values = NULL;
    if (!HYBEM_NEW(job->modes, physics->modes * job->setup->field_size) ||
        !HYBEM_NEW(values, physics->modes * length))
        return HYBEM_NO_MEMORY(err);
    for (int m = 0; m < physics->modes; m++) {
        for (size_t t = 0; t < count; t++) {
            const hybem_target *point = &job->points->targets[t];
            const vec3 arm =
                hybem_arm(hybem_body_of(job->setup->mesh, point->hosts->element), point->x);
            hybem_field_add(values + m * length, physics->components, count, t,
                            hybem_linear_at(&physics->basis[m], arm));
        }
        hybem_impose(job->points, physics->components, values + m * length,
                     job->modes + m * job->setup->field_size);
    }
    free(values);
    return HYBEM_OK;
}

/* Containers and sheets have no inside; any point far from the surfaces will do for them. */
static hybem_status find_inside_points(const hybem_mesh *mesh, hybem_target **inside,
                                       hybem_error *err)
{
    vec3 *points = NULL;
    if (!HYBEM_NEW(*inside, mesh->components) || !HYBEM_NEW(points, mesh->components))
        return HYBEM_NO_MEMORY(err);
    for (int k = 0; k < mesh->components; k++)
        points[k] = v3_scale(10 * mesh->size, v3(1, 1, 1));
    const hybem_status status = hybem_mesh_inside_points(mesh, points, err);
    for (int k = 0; k < mesh->components; k++)
        (*inside)[k].x = points[k];
    free(points);
    return status;
}

/* These rows are integrated accurately, whatever the scheme. */
static hybem_status prepare_levels(builder *job, const hybem_layers *layers, hybem_error *err)
{
    const hybem_setup *setup = job->setup;
    if (!HYBEM_NEW(job->nodes, setup->space->count))
        return HYBEM_NO_MEMORY(err);
    for (int node = 0; node < setup->space->count; node++)
        job->nodes[node] = node;
    if (!hybem_scheme_is_adaptive(&setup->model->scheme)) {
        layers = &job->accurate;
        HYBEM_TRY(hybem_layers_init_accurate(&job->accurate, setup, HYBEM_UNKNOWN_LAYERS,
                                             HYBEM_ACCURATE, err));
    }
    HYBEM_TRY(find_inside_points(setup->mesh, &job->constraints->inside, err));
    hybem_layer_term terms[HYBEM_MOST_LAYER_TERMS];
    const int count = hybem_layer_terms(layers, HYBEM_AUXILIARY, terms);
    for (int k = 0; k < (setup->any_neumann ? count : 1); k++)
        HYBEM_TRY(hybem_operator_init(&job->inside[job->term_count++], terms[k].far,
                                      terms[k].kernel, job->constraints->inside,
                                      setup->mesh->components, (hybem_stage){0}, err));
    return HYBEM_OK;
}

static hybem_status add_body(builder *job, int b, hybem_error *err)
{
    const hybem_setup *setup = job->setup;
    const hybem_body *body = &setup->mesh->bodies[b];
    bool whole = hybem_model_is_lone(setup->model);
    for (int e = body->first; e < body->first + body->count; e++)
        whole |= setup->neumann[e];
    if (setup->physics->incompressible && !body->sheet && !(body->container && setup->any_neumann))
        for (int k = 0; k < body->components; k++)
            HYBEM_TRY(add_level(job, b, body->first_component + k, whole, err));
    if (setup->roles[b] != HYBEM_FREE && !(body->container && setup->floating))
        return HYBEM_OK;
    if (!job->modes)
        HYBEM_TRY(impose_modes(job, err));
    if (body->container)
        HYBEM_TRY(hybem_node_moments_find(&setup->plain, &job->dipole_moments, err));
    return add_motions(job, b, err);
}

hybem_status hybem_constraints_init(hybem_constraints *constraints, const hybem_layers *unknown,
                                    const hybem_node_moments *moments,
                                    const hybem_test_points *points, hybem_error *err)
{
    const hybem_setup *setup = unknown->setup;
    const hybem_mesh *mesh = setup->mesh;
    constraints->borders.components = setup->physics->components;
    if (!HYBEM_NEW(constraints->meanings,
                   mesh->components + setup->physics->modes * mesh->body_count))
        return HYBEM_NO_MEMORY(err);
    builder job = {constraints, setup, moments, .points = points};
    hybem_status status =
        setup->physics->incompressible ? prepare_levels(&job, unknown, err) : HYBEM_OK;
    for (int b = 0; status == HYBEM_OK && b < mesh->body_count; b++)
        status = add_body(&job, b, err);
    for (int k = 0; k < job.term_count; k++)
        hybem_operator_free(&job.inside[k]);
    hybem_layers_free(&job.accurate);
    hybem_block_scratch_free(&job.scratch);
    HYBEM_FREE_ALL(job.nodes, job.modes, job.dipole_moments);
    return status;
}

void hybem_constraints_free(hybem_constraints *constraints)
{
    hybem_borders_free(&constraints->borders);
    HYBEM_FREE_ALL(constraints->meanings, constraints->inside);
}

/* Adds the auxiliary field inside each component, for the first right-hand sides. */
static hybem_status add_inside(const hybem_constraints *constraints, const hybem_layers *layers,
                               const hybem_fields *fields, int rhs_count, double *values,
                               hybem_error *err)
{
    const hybem_mesh *mesh = fields->setup->mesh;
    HYBEM_TRY(hybem_layers_add(layers, fields, HYBEM_AUXILIARY, rhs_count, constraints->inside,
                               mesh->components, values, (hybem_stage){0}, err));
    for (const hybem_body *body = mesh->bodies; body < mesh->bodies + mesh->body_count; body++)
        for (int rhs = 0; rhs < rhs_count && (body->container || body->sheet); rhs++)
            memset(values + (size_t)rhs * mesh->components + body->first_component, 0,
                   body->components * sizeof *values);
    return HYBEM_OK;
}

hybem_status hybem_constraints_defect(const hybem_constraints *constraints,
                                      const hybem_fields *fields, const hybem_layers *layers,
                                      double *defects, size_t step, hybem_error *err)
{
    const hybem_setup *setup = fields->setup;
    const size_t components = (size_t)setup->mesh->components;
    double *inside = NULL;
    if (!HYBEM_NEW(inside, setup->rhs_count * components))
        return HYBEM_NO_MEMORY(err);
    const hybem_status status =
        layers && constraints->inside
            ? add_inside(constraints, layers, fields, setup->rhs_count, inside, err)
            : HYBEM_OK;
    for (int rhs = 0; rhs < setup->rhs_count; rhs++, defects += step)
        for (int k = 0; k < constraints->borders.count; k++) {
            const hybem_border_meaning *meaning = &constraints->meanings[k];
            const int b = constraints->borders.items[k].body;
            const hybem_body_state *state = hybem_state_of(fields, rhs, b);
            if (meaning->component >= 0)
                defects[k] = -setup->physics->kappa * setup->mesh->bodies[b].size *
                             inside[rhs * components + meaning->component];
            if (meaning->mode >= 0 && setup->roles[b] == HYBEM_FREE)
                defects[k] = -(state->push[meaning->mode] + state->loads[meaning->mode]) *
                             hybem_balance_weight(setup->space, b);
        }
    free(inside);
    return status;
}

bool hybem_needs_levels(const hybem_setup *setup)
{
    return setup->physics->incompressible && !hybem_mesh_is_lone(setup->mesh);
}

/* Of a load matrix, only the first body's modes are drawn. */
hybem_status hybem_set_levels(const hybem_constraints *constraints, const hybem_layers *accurate,
                              hybem_fields *fields, hybem_error *err)
{
    const int drawn = min_int(fields->setup->rhs_count, fields->setup->physics->modes);
    HYBEM_TRY(add_inside(constraints, accurate, fields, drawn, fields->levels, err));
    for (int k = 0; k < constraints->borders.count; k++)
        if (constraints->meanings[k].component >= 0)
            fields->levels[constraints->meanings[k].component] = 0;
    return HYBEM_OK;
}
