/* Each output as a linear function of the unknowns: q where the velocity is given, w where the
 * traction is, and the free bodies' motions. */
#include <string.h>

#include "base/fail.h"
#include "kernels/stokes.h"
#include "operators/transposed.h"
#include "physics/stokes/adjoint.h"
#include "physics/stokes/flow.h"
#include "solvers/lu.h"

/* Points in a batch, whose near rows are kept at once. */
enum { BATCH = 2048 };

typedef struct {
    hybem_adjoints *adjoints;
    const hybem_equations *eq;
    const hybem_outputs *outputs;
    hybem_node_moments *slip_moments;
    int *first_motion; /* by body: the border of its first mode */
    /* The probes, then a point inside each component. Each has the factors of its velocity and its
     * pressure, for each set. */
    hybem_target *points;
    double (*factors)[4];
    bool *used;
    int point_count;
    hybem_layers layers;
    hybem_target batch[BATCH];
    int members[BATCH];
    double *values;
} loading;

static void add_to_node(const hybem_space *space, double *load, int node, vec3 weight)
{
    for (size_t c = 0; c < 3; c++)
        load[c * space->count + node] += weight.at[c];
}

static double *factors_of(const loading *job, int point, int rhs)
{
    job->used[point] = true;
    return job->factors[(size_t)point * job->adjoints->rhs_count + rhs];
}

/* The velocity field whose product with the traction is the output: a translation, a rotation or a
 * strain, about the body's center. */
static hybem_stream test_field(const hybem_output *output, const double *u)
{
    hybem_stream field = {0};
    if (output->kind == HYBEM_FORCE)
        field.velocity = v3_load(u);
    for (int i = 0; i < 3 && output->kind == HYBEM_TORQUE; i++)
        field.gradient.row[i] = v3_cross(v3(i == 0, i == 1, i == 2), v3_load(u));
    for (int k = 0; k < 3 * HYBEM_STRAINS && output->kind == HYBEM_STRESSLET_OF_BODY; k++)
        field.gradient.row[k % 3] =
            v3_step(field.gradient.row[k % 3], u[k / 3], hybem_strains[k / 3].row[k % 3]);
    return field;
}

/* A region's traction is q less the pressure inside its body times n. */
static void load_surface(const loading *job, const hybem_output *output, const double *u, int rhs)
{
    const hybem_solution *solution = job->eq->solution;
    const hybem_space *space = &solution->discretisation.space;
    const hybem_body *body = &space->mesh->bodies[output->owner];
    const hybem_range nodes = hybem_space_nodes_of(space, output->owner);
    const hybem_stream field = test_field(output, u);
    const vec3 at_middle = hybem_stream_at(&field, v3_sub(body->middle, body->pivot));
    const double viscosity = solution->conditions.viscosity;
    double *load = job->adjoints->loads + rhs * job->adjoints->size;
    for (int node = nodes.first; node < nodes.first + nodes.count; node++) {
        const int e = space->targets[node].hosts->element;
        const hybem_node_moments *own = &job->eq->moments[node];
        if (output->region >= 0 && solution->regions[e] != output->region)
            continue;
        if (solution->neumann[e]) {
            const vec3 normal = job->slip_moments[node].normal;
            if (output->kind == HYBEM_FLUX)
                add_to_node(space, load, node, v3_scale(*u, normal));
            if (output->kind == HYBEM_STRESSLET_OF_BODY)
                add_to_node(space, load, node,
                            v3_scale(-2 * viscosity, m3_apply(&field.gradient, normal)));
            continue;
        }
        const vec3 weight = v3_step(v3_scale(own->area, at_middle), body->size,
                                    m3_apply(&field.gradient, own->arm));
        add_to_node(space, load, node, v3_scale(viscosity, weight));
        if (output->region >= 0 && !body->container)
            factors_of(job, solution->probe_count + space->mesh->elements[e].component, rhs)[3] -=
                v3_dot(weight, v3_unit(own->normal));
    }
}

static hybem_status load_motion(const loading *job, const hybem_output *output, const double *u,
                                int rhs, hybem_error *err)
{
    const hybem_solution *solution = job->eq->solution;
    const hybem_space *space = &solution->discretisation.space;
    const int b = output->owner;
    const hybem_body *body = &space->mesh->bodies[b];
    double *load = job->adjoints->loads + rhs * job->adjoints->size;
    const bool linear = output->kind == HYBEM_VELOCITY;
    double shares[HYBEM_MODES], gram[HYBEM_MODES][HYBEM_MODES];
    v3_store(shares, v3_scale(linear, v3_load(u)));
    v3_store(shares + 3, v3_scale(1 / body->size,
                                  linear ? v3_cross(v3_sub(body->pivot, body->middle), v3_load(u))
                                         : v3_load(u)));
    if (solution->roles[b] == HYBEM_FREE) {
        for (int m = 0; m < HYBEM_MODES; m++)
            load[3 * space->count + job->first_motion[b] + m] += shares[m];
        return HYBEM_OK;
    }
    memcpy(gram, solution->totals[b].gram, sizeof gram);
    HYBEM_TRY(hybem_lu_solve(HYBEM_MODES, (double *)gram, false, 1, shares, err));
    const hybem_range nodes = hybem_space_nodes_of(space, b);
    for (int node = nodes.first; node < nodes.first + nodes.count; node++)
        for (int m = 0; m < HYBEM_MODES && solution->neumann[space->targets[node].hosts->element];
             m++)
            add_to_node(space, load, node,
                        v3_scale(shares[m], hybem_node_weight(&job->slip_moments[node], m)));
    return HYBEM_OK;
}

static hybem_status load_output(const loading *job, const hybem_adjoint_group *group, int index,
                                int own_set, hybem_error *err)
{
    const hybem_output *output = &job->outputs->items[index];
    const int rhs = group->rhs.first + own_set;
    double u[HYBEM_STRAINS];
    for (int c = 0; c < HYBEM_STRAINS; c++)
        u[c] = hybem_adjoint_factor(group, job->outputs, index, c, own_set);
    if (output->components == 0)
        return HYBEM_OK;
    if (output->kind == HYBEM_VELOCITY || output->kind == HYBEM_ANGULAR_VELOCITY)
        return load_motion(job, output, u, rhs, err);
    if (output->kind == HYBEM_PROBE_VELOCITY)
        v3_store(factors_of(job, output->owner, rhs), v3_load(u));
    else if (output->kind == HYBEM_PROBE_PRESSURE)
        factors_of(job, output->owner, rhs)[3] = *u;
    else
        load_surface(job, output, u, rhs);
    return HYBEM_OK;
}

/* Adds one term of the flow in flow.h, transposed. */
static hybem_status load_term(loading *job, int count, bool slips, bool pressure, bool image,
                              hybem_error *err)
{
    static const hybem_kernel *const kernels[2][2] = {
        {&hybem_stokeslet, &hybem_stokeslet_pressure},
        {&hybem_stresslet, &hybem_stresslet_pressure}};
    const hybem_adjoints *adjoints = job->adjoints;
    const int rows = pressure ? 1 : 3;
    const double factor = pressure ? job->eq->solution->conditions.viscosity : slips ? 1 : -1;
    int first = adjoints->rhs_count, end = 0;
    for (int line = 0; line < adjoints->rhs_count * rows; line++)
        for (int t = 0; t < count; t++) {
            const double value =
                factors_of(job, job->members[t], line / rows)[pressure ? 3 : line % rows];
            job->values[line * count + t] = value;
            first = value == 0 ? first : min_int(first, line / rows);
            end = value == 0 ? end : line / rows + 1;
        }
    if (end == 0)
        return HYBEM_OK;
    const hybem_kernel *id = kernels[slips][pressure];
    hybem_operator op = {0};
    hybem_status status =
        hybem_operator_init(&op, slips ? &job->layers.slips : &job->layers.forces,
                            image ? id->image : id, job->batch, count, (hybem_stage){0}, err);
    if (status == HYBEM_OK)
        status = hybem_operator_add_transposed(
            &op, factor / (8 * HYBEM_PI), end - first, job->values + first * rows * count,
            adjoints->loads + first * adjoints->size, adjoints->size, err);
    hybem_operator_free(&op);
    return status;
}

static hybem_status load_points(loading *job, const hybem_problem *problem, hybem_error *err)
{
    const hybem_solution *solution = job->eq->solution;
    const hybem_mesh *mesh = &solution->discretisation.mesh;
    const hybem_scheme scheme = {HYBEM_SCHEME_AUTO,
                                 .tolerance = job->eq->settings.adjoint_tolerance / 10};
    for (int k = 0; k < solution->probe_count; k++)
        job->points[k].x =
            hybem_flow_point(mesh, problem->probes + 3 * (size_t)k, solution->probes[k].location);
    for (int k = 0; k < mesh->components; k++)
        job->points[solution->probe_count + k].x = job->eq->inside[k];
    HYBEM_TRY(hybem_force_layer_init(&job->layers.forces, solution, &scheme,
                                     (hybem_integrand){.active = solution->dirichlet},
                                     (hybem_stage){0}, err));
    if (solution->any_neumann)
        HYBEM_TRY(hybem_slip_layer_init(&job->layers.slips, solution, &scheme,
                                        (hybem_integrand){.active = solution->neumann},
                                        (hybem_stage){0}, err));
    for (int next = 0; next < job->point_count;) {
        int count = 0;
        for (; next < job->point_count && count < BATCH; next++)
            if (job->used[next]) {
                job->batch[count] = job->points[next];
                job->members[count++] = next;
            }
        for (int term = 0; term < 8; term++)
            if ((solution->any_neumann || !(term & 1)) &&
                (hybem_plane_exists(&mesh->wall) || !(term & 4)))
                HYBEM_TRY(load_term(job, count, term & 1, term & 2, term & 4, err));
    }
    return HYBEM_OK;
}

static hybem_status load_all(loading *job, const hybem_problem *problem, hybem_error *err)
{
    const hybem_adjoints *adjoints = job->adjoints;
    const hybem_equations *eq = job->eq;
    const hybem_solution *solution = eq->solution;
    job->point_count = solution->probe_count + solution->discretisation.mesh.components;
    if (!HYBEM_NEW(job->first_motion, solution->conditions.count) ||
        !HYBEM_NEW(job->points, job->point_count) || !HYBEM_NEW(job->used, job->point_count) ||
        !HYBEM_NEW(job->factors, (size_t)job->point_count * adjoints->rhs_count) ||
        !HYBEM_NEW(job->values, 3 * adjoints->rhs_count * min_int(BATCH, job->point_count)))
        return HYBEM_NO_MEMORY(err);
    if (solution->any_neumann)
        HYBEM_TRY(hybem_node_moments_find(&solution->plain, &job->slip_moments, err));
    for (int k = 0; k < eq->borders.count; k++)
        if (eq->meanings[k].mode == 0)
            job->first_motion[eq->borders.items[k].body] = k;
    for (const hybem_adjoint_group *group = adjoints->groups;
         group < adjoints->groups + adjoints->group_count; group++)
        for (int k = 0; k < group->outputs.count; k++)
            for (int rhs = 0; rhs < group->rhs.count; rhs++)
                HYBEM_TRY(load_output(job, group, group->outputs.first + k, rhs, err));
    bool any = false;
    for (int k = 0; k < job->point_count; k++)
        any |= job->used[k];
    return any ? load_points(job, problem, err) : HYBEM_OK;
}

hybem_status hybem_adjoints_load(hybem_adjoints *adjoints, const hybem_equations *equations,
                                 const hybem_outputs *outputs, const hybem_problem *problem,
                                 hybem_error *err)
{
    loading *job = NULL;
    if (!HYBEM_NEW(job, 1))
        return HYBEM_NO_MEMORY(err);
    job->adjoints = adjoints;
    job->eq = equations;
    job->outputs = outputs;
    const hybem_status status = load_all(job, problem, err);
    hybem_layers_free(&job->layers);
    void *arrays[] = {job->slip_moments, job->first_motion, job->points, job->factors,
                      job->used,         job->values,       job};
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
        free(arrays[k]);
    return status;
}
