#include "adapt/functionals.h"

#include "base/fail.h"
#include "base/random.h"
#include "operators/transposed.h"

/* Points in a batch, whose near rows are kept at once. */
enum { BATCH = 2048 };

typedef struct {
    const hybem_equations *eq;
    const hybem_solution *solution;
    const hybem_setup *setup;
    double *functionals;
    int rhs_count;
    hybem_node_moments *dipole_moments;
    int *first_motion; /* by body: the border of its first mode */
    /* The probes, then a point inside each component. For each adjoint problem, each has the
     * factors of both fields there. */
    vec3 (*factors)[2];
    bool *used;
    int point_count;
    hybem_layers layers;
    hybem_target batch[BATCH];
    int members[BATCH];
    double *values;
} loading;

/* From -1 to 1. */
static double scatter(uint64_t key)
{
    return 2 * hybem_random(key) - 1;
}

/* The factor of an output's component in one of its group's problems. */
static double factor_in(const hybem_adjoint_group *group, const hybem_outputs *outputs, int output,
                        int component, int rhs)
{
    const hybem_output *own = &outputs->items[output];
    if (component >= own->components || !(own->scale > 0))
        return 0;
    if (group->outputs.count == 1 && group->rhs.count == own->components)
        return (rhs == component) / own->scale;
    const uint64_t key = ((uint64_t)output * 8 + (uint64_t)component) * 16;
    double squares = 0;
    for (int k = 0; k < group->rhs.count; k++)
        squares += pow(scatter(key + (uint64_t)k), 2);
    return scatter(key + (uint64_t)rhs) / (sqrt(squares) * own->scale);
}

void hybem_adjoint_factors(const hybem_adjoint_group *group, const hybem_outputs *outputs,
                           int output, int rhs, double factors[HYBEM_MOST_OUTPUT_COMPONENTS])
{
    for (int c = 0; c < HYBEM_MOST_OUTPUT_COMPONENTS; c++)
        factors[c] = factor_in(group, outputs, output, c, rhs);
}

static vec3 *factors_of(const loading *job, int point, int rhs)
{
    job->used[point] = true;
    return job->factors[(size_t)point * job->rhs_count + rhs];
}

static void load_surface(const loading *job, const hybem_output *output, const hybem_functional *f,
                         int rhs)
{
    const hybem_setup *setup = job->setup;
    const hybem_model *model = setup->model;
    const int b = output->owner;
    const hybem_range nodes = hybem_space_nodes_of(setup->space, b);
    double *load = job->functionals + rhs * job->eq->size;
    for (size_t node = (size_t)nodes.first; node < (size_t)nodes.first + nodes.count; node++) {
        const int e = hybem_node_element(setup, node);
        if (output->region >= 0 && setup->regions[e] != output->region)
            continue;
        const hybem_node_moments *own =
            &(setup->neumann[e] ? job->dipole_moments : job->eq->moments)[node];
        const vec3 weight = setup->neumann[e] ? v3_add(hybem_node_weight(own, &f->dipole),
                                                       m3_apply(&f->normal, own->normal))
                                              : hybem_node_weight(own, &f->flux);
        hybem_field_add(load, setup->physics->components, (size_t)setup->space->count, node,
                        weight);
        /* The reported q is less the level times n, which cancels only over a whole body. */
        if (setup->physics->incompressible && setup->dirichlet[e] && output->region >= 0 &&
            b != model->container)
            factors_of(job, model->probe_count + setup->mesh->elements[e].component,
                       rhs)[HYBEM_AUXILIARY]
                .x -= v3_dot(weight, v3_unit(own->normal)) / model->coefficient;
    }
    for (int m = 0; m < setup->physics->modes && setup->roles[b] == HYBEM_FREE; m++)
        load[setup->field_size + job->first_motion[b] + m] += f->motion[m];
}

static void load_output(const loading *job, const hybem_adjoint_group *group,
                        const hybem_outputs *outputs, int index, int own_rhs)
{
    const hybem_output *output = &outputs->items[index];
    const int rhs = group->rhs.first + own_rhs;
    double factors[HYBEM_MOST_OUTPUT_COMPONENTS];
    hybem_adjoint_factors(group, outputs, index, own_rhs, factors);
    if (output->components == 0)
        return;
    if (!output->form) {
        factors_of(job, output->owner, rhs)[output->field] = v3_load(factors);
    } else {
        const hybem_functional functional = output->form(job->solution, output, factors);
        load_surface(job, output, &functional, rhs);
    }
}

/* Adds the transposes of a field's integrals at the points of the batch. */
static hybem_status load_field(loading *job, int count, hybem_field_kind kind, hybem_error *err)
{
    const hybem_physics *physics = job->setup->physics;
    const int rows = physics->single_layer[kind]->rows;
    const double unit =
        (kind == HYBEM_AUXILIARY ? job->setup->model->coefficient : 1) / physics->kappa;
    int first = job->rhs_count, end = 0;
    for (int line = 0; line < job->rhs_count * rows; line++)
        for (int t = 0; t < count; t++) {
            const double value =
                factors_of(job, job->members[t], line / rows)[kind].at[line % rows];
            job->values[line * count + t] = value;
            first = value == 0 ? first : min_int(first, line / rows);
            end = value == 0 ? end : line / rows + 1;
        }
    hybem_layer_term terms[HYBEM_MOST_LAYER_TERMS];
    const int term_count = end > 0 ? hybem_layer_terms(&job->layers, kind, terms) : 0;
    hybem_status status = HYBEM_OK;
    for (int k = 0; status == HYBEM_OK && k < term_count; k++) {
        hybem_operator op = {0};
        status = hybem_operator_init(&op, terms[k].far, terms[k].kernel, job->batch, count,
                                     (hybem_stage){0}, err);
        if (status == HYBEM_OK)
            status = hybem_operator_add_transposed(
                &op, terms[k].sign * unit, end - first, job->values + first * rows * count,
                job->functionals + first * job->eq->size, job->eq->size, err);
        hybem_operator_free(&op);
    }
    return status;
}

static vec3 point_of(const loading *job, int k)
{
    const hybem_model *model = job->setup->model;
    return k < model->probe_count
               ? hybem_probe_stand_in(job->setup->mesh, model->probes + 3 * (size_t)k,
                                      job->solution->results.probes[k].location)
               : job->eq->constraints.inside[k - model->probe_count].x;
}

static hybem_status load_points(loading *job, hybem_error *err)
{
    const hybem_scheme scheme = {HYBEM_SCHEME_AUTO,
                                 .tolerance = job->eq->settings.adjoint_tolerance / 10};
    for (int next = 0; next < job->point_count;) {
        int count = 0;
        for (; next < job->point_count && count < BATCH; next++)
            if (job->used[next]) {
                job->batch[count].x = point_of(job, next);
                job->members[count++] = next;
            }
        if (count > 0 && !job->layers.setup)
            HYBEM_TRY(hybem_layers_init(&job->layers, job->setup, HYBEM_UNKNOWN_LAYERS, &scheme,
                                        (hybem_stage){0}, err));
        HYBEM_TRY(load_field(job, count, HYBEM_PRIMARY, err));
        HYBEM_TRY(load_field(job, count, HYBEM_AUXILIARY, err));
    }
    return HYBEM_OK;
}

static hybem_status load_all(loading *job, const hybem_outputs *outputs,
                             const hybem_adjoint_group *groups, int group_count, hybem_error *err)
{
    const hybem_setup *setup = job->setup;
    const hybem_constraints *constraints = &job->eq->constraints;
    job->rhs_count = groups[group_count - 1].rhs.first + groups[group_count - 1].rhs.count;
    job->point_count = setup->model->probe_count + setup->mesh->components;
    if (!HYBEM_NEW(job->first_motion, setup->mesh->body_count) ||
        !HYBEM_NEW(job->used, job->point_count) ||
        !HYBEM_NEW(job->factors, (size_t)job->point_count * job->rhs_count) ||
        !HYBEM_NEW(job->values, 3 * job->rhs_count * min_int(BATCH, job->point_count)))
        return HYBEM_NO_MEMORY(err);
    if (setup->any_neumann)
        HYBEM_TRY(hybem_node_moments_find(&setup->plain, &job->dipole_moments, err));
    for (int k = 0; k < constraints->borders.count; k++)
        if (constraints->meanings[k].mode == 0)
            job->first_motion[constraints->borders.items[k].body] = k;
    for (const hybem_adjoint_group *group = groups; group < groups + group_count; group++)
        for (int k = 0; k < group->outputs.count; k++)
            for (int rhs = 0; rhs < group->rhs.count; rhs++)
                load_output(job, group, outputs, group->outputs.first + k, rhs);
    return load_points(job, err);
}

hybem_status hybem_functionals_load(const hybem_equations *equations,
                                    const hybem_solution *solution, const hybem_outputs *outputs,
                                    const hybem_adjoint_group *groups, int group_count,
                                    double *functionals, hybem_error *err)
{
    loading *job = NULL;
    if (!HYBEM_NEW(job, 1))
        return HYBEM_NO_MEMORY(err);
    job->eq = equations;
    job->solution = solution;
    job->setup = &solution->setup;
    job->functionals = functionals;
    const hybem_status status = load_all(job, outputs, groups, group_count, err);
    hybem_layers_free(&job->layers);
    HYBEM_FREE_ALL(job->dipole_moments, job->first_motion, job->factors, job->used, job->values,
                   job);
    return status;
}
