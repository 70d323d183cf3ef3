#include "physics/stokes/outputs.h"

#include "physics/stokes/loads.h"
#include "physics/stokes/modes.h"

/* The least scale of a stresslet, in eta a^2 U. It is what a needle of ratio 1,000 has in a strain.
 */
static const double least_stresslet = 0.5;

/* The power of the traction in a velocity field about the body's center. */
static hybem_functional power_in(const hybem_solution *solution, const hybem_output *output,
                                 hybem_linear_field field)
{
    field = hybem_linear_combination(&field, &solution->setup.model->coefficient, 1);
    return (hybem_functional){
        .flux = hybem_linear_of_arm(field, &solution->setup.mesh->bodies[output->owner])};
}

static hybem_functional force(const hybem_solution *solution, const hybem_output *output,
                              const double *factors)
{
    return power_in(solution, output, hybem_rigid_motion(v3_load(factors), v3(0, 0, 0)));
}

static hybem_functional torque(const hybem_solution *solution, const hybem_output *output,
                               const double *factors)
{
    return power_in(solution, output, hybem_rigid_motion(v3(0, 0, 0), v3_load(factors)));
}

static hybem_functional stresslet(const hybem_solution *solution, const hybem_output *output,
                                  const double *factors)
{
    const hybem_linear_field strain =
        hybem_linear_combination(hybem_stokes_basis + HYBEM_MODES, factors, HYBEM_STRAINS);
    hybem_functional functional = power_in(solution, output, strain);
    for (int i = 0; i < 3; i++)
        functional.normal.row[i] =
            v3_scale(-2 * solution->setup.model->coefficient, strain.gradient.row[i]);
    return functional;
}

static hybem_functional outflow(const hybem_solution *solution, const hybem_output *output,
                                const double *factors)
{
    (void)solution;
    (void)output;
    return (hybem_functional){
        .normal = {{v3(*factors, 0, 0), v3(0, *factors, 0), v3(0, 0, *factors)}}};
}

/* V . linear + Omega . angular, of a free body's motion or of the one that fits the slip. */
static hybem_functional motion(const hybem_solution *solution, int b, vec3 linear, vec3 angular)
{
    const hybem_body *body = &solution->setup.mesh->bodies[b];
    hybem_functional functional = {0};
    double *shares = functional.motion;
    v3_store(shares, linear);
    v3_store(shares + 3,
             v3_step(v3_cross(hybem_arm(body, body->pivot), linear), 1 / body->size, angular));
    /* The report has solved with the same matrix already. */
    if (hybem_motion_is_fitted(&solution->setup, b) &&
        hybem_fit_modes(&solution->results.bodies[b], shares, NULL) == HYBEM_OK)
        functional.dipole = hybem_linear_combination(hybem_stokes_basis, shares, HYBEM_MODES);
    return functional;
}

static hybem_functional velocity(const hybem_solution *solution, const hybem_output *output,
                                 const double *factors)
{
    return motion(solution, output->owner, v3_load(factors), v3(0, 0, 0));
}

static hybem_functional spin(const hybem_solution *solution, const hybem_output *output,
                             const double *factors)
{
    return motion(solution, output->owner, v3(0, 0, 0), v3_load(factors));
}

/* |(F, L / a)| or |(V, Omega a)| */
static double joint_norm(const double *linear, const double *angular, double factor)
{
    return hypot(hybem_norm(linear, 3), factor * hybem_norm(angular, 3));
}

/* One body while its outputs are listed. */
typedef struct {
    hybem_outputs *outputs;
    const hybem_solution *solution;
    int index;
    hybem_body_result *result;
    double viscosity, size;
    double lever; /* the greatest distance of its surface from its center */
} listing;

/* The same output once more, with another form and other units. */
static void add_pair(const listing *job, hybem_output linear, hybem_output_form *form, double unit,
                     double data_factor, const double *value, double *error)
{
    hybem_output angular = linear;
    angular.form = form;
    angular.scale *= unit;
    angular.data_factor = data_factor;
    angular.value = value;
    angular.error = error;
    hybem_outputs_add(job->outputs, linear);
    hybem_outputs_add(job->outputs, angular);
}

static void add_region(const listing *job, int k)
{
    const hybem_setup *setup = &job->solution->setup;
    hybem_region_result *region = hybem_region_record(job->solution, setup->physics, job->index, k);
    const double speed = job->outputs->magnitude;
    const bool traction = hybem_is_neumann(&setup->conditions, job->index, k);
    const double gross = job->solution->results.bodies[job->index].gross_load;
    const double loads = max2(joint_norm(region->force, region->torque, 1 / job->size),
                              HYBEM_LEAST_SHARE * job->viscosity * max2(gross, job->size * speed));
    const double flux = max2(fabs(region->flux), HYBEM_LEAST_SHARE * region->area * speed);
    const bool bounded = !isnan(region->force[0]);
    region->errors.flux = 0;
    region->errors.force = region->errors.torque = bounded ? 0 : NAN;
    if (region->area == 0)
        return;
    hybem_outputs_add(job->outputs,
                      (hybem_output){job->index, k, traction, outflow, flux, 1, &region->flux, 1,
                                     .error = &region->errors.flux});
    if (bounded)
        add_pair(job,
                 (hybem_output){job->index, k, 3 * !traction, force, loads, job->viscosity,
                                region->force, 3, .error = &region->errors.force},
                 torque, job->size, job->viscosity * job->lever, region->torque,
                 &region->errors.torque);
}

/* In a cloud, a free body moves far faster than its own force would take it. Its stresslet is then
 * held to no more than its motion is. */
static double carried_speed(const listing *job)
{
    const hybem_fields *fields = &job->solution->fields;
    const hybem_setup *setup = fields->setup;
    const vec3 background = hybem_background_at(fields, 0, setup->mesh->bodies[job->index].middle);
    const double drift =
        v3_distance(v3_load(hybem_state_of(fields, 0, job->index)->motion), background);
    return setup->roles[job->index] == HYBEM_FREE && setup->model->container < 0
               ? min2(drift, job->outputs->others)
               : 0;
}

static void add_loads(const listing *job)
{
    hybem_body_result *result = job->result;
    const hybem_condition_kind role = job->solution->setup.roles[job->index];
    const bool given = role == HYBEM_NEUMANN;
    const double unit = job->viscosity * job->size * job->outputs->magnitude;
    const double own = joint_norm(result->force, result->torque, 1 / job->size);
    const double loads =
        max2(own, HYBEM_LEAST_SHARE * 6 * HYBEM_PI * unit * (given ? HYBEM_GIVEN_LOADS_SHARE : 1));
    const double drag = 6 * HYBEM_PI * job->viscosity * job->size * carried_speed(job);
    const double *tensor = (const double *)result->stresslet;
    const double scale =
        max2(hybem_norm(tensor, 9), job->size * max2(max2(own, drag), least_stresslet * unit));
    if (role != HYBEM_FREE)
        add_pair(job,
                 (hybem_output){job->index, HYBEM_NO_REGION, 3 * !given, force, loads,
                                job->viscosity, result->force, 3, .error = &result->errors.force},
                 torque, job->size, job->viscosity * job->lever, result->torque,
                 &result->errors.torque);
    hybem_outputs_add(job->outputs,
                      (hybem_output){job->index, HYBEM_NO_REGION, HYBEM_STRAINS, stresslet, scale,
                                     0, tensor, 9, .error = &result->errors.stresslet});
}

static void add_motion(const listing *job)
{
    const hybem_setup *setup = &job->solution->setup;
    const hybem_body *body = &setup->mesh->bodies[job->index];
    hybem_body_result *result = job->result;
    bool found = setup->roles[job->index] == HYBEM_FREE;
    for (int e = body->first; e < body->first + body->count; e++)
        found |= setup->neumann[e];
    if ((!found && !hybem_motion_is_fitted(setup, job->index)) ||
        (body->container && setup->floating))
        return;
    const double scale = max2(joint_norm(result->velocity, result->angular_velocity, job->size),
                              HYBEM_LEAST_SHARE * job->outputs->magnitude);
    const double per_area = 1 / (body->area * job->size);
    add_pair(job,
             (hybem_output){job->index, HYBEM_NO_REGION, 3 * found, velocity, scale,
                            per_area * job->lever, result->velocity, 3,
                            .error = &result->errors.velocity},
             spin, 1 / job->size, per_area, result->angular_velocity,
             &result->errors.angular_velocity);
}

void hybem_stokes_list_outputs(hybem_outputs *outputs, hybem_solution *solution, int body)
{
    const hybem_model *model = solution->setup.model;
    const hybem_body *own = &solution->setup.mesh->bodies[body];
    const listing job = {outputs,
                         solution,
                         body,
                         hybem_body_record(solution, model->physics, body),
                         model->coefficient,
                         own->size,
                         own->size + v3_distance(own->pivot, own->middle)};
    job.result->errors = (hybem_body_errors){0};
    if (body != model->container)
        add_loads(&job);
    add_motion(&job);
    for (int k = 0; k < model->bodies[body].region_count; k++)
        add_region(&job, k);
}
