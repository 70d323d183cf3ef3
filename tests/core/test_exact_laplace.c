/* The exact answers of tests/exact/laplace, checked without the solver. */
#include "../exact/laplace/families.h"
#include "check.h"

#ifdef HYBEM_SANITIZE
enum { SEEDS = 12 };
#else
enum { SEEDS = 150 };
#endif

/* By central differences, over a length on which the potential changes. */
static void check_harmonic(const exact_potential *potential, vec3 base, vec3 x, double length)
{
    const double h = 1e-5 * length;
    const exact_sample here = exact_potential_at(potential, base, x);
    const double slope = v3_norm(here.gradient) + 1e-3 * fabs(here.value) / length;
    double laplacian = 0;
    for (int c = 0; c < 3; c++) {
        const exact_sample ahead =
                               exact_potential_at(potential, base, v3_step(x, h, unit_vector(c))),
                           behind =
                               exact_potential_at(potential, base, v3_step(x, -h, unit_vector(c)));
        CHECK_NEAR((ahead.value - behind.value) / (2 * h), here.gradient.at[c], 1e-5 * slope);
        laplacian += (ahead.gradient.at[c] - behind.gradient.at[c]) / (2 * h);
    }
    CHECK_NEAR(laplacian, 0, 1e-5 * slope / length);
}

/* The potential is harmonic at a point of the surface, and has the constant that is given there. */
static void check_body(const laplace_body *body)
{
    const exact_shape *shape = body->shape;
    const exact_line line = exact_shape_line(shape, 0, 0.4);
    const exact_point point = exact_line_point(shape, &line, 0.3);
    const vec3 x = m3_apply(&shape->rotation, point.x);
    check_harmonic(&body->problem->potential, shape->center, x, exact_shape_thickness(shape));
    const laplace_data at =
        laplace_potential_data(body, x, m3_apply(&shape->rotation, point.normal));
    const hybem_boundary *boundary = body->boundary;
    const double unit = max2(body->answer.peak_value, body->problem->amplitude);
    if (boundary->kind == HYBEM_BOUNDARY_VALUE && !boundary->value.formula->evaluate)
        CHECK_NEAR(at.value, boundary->value.constant[0], 1e-12 * unit);
    if (boundary->kind == HYBEM_BOUNDARY_FLUX && !boundary->flux.formula->evaluate)
        CHECK_NEAR(at.flux, boundary->flux.constant[0],
                   1e-12 * unit / exact_shape_thickness(shape));
}

/* The fluxes add up to zero. A large sphere closes an open medium. */
static void check_balance(const laplace_problem *problem)
{
    const exact_scene *scene = &problem->scene;
    exact_shape sphere = exact_shape_draw(&(exact_random){0}, EXACT_SPHERE, 1);
    exact_shape_scale(&sphere, 10 * exact_scene_size(scene));
    sphere.center = scene->origin;
    sphere.container = true;
    laplace_body outer = {problem, .shape = &sphere};
    if (!scene->shapes[scene->count - 1].container)
        laplace_integrate(&outer);
    double flux = 0, gross = 0;
    for (int b = 0; b <= scene->count; b++) {
        const laplace_answer *answer =
            b < scene->count ? &problem->bodies[b].answer : &outer.answer;
        flux += answer->whole.flux;
        gross += answer->whole.area * answer->mean_flux;
    }
    CHECK_NEAR(flux, 0, 1e-13 * gross);
}

TEST(potentials_are_harmonic_meet_their_conditions_and_balance)
{
    int checked = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        laplace_problem *problem = NULL;
        CHECK_OK(laplace_problem_create(seed, &problem, &err));
        if (problem->data == laplace_potential_data) {
            for (int b = 0; b < problem->scene.count; b++)
                check_body(&problem->bodies[b]);
            check_balance(problem);
            checked++;
        }
        laplace_problem_destroy(problem);
    }
    assert_true(checked >= SEEDS / 2);
}

/* The flux where it is given is integrated from the data, and set from the conjugate function. */
TEST(the_square_root_has_the_flux_of_its_conjugate)
{
    for (uint64_t seed = 0; seed < 4; seed++) {
        static laplace_problem problem;
        exact_random random = {seed};
        problem.scene = exact_scene_draw(&random);
        problem.amplitude = 2;
        laplace_body *body = problem.bodies;
        *body = (laplace_body){&problem, problem.scene.shapes, &problem.stated.bodies->boundary,
                               .condition = problem.stated.conditions[0]};
        laplace_draw_junction(&problem, &random);
        const double flux = body->answer.regions[1].flux;
        laplace_integrate(body);
        CHECK_NEAR(body->answer.regions[1].flux / flux, 1, 1e-11);
    }
}

/* With cosh t the distance of unit spheres' centres from their middle, C_11 = sinh t times the sum
 * of 1 / sinh(n t) over odd n, and C_12 is minus that over even n. */
TEST(the_images_give_the_series_of_two_spheres)
{
    static exact_potential potential;
    for (int k = 0; k < 4; k++) {
        const double distance = 1 + pow(0.1, k), t = acosh(distance);
        const exact_shape pair[2] = {{.size = 1}, {.size = 1, .center = v3(0, 2 * distance, 0)}};
        double charges[2], series[2] = {0, 0};
        for (int n = (int)(40 / t); n > 0; n--)
            series[1 - n % 2] += sinh(t) / sinh(n * t);
        exact_potential_add_pair(&potential, pair, 0, 1, charges);
        CHECK_NEAR(charges[0], series[0], 1e-12);
        CHECK_NEAR(charges[1], -series[1], 1e-12);
    }
}

TEST(capacitances_have_their_known_limits)
{
    CHECK_NEAR(exact_ellipsoid_capacitance(v3(1, 1, 2)), sqrt(3) / acosh(2), 1e-14);
    CHECK_NEAR(exact_ellipsoid_capacitance(v3(1, 1, 1e-9)), 2 / HYBEM_PI, 1e-8);
    CHECK_NEAR(exact_ellipsoid_polarizability(v3(2, 2, 2)).y, 32 * HYBEM_PI, 1e-12);
    CHECK_NEAR(exact_ellipsoid_polarizability(v3(1, 1, 1e-9)).x, 16.0 / 3, 1e-7);
    CHECK_NEAR(exact_torus_capacitance(1, 1e-3), HYBEM_PI / log(8e3), 1e-5);
}

RUN_TESTS(CASE(potentials_are_harmonic_meet_their_conditions_and_balance),
          CASE(the_square_root_has_the_flux_of_its_conjugate),
          CASE(the_images_give_the_series_of_two_spheres),
          CASE(capacitances_have_their_known_limits))
