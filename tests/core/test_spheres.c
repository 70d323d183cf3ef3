/* The triangles of a union of spheres. */
#include "bodies/spheres/geodesic.h"
#include "check.h"
#include "hybem/build.h"
#include "hybem/stokes.h"
#include "nurbs/lagrange.h"
#include "repair/repair.h"

static hybem_surface *union_of(const double *spheres, int count, double tolerance)
{
    hybem_surface *surface = NULL;
    CHECK_OK(hybem_surface_from_spheres(
        spheres, count, &(hybem_read_options){.tolerance = tolerance}, &surface, &err));
    return surface;
}

/* Without the shrinking, the icosahedron's torque would be 5 % too high, and the next one's 0.9 %.
 */
TEST(a_geodesic_sphere_has_the_drag_and_torque_of_the_sphere)
{
    for (int frequency = 0; frequency <= 2; frequency++) {
        hybem_facets facets = {0};
        hybem_surface *surface = NULL;
        assert_true(hybem_geodesic_sphere(frequency, &facets));
        CHECK_OK(hybem_surface_from_facets(&facets, "test", &surface, &err));
        assert_true(surface->info.closed && !surface->info.defect[0] &&
                    surface->repairs.count == 0);
        CHECK_NEAR(surface->info.elements, hybem_geodesic_faces(frequency), 0);
        const double allowed = 0.015 * pow(hybem_geodesic_side(frequency), 3);
        hybem_problem problem = hybem_problem_default();
        problem.geometry.shape = HYBEM_SHAPE_SURFACE;
        problem.geometry.surface = surface;
        problem.resistance = true;
        problem.tolerance = allowed / 4;
        hybem_solution *solution = NULL;
        const double *resistance = NULL, *mobility = NULL;
        CHECK_OK(hybem_solve(&problem, NULL, &solution, &err));
        hybem_solution_resistance(solution, &resistance, &mobility);
        CHECK_NEAR(resistance[0] / (6 * HYBEM_PI), 1, allowed / 3);
        CHECK_NEAR(resistance[35] / (8 * HYBEM_PI), 1, allowed);
        hybem_solution_destroy(solution);
        hybem_surface_destroy(surface);
    }
}

/* Buried, missing or inverted faces would each show in the area or the volume. Faces of side t
 * have the error 0.015 t^3, and lie up to t^2 / 8 off, which changes the area by twice that. */
TEST(the_faces_cover_what_is_exposed_and_look_outward)
{
    enum { COUNT = 40 };
    double spheres[COUNT][4];
    for (int k = 0; k < COUNT; k++) {
        v3_store(spheres[k], v3(1e3 + 2 * cos(k), 2 * sin(k), 0.15 * k));
        spheres[k][3] = 1 + 0.4 * sin(3 * k);
    }
    for (int digits = 2; digits <= 5; digits++) {
        const double tolerance = pow(10, -digits);
        hybem_surface *surface = union_of(*spheres, COUNT, tolerance);
        double area = 0, volume = 0;
        for (int f = 0; f < surface->facets.face_count; f++) {
            const vec3 a = hybem_face_point(&surface->facets, f, 0);
            const vec3 normal = v3_cross(v3_sub(hybem_face_point(&surface->facets, f, 1), a),
                                         v3_sub(hybem_face_point(&surface->facets, f, 2), a));
            area += v3_norm(normal) / 2;
            volume += v3_dot(a, normal) / 6;
        }
        const double allowed = pow(tolerance / 5 / 0.015, 2.0 / 3) / 4;
        assert_true(surface->soup);
        CHECK_BETWEEN(surface->meshing_error, tolerance / 20, tolerance / 5);
        CHECK_NEAR(area / surface->info.area, 1, allowed);
        CHECK_NEAR(volume / surface->info.volume, 1, allowed);
        hybem_surface_destroy(surface);
    }
}

TEST(each_face_knows_its_component)
{
    const double spheres[4][4] = {{-5, 0, 0, 1}, {5, 0, 0, 1}, {-5, 1, 0, 1}, {5, 0, 1, 1}};
    hybem_surface *surface = union_of(*spheres, 4, 0);
    const bool first_is_left = hybem_face_point(&surface->facets, 0, 0).x < 0;
    assert_int_equal(surface->info.components, 2);
    for (int f = 0; f < surface->facets.face_count; f++)
        assert_int_equal(surface->links[f].component == surface->links[0].component,
                         (hybem_face_point(&surface->facets, f, 0).x < 0) == first_is_left);
    hybem_surface_destroy(surface);
}

TEST(the_bounds_of_a_turned_union_are_exact)
{
    const double spheres[2][4] = {{0, 0, 0, 1}, {2, 0, 0, 1.5}};
    hybem_surface *surface = union_of(*spheres, 2, 0);
    hybem_geometry geometry = hybem_geometry_default();
    geometry.shape = HYBEM_SHAPE_SURFACE;
    geometry.surface = surface;
    geometry.degrees = 30;
    hybem_extent extent;
    CHECK_OK(hybem_geometry_extent(&geometry, &extent, &err));
    CHECK_NEAR(extent.bounds[1][0], sqrt(3) + 1.5, 1e-14);
    CHECK_NEAR(extent.bounds[0][1], -1, 1e-14);
    CHECK_NEAR(extent.bounds[1][1], 2.5, 1e-14);
    hybem_surface_destroy(surface);
}

RUN_TESTS(CASE(a_geodesic_sphere_has_the_drag_and_torque_of_the_sphere),
          CASE(the_faces_cover_what_is_exposed_and_look_outward),
          CASE(each_face_knows_its_component), CASE(the_bounds_of_a_turned_union_are_exact))
