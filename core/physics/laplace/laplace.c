#include "physics/laplace/laplace.h"

#include <stdio.h>

#include "base/fail.h"
#include "formats/output/subject.h"
#include "kernels/laplace.h"
#include "physics/laplace/exact.h"
#include "physics/laplace/report.h"

/* The one mode is the constant; x, y and z follow. */
static const hybem_linear_field basis[] = {{.constant.x = 1},
                                           {.gradient.row[0].x = 1},
                                           {.gradient.row[0].y = 1},
                                           {.gradient.row[0].z = 1}};

static mat3 free_term(const hybem_cone *cone)
{
    return (mat3){.row[0].x = cone->solid_angle / (4 * HYBEM_PI)};
}

static vec3 gradient_of(vec3 flux, vec3 normal, const mat3 *along)
{
    return v3_step(along->row[0], flux.x, normal);
}

static hybem_status read_problem(const hybem_problem *problem, hybem_model *model, hybem_error *err)
{
    const hybem_ambient *ambient = &problem->ambient;
    const bool wall = hybem_norm(problem->wall.normal, 3) != 0;
    if (wall || problem->resistance)
        return HYBEM_REFUSE(err, HYBEM_ERR_UNSUPPORTED, wall ? "/wall" : "/physics",
                            "a %s belongs to Stokes flow; leave it out, or leave out the physics",
                            wall ? "wall" : "resistance");
    if (hybem_norm(ambient->velocity, 3) + hybem_norm((const double *)ambient->gradient, 9) != 0)
        return HYBEM_REFUSE(err, HYBEM_ERR_UNSUPPORTED, "/ambient",
                            "an ambient flow belongs to Stokes flow; give a field instead");
    model->matrix = problem->capacitance;
    model->ambient.gradient.row[0] = v3_scale(-1, v3_load(ambient->field));
    return hybem_check_vector("/ambient/field", ambient->field, err);
}

/* Keeps the first component alone. */
static hybem_status read_scalar(const char *field, hybem_surface_vector *given, hybem_error *err)
{
    *given = (hybem_surface_vector){{given->constant[0]}, {given->formula[0]}};
    return hybem_check_vector(field, given->constant, err);
}

static hybem_status refuse_flow(hybem_error *err)
{
    return HYBEM_REFUSE(err, HYBEM_ERR_UNSUPPORTED, "/boundary",
                        "this boundary belongs to Stokes flow; give a value or a flux");
}

static hybem_status read_body(const hybem_boundary *boundary, hybem_model *model,
                              hybem_model_body *body, hybem_error *err)
{
    const double motion =
        hybem_norm(boundary->velocity, 3) + hybem_norm(boundary->angular_velocity, 3);
    if (motion != 0 || hybem_has_formula(boundary->velocity_formula) ||
        hybem_is_given(&boundary->slip) || hybem_is_given(&boundary->traction))
        return refuse_flow(err);
    for (int k = 0; k < body->region_count; k++) {
        char field[48];
        snprintf(field, sizeof field, "/boundary/regions/%d/%s", k,
                 body->regions[k].neumann ? "flux" : "value");
        HYBEM_TRY(read_scalar(field, &body->regions[k].given, err));
    }
    if (boundary->kind == HYBEM_BOUNDARY_RIGID || boundary->kind == HYBEM_BOUNDARY_VALUE) {
        hybem_surface_vector value = boundary->value;
        body->motion.constant.x = value.constant[0];
        body->formula[0] = value.formula[0];
        return read_scalar("/boundary/value", &value, err);
    }
    if (boundary->kind == HYBEM_BOUNDARY_FLUX) {
        body->kind = HYBEM_NEUMANN;
        body->given = boundary->flux;
        return read_scalar("/boundary/flux", &body->given, err);
    }
    if (boundary->kind == HYBEM_BOUNDARY_POINT_SOURCE) {
        body->kind = HYBEM_POINT_SOURCE;
        model->source.position = v3_load(boundary->position);
        model->source.strength.x = 1 / (4 * HYBEM_PI);
        return HYBEM_OK;
    }
    body->kind = HYBEM_REGIONS_ONLY;
    return boundary->kind == HYBEM_BOUNDARY_REGIONS ? HYBEM_OK : refuse_flow(err);
}

static hybem_status conclude(hybem_solution *solution, hybem_error *err)
{
    hybem_laplace_probe *probes = solution->results.probe_records;
    for (int k = 0; k < solution->setup.model->probe_count; k++) {
        const hybem_point_values *own = &solution->results.probes[k];
        probes[k] = (hybem_laplace_probe){own->location, own->values[HYBEM_PRIMARY].x,
                                          .errors = {own->errors[0], own->errors[1]}, own->on_edge};
        v3_store(probes[k].gradient, own->values[HYBEM_AUXILIARY]);
    }
    solution->summary.errors = (hybem_true_error_set){NAN, NAN, NAN, NAN, NAN, NAN, NAN};
    hybem_laplace_bound_container(solution);
    return hybem_laplace_compare(solution, err);
}

static void sample(const void *user, const hybem_host *point, const hybem_frame *frame,
                   double *values)
{
    const hybem_solution *solution = user;
    const hybem_laplace_record *record = solution->results.whole_record;
    v3_store(values, v3_unit(hybem_frame_area(frame)));
    values += 3;
    if (!solution->setup.model->matrix)
        *values++ = hybem_value_at(&solution->fields, point, frame).x;
    *values++ = hybem_flux_at(&solution->fields, 0, point, frame).x;
    if (record->exact.flux)
        *values = hybem_flux_error(solution, &record->exact, point, frame);
    else if (solution->setup.model->body_count > 1)
        *values = solution->setup.mesh->elements[point->element].body;
}

static hybem_status draw_surface(const hybem_solution *solution, hybem_picture_files files,
                                 hybem_error *err)
{
    const hybem_laplace_record *record = solution->results.whole_record;
    hybem_picture_field fields[4] = {{"normal", 3}};
    int count = 1;
    if (!solution->setup.model->matrix)
        fields[count++] = (hybem_picture_field){"value", 1};
    fields[count++] = (hybem_picture_field){"flux", 1};
    if (record->exact.flux || solution->setup.model->body_count > 1)
        fields[count++] = (hybem_picture_field){record->exact.flux ? "flux_error" : "body", 1};
    const hybem_subject subject = {solution->setup.space, fields, count, sample, .user = solution};
    return hybem_subject_draw(&subject, files, err);
}

const hybem_physics hybem_laplace = {
    .components = 1,
    .single_layer = {&hybem_inverse_distance, &hybem_inverse_distance_gradient},
    .double_layer = {&hybem_solid_angle, &hybem_solid_angle_gradient},
    .single_layer_signs = {-1, -1},
    .kappa = 4 * HYBEM_PI,
    .sphere_load = 4 * HYBEM_PI,
    .basis = basis,
    .modes = 1,
    .moments = 4,
    .words = {.medium = "medium",
              .fields = {"value", "gradient"},
              .flux = "flux",
              .relative = "value",
              .region_loads = "flux",
              .modes = "constant",
              .mean = "value",
              .mode_loads = {"source"},
              .source = "point source",
              .source_field = "/boundary/point_source",
              .matrix = "capacitance"},
    .free_term = free_term,
    .source_field = hybem_point_source_value,
    .auxiliary = gradient_of,
    .read = read_problem,
    .read_body = read_body,
    .body_size = sizeof(hybem_laplace_result),
    .region_size = sizeof(hybem_laplace_result),
    .probe_size = sizeof(hybem_laplace_probe),
    .whole_size = sizeof(hybem_laplace_record),
    .report = hybem_laplace_report,
    .list_outputs = hybem_laplace_list_outputs,
    .conclude = conclude,
    .draw_surface = draw_surface,
};

const hybem_laplace_result *hybem_laplace_body(const hybem_solution *solution, int index)
{
    return hybem_body_record(solution, &hybem_laplace, index);
}

const hybem_laplace_result *hybem_laplace_region(const hybem_solution *solution, int body,
                                                 int region)
{
    return hybem_region_record(solution, &hybem_laplace, body, region);
}

const hybem_laplace_probe *hybem_laplace_probe_at(const hybem_solution *solution, int index)
{
    return hybem_probe_record(solution, &hybem_laplace, index);
}

const hybem_laplace_errors *hybem_laplace_true_errors(const hybem_solution *solution)
{
    const hybem_laplace_record *record = solution->results.whole_record;
    return solution->setup.physics == &hybem_laplace ? &record->errors : NULL;
}

const hybem_capacitance *hybem_solution_capacitance(const hybem_solution *solution)
{
    const hybem_laplace_record *record = solution->results.whole_record;
    return hybem_laplace_true_errors(solution) && solution->setup.model->matrix
               ? &record->capacitance
               : NULL;
}
