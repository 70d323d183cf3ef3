/* The exact answers of tests/exact, checked without the solver. */
#include "../exact/stokes/families.h"
#include "../exact/verdict.h"
#include "check.h"
#include "flows.h"

#ifdef HYBEM_SANITIZE
enum { SEEDS = 10 };
#else
enum { SEEDS = 100 };
#endif

/* NULL unless the problem's surface values come from its flow. */
static exact_problem *manufactured(uint64_t seed)
{
    exact_problem *problem = NULL;
    CHECK_OK(exact_problem_create(seed, &problem, &err));
    if (problem->field == exact_flow_field)
        return problem;
    exact_problem_destroy(problem);
    return NULL;
}

/* By central differences. The lengths are those over which the flow changes. */
static void check_equations(const exact_flow *flow, vec3 base, vec3 x, double shortest,
                            double longest)
{
    const double h = 1e-5 * shortest;
    const exact_state here = exact_flow_at(flow, base, x);
    const double rate = frobenius(&here.gradient) + v3_norm(here.velocity) / longest +
                        fabs(here.pressure) / flow->viscosity;
    vec3 force = v3(0, 0, 0);
    double divergence = 0;
    for (int c = 0; c < 3; c++) {
        const vec3 e = unit_vector(c);
        const exact_state ahead = exact_flow_at(flow, base, v3_step(x, h, e)),
                          behind = exact_flow_at(flow, base, v3_step(x, -h, e));
        const vec3 slope = v3_scale(0.5 / h, v3_sub(ahead.velocity, behind.velocity));
        CHECK_BELOW(v3_distance(slope, m3_apply(&here.gradient, e)), 1e-5 * rate);
        force = v3_step(
            force, 0.5 / h,
            v3_sub(exact_flow_traction(flow, &ahead, e), exact_flow_traction(flow, &behind, e)));
        divergence += here.gradient.row[c].at[c];
    }
    CHECK_BELOW(fabs(divergence), 1e-11 * rate);
    CHECK_BELOW(v3_norm(force), 1e-5 * flow->viscosity * rate / shortest);
}

static void check_flow(const exact_problem *problem, exact_random *random)
{
    const exact_scene *scene = &problem->scene;
    for (const exact_shape *shape = scene->shapes; shape < scene->shapes + scene->count; shape++) {
        const exact_line line = exact_shape_line(shape, 0, 0.4);
        const vec3 x = m3_apply(&shape->rotation, exact_line_point(shape, &line, 0.3).x);
        check_equations(&problem->flow, shape->center, x, shape->size / shape->aspect, shape->size);
    }
    if (exact_scene_has_wall(scene)) {
        const vec3 along = v3_scale(scene->unit, draw_across(random, scene->wall_normal));
        CHECK_BELOW(v3_norm(exact_flow_at(&problem->flow, scene->wall_point, along).velocity),
                    1e-13 * problem->speed);
    }
}

/* Over all of the fluid's boundary, the forces, torques, stresslets and fluxes add up to zero. A
 * large sphere closes an open fluid. */
static void check_balance(const exact_problem *problem, exact_random *random)
{
    const exact_scene *scene = &problem->scene;
    const bool open = !scene->shapes[scene->count - 1].container;
    const double size = exact_scene_size(scene), viscosity = problem->stated.problem.viscosity;
    exact_shape sphere = exact_shape_draw(random, EXACT_SPHERE, 1);
    exact_shape_scale(&sphere, 3 * size);
    sphere.center = scene->origin;
    sphere.container = true;
    exact_body outer = {problem, .shape = &sphere};
    if (open)
        exact_answer_integrate(&outer);
    vec3 force = v3(0, 0, 0), torque = force;
    mat3 moment = {0};
    double flux = 0, gross_force = 0, gross_flux = 0;
    for (int b = 0; b < scene->count + open; b++) {
        const exact_body *body = b < scene->count ? &problem->bodies[b] : &outer;
        const exact_answer *answer = &body->answer;
        const vec3 arm = v3_sub(body->shape->center, scene->origin);
        force = v3_add(force, answer->force);
        torque = v3_add(torque, v3_add(answer->torque, v3_cross(arm, answer->force)));
        add_matrix(&moment, 1, &answer->stresslet);
        add_outer(&moment, 1, arm, answer->force);
        gross_force += answer->traction_integral + viscosity * answer->speed * body->shape->size;
        for (int r = 0; r <= body->partition.borders; r++) {
            assert_true(answer->regions[r].area > 0);
            flux += answer->regions[r].flux;
            gross_flux += answer->regions[r].area * answer->speed;
        }
    }
    moment = deviator(&moment);
    CHECK_BELOW(v3_norm(force), 1e-13 * gross_force);
    CHECK_BELOW(v3_norm(torque), 1e-13 * gross_force * size);
    CHECK_BELOW(frobenius(&moment), 1e-13 * gross_force * size);
    CHECK_BELOW(fabs(flux), 1e-13 * gross_flux);
}

TEST(manufactured_flows_solve_the_equations_and_balance)
{
    int checked = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        exact_random random = {seed};
        exact_problem *problem = manufactured(seed);
        if (!problem)
            continue;
        check_flow(problem, &random);
        if (!exact_scene_has_wall(&problem->scene))
            check_balance(problem, &random);
        exact_problem_destroy(problem);
        checked++;
    }
    assert_true(checked >= SEEDS / 2);
}

static void normal_and_height(void *direction, const exact_point *point, double *values)
{
    v3_store(values, point->normal);
    values[3] = 1;
    values[4] = v3_dot(point->x, point->normal) / 3;
    values[5] = v3_dot(point->x, *(vec3 *)direction) * v3_dot(point->normal, *(vec3 *)direction);
}

/* A plane across m closes each slice, so int n dA lies along m. By the divergence theorem the
 * slice's volume is int (m . x) (m . n) dA, and also int x . n dA / 3, each with the lids' share.
 */
static void check_slices(const exact_shape *shape, exact_partition partition)
{
    double sums[EXACT_MAX_REGIONS][EXACT_MAX_VALUES], lid = 0, lid_below = 0;
    const vec3 m = partition.direction;
    exact_integrate(shape, &partition,
                    (exact_integrand){normal_and_height, &partition.direction, 6}, 1e-11, sums);
    const double area = sums[0][3] + sums[1][3] + sums[2][3];
    for (int r = 0; r <= partition.borders; r++) {
        lid -= v3_dot(v3_load(sums[r]), m);
        const double lid_above = r < partition.borders ? lid * partition.levels[r] : 0;
        const double lids = lid_above - lid_below;
        assert_true(sums[r][3] > 0 && sums[r][5] + lids > 0);
        CHECK_BELOW(v3_norm(v3_cross(v3_load(sums[r]), m)), 1e-12 * area);
        CHECK_NEAR(sums[r][4] + lids / 3, sums[r][5] + lids, 1e-12 * area);
        lid_below = lid_above;
    }
}

TEST(slices_of_every_shape_are_integrated_exactly)
{
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        exact_random random = {seed};
        const double aspect = seed % 4 ? draw_log(&random, 1, 1000) : 1000;
        const exact_shape shape = exact_shape_draw(&random, 1 + seed % EXACT_POLYHEDRON, aspect);
        const char *name = NULL;
        exact_partition partition = {.by_normal = true};
        while (partition.by_normal)
            partition = exact_partition_draw(&shape, &random, &name);
        check_slices(&shape, partition);
        assert_true(exact_shape_contains(&shape, exact_shape_draw_inside(&shape, &random, 0.9)));
    }
}

TEST(the_series_give_the_tabulated_drags)
{
    for (size_t row = 0; row < sizeof known_gaps / sizeof *known_gaps; row++) {
        const double h = known_gaps[row].h, *factors = known_gaps[row].factors;
        CHECK_NEAR(exact_drag_factor(EXACT_IN_TANDEM, h) / factors[TOGETHER], 1, 1e-10);
        CHECK_NEAR(exact_drag_factor(EXACT_APPROACHING, h) / factors[APPROACHING], 1, 1e-10);
        CHECK_NEAR(exact_drag_factor(EXACT_TOWARD_WALL, h) / factors[WALL_NORMAL], 1, 1e-10);
    }
}

TEST(the_tally_counts_each_kind_of_failure)
{
    const double errors[] = {1e-5, 5e-4, 2e-3, NAN};
    exact_tally tally = {0};
    for (int k = 0; k < 4; k++) {
        exact_verdict verdict = {.converged = true, .tolerance = 1e-3, .estimate = 1e-4};
        exact_verdict_add(&verdict, (exact_output){"force", errors[k], 1e-4, true});
        exact_verdict_add(&verdict, (exact_output){"a container's force", 1, 2, false});
        assert_int_equal(exact_verdict_failed(&verdict), k > 0);
        exact_tally_add(&tally, &verdict);
    }
    exact_tally_add(&tally, &(exact_verdict){.fault.status = HYBEM_ERR_CANCELLED});
    assert_true(tally.problems == 5 && tally.converged == 4 && tally.results == 4);
    assert_true(tally.past_tolerance == 2 && tally.covered == 1);
    assert_true(tally.outputs == 8 && tally.outputs_covered == 5);
    CHECK_NEAR(exact_tally_median(&tally), 0.2, 1e-12);
    exact_tally_free(&tally);
}

RUN_TESTS(CASE(manufactured_flows_solve_the_equations_and_balance),
          CASE(slices_of_every_shape_are_integrated_exactly),
          CASE(the_series_give_the_tabulated_drags), CASE(the_tally_counts_each_kind_of_failure))
