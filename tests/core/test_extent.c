/* Centroids and bounds of curved surfaces, and the results about the centre of mobility. */
#include "bodies/shapes.h"
#include "check.h"
#include "repair/repair.h"

static const double MIDDLE[3] = {1e6, -2e6, 3e6};

static void turn(hybem_geometry *geometry)
{
    v3_store(geometry->axis, v3(1, 2, 2));
    geometry->degrees = 50;
    geometry->scale = 3;
}

/* The shape's patches as a file would hold them, far from its origin. Frees them. */
static hybem_surface *far_surface(hybem_patches *patches)
{
    for (int p = 0; p < patches->count; p++)
        for (size_t k = 0; k < hybem_patch_points(&patches->items[p]); k++) {
            double *point = patches->items[p].net[k].at;
            v3_store(point, v3_step(v3_load(point), point[3], v3_load(MIDDLE)));
        }
    hybem_surface *surface = NULL;
    CHECK_OK(hybem_surface_create(patches, "test", &surface, &err));
    hybem_patches_free(patches);
    return surface;
}

/* A search on the patches against the closed form. Coordinates near 1e6 are rounded by 1e-9. */
static void check_extent(hybem_patches *patches, hybem_shape shape, double first, double second)
{
    hybem_surface *surface = far_surface(patches);
    hybem_geometry exact = hybem_geometry_default();
    turn(&exact);
    hybem_geometry file = exact;
    exact.shape = shape;
    v3_store(exact.size, v3(first, second, 0));
    file.shape = HYBEM_SHAPE_SURFACE;
    file.surface = surface;
    file.origin_kind = HYBEM_ORIGIN_POINT;
    v3_store(file.origin, v3_load(MIDDLE));
    hybem_extent found, expected;
    CHECK_OK(hybem_geometry_extent(&file, &found, &err));
    CHECK_OK(hybem_geometry_extent(&exact, &expected, &err));
    for (int c = 0; c < 3; c++) {
        CHECK_NEAR(found.centroid[c], 0, 1e-8);
        CHECK_NEAR(found.bounds[0][c], expected.bounds[0][c], 1e-8);
        CHECK_NEAR(found.bounds[1][c], expected.bounds[1][c], 1e-8);
    }
    CHECK_NEAR(found.volume / expected.volume, 1, 1e-8);
    hybem_surface_destroy(surface);
}

TEST(a_turned_torus_and_cylinder_have_their_exact_bounds)
{
    hybem_patches patches = {0};
    CHECK_OK(hybem_shape_torus(&patches, 2, 0.5, &err));
    check_extent(&patches, HYBEM_SHAPE_TORUS, 2, 0.5);
    CHECK_OK(hybem_shape_cylinder(&patches, 1, 4, &err));
    check_extent(&patches, HYBEM_SHAPE_CYLINDER, 1, 4);
}

TEST(a_sphere_has_stokes_matrices_at_its_centre_wherever_its_origin_is)
{
    hybem_problem problem = hybem_problem_default();
    problem.resistance = true;
    problem.geometry.origin_kind = HYBEM_ORIGIN_POINT;
    v3_store(problem.geometry.origin, v3_load(MIDDLE));
    const hybem_solution_summary summary = solved(&problem);
    for (int i = 0; i < 6; i++) {
        const double drag = (i < 3 ? 6 : 8) * HYBEM_PI;
        CHECK_NEAR(summary.center_of_mobility[i % 3], -MIDDLE[i % 3], 1e-3);
        for (int j = 0; j < 6; j++) {
            CHECK_NEAR(summary.at_center_of_mobility.resistance[i][j] / drag, i == j, 1e-3);
            CHECK_NEAR(summary.at_center_of_mobility.mobility[i][j] * drag, i == j, 1e-3);
        }
    }
    CHECK_NEAR(summary.intrinsic_viscosity_brownian, 2.5, 2.5e-3);
}

TEST(a_unit_has_its_name_or_else_its_length)
{
    char name[HYBEM_UNIT_NAME_SIZE];
    hybem_unit_name(1e-3 * 25.4, name);
    assert_string_equal(name, "in");
    hybem_unit_name(0.9144, name);
    assert_string_equal(name, "0.9144 m");
}

RUN_TESTS(CASE(a_turned_torus_and_cylinder_have_their_exact_bounds),
          CASE(a_sphere_has_stokes_matrices_at_its_centre_wherever_its_origin_is),
          CASE(a_unit_has_its_name_or_else_its_length))
