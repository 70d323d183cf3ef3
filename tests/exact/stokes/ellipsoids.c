/* An ellipsoid in a linear flow A x: driven, free, or a cavity under the traction T n (Jeffery
 * 1922, Eshelby 1957). Forces P n on its surface and a uniform source q in it give a linear flow
 * M x inside, and a uniform pressure p. In its own frame and for unit viscosity,
 *
 *   8 pi M_ij = 2 P_ij I_j - (P_ij + P_ji) J_ij + delta_ij (2 q I_i - sum_k P_kk J_ik)
 *   p = 2 q - sum_k P_kk I_k / (4 pi)
 *
 * where I_i and J_ij are 2 pi a b c times the integrals over s > 0 of 1 / ((a_i^2 + s) D) and of
 * s / ((a_i^2 + s) (a_j^2 + s) D), with D as in harmonics.h. The stress outside is then
 * -p I + (A + M) + (A + M)^T - P on the surface. P = I moves nothing, so the unknowns are P's
 * traceless part and q. */
#include <stdio.h>

#include "families.h"

typedef enum { DRIVEN, FREE, CAVITY } condition;

typedef struct {
    long double first[3], second[3][3]; /* I and J, over 4 pi */
} shape_integrals;

/* The trapezoidal rule in log s, whose error is about exp(-2 pi^2 / step). */
static shape_integrals integrate_shape(vec3 half)
{
    const long double step = 0.375L;
    shape_integrals sums = {0};
    for (int k = -170; k <= 90; k++) {
        const long double s = expl(k * step);
        long double inverse[3], weight = step * s / 2;
        for (int c = 0; c < 3; c++) {
            inverse[c] = 1 / ((long double)half.at[c] * half.at[c] + s);
            weight *= half.at[c] * sqrtl(inverse[c]);
        }
        for (int i = 0; i < 3; i++) {
            sums.first[i] += weight * inverse[i];
            for (int j = 0; j < 3; j++)
                sums.second[i][j] += weight * s * inverse[i] * inverse[j];
        }
    }
    return sums;
}

typedef struct {
    long double gradient[3][3], stress[3][3];
} response;

/* The nine unknowns are a matrix with P's traceless part, and the trace q. */
static response respond(const shape_integrals *shape, const long double *unknowns,
                        const mat3 *ambient)
{
    const long double q = unknowns[0] + unknowns[4] + unknowns[8];
    long double p[3][3], pressure = 2 * q;
    response r;
    for (int k = 0; k < 9; k++)
        p[k / 3][k % 3] = unknowns[k] - (k % 4 == 0) * q / 3;
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++)
            r.gradient[i][j] = ambient->row[i].at[j] + p[i][j] * shape->first[j] -
                               (p[i][j] + p[j][i]) * shape->second[i][j] / 2;
        r.gradient[i][i] += q * shape->first[i];
        for (int k = 0; k < 3; k++)
            r.gradient[i][i] -= p[k][k] * shape->second[i][k] / 2;
        pressure -= p[i][i] * shape->first[i];
    }
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            r.stress[i][j] = r.gradient[i][j] + r.gradient[j][i] - p[i][j] - (i == j) * pressure;
    return r;
}

/* Entry k of what is given: the velocity gradient, the stress, or for a free body the gradient's
 * symmetric part plus the stress's antisymmetric part, which is the torque. */
static long double given_entry(const response *r, condition kind, int k)
{
    const int i = k / 3, j = k % 3;
    if (kind == FREE)
        return (r->gradient[i][j] + r->gradient[j][i] + r->stress[i][j] - r->stress[j][i]) / 2;
    return kind == DRIVEN ? r->gradient[i][j] : r->stress[i][j];
}

static response solve_response(vec3 half, condition kind, const mat3 *ambient, const mat3 *given)
{
    const shape_integrals shape = integrate_shape(half);
    long double rows[9][MAX_EQUATIONS + 1], unknowns[9] = {0};
    for (int column = 0; column <= 9; column++) {
        long double unit[10] = {0};
        unit[column] = 1;
        const response r = respond(&shape, unit, column < 9 ? &(mat3){0} : ambient);
        for (int k = 0; k < 9; k++)
            rows[k][column] = given_entry(&r, kind, k);
    }
    for (int k = 0; k < 9; k++)
        rows[k][9] = given->row[k / 3].at[k % 3] - rows[k][9];
    solve_small(9, rows);
    for (int k = 0; k < 9; k++)
        unknowns[k] = rows[k][9];
    return respond(&shape, unknowns, ambient);
}

static exact_surface_value linear_field(const exact_body *body, vec3 x, vec3 normal)
{
    const exact_linear_field *field = &body->problem->linear;
    return (exact_surface_value){
        v3_add(field->velocity, m3_apply(&field->gradient, x)),
        v3_step(m3_apply(&field->stress, normal), v3_dot(x, normal), field->drag)};
}

/* A spin, a torque, or a pressure with or without a shear stress; or nothing. */
static mat3 draw_given(exact_random *random, condition kind, double rate)
{
    mat3 given = {0};
    if (kind != CAVITY) {
        add_spin(&given, draw_vector(random, rate));
        return given;
    }
    const vec3 a = draw_direction(random), b = draw_vector(random, rate);
    add_identity(&given, rate);
    if (draw_chance(random, 0.5)) {
        add_outer(&given, 1, a, b);
        add_outer(&given, 1, b, a);
    }
    return given;
}

static void set_linear_parts(exact_problem *problem, condition kind, const mat3 *given)
{
    const exact_shape *shape = problem->scene.shapes;
    mat3 inverse, gradient, stress;
    for (int i = 0; i < 3; i++)
        inverse.row[i] = m3_apply(&shape->rotation, unit_vector(i));
    const mat3 ambient = rotated(&inverse, &problem->flow.gradient);
    const response r =
        solve_response(v3_scale(1 / shape->size, shape->half), kind, &ambient, given);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            gradient.row[i].at[j] = (double)r.gradient[i][j];
            stress.row[i].at[j] = problem->stated.problem.viscosity * (double)r.stress[i][j];
        }
    problem->linear.gradient = rotated(&shape->rotation, &gradient);
    problem->linear.stress = rotated(&shape->rotation, &stress);
}

/* The traction of a translation is F (x . n) / (3 volume) (Brenner 1964). */
static void set_translation(exact_problem *problem, vec3 relative)
{
    const exact_shape *shape = problem->scene.shapes;
    const vec3 half = shape->half;
    exact_flow_add_ellipsoid(&problem->flow, shape->center, &shape->rotation, half, relative);
    problem->linear.velocity = v3_add(problem->flow.velocity, relative);
    problem->linear.drag =
        v3_scale(-4 * problem->stated.problem.viscosity / (half.x * half.y * half.z),
                 m3_apply(&shape->rotation, problem->flow.ellipsoids->force));
}

void exact_draw_ellipsoid(exact_problem *problem, exact_random *random)
{
    exact_scene *scene = &problem->scene;
    exact_body *body = problem->bodies;
    const exact_shape_kind shape = draw_chance(random, 0.1) ? EXACT_SPHERE : EXACT_ELLIPSOID;
    const double aspect = exact_scene_draw_aspect(scene, random, 0.85);
    exact_scene_add_body(scene, random, exact_shape_draw(random, shape, aspect), 1, v3(0, 0, 0), 0);
    const condition kind = DRAW_CHOICE(random, 35, 35, 30);
    /* Only a translation's flow is known off the surface. */
    const bool translation = kind != CAVITY && draw_chance(random, 0.3);
    const bool ambient = draw_chance(random, kind == FREE ? 0.7 : 0.4);
    const bool passive = ambient && !translation && draw_chance(random, 0.6);
    if (ambient)
        exact_ambient_draw(problem, random, !translation);
    vec3 relative = passive || kind == CAVITY ? v3(0, 0, 0) : draw_vector(random, problem->speed);
    if (passive && kind == DRIVEN)
        relative = v3_scale(-1, problem->flow.velocity);
    const mat3 given =
        passive || translation ? (mat3){0} : draw_given(random, kind, problem->speed / scene->unit);
    set_translation(problem, relative);
    set_linear_parts(problem, kind, &given);
    problem->field = linear_field;
    problem->stated.family = translation ? "Oberbeck" : kind == CAVITY ? "Eshelby" : "Jeffery";
    exact_answer_integrate(body);
    if (kind == CAVITY) {
        exact_condition_draw(body, random, EXACT_TRACTION);
        return;
    }
    const mat3 *spin = &problem->linear.gradient;
    body->answer.motion = (exact_motion){problem->linear.velocity,
                                         v3(spin->row[2].y, spin->row[0].z, spin->row[1].x)};
    body->answer.slip = 0;
    if (passive && kind == FREE)
        body->answer.force = body->answer.torque = v3(0, 0, 0);
    exact_condition_set_rigid(body, kind == FREE);
    snprintf(body->condition, EXACT_CONDITION_SIZE, "%s, no slip",
             kind == FREE ? "free" : "driven");
    if (translation && draw_chance(random, 0.7))
        exact_scene_add_probes(scene, random);
}
