#include "physics/stokes/weights.h"

#include <cblas.h>

#include "base/fail.h"
#include "kernels/stokes.h"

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

typedef struct {
    hybem_error_weights *weights;
    const hybem_solution *solution;
    const hybem_adjoints *adjoints;
    double *mean_speeds; /* by body: what its tractions induce far from themselves */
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

static vec3 mean_of(const hybem_space *space, const double *field, int e)
{
    const hybem_shapes *shapes = &space->shapes[e];
    vec3 sum = v3(0, 0, 0);
    for (int k = 0; k < hybem_shapes_count(shapes); k++) {
        const double *value = field + space->nodes[shapes->first + k];
        sum = v3_add(sum, v3(*value, value[space->count], value[2 * (size_t)space->count]));
    }
    return v3_scale(1.0 / hybem_shapes_count(shapes), sum);
}

/* The root mean square of the differences from the elements that share a vertex, along each axis.
 * It shows the slope and the creases where the degree is too low to. */
static vec3 variation_of(const hybem_space *space, const double *fields, int count, int e)
{
    const hybem_mesh *mesh = space->mesh;
    const mat3 axes = hybem_panel_axes(&mesh->elements[e]);
    vec3 squares = v3(0, 0, 0);
    int neighbours = 0;
    for (int rhs = 0; rhs < count; rhs++, fields += 3 * (size_t)space->count) {
        const vec3 own = mean_of(space, fields, e);
        neighbours = 0;
        for (int corner = 0; corner < 4; corner++) {
            const size_t *range = mesh->around.start + mesh->elements[e].vertex[corner];
            /* A fan may have thousands of elements at one vertex. */
            for (size_t k = range[0]; k < range[1]; k += 1 + (range[1] - range[0]) / 16) {
                const int other = mesh->around.items[k];
                const vec3 step = m3_apply(&axes, v3_sub(mean_of(space, fields, other), own));
                squares = v3_add(squares, v3(step.x * step.x, step.y * step.y, step.z * step.z));
                neighbours += other != e;
            }
        }
    }
    squares = v3_scale(1.0 / max_int(neighbours, 1), squares);
    return v3(sqrt(squares.x), sqrt(squares.y), sqrt(squares.z));
}

static void weigh(const hybem_space *space, const double *fields, int count, int e,
                  hybem_weight *weight)
{
    const int *degree = space->shapes[e].degree;
    hybem_spectrum spectrum = {0};
    hybem_spectrum_add(&spectrum, space, e, fields, count, 3 * (size_t)space->count);
    weight->norm = hybem_spectrum_norm(&spectrum);
    for (int d = 0; d < 2; d++) {
        const bool at_edge = hybem_ends_of(space->mesh->elements[e].graded, d) != 0;
        extrapolate(&spectrum, d, degree[d], trusted_decay(degree[d], at_edge), weight);
    }
    if (min_int(degree[0], degree[1]) > 1)
        return;
    const hybem_frame middle = hybem_element_frame(&space->mesh->elements[e], (double[]){0, 0});
    const double jacobian = space->measure == HYBEM_PLAIN ? 1 : v3_norm(hybem_frame_area(&middle));
    const vec3 variation = v3_scale(2 * jacobian, variation_of(space, fields, count, e));
    for (int d = 0; d < 2; d++)
        for (int c = 0; c < 3 && degree[d] < 2; c++)
            weight->beyond.at[d][c] =
                max2(weight->beyond.at[d][c], variation_shares[degree[d]] * variation.at[c]);
}

/* A resistance is its own adjoint, in the same mixes. */
static void describe_solution(const weighing *job, int e)
{
    const hybem_solution *solution = job->solution;
    const hybem_space *space = &solution->discretisation.space;
    hybem_weight traction = job->weights->items[e], slip = {0};
    if (!solution->resistance)
        weigh(space, solution->tractions, 1, e, &traction);
    if (solution->slipping[e] && solution->plain.mesh)
        weigh(&solution->plain, solution->slips, 1, e, &slip);
    const hybem_frame middle = hybem_element_frame(&space->mesh->elements[e], (double[]){0, 0});
    const double sides[2] = {v3_norm(middle.tangent[0]), v3_norm(middle.tangent[1])};
    const double longer = max2(sides[0], sides[1]);
    const double force = hybem_weight_total(&traction);
    const double aspect = longer / min2(sides[0], sides[1]);
    /* A line of forces induces about this much beside itself, and its integrals lose more digits.
     */
    job->weights->magnitudes[e] = force * (1 + log(aspect)) / (4 * HYBEM_PI * longer) *
                                      (solution->neumann[e] ? 1 : clamp(aspect / 3, 1, 30)) +
                                  v3_norm(slip.norm) / 2;
    job->mean_speeds[e] = force / (6 * HYBEM_PI * hybem_body_of(space->mesh, e)->size);
    for (int d = 0; d < 2; d++)
        job->weights->decays[e][d] = (solution->neumann[e] ? &slip : &traction)->decay[d];
}

static hybem_status weigh_element(void *shared, void *scratch, int e, hybem_error *err)
{
    (void)scratch;
    (void)err;
    const weighing *job = shared;
    const hybem_space *space = &job->solution->discretisation.space;
    for (size_t g = 0; g < (size_t)job->adjoints->group_count; g++) {
        const hybem_range rhs_range = job->adjoints->groups[g].rhs;
        weigh(space, job->adjoints->densities + 3 * (size_t)rhs_range.first * space->count,
              rhs_range.count, e, &job->weights->items[g * space->mesh->count + e]);
    }
    describe_solution(job, e);
    return HYBEM_OK;
}

hybem_status hybem_error_weights_find(hybem_error_weights *weights, const hybem_solution *solution,
                                      const hybem_adjoints *adjoints, hybem_error *err)
{
    const hybem_mesh *mesh = &solution->discretisation.mesh;
    weighing job = {weights, solution, adjoints, NULL};
    if (!HYBEM_NEW(weights->items, (size_t)max_int(adjoints->group_count, 1) * mesh->count) ||
        !HYBEM_NEW(weights->magnitudes, mesh->count) || !HYBEM_NEW(weights->decays, mesh->count) ||
        !HYBEM_NEW(job.mean_speeds, mesh->count))
        return HYBEM_NO_MEMORY(err);
    const hybem_status status = hybem_loop_run(
        &(hybem_loop){mesh->count, &job, .step = weigh_element}, (hybem_stage){0}, err);
    for (const hybem_body *body = mesh->bodies; body < mesh->bodies + mesh->body_count; body++) {
        double speed = 0;
        for (int e = body->first; e < body->first + body->count; e++)
            speed += job.mean_speeds[e];
        for (int e = body->first; e < body->first + body->count; e++)
            weights->magnitudes[e] += speed;
    }
    free(job.mean_speeds);
    return status;
}

static bool misses_traction(const hybem_solution *solution, int e)
{
    const hybem_panel_data *data = &solution->data[e];
    const double missed =
        v3_norm(v3_load(data->oscillation.at[0])) + v3_norm(v3_load(data->oscillation.at[1]));
    return solution->neumann[e] && missed > 1e-13 * data->peak * data->area;
}

/* One sum of each group's solutions stands for them all. `fields` has room for two of each. */
static hybem_status find_velocities(hybem_error_weights *weights, const hybem_layers *accurate,
                                    const hybem_adjoints *adjoints, double *fields,
                                    hybem_error *err)
{
    const hybem_solution *solution = accurate->solution;
    const hybem_space *space = &solution->discretisation.space;
    const size_t length = 3 * (size_t)space->count, groups = (size_t)adjoints->group_count;
    double *velocities = fields + groups * length;
    for (size_t g = 0; g < groups; g++)
        for (int k = 0; k < adjoints->groups[g].rhs.count; k++)
            cblas_daxpy((int)length, sqrt(2) * cos(0.6 + 2 * k),
                        adjoints->densities + (adjoints->groups[g].rhs.first + k) * length, 1,
                        fields + g * length, 1);
    const hybem_potential layer = {&hybem_stokeslet, {(int)groups, .fields = fields},
                                   space->targets,   space->count,
                                   velocities,       NULL};
    HYBEM_TRY(hybem_layer_add(&accurate->forces, layer, 1 / (8 * HYBEM_PI), (hybem_stage){0}, err));
    for (size_t g = 0; g < groups; g++)
        for (int e = 0; e < space->mesh->count; e++) {
            hybem_weight velocity = {0};
            if (solution->neumann[e])
                weigh(&solution->plain, velocities + g * length, 1, e, &velocity);
            weights->items[g * space->mesh->count + e].velocity = velocity.beyond;
        }
    return HYBEM_OK;
}

hybem_status hybem_error_weights_add_velocities(hybem_error_weights *weights,
                                                const hybem_layers *accurate,
                                                const hybem_adjoints *adjoints, hybem_error *err)
{
    const hybem_solution *solution = accurate->solution;
    bool needed = false;
    for (int e = 0; solution->any_neumann && e < solution->discretisation.mesh.count; e++)
        needed |= misses_traction(solution, e);
    if (!needed || adjoints->rhs_count == 0)
        return HYBEM_OK;
    double *fields = NULL;
    if (!HYBEM_NEW(fields,
                   6 * (size_t)adjoints->group_count * solution->discretisation.space.count))
        return HYBEM_NO_MEMORY(err);
    const hybem_status status = find_velocities(weights, accurate, adjoints, fields, err);
    free(fields);
    return status;
}

void hybem_error_weights_free(hybem_error_weights *weights)
{
    free(weights->items);
    free(weights->magnitudes);
    free(weights->decays);
    *weights = (hybem_error_weights){0};
}
