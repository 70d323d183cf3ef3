#include "base/fail.h"

#include "experiments/assessment.h"
#include "formats/output/subject.h"
#include "kernels/harmonic.h"
#include "kernels/stokes.h"
#include "operators/potential.h"
#include "physics/stokes/free_term.h"
#include "problem/memory.h"

hybem_status hybem_assess_check(const hybem_geometry *geometry, const hybem_scheme *scheme,
                                double memory_limit, double *bytes, hybem_error *err)
{
    hybem_forecast forecast;
    HYBEM_TRY(hybem_geometry_forecast(geometry, &forecast, err));
    if (hybem_is_tessellated_union(geometry->surface ? &geometry->surface->info
                                                     : geometry->surface_info))
        return HYBEM_REFUSE(
            err, HYBEM_ERR_GEOMETRY, "/geometry",
            "spheres that touch, or very many, have no mesh of elements; give a mesh "
            "of their surface instead");
    HYBEM_TRY(hybem_scheme_check(scheme, err));
    /* An open surface is compared with a reference integral. */
    *bytes =
        hybem_quadrature_bytes(&forecast, scheme, forecast.defect ? &hybem_reference_scheme : NULL);
    return hybem_check_memory(&forecast, *bytes, memory_limit, "/geometry/level", err);
}

static void one(const void *user, int element, vec3 x, vec3 normal, double *values)
{
    (void)element;
    (void)user;
    (void)x;
    (void)normal;
    values[0] = 1;
}

static void the_normal(const void *user, int element, vec3 x, vec3 normal, double *values)
{
    (void)element;
    (void)user;
    (void)x;
    v3_store(values, normal);
}

static void unit_vectors(const void *user, int element, vec3 x, vec3 normal, double *values)
{
    (void)element;
    (void)user;
    (void)x;
    (void)normal;
    for (int k = 0; k < 9; k++)
        values[k] = k % 4 == 0;
}

typedef struct {
    hybem_assessment *assessment;
    hybem_far far, reference;
    double *values;
} examination;

static hybem_status integrate(const examination *exam, const hybem_far *far,
                              const hybem_kernel *kernel, hybem_function function, size_t offset,
                              hybem_stage stage, hybem_error *err)
{
    const hybem_space *space = far->planner.space;
    const hybem_potential potential = {.kernel = kernel,
                                       .density = {function.rhs_count, .function = &function},
                                       .targets = space->targets,
                                       .count = space->count,
                                       .out = exam->values + offset,
                                       .points =
                                           far == &exam->far ? exam->assessment->points : NULL};
    return hybem_potential_evaluate(far, &potential, stage, err);
}

static hybem_status examine_open(examination *exam, hybem_stage stage, hybem_error *err)
{
    const hybem_space *space = &exam->assessment->discretisation.space;
    const size_t count = (size_t)space->count;
    const hybem_function density = {1, one, NULL};
    HYBEM_TRY(integrate(exam, &exam->far, &hybem_inverse_distance, density, 0,
                        hybem_stage_part(stage, NULL, 0, 0.2), err));
    HYBEM_TRY(hybem_far_init(&exam->reference, space, &hybem_reference_scheme,
                             (hybem_integrand){.power = 1}, (hybem_stage){0}, err));
    HYBEM_TRY(integrate(exam, &exam->reference, &hybem_inverse_distance, density, count,
                        hybem_stage_part(stage, "integrating the reference", 0.2, 1), err));
    for (size_t node = 0; node < count; node++)
        exam->assessment->errors[node] = fabs(exam->values[node] / exam->values[count + node] - 1);
    return HYBEM_OK;
}

static hybem_status examine_closed(const examination *exam, hybem_stage stage, hybem_error *err)
{
    const hybem_space *space = &exam->assessment->discretisation.space;
    const size_t count = (size_t)space->count;
    HYBEM_TRY(integrate(exam, &exam->far, &hybem_stokeslet, (hybem_function){1, the_normal, NULL},
                        0, hybem_stage_part(stage, NULL, 0, 0.4), err));
    HYBEM_TRY(integrate(exam, &exam->far, &hybem_stresslet, (hybem_function){3, unit_vectors, NULL},
                        3 * count, hybem_stage_part(stage, NULL, 0.4, 1), err));
    for (size_t node = 0; node < count; node++) {
        const double *single = exam->values + node, *double_layer = single + 3 * count;
        const hybem_cone cone = hybem_cone_at(space->mesh, &space->targets[node]);
        const mat3 free_term = hybem_free_term(&cone);
        double squares = 0;
        for (int k = 0; k < 9; k++)
            squares += pow(
                double_layer[k * count] / (4 * HYBEM_PI) + 2 * free_term.row[k % 3].at[k / 3], 2);
        exam->assessment->errors[node] = v3_norm(v3(single[0], single[count], single[2 * count]));
        exam->assessment->errors[count + node] = sqrt(squares);
    }
    return HYBEM_OK;
}

static void mean_and_max(const double *values, int count, double *mean, double *max)
{
    *mean = *max = 0;
    for (int k = 0; k < count; k++) {
        *mean += values[k];
        *max = max2(*max, values[k]);
    }
    *mean /= count;
}

static double radius_error(const hybem_mesh *mesh, double radius)
{
    const hybem_gauss gauss = hybem_gauss_kept(6);
    double sum = 0;
    for (const hybem_element *e = mesh->elements; e < mesh->elements + mesh->count; e++)
        for (int j = 0; j < gauss.count; j++)
            for (int i = 0; i < gauss.count; i++) {
                const hybem_frame frame =
                    hybem_element_frame(e, (double[]){gauss.nodes[i], gauss.nodes[j]});
                sum += gauss.weights[i] * gauss.weights[j] * v3_norm(hybem_frame_area(&frame)) *
                       pow(v3_norm(frame.x) / radius - 1, 2);
            }
    return sqrt(sum / (4 * HYBEM_PI)) / radius;
}

static void summarise(hybem_assessment *assessment)
{
    const hybem_space *space = &assessment->discretisation.space;
    hybem_assessment_summary *s = &assessment->summary;
    s->mesh = hybem_space_summary(space);
    for (int node = 0; node < space->count; node++)
        s->quadrature.total_points += assessment->points[node];
    s->quadrature.mean_points = s->quadrature.total_points / space->count;
    s->mean = s->max = (hybem_quadrature_errors){NAN, NAN, NAN};
    const double *errors = assessment->errors;
    if (space->mesh->closed) {
        mean_and_max(errors, space->count, &s->mean.single_layer, &s->max.single_layer);
        mean_and_max(errors + space->count, space->count, &s->mean.double_layer,
                     &s->max.double_layer);
    } else {
        mean_and_max(errors, space->count, &s->mean.inverse_distance, &s->max.inverse_distance);
    }
}

static hybem_status examine(examination *exam, const hybem_geometry *geometry,
                            const hybem_scheme *scheme, const hybem_context *context,
                            hybem_error *err)
{
    hybem_assessment *assessment = exam->assessment;
    const hybem_space *space = &assessment->discretisation.space;
    double bytes = 0;
    HYBEM_SERIAL_BLAS();
    HYBEM_TRY(
        hybem_assess_check(geometry, scheme, context ? context->memory_limit : 0, &bytes, err));
    HYBEM_TRY(hybem_discretisation_init(&assessment->discretisation, geometry, err));
    if (!HYBEM_NEW(assessment->errors, 2 * (size_t)space->count) ||
        !HYBEM_NEW(assessment->points, space->count) ||
        !HYBEM_NEW(exam->values, 12 * (size_t)space->count))
        return HYBEM_NO_MEMORY(err);
    const bool closed = space->mesh->closed;
    HYBEM_TRY(hybem_far_init(&exam->far, space, scheme,
                             (hybem_integrand){.power = hybem_assessed_power(space->mesh)},
                             (hybem_stage){context, "meshing", 0, 0.02}, err));
    const hybem_stage stage = {context, "integrating", 0.02, 1};
    HYBEM_TRY(closed ? examine_closed(exam, stage, err) : examine_open(exam, stage, err));
    summarise(assessment);
    assessment->scheme = *scheme;
    assessment->summary.radius_error =
        geometry->shape == HYBEM_SHAPE_SPHERE
            ? radius_error(space->mesh, geometry->scale * geometry->size[0])
            : NAN;
    return HYBEM_OK;
}

hybem_status hybem_assess(const hybem_geometry *geometry, const hybem_scheme *scheme,
                          const hybem_context *context, hybem_assessment **out, hybem_error *err)
{
    if (!HYBEM_NEW(*out, 1))
        return HYBEM_NO_MEMORY(err);
    examination exam = {.assessment = *out};
    const hybem_status status = examine(&exam, geometry, scheme, context, err);
    hybem_far_free(&exam.far);
    hybem_far_free(&exam.reference);
    free(exam.values);
    if (status != HYBEM_OK) {
        hybem_assessment_destroy(*out);
        *out = NULL;
    }
    return status;
}

void hybem_assessment_destroy(hybem_assessment *assessment)
{
    if (!assessment)
        return;
    hybem_discretisation_free(&assessment->discretisation);
    HYBEM_FREE_ALL(assessment->errors, assessment->points, assessment);
}

const hybem_assessment_summary *hybem_assessment_describe(const hybem_assessment *assessment)
{
    return &assessment->summary;
}

/* The nodes' errors serve as coefficients, which smooths them a little and keeps them positive. */
static void sample(const void *user, const hybem_host *point, const hybem_frame *frame,
                   double *values)
{
    const hybem_assessment *assessment = user;
    v3_store(values, v3_unit(hybem_frame_area(frame)));
    hybem_space_evaluate(&assessment->discretisation.space, point, frame, assessment->errors,
                         assessment->discretisation.mesh.closed ? 2 : 1, values + 3);
}

hybem_status hybem_assessment_write_surface(const hybem_assessment *assessment,
                                            hybem_picture_files files, hybem_error *err)
{
    static const hybem_picture_field fields[2][3] = {
        {{"normal", 3}, {"inverse_distance", 1}},
        {{"normal", 3}, {"single_layer", 1}, {"double_layer", 1}}};
    const bool closed = assessment->discretisation.mesh.closed;
    const hybem_subject subject = {.space = &assessment->discretisation.space,
                                   .fields = fields[closed],
                                   .field_count = 2 + closed,
                                   .sample = sample,
                                   .user = assessment,
                                   .with_nodes = true};
    return hybem_subject_draw(&subject, files, err);
}
