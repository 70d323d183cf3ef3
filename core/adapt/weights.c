#include "adapt/weights.h"

#include <cblas.h>

#include "base/fail.h"

/* The fastest decay that is believed beyond a degree. Few terms say little, and the first of them
 * hide a slow tail. Beside a sharp edge the terms end up falling as the inverse square of the
 * degree, however fast the first ones do. Fitted with `./dev bench hunt` and on the cube, as are
 * the shares below. */
static double trusted_decay(int degree, bool at_edge)
{
    if (degree < 3)
        return 1.5;
    return at_edge ? 1 + 2.0 / degree : min2(4, 2 + 0.5 * (degree - 3));
}

/* Of degree 0 and 1: the norm beyond it, over that of the differences between neighbours. */
static const double variation_shares[2] = {0.35, 0.12};

/* The integrals over a slender element lose accuracy in step with its aspect ratio, between these
 * bounds. */
static const double harmless_aspect = 3, most_aspect_loss = 30;

typedef struct {
    hybem_error_weights *weights;
    const hybem_fields *fields;
    const hybem_setup *setup;
    const hybem_adjoints *adjoints;
    double *mean_magnitudes; /* by body: what its fluxes induce far from themselves */
} weighing;

/* The last two terms go on falling by the decay, for as many terms again as there are. */
static void extrapolate(const hybem_spectrum *spectrum, int d, int degree, double trusted,
                        hybem_weight *weight)
{
    const double seen = weight->decay[d] = hybem_spectrum_decay(spectrum, d, degree);
    const double fall = pow(seen > 0 ? min2(seen, trusted) : trusted, -4);
    double sum = 0, term = 1;
    for (int pair = 0; pair < max_int(1, (degree + 1) / 2); pair++)
        sum += term *= fall;
    for (int c = 0; c < 3; c++) {
        const double *top = spectrum->power[d][c] + degree;
        weight->beyond.at[d][c] =
            sqrt(sum * ((degree > 0 ? top[0] : 0) + (degree > 1 ? top[-1] : 0)));
    }
}

static vec3 mean_of(const hybem_space *space, int components, const double *field, int e)
{
    const hybem_shapes *shapes = &space->shapes[e];
    vec3 sum = v3(0, 0, 0);
    for (int k = 0; k < hybem_shapes_count(shapes); k++)
        sum = v3_add(sum, hybem_field_get(field, components, (size_t)space->count,
                                          (size_t)space->nodes[shapes->first + k]));
    return v3_scale(1.0 / hybem_shapes_count(shapes), sum);
}

/* The root mean square of the differences from the elements that share a vertex, along each axis.
 * It shows the slope and the creases where the degree is too low to. */
static vec3 variation_of(const hybem_space *space, int components, const double *fields, int count,
                         int e)
{
    const hybem_mesh *mesh = space->mesh;
    const mat3 axes = hybem_panel_axes(&mesh->elements[e], components);
    vec3 squares = v3(0, 0, 0);
    int neighbours = 0;
    for (int rhs = 0; rhs < count; rhs++, fields += components * (size_t)space->count) {
        const vec3 own = mean_of(space, components, fields, e);
        neighbours = 0;
        for (int corner = 0; corner < 4; corner++) {
            const size_t *range = mesh->around.start + mesh->elements[e].vertex[corner];
            /* A fan may have thousands of elements at one vertex. */
            for (size_t k = range[0]; k < range[1]; k += 1 + (range[1] - range[0]) / 16) {
                const int other = mesh->around.items[k];
                const vec3 step =
                    m3_apply(&axes, v3_sub(mean_of(space, components, fields, other), own));
                squares = v3_add(squares, v3(step.x * step.x, step.y * step.y, step.z * step.z));
                neighbours += other != e;
            }
        }
    }
    squares = v3_scale(1.0 / max_int(neighbours, 1), squares);
    return v3(sqrt(squares.x), sqrt(squares.y), sqrt(squares.z));
}

static void weigh(const hybem_space *space, int components, const double *fields, int count, int e,
                  hybem_weight *weight)
{
    const int *degree = space->shapes[e].degree;
    hybem_spectrum spectrum = {0};
    hybem_spectrum_add(&spectrum, space, e, fields, components, count);
    weight->norm = hybem_spectrum_norm(&spectrum);
    for (int d = 0; d < 2; d++) {
        const bool at_edge = hybem_ends_of(space->mesh->elements[e].graded, d) != 0;
        extrapolate(&spectrum, d, degree[d], trusted_decay(degree[d], at_edge), weight);
    }
    if (min_int(degree[0], degree[1]) > 1)
        return;
    const hybem_frame middle = hybem_element_frame(&space->mesh->elements[e], (double[]){0, 0});
    const double jacobian = space->measure == HYBEM_PLAIN ? 1 : v3_norm(hybem_frame_area(&middle));
    const vec3 variation =
        v3_scale(2 * jacobian, variation_of(space, components, fields, count, e));
    for (int d = 0; d < 2; d++)
        for (int c = 0; c < 3 && degree[d] < 2; c++)
            weight->beyond.at[d][c] =
                max2(weight->beyond.at[d][c], variation_shares[degree[d]] * variation.at[c]);
}

/* A load matrix is its own adjoint, in the same mixes. */
static void describe_solution(const weighing *job, int e)
{
    const hybem_setup *setup = job->setup;
    const hybem_space *space = setup->space;
    const int components = setup->physics->components;
    hybem_weight flux = job->weights->items[e], dipole = {0};
    if (!setup->model->matrix)
        weigh(space, components, job->fields->fluxes, 1, e, &flux);
    if (setup->has_dipoles[e] && setup->plain.mesh)
        weigh(&setup->plain, components, job->fields->dipoles, 1, e, &dipole);
    const hybem_frame middle = hybem_element_frame(&space->mesh->elements[e], (double[]){0, 0});
    const double sides[2] = {v3_norm(middle.tangent[0]), v3_norm(middle.tangent[1])};
    const double longer = max2(sides[0], sides[1]);
    const double load = hybem_weight_total(&flux);
    const double aspect = longer / min2(sides[0], sides[1]);
    /* A line of sources induces about this much beside itself, and its integrals lose more digits.
     */
    job->weights->magnitudes[e] =
        load * (1 + log(aspect)) / (setup->physics->kappa / 2 * longer) *
            (setup->neumann[e] ? 1 : clamp(aspect / harmless_aspect, 1, most_aspect_loss)) +
        v3_norm(dipole.norm) / 2;
    job->mean_magnitudes[e] =
        load / (setup->physics->sphere_load * hybem_body_of(space->mesh, e)->size);
    for (int d = 0; d < 2; d++) {
        job->weights->decays[e][d] = (setup->neumann[e] ? &dipole : &flux)->decay[d];
        job->weights->tails[e][d] = v3_norm(v3_load(dipole.beyond.at[d]));
    }
}

static hybem_status weigh_element(void *shared, void *scratch, int e, hybem_error *err)
{
    (void)scratch;
    (void)err;
    const weighing *job = shared;
    const hybem_space *space = job->setup->space;
    for (size_t g = 0; g < (size_t)job->adjoints->group_count; g++) {
        const hybem_range range = job->adjoints->groups[g].rhs;
        weigh(space, job->setup->physics->components,
              job->adjoints->densities + range.first * job->setup->field_size, range.count, e,
              &job->weights->items[g * space->mesh->count + e]);
    }
    describe_solution(job, e);
    return HYBEM_OK;
}

hybem_status hybem_error_weights_find(hybem_error_weights *weights, const hybem_fields *fields,
                                      const hybem_adjoints *adjoints, hybem_error *err)
{
    const hybem_setup *setup = fields->setup;
    const hybem_mesh *mesh = setup->mesh;
    weighing job = {weights, fields, setup, adjoints, NULL};
    if (!HYBEM_NEW(weights->items, (size_t)max_int(adjoints->group_count, 1) * mesh->count) ||
        !HYBEM_NEW(weights->magnitudes, mesh->count) || !HYBEM_NEW(weights->decays, mesh->count) ||
        !HYBEM_NEW(weights->tails, mesh->count) || !HYBEM_NEW(job.mean_magnitudes, mesh->count))
        return HYBEM_NO_MEMORY(err);
    const hybem_status status = hybem_loop_run(
        &(hybem_loop){mesh->count, &job, .step = weigh_element}, (hybem_stage){0}, err);
    for (const hybem_body *body = mesh->bodies; body < mesh->bodies + mesh->body_count; body++) {
        double magnitude = 0;
        for (int e = body->first; e < body->first + body->count; e++)
            magnitude += job.mean_magnitudes[e];
        for (int e = body->first; e < body->first + body->count; e++)
            weights->magnitudes[e] += magnitude;
    }
    free(job.mean_magnitudes);
    return status;
}

static bool misses_flux(const hybem_setup *setup, int e)
{
    const hybem_panel_data *data = &setup->data[e];
    const double missed =
        v3_norm(v3_load(data->oscillation.at[0])) + v3_norm(v3_load(data->oscillation.at[1]));
    return setup->neumann[e] && missed > 1e-13 * data->peak * data->area;
}

/* One sum of each group's solutions, with arbitrary factors whose mean square is 1, stands for them
 * all. `fields` has room for two of each. */
static hybem_status find_values(hybem_error_weights *weights, const hybem_layers *accurate,
                                const hybem_adjoints *adjoints, double *fields, hybem_error *err)
{
    const hybem_setup *setup = accurate->setup;
    const hybem_space *space = setup->space;
    const size_t length = setup->field_size, groups = (size_t)adjoints->group_count;
    double *values = fields + groups * length;
    for (size_t g = 0; g < groups; g++)
        for (int k = 0; k < adjoints->groups[g].rhs.count; k++)
            cblas_daxpy((int)length, sqrt(2) * cos(0.6 + 2 * k),
                        adjoints->densities + (adjoints->groups[g].rhs.first + k) * length, 1,
                        fields + g * length, 1);
    const hybem_potential layer = {setup->physics->single_layer[HYBEM_PRIMARY],
                                   {(int)groups, .fields = fields},
                                   space->targets,
                                   space->count,
                                   values,
                                   NULL};
    HYBEM_TRY(hybem_layer_add(&accurate->fluxes, layer, 1 / (setup->physics->kappa),
                              (hybem_stage){0}, err));
    for (size_t g = 0; g < groups; g++)
        for (int e = 0; e < space->mesh->count; e++) {
            hybem_weight value = {0};
            if (setup->neumann[e])
                weigh(&setup->plain, setup->physics->components, values + g * length, 1, e, &value);
            weights->items[g * space->mesh->count + e].value = value.beyond;
        }
    return HYBEM_OK;
}

hybem_status hybem_error_weights_add_values(hybem_error_weights *weights,
                                            const hybem_layers *accurate,
                                            const hybem_adjoints *adjoints, hybem_error *err)
{
    const hybem_setup *setup = accurate->setup;
    bool needed = false;
    for (int e = 0; setup->any_neumann && e < setup->mesh->count; e++)
        needed |= misses_flux(setup, e);
    if (!needed || adjoints->rhs_count == 0)
        return HYBEM_OK;
    double *fields = NULL;
    if (!HYBEM_NEW(fields, 2 * setup->field_size * adjoints->group_count))
        return HYBEM_NO_MEMORY(err);
    const hybem_status status = find_values(weights, accurate, adjoints, fields, err);
    free(fields);
    return status;
}

void hybem_error_weights_free(hybem_error_weights *weights)
{
    HYBEM_FREE_ALL(weights->items, weights->magnitudes, weights->decays, weights->tails);
    *weights = (hybem_error_weights){0};
}
