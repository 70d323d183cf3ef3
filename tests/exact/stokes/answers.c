/* A body's outputs, as integrals of the exact fields. They are summed in the body's own frame, so
 * that a needle's small lever about its axis keeps its digits. */
#include "families.h"

typedef struct {
    const exact_body *body;
    exact_motion motion;
    double speed, traction; /* the units of the integrands */
    exact_answer peaks;
} survey;

static exact_surface_value value_at(const exact_body *body, const exact_point *point)
{
    const mat3 *rotation = &body->shape->rotation;
    return body->problem->field(body, m3_apply(rotation, point->x),
                                m3_apply(rotation, point->normal));
}

static vec3 ambient_at(const hybem_ambient *ambient, vec3 x)
{
    vec3 v = v3_load(ambient->velocity);
    for (int i = 0; i < 3; i++)
        v.at[i] += v3_dot(v3_load(ambient->gradient[i]), x);
    return v;
}

/* 1, |v| and |t|. It notes the greatest values too, since the points crowd where fields peak. */
static void magnitudes(void *user, const exact_point *point, double *values)
{
    survey *s = user;
    const exact_shape *shape = s->body->shape;
    const exact_surface_value at = value_at(s->body, point);
    const vec3 ambient =
        ambient_at(&s->body->problem->stated.problem.ambient, exact_shape_place(shape, point->x));
    const vec3 rigid = exact_motion_at(&s->motion, m3_apply(&shape->rotation, point->x));
    exact_answer *peaks = &s->peaks;
    peaks->ambient_speed = max2(peaks->ambient_speed, v3_norm(ambient));
    peaks->slip = max2(peaks->slip, v3_distance(at.velocity, rigid));
    peaks->speed = max2(peaks->speed, v3_norm(at.velocity));
    peaks->relative_speed = max2(peaks->relative_speed, v3_distance(at.velocity, ambient));
    peaks->traction = max2(peaks->traction, v3_norm(at.traction));
    values[0] = 1;
    values[1] = v3_norm(at.velocity) / s->speed;
    values[2] = v3_norm(at.traction) / s->traction;
}

/* Leaves the mean speed and traction as the units, with a small floor for fields that vanish. */
static survey survey_body(const exact_body *body, exact_motion motion)
{
    const exact_problem *problem = body->problem;
    survey s = {body, motion, problem->speed,
                .traction = problem->stated.problem.viscosity * problem->speed / body->shape->size};
    double sums[EXACT_MAX_REGIONS][EXACT_MAX_VALUES];
    exact_integrate(body->shape, &(exact_partition){0}, (exact_integrand){magnitudes, &s, 3}, 1e-4,
                    sums);
    s.peaks.traction_integral = s.traction * sums[0][2];
    s.speed *= 1e-3 + sums[0][1] / sums[0][0];
    s.traction *= 1e-3 + sums[0][2] / sums[0][0];
    return s;
}

double exact_answer_slip(const exact_body *body, exact_motion motion)
{
    return survey_body(body, motion).peaks.slip;
}

/* Where each integrand starts. x is in units of the body's size. */
enum {
    AREA,
    FLUX,
    PRESSURE,
    X,
    V = 6,
    X_CROSS_V = 9,
    T = 12,
    X_X = 15,
    X_T = 24,
    V_N = 33,
    ALL = 39
};

static void moments(void *user, const exact_point *point, double *values)
{
    const survey *s = user;
    const exact_shape *shape = s->body->shape;
    const exact_surface_value at = value_at(s->body, point);
    const vec3 x = v3_scale(1 / shape->size, point->x), n = point->normal;
    const vec3 v = v3_scale(1 / s->speed, m3_apply_transposed(&shape->rotation, at.velocity));
    const vec3 t = v3_scale(1 / s->traction, m3_apply_transposed(&shape->rotation, at.traction));
    values[AREA] = 1;
    values[FLUX] = v3_dot(v, n);
    values[PRESSURE] = v3_dot(t, n);
    v3_store(values + X, x);
    v3_store(values + V, v);
    v3_store(values + X_CROSS_V, v3_cross(x, v));
    v3_store(values + T, t);
    for (int i = 0; i < 3; i++) {
        v3_store(values + X_X + 3 * i, v3_scale(x.at[i], x));
        v3_store(values + X_T + 3 * i, v3_scale(x.at[i], t));
        /* The symmetric part: the diagonal, then the entries (i, i + 1). */
        values[V_N + i] = v.at[i] * n.at[i];
        values[V_N + 3 + i] = (v.at[i] * n.at[(i + 1) % 3] + n.at[i] * v.at[(i + 1) % 3]) / 2;
    }
}

static exact_region_answer region_answer(const survey *s, const double *sums)
{
    const exact_shape *shape = s->body->shape;
    const double *m = sums + X_T;
    const vec3 torque = v3(m[5] - m[7], m[6] - m[2], m[1] - m[3]);
    return (exact_region_answer){
        v3_scale(s->traction, m3_apply(&shape->rotation, v3_load(sums + T))),
        v3_scale(s->traction * shape->size, m3_apply(&shape->rotation, torque)),
        s->speed * sums[FLUX], sums[AREA]};
}

static mat3 stresslet(const survey *s, const double *sums)
{
    const exact_shape *shape = s->body->shape;
    const double viscous = 2 * s->body->problem->stated.problem.viscosity * s->speed;
    mat3 own;
    for (int i = 0; i < 3; i++) {
        own.row[i] = v3_scale(s->traction * shape->size, v3_load(sums + X_T + 3 * i));
        own.row[i].at[i] -= viscous * sums[V_N + i];
        own.row[i].at[(i + 1) % 3] -= 2 * viscous * sums[V_N + 3 + i];
    }
    own = deviator(&own);
    return rotated(&shape->rotation, &own);
}

/* The normal equations of the least int |v - V - Omega x x|^2. */
static exact_motion best_fit(const survey *s, const double *sums)
{
    const exact_shape *shape = s->body->shape;
    const double *xx = sums + X_X;
    long double rows[6][MAX_EQUATIONS + 1] = {{0}};
    for (int i = 0; i < 3; i++) {
        const vec3 lever = v3_cross(v3_load(sums + X), unit_vector(i));
        for (int j = 0; j < 3; j++) {
            rows[i][3 + j] = rows[3 + j][i] = lever.at[j];
            rows[3 + i][3 + j] = -xx[3 * i + j];
        }
        rows[i][i] = sums[AREA];
        rows[3 + i][3 + i] = xx[4 * ((i + 1) % 3)] + xx[4 * ((i + 2) % 3)];
        rows[i][6] = sums[V + i];
        rows[3 + i][6] = sums[X_CROSS_V + i];
    }
    solve_small(6, rows);
    exact_motion own;
    for (int i = 0; i < 3; i++) {
        own.velocity.at[i] = s->speed * (double)rows[i][6];
        own.spin.at[i] = s->speed * (double)rows[3 + i][6] / shape->size;
    }
    return (exact_motion){m3_apply(&shape->rotation, own.velocity),
                          m3_apply(&shape->rotation, own.spin)};
}

void exact_answer_integrate(exact_body *body)
{
    survey s = survey_body(body, (exact_motion){0});
    double sums[EXACT_MAX_REGIONS][EXACT_MAX_VALUES], total[ALL] = {0};
    exact_integrate(body->shape, &body->partition, (exact_integrand){moments, &s, ALL}, 1e-11,
                    sums);
    exact_answer *answer = &body->answer;
    *answer = s.peaks;
    for (int r = 0; r <= body->partition.borders; r++) {
        answer->regions[r] = region_answer(&s, sums[r]);
        for (int c = 0; c < ALL; c++)
            total[c] += sums[r][c];
    }
    const exact_region_answer whole = region_answer(&s, total);
    answer->force = whole.force;
    answer->torque = whole.torque;
    answer->stresslet = stresslet(&s, total);
    answer->motion = best_fit(&s, total);
    answer->normal_traction = s.traction * total[PRESSURE] / total[AREA];
}
