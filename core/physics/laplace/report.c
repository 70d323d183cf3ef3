#include "physics/laplace/report.h"

#include "base/fail.h"
#include "equations/load_matrix.h"
#include "physics/laplace/exact.h"
#include "spaces/integrals.h"

/* Adding a constant to u and to the ambient field changes no flux. So fluxes are set against the
 * range of both on the surfaces, but against no less than this share of |u|, since the integrals
 * lose that many digits. */
static const double least_range = 1e-4;

/* The three further right-hand sides have the field 1 / size along each axis, with the conductor at
 * the value 0. Taking its charge off again leaves the Schur complement of the load matrix. */
static hybem_status report_capacitance(hybem_solution *solution, hybem_error *err)
{
    const hybem_fields *fields = &solution->fields;
    const int count = hybem_driven_count(solution->setup.model);
    const double size = solution->setup.mesh->bodies->size;
    hybem_capacitance *result =
        &((hybem_laplace_record *)solution->results.whole_record)->capacitance;
    free(solution->results.matrices);
    double *matrix = HYBEM_NEW(solution->results.matrices, (size_t)count * count);
    if (!matrix)
        return HYBEM_NO_MEMORY(err);
    *result = (hybem_capacitance){count, .matrix = matrix};
    for (int k = 0; k < count * count; k++)
        matrix[k] = -*hybem_matrix_load(fields, k % count, k / count) / (4 * HYBEM_PI);
    for (int i = 1; i <= 3; i++)
        for (int j = 1; j <= 3; j++)
            result->polarizability[i - 1][j - 1] =
                solution->setup.rhs_count == count
                    ? NAN
                    : size * size *
                          (*hybem_matrix_load(fields, j, 0) * *hybem_matrix_load(fields, 0, i) /
                               *hybem_matrix_load(fields, 0, 0) -
                           *hybem_matrix_load(fields, j, i));
    return HYBEM_OK;
}

static hybem_laplace_result *record_of(const hybem_solution *solution, int b, int region)
{
    return region < 0 ? hybem_body_record(solution, solution->setup.physics, b)
                      : hybem_region_record(solution, solution->setup.physics, b, region);
}

typedef struct {
    const hybem_fields *fields;
    double least, most;
} value_range;

static void visit_range(void *user, const hybem_host *point, const hybem_frame *frame)
{
    value_range *range = user;
    const double value = hybem_value_at(range->fields, point, frame).x;
    const double ambient = range->fields->setup->model->container < 0
                               ? hybem_background_at(range->fields, 0, frame->x).x
                               : value;
    range->least = fmin(range->least, fmin(value, ambient));
    range->most = fmax(range->most, fmax(value, ambient));
}

hybem_status hybem_laplace_report(hybem_solution *solution, hybem_error *err)
{
    const hybem_setup *setup = &solution->setup;
    const hybem_model *model = setup->model;
    if (model->matrix)
        return report_capacitance(solution, err);
    double inner_flux = 0;
    for (int b = 0; b < model->body_count; b++) {
        const double constant =
            setup->roles[b] == HYBEM_NEUMANN ? 0 : *hybem_state_of(&solution->fields, 0, b)->motion;
        for (int k = HYBEM_NO_REGION; k < model->bodies[b].region_count; k++) {
            const hybem_integrals *own = hybem_integrals_of(&solution->results, b, k);
            *record_of(solution, b, k) = (hybem_laplace_result){own->unbounded ? NAN : *own->loads,
                                                                constant + *own->values / own->area,
                                                                own->area,
                                                                {NAN, NAN}};
        }
        inner_flux += b == model->container ? 0 : *solution->results.bodies[b].loads;
    }
    if (model->container >= 0)
        record_of(solution, model->container, HYBEM_NO_REGION)->flux = 0 - inner_flux;
    value_range range = {&solution->fields, INFINITY, -INFINITY};
    hybem_surface_visit(setup->mesh, visit_range, &range);
    const double peak = solution->results.peak_value;
    solution->results.peak_change = clamp(range.most - range.least, least_range * peak, peak);
    return HYBEM_OK;
}

static hybem_functional flux(const hybem_solution *solution, const hybem_output *output,
                             const double *factors)
{
    (void)solution;
    (void)output;
    return (hybem_functional){.flux.constant.x = *factors};
}

static hybem_functional mean_value(const hybem_solution *solution, const hybem_output *output,
                                   const double *factors)
{
    return (hybem_functional){
        .dipole.constant.x = *factors / record_of(solution, output->owner, output->region)->area};
}

static void list_surface(hybem_outputs *outputs, hybem_solution *solution, int b, int region)
{
    const hybem_setup *setup = &solution->setup;
    const hybem_body *body = &setup->mesh->bodies[b];
    hybem_laplace_result *result = record_of(solution, b, region);
    bool dirichlet = false, neumann = false;
    for (int e = body->first; e < body->first + body->count; e++) {
        const bool inside = region < 0 || setup->regions[e] == region;
        dirichlet |= inside && setup->dirichlet[e];
        neumann |= inside && setup->neumann[e];
    }
    const double change = min2(outputs->magnitude, solution->results.peak_change) * body->size;
    const double least_flux =
        region < 0 ? 4 * HYBEM_PI * change * (dirichlet ? 1 : HYBEM_GIVEN_LOADS_SHARE)
                   : max2(solution->results.bodies[b].gross_load, change);
    result->errors.flux = isnan(result->flux) ? NAN : 0;
    result->errors.value = 0;
    if (result->area == 0)
        return;
    if (!isnan(result->flux) && (region >= 0 || !body->container))
        hybem_outputs_add(outputs,
                          (hybem_output){b, region, dirichlet, flux,
                                         max2(fabs(result->flux), HYBEM_LEAST_SHARE * least_flux),
                                         1, &result->flux, 1, .error = &result->errors.flux});
    if (setup->model->bodies[b].varies && (region >= 0 || !body->container || !setup->floating))
        hybem_outputs_add(
            outputs,
            (hybem_output){b, region, neumann, mean_value,
                           max2(fabs(result->value), HYBEM_LEAST_SHARE * outputs->magnitude),
                           1 / result->area, &result->value, 1, .error = &result->errors.value});
}

void hybem_laplace_list_outputs(hybem_outputs *outputs, hybem_solution *solution, int body)
{
    for (int k = HYBEM_NO_REGION; k < solution->setup.model->bodies[body].region_count; k++)
        list_surface(outputs, solution, body, k);
}

void hybem_laplace_bound_container(hybem_solution *solution)
{
    const hybem_model *model = solution->setup.model;
    hybem_laplace_result *results = solution->results.body_records;
    for (int index = 0; model->container >= 0 && index < hybem_driven_count(model); index++)
        results[model->container].errors.flux +=
            results[hybem_driven_body(model, index)].errors.flux;
}
