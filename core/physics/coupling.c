/* The equations for a u that is given at every node, kept for many solves. All of u is taken as w,
 * so its double layer is kept as a matrix too. */
#include <cblas.h>

#include "base/fail.h"
#include "discretisation/check.h"
#include "equations/equations.h"
#include "physics/table.h"

#include "results/nodes.h"

/* How many solves the choice between LU and GMRES expects. */
enum { EXPECTED_SOLVES = 100 };
/* The share of int |u| dS that may flow into a container, as the error of the nodes' rule. */
static const double allowed_outflow = 1e-3;

struct hybem_coupling {
    hybem_model *model;
    hybem_setup setup;
    hybem_fields fields;
    hybem_equations equations;
    hybem_layers given, accurate;
    hybem_operator double_layer[HYBEM_MOST_LAYER_TERMS];
    int term_count;
    double *at_rest, *product; /* the right-hand side for u = 0, and room for one field */
};

/* Makes each body's conditions vary, which gives it panels and a field w. */
static hybem_status open_conditions(hybem_model *model, hybem_error *err)
{
    if (model->tolerance > 0)
        return HYBEM_REFUSE(
            err, HYBEM_ERR_UNSUPPORTED, "/tolerance",
            "a coupling keeps one mesh; give each geometry a level or a degree, and "
            "leave out the tolerance");
    bool given = model->matrix || model->varies || model->probe_count > 0;
    for (hybem_model_body *body = model->bodies; body < model->bodies + model->body_count; body++) {
        given |=
            body->kind != HYBEM_DIRICHLET || hybem_linear_dot(&body->motion, &body->motion) != 0;
        model->varies = body->varies = true;
    }
    return given ? HYBEM_REFUSE(err, HYBEM_ERR_UNSUPPORTED, "/boundary",
                                "a coupling takes its %s from hybem_coupling_apply; leave out the "
                                "boundary, the probes and the %s",
                                model->physics->words.fields[HYBEM_PRIMARY],
                                model->physics->words.matrix)
                 : HYBEM_OK;
}

static hybem_status discretise(hybem_coupling *c, hybem_error *err)
{
    hybem_mesh_plan mesh;
    hybem_status status = hybem_mesh_plan_init(&mesh, c->model, err);
    if (status == HYBEM_OK)
        status = hybem_setup_init(&c->setup, c->model, &mesh, HYBEM_ACCURATE, err);
    hybem_mesh_plan_free(&mesh);
    for (int e = 0; status == HYBEM_OK && e < c->setup.mesh->count; e++)
        c->setup.data[e].smooth = false; /* w has no formula */
    return status == HYBEM_OK ? hybem_fields_init(&c->fields, &c->setup, err) : status;
}

static hybem_status create(hybem_coupling *c, const hybem_problem *problem,
                           const hybem_context *context, hybem_error *err)
{
    const double limit = hybem_memory_limit(context ? context->memory_limit : 0);
    const hybem_stage stage = {context, "integrating", 0, 1};
    double bytes = 0;
    HYBEM_TRY(hybem_model_create(problem, &c->model, err));
    HYBEM_TRY(open_conditions(c->model, err));
    HYBEM_TRY(hybem_model_check(c->model, limit, &bytes, err));
    HYBEM_TRY(discretise(c, err));
    hybem_settings settings = hybem_settings_as_given(&c->setup);
    settings.memory = limit - bytes;
    settings.adjoint_count = EXPECTED_SOLVES;
    HYBEM_TRY(hybem_equations_assemble(&c->equations, &c->fields, &settings,
                                       hybem_stage_part(stage, NULL, 0, 0.6), err));
    HYBEM_TRY(hybem_layers_init(&c->given, &c->setup, HYBEM_GIVEN_LAYERS, &settings.scheme,
                                (hybem_stage){0}, err));
    hybem_layers_speed_up(&c->given, settings.solver.operator_kind, settings.fast_tolerance);
    HYBEM_TRY(hybem_layers_init_accurate(&c->accurate, &c->setup, HYBEM_WHOLE_LAYERS,
                                         HYBEM_ACCURATE, err));
    hybem_layer_term terms[HYBEM_MOST_LAYER_TERMS];
    const int count = hybem_layer_terms(&c->given, HYBEM_PRIMARY, terms);
    for (int k = 0; k < count; k++) {
        hybem_operator *op = &c->double_layer[c->term_count++];
        HYBEM_TRY(hybem_equations_operator(
            &c->equations, terms[k], op,
            hybem_stage_part(stage, NULL, 0.6 + 0.4 * k / count, 0.6 + 0.4 * (k + 1) / count),
            err));
        HYBEM_TRY(hybem_operator_plan(op, err));
    }
    if (!HYBEM_NEW(c->at_rest, c->equations.size) || !HYBEM_NEW(c->product, c->setup.field_size))
        return HYBEM_NO_MEMORY(err);
    memcpy(c->at_rest, c->equations.rhs, c->equations.size * sizeof(double));
    return HYBEM_OK;
}

hybem_status hybem_coupling_create(const hybem_problem *problem, const hybem_context *context,
                                   hybem_coupling **out, hybem_error *err)
{
    HYBEM_SERIAL_BLAS();
    const hybem_status status =
        HYBEM_NEW(*out, 1) ? create(*out, problem, context, err) : HYBEM_NO_MEMORY(err);
    if (status != HYBEM_OK) {
        hybem_coupling_destroy(*out);
        *out = NULL;
    }
    return status;
}

void hybem_coupling_destroy(hybem_coupling *coupling)
{
    if (!coupling)
        return;
    for (int k = 0; k < coupling->term_count; k++)
        hybem_operator_free(&coupling->double_layer[k]);
    hybem_layers_free(&coupling->given);
    hybem_layers_free(&coupling->accurate);
    hybem_equations_free(&coupling->equations);
    hybem_fields_free(&coupling->fields);
    hybem_setup_free(&coupling->setup);
    hybem_model_destroy(coupling->model);
    HYBEM_FREE_ALL(coupling->at_rest, coupling->product, coupling);
}

int hybem_coupling_node_count(const hybem_coupling *coupling)
{
    return coupling->setup.space->count;
}

void hybem_coupling_read_nodes(const hybem_coupling *coupling, hybem_node_arrays arrays)
{
    hybem_nodes_read(&coupling->fields, coupling->equations.moments, arrays);
}

static hybem_status check_values(const hybem_coupling *c, const double *values, hybem_error *err)
{
    const hybem_physics *physics = c->setup.physics;
    const char *name = physics->words.fields[HYBEM_PRIMARY];
    double net = 0, gross = 0;
    for (int node = 0; node < c->setup.space->count; node++) {
        const vec3 value =
            hybem_field_get(values + (size_t)physics->components * node, physics->components, 1, 0);
        if (!(v3_norm(value) <= HYBEM_GREATEST_GIVEN))
            return HYBEM_FAIL(err, HYBEM_ERR_ARGUMENT,
                              "the %s of node %d is not finite; correct it", name, node);
        net += v3_dot(value, c->equations.moments[node].normal);
        gross += v3_norm(value) * c->equations.moments[node].area;
    }
    if (physics->incompressible && c->model->container >= 0 && fabs(net) > allowed_outflow * gross)
        return HYBEM_FAIL(
            err, HYBEM_ERR_ARGUMENT,
            "the %s brings a net flux of %.6g into the closed container; make it balance", name,
            net);
    return HYBEM_OK;
}

/* The terms of w in equations/equations.h, taken to the right. */
static hybem_status find_rhs(hybem_coupling *c, hybem_error *err)
{
    hybem_equations *eq = &c->equations;
    const int size = (int)c->setup.field_size;
    memcpy(eq->rhs, c->at_rest, eq->size * sizeof(double));
    cblas_daxpy(size, -c->setup.physics->kappa / 2, c->fields.dipoles, 1, eq->rhs, 1);
    for (int k = 0; k < c->term_count; k++) {
        HYBEM_TRY(hybem_operator_apply(&c->double_layer[k],
                                       (hybem_density){1, .fields = c->fields.dipoles}, c->product,
                                       (hybem_stage){0}, err));
        cblas_daxpy(size, 1, c->product, 1, eq->rhs, 1);
    }
    return hybem_constraints_defect(&eq->constraints, &c->fields, &c->accurate, eq->rhs + size, 0,
                                    err);
}

hybem_status hybem_coupling_apply(hybem_coupling *coupling, const double *values, double *forces,
                                  hybem_error *err)
{
    HYBEM_SERIAL_BLAS();
    hybem_coupling *c = coupling;
    hybem_equations *eq = &c->equations;
    const size_t components = (size_t)c->setup.physics->components,
                 nodes = (size_t)c->setup.space->count;
    HYBEM_TRY(check_values(c, values, err));
    for (size_t i = 0; i < c->setup.field_size; i++) {
        c->fields.dipoles[i % components * nodes + i / components] = values[i];
        c->fields.fluxes[i] = 0;
    }
    memset(c->fields.levels, 0, c->setup.mesh->components * sizeof(double));
    HYBEM_TRY(find_rhs(c, err));
    HYBEM_TRY(hybem_equations_solve(eq, &c->fields, (hybem_stage){0}, err));
    if (!eq->system.report.converged)
        return HYBEM_FAIL(err, HYBEM_ERR_SINGULAR,
                          "the solver stopped at a residual of %.2g; make the coupling anew with "
                          "more iterations, or with the direct method",
                          eq->system.report.residual);
    if (hybem_needs_levels(&c->setup))
        HYBEM_TRY(hybem_set_levels(&eq->constraints, &c->accurate, &c->fields, err));
    hybem_nodes_read(&c->fields, eq->moments, (hybem_node_arrays){.fluxes = forces});
    for (size_t i = 0; i < c->setup.field_size; i++)
        forces[i] *= eq->moments[i / components].area;
    return HYBEM_OK;
}
