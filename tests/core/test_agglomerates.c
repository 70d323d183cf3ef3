/* The parts of the solver on agglomerates: cuts, samples, integrals in closed form, and flattening.
 */
#include "agglomerates/search.h"
#include "check.h"
#include "hybem/build.h"
#include "kernels/laplace.h"
#include "kernels/stokes.h"
#include "operators/agglomerated/integrals.h"
#include "quadrature/gauss.h"

/* Random triangles about the origin, which cross. */
static hybem_agglomerate soup(int count, uint64_t seed, hybem_corner_pool **pool)
{
    hybem_agglomerate own = {0};
    for (int f = 0; f < count; f++) {
        vec3 corners[3];
        for (int k = 0; k < 9; k++)
            corners[k / 3].at[k % 3] = random_between(&seed, -1, 1);
        assert_true(hybem_polygons_add(&own.polygons, pool, corners, 3, 0));
    }
    assert_true(hybem_agglomerate_build(&own));
    return own;
}

TEST(cutting_keeps_the_moments)
{
    hybem_corner_pool *pool = NULL;
    hybem_agglomerate own = soup(40, 1, &pool);
    assert_true(own.pieces.count > own.polygons.count);
    const hybem_moments cut = hybem_polygons_moments(own.pieces.items, own.pieces.count);
    CHECK_NEAR(cut.area / own.moments.area, 1, 1e-13);
    CHECK_BELOW(v3_distance(cut.centroid, own.moments.centroid), 1e-13);
    for (int i = 0; i < 3; i++)
        CHECK_BELOW(v3_distance(cut.covariance.row[i], own.moments.covariance.row[i]), 1e-7);
    hybem_agglomerate_free(&own);
    hybem_corner_pool_free(pool);
}

TEST(a_flat_set_is_not_cut_along_its_plane)
{
    hybem_corner_pool *pool = NULL;
    hybem_agglomerate own = soup(1, 3, &pool);
    const vec3 *x = own.polygons.items->corners;
    hybem_polygons halves[2];
    assert_true(hybem_polygons_cut(&own.polygons,
                                   v3_unit(v3_cross(v3_sub(x[1], x[0]), v3_sub(x[2], x[0]))), 0.5,
                                   &pool, halves));
    for (int side = 0; side < 2; side++) {
        assert_int_equal(halves[side].count, 1);
        CHECK_BETWEEN(halves[side].items->area / own.moments.area, 0.249, 0.751);
        free(halves[side].items);
    }
    hybem_agglomerate_free(&own);
    hybem_corner_pool_free(pool);
}

TEST(samples_have_no_bias)
{
    enum { SEEDS = 4000 };
    hybem_corner_pool *pool = NULL;
    hybem_agglomerate own = soup(40, 2, &pool);
    double mean = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        hybem_samples samples;
        hybem_agglomerate_sample(&own, seed, &samples);
        for (int s = 0; s < HYBEM_STRATA; s++)
            mean += own.nodes[own.strata[s]].share *
                    pow(samples.points.at[0][s] - own.moments.centroid.x, 2) / SEEDS;
    }
    CHECK_NEAR(mean / own.moments.covariance.row[0].x, 1, 0.015);
    hybem_agglomerate_free(&own);
    hybem_corner_pool_free(pool);
}

/* By Duffy's rule about the target's foot, with Gauss's on parts that shrink toward the foot. */
static double triangle_integral(const hybem_kernel *kernel, const hybem_polygon *triangle, vec3 y,
                                int i, int j)
{
    enum { RINGS = 10, SECTORS = 12 };
    const hybem_gauss rule = hybem_gauss_kept(8);
    const vec3 *x = triangle->corners;
    const vec3 n = v3_unit(v3_cross(v3_sub(x[1], x[0]), v3_sub(x[2], x[0])));
    const vec3 foot = v3_step(y, v3_dot(n, v3_sub(x[0], y)), n);
    double sum = 0;
    for (int side = 0; side < 3; side++) {
        const vec3 a = v3_sub(x[side], foot), b = v3_sub(x[(side + 1) % 3], foot);
        for (int p = 0; p < RINGS * rule.count; p++) {
            const int ring = p / rule.count;
            const double outer = ldexp(1, -ring), inner = ring + 1 < RINGS ? outer / 2 : 0;
            const double r = inner + (outer - inner) * (1 + rule.nodes[p % rule.count]) / 2;
            for (int q = 0; q < SECTORS * rule.count; q++) {
                const int sector = q / rule.count;
                const double t = (sector + (1 + rule.nodes[q % rule.count]) / 2) / SECTORS;
                const vec3 at = v3_step(foot, r, v3_step(a, t, v3_sub(b, a)));
                sum += v3_dot(n, v3_cross(a, b)) * r * (outer - inner) / (4 * SECTORS) *
                       rule.weights[p % rule.count] * rule.weights[q % rule.count] *
                       hybem_kernel_reference(kernel, v3_sub(at, y), n, i, j);
            }
        }
    }
    return sum;
}

/* The targets lie over the triangle, beside it and, unless the kernel jumps there, in its plane. */
static void check_closed_form(const hybem_kernel *kernel, const hybem_agglomerate *own)
{
    const hybem_polygon *triangle = own->polygons.items;
    const vec3 *x = triangle->corners;
    hybem_point_batch targets;
    for (int t = 0; t < HYBEM_BATCH; t++) {
        const vec3 foot =
            v3_step(triangle->centroid, t % 4 * 0.7, v3_sub(x[t % 3], x[(t + 1) % 3]));
        const double heights[4] = {kernel->terms.vector != 0 ? 0.02 : 0, -0.03, 0.4, 5};
        hybem_batch_put(&targets, t, v3_step(foot, heights[t / 4], hybem_polygon_normal(triangle)));
    }
    const hybem_agglomerate_integral integral = {kernel, own, &targets, .reach = 1e4F};
    for (int j = 0; j < kernel->columns; j++) {
        double out[HYBEM_ISA_COUNT][HYBEM_MAX_COMPONENTS][HYBEM_BATCH] = {{{0}}};
        const vec3 strength = v3_scale(triangle->area, v3(j == 0, j == 1, j == 2));
        for (int isa = 0; isa <= (int)hybem_isa_best(); isa++)
            HYBEM_SIMD_PICK(hybem_agglomerate_integrals, isa)
                ->add_field(&integral, 1, strength.at, out[isa]);
        for (int k = 0; k < kernel->rows * HYBEM_BATCH; k++) {
            const int i = k / HYBEM_BATCH, t = k % HYBEM_BATCH;
            const double right =
                triangle_integral(kernel, triangle, hybem_batch_point(&targets, t), i, j);
            for (int isa = 0; isa <= (int)hybem_isa_best(); isa++)
                CHECK_NEAR(out[isa][i][t], right, 5e-5);
        }
    }
}

TEST(closed_forms_match_quadrature)
{
    hybem_corner_pool *pool = NULL;
    hybem_agglomerate own = {0};
    const vec3 corners[3] = {v3(0.1, -0.3, 0.2), v3(1, 0.1, -0.2), v3(0.3, 0.8, 0.5)};
    assert_true(hybem_polygons_add(&own.polygons, &pool, corners, 3, 0));
    assert_true(hybem_agglomerate_build(&own));
    check_closed_form(&hybem_stokeslet, &own);
    check_closed_form(&hybem_stokeslet_pressure, &own);
    check_closed_form(&hybem_inverse_distance, &own);
    check_closed_form(&hybem_inverse_distance_gradient, &own);
    hybem_agglomerate_free(&own);
    hybem_corner_pool_free(pool);
}

static double volume_of(const hybem_agglomeration *all)
{
    double volume = 0;
    for (const hybem_agglomerate *own = all->items; own < all->items + all->count; own++)
        for (const hybem_polygon *p = own->polygons.items;
             p < own->polygons.items + own->polygons.count; p++)
            volume += p->area * v3_dot(p->centroid, hybem_polygon_normal(p)) / 3;
    return volume;
}

/* The cells' mean height over the sphere is far below their sagitta. */
TEST(a_flattened_sphere_lies_as_much_outside_as_inside)
{
    const hybem_geometry sphere = hybem_geometry_default();
    hybem_scene scene;
    hybem_agglomeration *all = NULL;
    CHECK_OK(hybem_scene_init(&scene, 1, &err));
    CHECK_OK(hybem_scene_add(&scene, &sphere, false, &err));
    CHECK_OK(hybem_agglomeration_create(&scene, 100, 1e-4, &all, &err));
    assert_int_equal(all->count, 100);
    CHECK_BELOW(all->flattening_error, 1e-4);
    double height = 0;
    for (int e = 0; e < all->count; e++)
        for (uint64_t seed = 0; seed < 100; seed++) {
            hybem_samples samples;
            hybem_agglomerate_sample(&all->items[e], seed * 100 + (uint64_t)e, &samples);
            for (int s = 0; s < HYBEM_STRATA; s++)
                height += all->items[e].moments.area * samples.weights[s] *
                          (v3_norm(hybem_batch_point(&samples.points, s)) - 1) / (400 * HYBEM_PI);
        }
    CHECK_BELOW(fabs(height), all->flattening_distance / 100);
    CHECK_NEAR(volume_of(all), 4 * HYBEM_PI / 3, 10 * all->flattening_distance);
    int nearest = -1;
    CHECK_NEAR(hybem_agglomeration_nearest(all, v3(0.6, 1.2, 1.2), HYBEM_NO_BODY, 10, &nearest),
               0.8, all->flattening_distance);
    assert_int_equal(
        hybem_agglomeration_holder(all, scene.bodies, 1, HYBEM_NO_BODY, v3(0.5, 0.5, 0.6)), 0);
    assert_int_equal(
        hybem_agglomeration_holder(all, scene.bodies, 1, HYBEM_NO_BODY, v3(0.6, 0.6, 0.6)),
        HYBEM_NO_BODY);
    hybem_agglomeration_destroy(all);
    hybem_scene_free(&scene);
}

/* A sphere with another one just inside it is a soup, and has the sphere's flow. */
TEST(a_free_soup_by_a_probe_moves_as_its_sphere)
{
    hybem_surface *surface = NULL;
    CHECK_OK(hybem_surface_from_spheres((const double[]){0, 0, 0, 1, 0.5, 0, 0, 0.50001}, 2,
                                        &(hybem_read_options){.tolerance = 0.03}, &surface, &err));
    hybem_problem problem = hybem_problem_default();
    problem.geometry.shape = HYBEM_SHAPE_SURFACE;
    problem.geometry.surface = surface;
    problem.boundary = (hybem_boundary){HYBEM_BOUNDARY_FREE, .force = {0, 0, 6 * HYBEM_PI}};
    problem.probes = (const double[]){0, 0, 2};
    problem.probe_count = 1;
    problem.tolerance = 0.03;
    hybem_solution *solution = NULL;
    CHECK_OK(hybem_solve(&problem, NULL, &solution, &err));
    assert_int_equal(hybem_solution_describe(solution)->solver.method, HYBEM_METHOD_CG);
    const hybem_body_result *body = hybem_solution_body(solution, 0);
    const hybem_probe *probe = hybem_solution_probe(solution, 0);
    CHECK_NEAR(body->velocity[2], 1, body->errors.velocity);
    CHECK_NEAR(probe->velocity[2], 11.0 / 16, probe->errors.velocity);
    CHECK_NEAR(probe->pressure, 3.0 / 8, probe->errors.pressure);
    CHECK_BELOW(hybem_solution_describe(solution)->estimate.error, 0.03);
    hybem_solution_destroy(solution);
    hybem_surface_destroy(surface);
}

RUN_TESTS(CASE(cutting_keeps_the_moments), CASE(a_flat_set_is_not_cut_along_its_plane),
          CASE(samples_have_no_bias), CASE(closed_forms_match_quadrature),
          CASE(a_flattened_sphere_lies_as_much_outside_as_inside),
          CASE(a_free_soup_by_a_probe_moves_as_its_sphere))
