/* Spheres whose loads and motions are known, but not their flow. */
#include <stdio.h>

#include "families.h"

static void add_sphere(exact_scene *scene, exact_random *random, vec3 direction, double gap)
{
    exact_scene_add_body(scene, random, exact_shape_draw(random, EXACT_SPHERE, 1), 1, direction,
                         gap);
}

/* A Gaussian's cap ends at six widths, where it has fallen to 2e-16. */
enum { GAUSSIAN_WIDTHS = 6 };

static vec3 cap_at(const exact_cap *cap, vec3 n)
{
    const vec3 chord = v3_sub(n, cap->axis);
    const double s = v3_dot(chord, chord) / (2 * cap->depth);
    if (s > 1 && cap->depth < 2)
        return v3(0, 0, 0);
    const double profiles[] = {[EXACT_STEP] = 1,
                               [EXACT_RAMP] = 1 - s,
                               [EXACT_BUMP] = (1 - s) * (1 - s),
                               [EXACT_GAUSSIAN] = exp(-GAUSSIAN_WIDTHS * GAUSSIAN_WIDTHS * s)};
    const vec3 swirl = v3_cross(cap->axis, n);
    return v3_scale(profiles[cap->profile], v3_step(v3_step(cap->constant, cap->swirl, swirl),
                                                    cap->polar, v3_cross(swirl, n)));
}

static double cap_formula(const void *user, const double place[6])
{
    const exact_formula_user *own = user;
    const exact_cap *caps = own->body->problem->caps;
    const vec3 n = v3_unit(v3_load(place));
    return cap_at(&caps[0], n).at[own->index] + cap_at(&caps[1], n).at[own->index];
}

/* The means over the sphere of w, n x w and n w, for the sum w of the caps; and the greatest w. */
typedef struct {
    vec3 mean, turn;
    mat3 moment;
    double peak;
} cap_moments;

static cap_moments integrate_caps(const exact_cap caps[2], exact_random *random)
{
    enum { PIECES = 8, ANGLES = 16 };
    const exact_gauss gauss = exact_gauss_rule();
    cap_moments sums = {0};
    for (const exact_cap *cap = caps; cap < caps + 2; cap++) {
        const vec3 e = draw_across(random, cap->axis), f = v3_cross(cap->axis, e);
        for (int k = 0; k < PIECES * EXACT_GAUSS_POINTS * ANGLES; k++) {
            const int piece = k % PIECES, node = k / PIECES % EXACT_GAUSS_POINTS,
                      step = k / PIECES / EXACT_GAUSS_POINTS;
            const double drop = cap->depth * (piece + gauss.nodes[node]) / PIECES;
            const double weight = cap->depth * gauss.weights[node] / (2 * PIECES * ANGLES);
            const double angle = 2 * HYBEM_PI * step / ANGLES, radius = sqrt(drop * (2 - drop));
            const vec3 n = v3_step(v3_step(v3_scale(1 - drop, cap->axis), radius * cos(angle), e),
                                   radius * sin(angle), f);
            const vec3 w = cap_at(cap, n);
            sums.mean = v3_step(sums.mean, weight, w);
            sums.turn = v3_step(sums.turn, weight, v3_cross(n, w));
            add_outer(&sums.moment, weight, n, w);
            sums.peak = max2(sums.peak, v3_norm(v3_add(cap_at(caps, n), cap_at(caps + 1, n))));
        }
    }
    sums.moment = deviator(&sums.moment);
    return sums;
}

/* By the reciprocal theorem (Stone and Samuel 1996), for a slip w on a sphere of radius a:
 * F = -6 pi eta a (V + <w>), L = -8 pi eta a^2 (a Omega + 3/2 <n x w>), S = -20 pi eta a^2 <n w> */
static void answer_slip(exact_body *body, exact_random *random, bool free_body)
{
    const cap_moments w = integrate_caps(body->problem->caps, random);
    const double a = body->shape->size,
                 drag = HYBEM_PI * body->problem->stated.problem.viscosity * a;
    exact_answer *answer = &body->answer;
    if (free_body) {
        answer->motion = (exact_motion){v3_scale(-1, w.mean), v3_scale(-1.5 / a, w.turn)};
    } else {
        answer->force = v3_scale(-6 * drag, w.mean);
        answer->torque = v3_scale(-12 * drag * a, w.turn);
    }
    add_matrix(&answer->stresslet, -20 * drag * a, &w.moment);
    answer->slip = w.peak;
    exact_condition_set_rigid(body, free_body);
    body->boundary->slip = exact_formulas(body, cap_formula);
}

/* Likewise for a traction w: the best-fit motion is that of a rigid sphere under the same loads,
 * and S = 20/3 pi a^3 <n w>. The greatest speed is not known, but it stays below the 10 |V| at
 * which it would enter a scale. */
static void answer_traction(exact_body *body, exact_random *random)
{
    const cap_moments w = integrate_caps(body->problem->caps, random);
    const double a = body->shape->size, area = 4 * HYBEM_PI * a * a;
    const double viscosity = body->problem->stated.problem.viscosity;
    exact_answer *answer = &body->answer;
    answer->force = v3_scale(area, w.mean);
    answer->torque = v3_scale(area * a, w.turn);
    answer->motion = (exact_motion){v3_scale(-2 * a / (3 * viscosity), w.mean),
                                    v3_scale(-1 / (2 * viscosity), w.turn)};
    add_matrix(&answer->stresslet, 5 * area * a / 3, &w.moment);
    body->boundary->kind = HYBEM_BOUNDARY_TRACTION;
    body->boundary->traction = exact_formulas(body, cap_formula);
}

/* caps[0] is a Janus cap or a narrow patch, and caps[1] is smooth and covers the sphere. */
void exact_draw_swimmer(exact_problem *problem, exact_random *random)
{
    static const char *const profiles[] = {"step", "ramp", "bump", "Gaussian"};
    static const char *const conditions[] = {"free", "held", "traction"};
    exact_body *body = problem->bodies;
    exact_cap *patch = &problem->caps[0], *smooth = &problem->caps[1];
    add_sphere(&problem->scene, random, v3(0, 0, 0), 0);
    const int condition = DRAW_CHOICE(random, 60, 15, 25);
    const bool traction = condition == 2, janus = !traction && draw_chance(random, 0.45);
    /* The chord from the middle of the patch to its edge, in radii. */
    const double width = janus ? draw_between(random, 0.5, 1.8) : draw_log(random, 0.005, 0.3);
    patch->axis = exact_scene_draw_direction(&problem->scene, random);
    patch->profile = janus ? DRAW_CHOICE(random, 80, 20) : DRAW_CHOICE(random, 20, 10, 30, 40);
    patch->depth = pow(width * (patch->profile == EXACT_GAUSSIAN ? GAUSSIAN_WIDTHS : 1), 2) / 2;
    *smooth = (exact_cap){patch->axis, .depth = 2, .profile = EXACT_RAMP};
    if (traction) {
        const double stress =
            problem->stated.problem.viscosity * problem->speed / problem->scene.unit;
        smooth->profile = EXACT_STEP;
        smooth->constant = v3_scale(stress, draw_direction(random));
        patch->constant = draw_vector(random, 3 * stress / width);
        answer_traction(body, random);
    } else {
        patch->polar = janus ? problem->speed : 0;
        patch->swirl = janus && draw_chance(random, 0.3) ? problem->speed / 2 : 0;
        patch->constant = janus ? v3(0, 0, 0) : draw_vector(random, problem->speed);
        smooth->polar = draw_chance(random, 0.4) ? -problem->speed / 3 : 0;
        answer_slip(body, random, condition == 0);
    }
    problem->stated.family = "reciprocal theorem";
    snprintf(body->condition, EXACT_CONDITION_SIZE, "%s, %s of width %.2g", conditions[condition],
             profiles[patch->profile], width);
}

/* The series in bispherical coordinates of Brenner 1961, and of Stimson and Jeffery 1926. */
double exact_drag_factor(exact_approach approach, double distance)
{
    const long double alpha = acoshl(distance);
    long double sum = 0;
    for (int n = 1; n * alpha < 25 || n < 4; n++) {
        const long double m = 2 * n + 1, side = m * m * sinhl(alpha) * sinhl(alpha);
        const long double odd = 2 * sinhl(m * alpha), even = 2 * coshl(m * alpha);
        const long double shift = m * sinhl(2 * alpha);
        const long double terms[] = {[EXACT_TOWARD_WALL] = (odd + shift) / (even - 2 - side) - 1,
                                     [EXACT_IN_TANDEM] = 1 - (even - 2 - side) / (odd + shift),
                                     [EXACT_APPROACHING] = (even + 2 + side) / (odd - shift) - 1};
        sum += terms[approach] * n * (n + 1) / ((m - 2) * (m + 2));
    }
    return (double)(4 * sinhl(alpha) * sum / 3);
}

/* Rigid spheres that move along the line of their gap, where the traction has a real peak. */
void exact_draw_lubrication(exact_problem *problem, exact_random *random)
{
    exact_scene *scene = &problem->scene;
    const vec3 line = exact_scene_draw_direction(scene, random);
    const double gap = exact_scene_draw_gap(scene, random, 0.85);
    const bool wall = draw_chance(random, 0.5);
    add_sphere(scene, random, line, 0);
    if (wall)
        exact_scene_add_wall(scene, line, gap);
    else
        add_sphere(scene, random, line, gap);
    const double together = wall || draw_chance(random, 0.3) ? 0 : draw_between(random, -1, 1);
    const double closing = together != 0 && draw_chance(random, 0.4) ? 0 : 1;
    const double tandem = wall ? 0 : exact_drag_factor(EXACT_IN_TANDEM, 1 + gap / 2);
    const double squeeze = wall ? exact_drag_factor(EXACT_TOWARD_WALL, 1 + gap)
                                : exact_drag_factor(EXACT_APPROACHING, 1 + gap / 2);
    const double stokes =
        6 * HYBEM_PI * problem->stated.problem.viscosity * scene->unit * problem->speed;
    const bool free_body = draw_chance(random, 0.5);
    for (int b = 0; b < scene->count; b++) {
        exact_body *body = &problem->bodies[b];
        const double own = b ? -closing : closing;
        body->answer.motion.velocity = v3_scale(problem->speed * (together + own), line);
        body->answer.force = v3_scale(-stokes * (tandem * together + squeeze * own), line);
        body->answer.stresslet.row[0].x = NAN;
        exact_condition_set_rigid(body, free_body);
        snprintf(body->condition, EXACT_CONDITION_SIZE, "%s, no slip",
                 free_body ? "free" : "driven");
    }
    problem->stated.family = "bispherical series";
}
