#include "physics/stokes/exact.h"

#include "base/fail.h"
#include "physics/stokes/modes.h"

vec3 hybem_point_force_velocity(vec3 r, vec3 strength)
{
    const double square = v3_dot(r, r);
    return v3_scale(1 / sqrt(square), v3_step(strength, v3_dot(strength, r) / square, r));
}

static vec3 point_force_traction(const hybem_solution *solution, vec3 x, vec3 normal)
{
    const vec3 r = v3_sub(x, solution->setup.conditions.source), unit = v3_unit(r);
    return v3_scale(-6 * v3_dot(unit, normal) *
                        v3_dot(unit, solution->setup.model->source.strength) / v3_dot(r, r),
                    unit);
}

static bool point_force_flow(const hybem_solution *solution, vec3 x, vec3 values[2])
{
    const vec3 r = v3_sub(x, solution->setup.conditions.source),
               strength = solution->setup.model->source.strength;
    values[HYBEM_PRIMARY] = hybem_point_force_velocity(r, strength);
    values[HYBEM_AUXILIARY] = v3(2 * v3_dot(strength, v3_unit(r)) / v3_dot(r, r), 0, 0);
    return true;
}

void hybem_ellipsoid_resistance(vec3 axes, vec3 *translation, vec3 *rotation)
{
    const vec3 m = hybem_ellipsoid_integrals(axes);
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3, k = (i + 2) % 3;
        translation->at[i] = 16 * HYBEM_PI / (m.x + m.y + m.z + m.at[i]);
        rotation->at[i] =
            16 * HYBEM_PI * (pow(axes.at[j], 2) + pow(axes.at[k], 2)) / (3 * (m.at[j] + m.at[k]));
    }
}

/* t = (x . n) (pull + twist cross x) */
static vec3 ellipsoid_traction(const hybem_solution *solution, vec3 x, vec3 normal)
{
    (void)normal;
    const hybem_exact_flow *exact = solution->results.whole_record;
    const vec3 a = exact->ellipsoid.axes, own = m3_apply_transposed(&exact->ellipsoid.rotation, x);
    /* 1 on the ellipsoid. Just off a sphere, it keeps the usual t = -3 omega cross x. */
    const double radius = v3_norm(v3(own.x / a.x, own.y / a.y, own.z / a.z));
    return m3_apply(&exact->ellipsoid.rotation,
                    v3_scale(hybem_ellipsoid_support(a, own),
                             v3_step(exact->pull, radius, v3_cross(exact->twist, own))));
}

static bool sphere_flow(const hybem_solution *solution, vec3 x, vec3 values[2])
{
    const vec3 axes = ((const hybem_exact_flow *)solution->results.whole_record)->ellipsoid.axes;
    const hybem_linear_field *motion = &solution->setup.model->bodies->motion;
    const vec3 unit = v3_unit(x);
    const double ratio = axes.x / v3_norm(x), cube = ratio * ratio * ratio;
    const double along = v3_dot(motion->constant, unit);
    const vec3 translated = v3_step(v3_scale((3 * ratio + cube) / 4, motion->constant),
                                    0.75 * (ratio - cube) * along, unit);
    values[HYBEM_PRIMARY] = v3_step(translated, cube, m3_apply(&motion->gradient, x));
    values[HYBEM_AUXILIARY] = v3(1.5 * ratio * ratio * along / axes.x, 0, 0);
    return axes.y == axes.x && axes.z == axes.x;
}

static void move_ellipsoid(hybem_exact_flow *exact, const hybem_linear_field *motion)
{
    const mat3 *rotation = &exact->ellipsoid.rotation;
    const vec3 a = exact->ellipsoid.axes;
    const vec3 velocity = m3_apply_transposed(rotation, motion->constant);
    const vec3 spin = m3_apply_transposed(rotation, hybem_spin_of(motion));
    vec3 force, torque;
    hybem_ellipsoid_resistance(a, &force, &torque);
    for (int c = 0; c < 3; c++) {
        const double others = pow(a.at[(c + 1) % 3], 2) + pow(a.at[(c + 2) % 3], 2);
        force.at[c] *= -velocity.at[c];
        torque.at[c] *= -spin.at[c];
        exact->pull.at[c] = force.at[c] / (4 * HYBEM_PI * a.x * a.y * a.z);
        exact->twist.at[c] = 3 * torque.at[c] / (4 * HYBEM_PI * a.x * a.y * a.z * others);
    }
    exact->force = m3_apply(rotation, force);
    exact->torque = m3_apply(rotation, torque);
    /* The paper sets a translation's error against the traction at the point. */
    exact->solution =
        (hybem_exact_solution){ellipsoid_traction, sphere_flow, v3_norm(spin) == 0, 0};
}

/* Against its own exact value; where that is zero, against the other load in the same units. */
static double load_error(const hybem_solution *solution, const double *computed, vec3 exact,
                         double other)
{
    const double scale = v3_norm(exact) > 1e-9 * other ? v3_norm(exact) : other;
    const double miss =
        v3_distance(v3_scale(1 / solution->setup.model->coefficient, v3_load(computed)), exact);
    return scale > 0 ? miss / scale : miss;
}

/* The worst entry against sqrt(R_ii R_jj). An ellipsoid's matrix has two blocks. */
static double resistance_error(const hybem_solution *solution, const hybem_ellipsoid *ellipsoid)
{
    const mat3 *rotation = &ellipsoid->rotation;
    vec3 principal[2];
    hybem_ellipsoid_resistance(ellipsoid->axes, &principal[0], &principal[1]);
    double exact[HYBEM_MODES][HYBEM_MODES] = {{0}}, worst = 0;
    for (int i = 0; i < HYBEM_MODES; i++)
        for (int j = i / 3 * 3; j < i / 3 * 3 + 3; j++)
            for (int k = 0; k < 3; k++)
                exact[i][j] += solution->setup.model->coefficient * rotation->row[i % 3].at[k] *
                               principal[i / 3].at[k] * rotation->row[j % 3].at[k];
    for (int i = 0; i < HYBEM_MODES; i++)
        for (int j = 0; j < HYBEM_MODES; j++)
            worst = max2(worst, fabs(solution->summary.resistance[i][j] - exact[i][j]) /
                                    (sqrt(exact[i][i]) * sqrt(exact[j][j])));
    return worst;
}

hybem_status hybem_stokes_true_errors(hybem_solution *solution, hybem_error *err)
{
    const hybem_setup *setup = &solution->setup;
    const hybem_body *body = setup->mesh->bodies;
    hybem_exact_flow *exact = solution->results.whole_record;
    hybem_solution_summary *summary = &solution->summary;
    summary->errors = (hybem_true_error_set){NAN, NAN, NAN, NAN, NAN, NAN, NAN};
    if (hybem_model_has_source(setup->model)) {
        exact->solution = (hybem_exact_solution){point_force_traction, point_force_flow, false, 0};
        exact->force = v3_scale(-8 * HYBEM_PI, setup->model->source.strength);
        exact->torque = v3_cross(v3_sub(setup->conditions.source, body->pivot), exact->force);
    } else if (!hybem_is_plain_ellipsoid(setup, &exact->ellipsoid)) {
        return HYBEM_OK;
    } else if (setup->model->matrix) {
        summary->errors.resistance = resistance_error(solution, &exact->ellipsoid);
        return HYBEM_OK;
    } else {
        move_ellipsoid(exact, &setup->model->bodies->motion);
    }
    hybem_field_errors found;
    HYBEM_TRY(hybem_true_errors_find(solution, &exact->solution, &found, err));
    summary->errors =
        (hybem_true_error_set){.traction_l2 = found.flux_l2,
                               .traction_max = found.flux_max,
                               .force = load_error(solution, summary->force, exact->force,
                                                   v3_norm(exact->torque) / body->size),
                               .torque = load_error(solution, summary->torque, exact->torque,
                                                    v3_norm(exact->force) * body->size),
                               .velocity = found.fields[HYBEM_PRIMARY],
                               .pressure = found.fields[HYBEM_AUXILIARY],
                               .resistance = NAN};
    return HYBEM_OK;
}
