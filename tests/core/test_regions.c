/* Panels cut along the borders between regions, against exact areas. */
#include <string.h>

#include "check.h"
#include "discretisation/mesh_plan.h"
#include "flows.h"
#include "mesh/creases.h"
#include "meshes.h"
#include "physics/table.h"
#include "repair/repair.h"

enum { MOST_REGIONS = 300 };

/* The points with low < f <= high, for a function of the place in a frame of three axes. */
typedef struct {
    double (*function)(vec3 x);
    mat3 frame;
    vec3 origin;
    double low, high;
} zone;

static double in_zone(const void *user, const double place[6])
{
    const zone *z = user;
    const double value = z->function(m3_apply(&z->frame, v3_sub(v3_load(place), z->origin)));
    return value > z->low && value <= z->high;
}

static double height(vec3 x)
{
    return x.z;
}

static double distance(vec3 x)
{
    return v3_norm(x);
}

static double cube_distance(vec3 x)
{
    return max2(fabs(x.x), max2(fabs(x.y), fabs(x.z)));
}

static double longitude(vec3 x)
{
    return atan2(x.y, x.x);
}

/* Its third axis is `axis`, and the first is turned by `angle` from the plane of x and that. */
static mat3 frame_about(vec3 axis, double angle)
{
    const vec3 z = v3_unit(axis), y = v3_unit(v3_cross(z, v3(1, 0, 0))), x = v3_cross(y, z);
    return (mat3){{v3_step(v3_scale(cos(angle), x), sin(angle), y),
                   v3_step(v3_scale(cos(angle), y), -sin(angle), x), z}};
}

static zone band(vec3 axis, double low, double high)
{
    return (zone){height, frame_about(axis, 0), v3(0, 0, 0), low, high};
}

static zone ring(vec3 center, double low, double high)
{
    return (zone){distance, frame_about(v3(0, 0, 1), 0), center, low, high};
}

static zone square(vec3 center, double angle, double side)
{
    return (zone){cube_distance, frame_about(v3(0, 0, 1), angle), center, -1, side / 2};
}

static hybem_geometry shape(hybem_shape kind, double a, double b, double c)
{
    hybem_geometry geometry = ellipsoid(a, b, c, 0, -1);
    geometry.shape = kind;
    return geometry;
}

static hybem_region regions[MOST_REGIONS];

/* The even regions are free of traction, and the rest of the body is at rest. */
static hybem_problem problem_of(hybem_geometry geometry, const zone *zones, int count,
                                double tolerance)
{
    hybem_problem problem = hybem_problem_default();
    for (int k = 0; k < count; k++)
        regions[k] = (hybem_region){.where = {in_zone, &zones[k]}, .traction = k % 2 == 0};
    problem.geometry = geometry;
    problem.boundary.regions = regions;
    problem.boundary.region_count = count;
    problem.tolerance = tolerance;
    return problem;
}

typedef struct {
    int panels, curved, unsqueezed; /* the last counts sides between a velocity and a traction */
} census;

static int count_unsqueezed(const hybem_mesh *mesh, const int *labels, int e)
{
    int count = 0;
    for (int k = 0; k < 12; k++) {
        const int side = k / 3, other = hybem_side_neighbour(mesh, e, side, 0.9 * (k % 3 - 1));
        count += (labels[e] % 2 == 0) != (labels[other] % 2 == 0) &&
                 !((mesh->elements[e].graded | mesh->elements[e].collapsed) >> side & 1);
    }
    return count;
}

/* The areas must be within the misfit, and that within a tenth of the tolerance. The panels must
 * cover the surface once. */
static census check_areas(hybem_geometry geometry, const zone *zones, const double *exact,
                          int count, double tolerance)
{
    const hybem_problem problem = problem_of(geometry, zones, count, tolerance);
    hybem_model *model = NULL;
    hybem_mesh_plan plan;
    hybem_discretisation discretisation = {0};
    double bytes = 0, areas[MOST_REGIONS + 1] = {0}, total = 0, volume = 0;
    CHECK_OK(hybem_problem_check(&problem, 0, &bytes, &err));
    CHECK_OK(hybem_model_create(&problem, &model, &err));
    CHECK_OK(hybem_mesh_plan_init(&plan, model, &err));
    CHECK_OK(hybem_mesh_plan_discretise(&plan, &discretisation, &err));
    census found = {discretisation.mesh.count, 0, 0};
    for (int e = 0; e < discretisation.mesh.count; e++) {
        hybem_element_measure(&discretisation.mesh.elements[e],
                              &areas[plan.panels.regions.items[e] + 1], &volume);
        found.curved += !discretisation.mesh.elements[e].flat;
        found.unsqueezed += count_unsqueezed(&discretisation.mesh, plan.panels.regions.items, e);
    }
    for (int k = 0; k <= count; k++)
        total += areas[k];
    CHECK_NEAR(total / discretisation.mesh.area, 1, 1e-10);
    CHECK_NEAR(volume / discretisation.mesh.volume, 1, 1e-10);
    CHECK_BELOW(plan.misfit, 0.1 * tolerance);
    for (int k = 0; k < count; k++)
        CHECK_NEAR(areas[k + 1] / exact[k], 1, plan.misfit + 1e-9);
    hybem_discretisation_free(&discretisation);
    hybem_mesh_plan_free(&plan);
    hybem_model_destroy(model);
    return found;
}

static census check_area(hybem_geometry geometry, zone one, double exact, double tolerance)
{
    return check_areas(geometry, &one, &exact, 1, tolerance);
}

static const vec3 up = {.z = 1}, tilted = {.at = {0.3, -0.5, 0.8}};

TEST(caps_about_any_axis_take_a_few_dozen_panels)
{
    const hybem_geometry sphere = hybem_geometry_default();
    const vec3 ways[] = {tilted, up, v3(0, 1, 0), v3(1, 1, 1), v3(1, 1, 0), v3(0.01, 0, 1)};
    const double levels[] = {0.3, 0.4, 0.9, 0, sqrt(0.5), -0.6};
    for (int k = 0; k < 6; k++) {
        const census found = check_area(sphere, band(ways[k], levels[k], 2),
                                        2 * HYBEM_PI * (1 - levels[k]), k % 2 ? 1e-3 : 1e-6);
        CHECK_BETWEEN(found.panels, 6, 60);
        assert_int_equal(found.unsqueezed, 0);
    }
}

TEST(a_small_spot_and_a_thin_band_are_found)
{
    const hybem_geometry sphere = hybem_geometry_default();
    const double radius = 0.0025;
    check_area(sphere, ring(v3_unit(tilted), -1, radius), HYBEM_PI * radius * radius, 1e-4);
    check_area(sphere, band(tilted, 0.41, 0.4101), 2 * HYBEM_PI * 1e-4, 1e-3);
    assert_int_equal(check_area(sphere, band(up, -0.68, -0.66), 2 * HYBEM_PI * 0.02, 1e-9).panels,
                     16);
    assert_int_equal(check_area(sphere, band(up, 0.2, 0.20003), 2 * HYBEM_PI * 3e-5, 1e-3).panels,
                     16);
}

/* A spot that the scan must find, since its region is seen elsewhere and so is not searched for. */
static double cap_and_spot(vec3 x)
{
    return x.z > 0 || v3_distance(x, v3(0.6, 0, -0.8)) < 0.0025;
}

TEST(a_spot_of_half_a_percent_is_found_beside_a_larger_part)
{
    const zone both = {cap_and_spot, frame_about(tilted, 1), v3(0, 0, 0), 0.5, 2};
    check_area(hybem_geometry_default(), both, HYBEM_PI * (2 + 0.0025 * 0.0025), 1e-6);
}

TEST(holes_rings_and_squares_leave_a_box_flat)
{
    const hybem_geometry box = shape(HYBEM_SHAPE_BOX, 2, 2, 3);
    const vec3 top = v3(0.1, -0.2, 1.5);
    const census found[] = {
        check_area(box, ring(top, -1, 0.5), HYBEM_PI * 0.25, 1e-4),
        check_area(box, square(top, 0, 0.8), 0.64, 1e-8),
        check_area(box, square(top, 0.5, 0.8), 0.64, 1e-6),
        check_area(box, ring(v3(1, 1, 1.5), -1, 0.7), 0.75 * HYBEM_PI * 0.49, 1e-4),
        check_area(box, ring(top, 0.3, 0.6), HYBEM_PI * 0.27, 1e-6)};
    for (int k = 0; k < 5; k++) {
        CHECK_BETWEEN(found[k].panels, 8, k < 4 ? 48 : 100);
        assert_int_equal(found[k].curved + found[k].unsqueezed, 0);
    }
    /* This circle touches the four edges. */
    assert_int_equal(check_area(box, ring(v3(0, 0, 1.5), -1, 1), HYBEM_PI, 1e-4).curved, 0);
}

TEST(three_regions_meet_at_a_point)
{
    const mat3 frame = frame_about(tilted, 0.4);
    const zone lunes[] = {{longitude, frame, v3(0, 0, 0), -4, -1},
                          {longitude, frame, v3(0, 0, 0), -1, 0.5},
                          {longitude, frame, v3(0, 0, 0), 0.5, 4}};
    const double exact[] = {2 * (HYBEM_PI - 1), 3, 2 * (HYBEM_PI - 0.5)};
    CHECK_BETWEEN(check_areas(hybem_geometry_default(), lunes, exact, 3, 1e-6).panels, 8, 60);
}

static double octants(vec3 x)
{
    return x.x * x.y * x.z;
}

static double two_discs(vec3 x)
{
    return min2(v3_distance(x, v3(0.3, 0, 0)), v3_distance(x, v3(-0.3, 0, 0)));
}

TEST(borders_may_cross_touch_and_pass_through_a_pole)
{
    hybem_geometry sphere = hybem_geometry_default();
    check_area(sphere, (zone){octants, frame_about(tilted, 0.2), v3(0, 0, 0), 0, 9}, 2 * HYBEM_PI,
               1e-5);
    check_area(shape(HYBEM_SHAPE_BOX, 2, 2, 3),
               (zone){two_discs, frame_about(up, 0.3), v3(0.05, 0.1, 1.5), -1, 0.3},
               2 * HYBEM_PI * 0.09, 1e-4);
    sphere.patches = 1;
    check_area(sphere, band(v3(0.6, 0, 0.8), 0.8, 9), 2 * HYBEM_PI * 0.2, 1e-6);
}

TEST(a_cylinder_and_a_triangle_mesh_are_cut_by_planes)
{
    /* The plane meets the axis at z = 0.2 and passes between the ends. */
    const vec3 axis = v3_unit(v3(0.2, 0.3, 1));
    check_area(shape(HYBEM_SHAPE_CYLINDER, 1, 2, 0), band(axis, 0.2 * axis.z, 9),
               HYBEM_PI * (1 + 2 * 0.8), 1e-6);
    check_area(shape(HYBEM_SHAPE_CYLINDER, 1, 2, 0), ring(v3(0.3, 0.1, 1), -1, 0.5),
               HYBEM_PI * 0.25, 1e-4);
    /* A mesh with a centre of symmetry is halved by any plane through that. */
    hybem_facets facets = {0};
    hybem_surface *surface = NULL;
    for (int k = 0; k < 12 * 9; k++) {
        vec3 x[3];
        cube_triangle(3, k, x);
        for (int c = 0; c < 3; c++)
            x[c] = v3_unit(x[c]);
        add_loose_face(&facets, 3, 1, x);
    }
    CHECK_OK(hybem_surface_from_facets(&facets, "test", &surface, &err));
    hybem_geometry mesh = shape(HYBEM_SHAPE_SURFACE, 1, 1, 1);
    mesh.surface = surface;
    const double half = hybem_surface_describe(surface)->area / 2;
    CHECK_BETWEEN(check_area(mesh, band(tilted, 0, 9), half, 1e-4).panels, 54, 250);
    check_area(mesh, band(v3(1, -1, 0), 0, 9), half, 1e-6);
    hybem_surface_destroy(surface);
}

static double axis_distance(vec3 x)
{
    return x.x * x.x + x.y * x.y;
}

static void check_refused(hybem_geometry geometry, const zone *zones, int count, const char *words)
{
    const hybem_problem problem = problem_of(geometry, zones, count, 1e-3);
    hybem_model *model = NULL;
    hybem_mesh_plan plan;
    hybem_error err = {0};
    assert_int_equal(hybem_model_create(&problem, &model, &err), HYBEM_OK);
    assert_int_equal(hybem_mesh_plan_init(&plan, model, &err), HYBEM_ERR_ARGUMENT);
    hybem_mesh_plan_free(&plan);
    hybem_model_destroy(model);
    if (!strstr(err.message, words))
        FAIL("%s", err.message);
}

TEST(many_bands_are_met_and_their_faults_refused)
{
    static zone bands[MOST_REGIONS];
    const hybem_geometry sphere = hybem_geometry_default();
    double exact[MOST_REGIONS];
    const double step = 2.0 / MOST_REGIONS;
    for (int k = 0; k < MOST_REGIONS; k++) {
        const int place = 7 * k % MOST_REGIONS;
        bands[k] = band(up, place * step - 1, (place + 1) * step - 1);
        exact[k] = 2 * HYBEM_PI * step;
    }
    assert_int_equal(check_areas(sphere, bands, exact, MOST_REGIONS, 1e-6).panels,
                     4 * MOST_REGIONS);
    bands[100].high += 1e-4;
    check_refused(sphere, bands, MOST_REGIONS, "overlap");
    check_refused(sphere, (zone[]){band(tilted, 0.5, 2), ring(v3_unit(tilted), -1, 0.003)}, 2,
                  "overlap");
    check_refused(sphere, (zone[]){band(tilted, 1.001, 2)}, 1, "holds no point");
    check_refused(sphere, (zone[]){ring(v3(0, 0, 0), -1, 1)}, 1, "change too often");
    const zone within = {axis_distance, frame_about(up, 0), v3(0, 0, 0), -1, 1};
    check_refused(shape(HYBEM_SHAPE_CYLINDER, 1, 2, 0), &within, 1, "change too often");
}

/* A rising sphere with a cap that is free of traction, along the cap's axis. */
static hybem_body_result capped_sphere(vec3 axis, double tolerance, double *estimate)
{
    const zone cap = band(axis, 0.3, 2);
    hybem_problem_body body = {hybem_geometry_default(),
                               problem_of(hybem_geometry_default(), &cap, 1, 0).boundary, false};
    v3_store(body.boundary.velocity, v3_unit(axis));
    const trial result = run_trial(hybem_problem_default(), &body, 1, tolerance);
    assert_true(result.summary.estimate.converged);
    *estimate = result.summary.estimate.error;
    return result.bodies[0];
}

TEST(a_tilted_border_gives_the_force_of_one_on_a_coordinate_line)
{
    SKIP_IF_SANITIZED();
    double errors[2];
    const hybem_body_result plain = capped_sphere(up, 1e-3, errors),
                            turned = capped_sphere(tilted, 1e-3, errors + 1);
    CHECK_BELOW(miss(turned.force, v3_scale(plain.force[2], v3_unit(tilted))),
                errors[0] + errors[1]);
}

RUN_TESTS(CASE(caps_about_any_axis_take_a_few_dozen_panels),
          CASE(a_small_spot_and_a_thin_band_are_found),
          CASE(a_spot_of_half_a_percent_is_found_beside_a_larger_part),
          CASE(holes_rings_and_squares_leave_a_box_flat), CASE(three_regions_meet_at_a_point),
          CASE(borders_may_cross_touch_and_pass_through_a_pole),
          CASE(a_cylinder_and_a_triangle_mesh_are_cut_by_planes),
          CASE(many_bands_are_met_and_their_faults_refused),
          CASE(a_tilted_border_gives_the_force_of_one_on_a_coordinate_line))
