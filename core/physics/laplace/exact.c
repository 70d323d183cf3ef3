#include "physics/laplace/exact.h"

#include "base/fail.h"

vec3 hybem_point_source_value(vec3 r, vec3 strength)
{
    return v3_scale(1 / v3_norm(r), strength);
}

/* The field of a source with this int q dS. */
static void source_fields(double flux, vec3 r, vec3 values[2])
{
    values[HYBEM_PRIMARY] = hybem_point_source_value(r, v3(-flux / (4 * HYBEM_PI), 0, 0));
    values[HYBEM_AUXILIARY] = v3_scale(-values[HYBEM_PRIMARY].x / v3_dot(r, r), r);
}

static bool point_source_fields(const hybem_solution *solution, vec3 x, vec3 values[2])
{
    source_fields(-1, v3_sub(x, solution->setup.conditions.source), values);
    return true;
}

static vec3 point_source_flux(const hybem_solution *solution, vec3 x, vec3 normal)
{
    vec3 values[2];
    point_source_fields(solution, x, values);
    return v3(v3_dot(values[HYBEM_AUXILIARY], normal), 0, 0);
}

/* q is proportional to x . n, whose integral is three times the volume. */
static vec3 ellipsoid_flux(const hybem_solution *solution, vec3 x, vec3 normal)
{
    (void)normal;
    const hybem_laplace_record *record = solution->results.whole_record;
    const vec3 a = record->ellipsoid.axes,
               own = m3_apply_transposed(&record->ellipsoid.rotation, x);
    return v3(record->flux * hybem_ellipsoid_support(a, own) / (4 * HYBEM_PI * a.x * a.y * a.z), 0,
              0);
}

static bool sphere_fields(const hybem_solution *solution, vec3 x, vec3 values[2])
{
    const hybem_laplace_record *record = solution->results.whole_record;
    const vec3 a = record->ellipsoid.axes;
    source_fields(record->flux, x, values);
    return a.y == a.x && a.z == a.x;
}

/* Along the axis i, the polarizability is the volume over the depolarisation factor, which is
 * a_1 a_2 a_3 m_i / (2 a_i^2). The error is set against the tensor's norm. */
static double polarizability_error(const hybem_laplace_record *record, vec3 m)
{
    const hybem_ellipsoid *body = &record->ellipsoid;
    double miss = 0, norm = 0;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            double right = 0;
            for (int k = 0; k < 3; k++)
                right += body->rotation.row[i].at[k] * body->rotation.row[j].at[k] * 8 * HYBEM_PI *
                         pow(body->axes.at[k], 2) / (3 * m.at[k]);
            miss = hypot(miss, record->capacitance.polarizability[i][j] - right);
            norm = hypot(norm, right);
        }
    return miss / norm;
}

hybem_status hybem_laplace_compare(hybem_solution *solution, hybem_error *err)
{
    const hybem_model *model = solution->setup.model;
    hybem_laplace_record *record = solution->results.whole_record;
    record->errors = (hybem_laplace_errors){NAN, NAN, NAN, NAN, NAN, NAN, NAN};
    if (hybem_model_has_source(model)) {
        record->exact = (hybem_exact_solution){point_source_flux, point_source_fields, false, 0};
        record->flux = -1;
    } else if (hybem_is_plain_ellipsoid(&solution->setup, &record->ellipsoid)) {
        const vec3 m = hybem_ellipsoid_integrals(record->ellipsoid.axes);
        const double capacitance = 2 / (m.x + m.y + m.z);
        if (model->matrix) {
            record->errors.capacitance = fabs(*record->capacitance.matrix / capacitance - 1);
            record->errors.polarizability = polarizability_error(record, m);
        } else {
            record->exact = (hybem_exact_solution){ellipsoid_flux, sphere_fields, false, 0};
            record->flux = -4 * HYBEM_PI * capacitance * model->bodies->motion.constant.x;
        }
    }
    if (!record->exact.flux)
        return HYBEM_OK;
    hybem_field_errors found;
    HYBEM_TRY(hybem_true_errors_find(solution, &record->exact, &found, err));
    const hybem_laplace_result *body = solution->results.body_records;
    record->errors.flux_l2 = found.flux_l2;
    record->errors.flux_max = found.flux_max;
    record->errors.flux = hybem_share_of(fabs(body->flux - record->flux), fabs(record->flux));
    record->errors.value = found.fields[HYBEM_PRIMARY];
    record->errors.gradient = found.fields[HYBEM_AUXILIARY];
    return HYBEM_OK;
}
