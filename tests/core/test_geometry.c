#include <string.h>

#include "bodies/shapes.h"
#include "check.h"
#include "physics/stokes/free_term.h"
#include "repair/repair.h"
#include "spaces/integrals.h"
#include "spaces/panels.h"

/* By the recursive definition of B-splines, which the core does not use. */
static double bspline(const double *knots, int degree, double t)
{
    if (degree == 0)
        return t >= knots[0] && t < knots[1];
    const double left = knots[degree] - knots[0], right = knots[degree + 1] - knots[1];
    return (left > 0 ? (t - knots[0]) / left * bspline(knots, degree - 1, t) : 0) +
           (right > 0 ? (knots[degree + 1] - t) / right * bspline(knots + 1, degree - 1, t) : 0);
}

static vec3 patch_point(const hybem_patch *patch, double u, double v)
{
    const hybem_basis *basis = patch->basis;
    hybem_weighted sum = {{0}};
    for (int j = 0; j < basis[1].count; j++)
        for (int i = 0; i < basis[0].count; i++) {
            const double share = bspline(basis[0].knots + i, basis[0].degree, u) *
                                 bspline(basis[1].knots + j, basis[1].degree, v);
            for (int c = 0; c < 4; c++)
                sum.at[c] += share * patch->net[j * basis[0].count + i].at[c];
        }
    return hybem_unweigh(sum);
}

/* Uneven knots that are not clamped, with the domain [0, 1]. */
static void random_patch(hybem_patch *patch, uint64_t *seed, int p, int q)
{
    CHECK_OK(hybem_patch_init(patch, (int[]){p, q}, (int[]){p + 3, q + 2}, &err));
    for (const hybem_basis *basis = patch->basis; basis < patch->basis + 2; basis++)
        for (int k = 0; k <= basis->count + basis->degree; k++) {
            const bool end = k == basis->degree || k == basis->count;
            basis->knots[k] = (k - basis->degree + (end ? 0 : random_between(seed, -0.45, 0.45))) /
                              (basis->count - basis->degree);
        }
    for (size_t k = 0; k < hybem_patch_points(patch); k++) {
        const vec3 x = random_vector(seed);
        patch->net[k] = hybem_weigh(x, random_between(seed, 0.5, 2));
    }
}

TEST(cutting_raising_dividing_and_extracting_keep_the_surface)
{
    uint64_t seed = 3;
    for (int p = 1; p <= 5; p++) {
        hybem_patch original, strip, patch;
        random_patch(&original, &seed, p, 1 + p % 3);
        CHECK_OK(hybem_patch_cut(&strip, &original, 0, 0, 1, &err));
        CHECK_OK(hybem_patch_cut(&patch, &strip, 1, 0, 1, &err));
        CHECK_OK(hybem_patch_elevate(&patch, 0, p + 2, &err));
        CHECK_OK(hybem_patch_divide(&patch, 1, 3, &err));
        assert_int_equal(patch.basis[0].count, p + 3 + 2 * 3);
        assert_int_equal(hybem_basis_spans(&patch.basis[1]), 6);
        for (int k = 0; k < 10; k++) {
            const double u = random_between(&seed, 0, 1), v = random_between(&seed, 0, 1);
            CHECK_BELOW(v3_distance(patch_point(&patch, u, v), patch_point(&original, u, v)),
                        1e-13);
        }
        hybem_mesh mesh;
        CHECK_OK(
            hybem_mesh_extract(&mesh, &(hybem_patches){.items = &original, .count = 1}, 0, &err));
        const double u = 0.7 * original.basis[0].knots[p + 1];
        const double v = 0.2 * original.basis[1].knots[original.basis[1].degree + 1];
        CHECK_BELOW(v3_distance(hybem_element_point(mesh.elements, (double[]){0.4, -0.6}),
                                patch_point(&original, u, v)),
                    1e-13);
        hybem_mesh_free(&mesh);
        hybem_patch_free(&original);
        hybem_patch_free(&strip);
        hybem_patch_free(&patch);
    }
}

TEST(exact_shapes_have_their_area_volume_and_a_point_inside)
{
    const double pi = HYBEM_PI;
    const struct {
        hybem_geometry geometry;
        double area, volume;
    } cases[] = {{ellipsoid(2, 2, 2, 1, 1), 16 * pi, 32 * pi / 3},
                 {ellipsoid(2, 2, 2, 0, 0), 16 * pi, 32 * pi / 3},
                 {ellipsoid(1, 1, 2, 0, 1), 2 * pi + 8 * pi * pi / sqrt(27), 8 * pi / 3},
                 {torus(2, 0.02, 0), 0.16 * pi * pi, 0.0016 * pi * pi}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        hybem_discretisation body;
        CHECK_OK(hybem_discretisation_init(&body, &cases[k].geometry, &err));
        CHECK_NEAR(body.mesh.area / cases[k].area, 1, 1e-12);
        CHECK_NEAR(body.mesh.volume / cases[k].volume, 1, 1e-12);
        vec3 x;
        CHECK_OK(hybem_mesh_inside_points(&body.mesh, &x, &err));
        if (cases[k].geometry.shape == HYBEM_SHAPE_TORUS)
            CHECK_BELOW(hypot(hypot(x.x, x.y) - 2, x.z), 0.01);
        else
            CHECK_BELOW(v3_norm(x), 0);
        hybem_discretisation_free(&body);
    }
}

TEST(shape_functions_sum_to_one_and_every_node_collocates_where_it_lives)
{
    hybem_geometry geometry = ellipsoid(3, 2, 1, 1, 1);
    for (geometry.degree = 2; geometry.degree <= 7; geometry.degree++) {
        hybem_discretisation body;
        CHECK_OK(hybem_discretisation_init(&body, &geometry, &err));
        const hybem_space *space = &body.space;
        const int side = geometry.degree + 1;
        assert_int_equal(space->count, 4 * side * (2 * side - 1) + 2);
        double ones[600], value = 0;
        for (int k = 0; k < space->count; k++)
            ones[k] = 1;
        for (const hybem_target *t = space->targets; t < space->targets + space->count; t++)
            for (const hybem_host *host = t->hosts; host < t->hosts + t->host_count; host++) {
                const hybem_frame frame =
                    hybem_element_frame(&body.mesh.elements[host->element], host->at);
                hybem_space_evaluate(space, host, &frame, ones, 1, &value);
                CHECK_NEAR(value, 1, 1e-13);
                CHECK_BELOW(v3_distance(frame.x, t->x), 1e-13);
            }
        hybem_discretisation_free(&body);
    }
}

static hybem_surface *surface_of(hybem_patches *patches)
{
    hybem_surface *surface = NULL;
    CHECK_OK(hybem_surface_create(patches, "test", &surface, &err));
    hybem_patches_free(patches);
    return surface;
}

TEST(any_flipped_patches_are_turned_outward)
{
    for (int mask = 0; mask < 64; mask += 7) {
        hybem_patches patches = {0};
        CHECK_OK(hybem_shape_tiled_sphere(&patches, &err));
        for (int p = 0; p < 6; p++)
            if (mask >> p & 1)
                hybem_patch_flip(&patches.items[p]);
        hybem_surface *surface = surface_of(&patches);
        assert_int_equal(hybem_surface_repair(surface, 0) != NULL, mask != 0);
        hybem_discretisation body;
        const hybem_geometry geometry = {.surface = surface, .scale = 1};
        CHECK_OK(hybem_discretisation_init(&body, &geometry, &err));
        for (const hybem_target *t = body.space.targets; t < body.space.targets + body.space.count;
             t++)
            CHECK_NEAR(v3_dot(hybem_cone_at(&body.mesh, t).normal, t->x), 1, 1e-12);
        hybem_discretisation_free(&body);
        hybem_surface_destroy(surface);
    }
}

TEST(holes_and_doubled_faces_are_found)
{
    hybem_patches patches = {0};
    CHECK_OK(hybem_shape_tiled_sphere(&patches, &err));
    hybem_patch_free(&patches.items[--patches.count]);
    hybem_surface *surface = surface_of(&patches);
    assert_false(surface->info.closed);
    assert_non_null(strstr(surface->info.defect, "open: it has no neighbour at 4 edges"));
    hybem_surface_destroy(surface);
    CHECK_OK(hybem_shape_tiled_sphere(&patches, &err));
    CHECK_OK(hybem_shape_tiled_sphere(&patches, &err));
    surface = surface_of(&patches);
    assert_string_equal(surface->info.defect, "");
    assert_string_equal(hybem_surface_repair(surface, 0), "dropped 6 duplicate faces");
    hybem_surface_destroy(surface);
}

/* Two cones base to base. At a tip of half-angle 45 degrees, C_zz = (1 - cos^3) / 2, and the trace
 * of C is 3 (1 - cos) / 2; the rim is a right-angled edge. */
TEST(the_free_term_is_exact_at_tips_and_edges)
{
    hybem_patches patches = {0};
    CHECK_OK(hybem_shape_revolved_sphere(&patches, &err));
    hybem_weighted *net = patches.items->net;
    for (int k = 9; k < 36; k += k == 17 ? 10 : 1)
        for (int c = 0; c < 4; c++)
            net[k].at[c] = (net[k - 9].at[c] + net[k + 9].at[c]) / 2;
    hybem_surface *surface = surface_of(&patches);
    hybem_discretisation body;
    CHECK_OK(
        hybem_discretisation_init(&body, &(hybem_geometry){.surface = surface, .scale = 1}, &err));
    for (const hybem_target *t = body.space.targets; t < body.space.targets + body.space.count;
         t++) {
        const hybem_cone cone = hybem_cone_at(&body.mesh, t);
        const mat3 c = hybem_free_term(&cone);
        const double trace = c.row[0].x + c.row[1].y + c.row[2].z, height = fabs(t->x.z);
        CHECK_NEAR(trace, height > 0.99 ? 1.5 * (1 - sqrt(0.5)) : height < 0.01 ? 0.75 : 1.5, 1e-9);
        if (height > 0.99)
            CHECK_NEAR(c.row[2].z, (1 - pow(0.5, 1.5)) / 2, 1e-9);
    }
    hybem_discretisation_free(&body);
    hybem_surface_destroy(surface);
}

/* The area element of a spheroid is nearly singular at its tips, in the middle of a panel. */
TEST(surface_integrals_follow_the_tips_of_a_spheroid)
{
    for (int level = 0; level < 2; level++)
        for (int ratio = 3; ratio < 15; ratio += 2) {
            const hybem_geometry geometry = ellipsoid(ratio, 1, 1, 0, level);
            hybem_scene scene;
            hybem_panels panels = {0};
            hybem_discretisation body = {0};
            hybem_space plain;
            CHECK_OK(hybem_scene_init(&scene, 1, &err));
            CHECK_OK(hybem_scene_add(&scene, &geometry, false, &err));
            CHECK_OK(hybem_panels_add(&panels, &scene, 0, 0, 3, &err));
            CHECK_OK(hybem_discretisation_init_panels(&body, &scene, &panels, &err));
            CHECK_OK(hybem_space_init_plain(&plain, &body.space, &err));
            double area = 0;
            hybem_integration_point point;
            for (int e = 0; e < body.mesh.count; e++)
                for (hybem_integration_start(&point, &plain, e); hybem_integration_next(&point);)
                    area += point.area;
            const double eccentricity = sqrt(1 - 1.0 / (ratio * ratio));
            CHECK_NEAR(area / (2 * HYBEM_PI * (1 + ratio * asin(eccentricity) / eccentricity)), 1,
                       1e-11);
            free(plain.scales);
            hybem_discretisation_free(&body);
            hybem_panels_free(&panels);
            hybem_scene_free(&scene);
        }
}

/* The nearest point of the cylinder is a pole, whose normal must not put the sphere behind it. */
TEST(a_sphere_on_the_axis_of_a_cylinder_does_not_overlap_it)
{
    uint64_t seed = 1;
    for (int trial = 0; trial < 40; trial++) {
        const double scale = exp(random_between(&seed, -12, 5));
        hybem_problem_body bodies[2] = {{.geometry = hybem_geometry_default()},
                                        {.geometry = hybem_geometry_default()}};
        hybem_geometry *cylinder = &bodies[1].geometry;
        cylinder->shape = HYBEM_SHAPE_CYLINDER;
        cylinder->size[0] = random_between(&seed, 0.5, 1);
        cylinder->center[2] = scale * (trial % 2 ? 1 : -1) * random_between(&seed, 1.55, 1.8);
        cylinder->scale = bodies[0].geometry.scale = scale;
        hybem_problem problem = hybem_problem_default();
        problem.bodies = bodies;
        problem.body_count = 2;
        double bytes = 0;
        CHECK_OK(hybem_problem_check(&problem, 0, &bytes, &err));
    }
}

RUN_TESTS(CASE(surface_integrals_follow_the_tips_of_a_spheroid),
          CASE(a_sphere_on_the_axis_of_a_cylinder_does_not_overlap_it),
          CASE(cutting_raising_dividing_and_extracting_keep_the_surface),
          CASE(exact_shapes_have_their_area_volume_and_a_point_inside),
          CASE(shape_functions_sum_to_one_and_every_node_collocates_where_it_lives),
          CASE(any_flipped_patches_are_turned_outward), CASE(holes_and_doubled_faces_are_found),
          CASE(the_free_term_is_exact_at_tips_and_edges))
