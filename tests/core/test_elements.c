/* Solves on triangles and quadrilaterals of every kind, on sharp edges and on slivers. */
#include "check.h"
#include "hybem/build.h"

static const double cube_drag = 12.7165; /* good to 1e-5 */

typedef struct {
    vec3 sides;
    bool round;    /* the nodes are moved onto the unit sphere */
    int kinds[6];  /* the nodes of each face's elements */
    int strips;    /* of each face */
    uint64_t seed; /* if not 0, faces are turned over and start at any corner */
} cube_mesh;

static vec3 cube_point(const cube_mesh *cube, int face, double u, double v)
{
    vec3 x;
    const double sign = face < 3 ? 1 : -1, own[3] = {2 * u - 1, sign * (2 * v - 1), sign};
    for (int c = 0; c < 3; c++)
        x.at[(c + face) % 3] = own[c] * cube->sides.at[(c + face) % 3] / 2;
    return cube->round ? v3_unit(x) : x;
}

static void add_element(hybem_builder *builder, cube_mesh *cube, int face, const vec3 *corners,
                        int *added)
{
    const int count = cube->kinds[face], sides = count == 3 || count == 6 || count == 10 ? 3 : 4;
    const int start = cube->seed ? (int)random_between(&cube->seed, 0, sides) : 0;
    const int step = cube->seed && random_between(&cube->seed, 0, 1) < 0.5 ? sides - 1 : 1;
    const int inner = count / sides - 1;
    int nodes[10];
    for (int k = 0; k < count; k++) {
        const int side = k < sides || inner == 0 ? k : (k - sides) / inner;
        const vec3 from = corners[(start + side * step) % sides],
                   to = corners[(start + (side + 1) * step) % sides];
        vec3 at = k < sides || inner == 0
                      ? from
                      : v3_step(from, ((k - sides) % inner + 1.0) / (inner + 1), v3_sub(to, from));
        for (int i = 0; side == sides && i < sides; i++)
            at = v3_step(i ? at : v3(0, 0, 0), 1.0 / sides, corners[i]);
        CHECK_OK(hybem_builder_add_node(builder, cube_point(cube, face, at.x, at.y).at, &err));
        nodes[k] = (*added)++;
    }
    CHECK_OK(hybem_builder_add_element(builder, count, nodes, NULL, &err));
}

static hybem_surface *make_cube(cube_mesh cube)
{
    hybem_builder *builder = NULL;
    hybem_surface *surface = NULL;
    CHECK_OK(hybem_builder_create(&builder, &err));
    for (int face = 0, added = 0; face < 6; face++)
        for (int k = 0, strips = face || !cube.strips ? 1 : cube.strips; k < strips; k++) {
            const double low = 1.0 * k / strips, high = (k + 1.0) / strips;
            const vec3 corners[5] = {v3(low, 0, 0), v3(high, 0, 0), v3(high, 1, 0), v3(low, 1, 0),
                                     v3(low, 0, 0)};
            const int kind = cube.kinds[face];
            add_element(builder, &cube, face, corners, &added);
            if (kind == 3 || kind == 6 || kind == 10)
                add_element(builder, &cube, face, corners + 2, &added);
        }
    CHECK_OK(hybem_builder_finish(builder, "test", &surface, &err));
    hybem_builder_destroy(builder);
    return surface;
}

static hybem_problem problem_on(const hybem_surface *surface, double tolerance)
{
    hybem_problem problem = hybem_problem_default();
    problem.geometry.shape = surface ? HYBEM_SHAPE_SURFACE : HYBEM_SHAPE_BOX;
    problem.geometry.surface = surface;
    problem.tolerance = tolerance;
    problem.boundary.velocity[0] = 1;
    return problem;
}

static void check_cube(const hybem_problem *problem)
{
    const hybem_solution_summary summary = solved(problem);
    const double drag = -summary.force[0] / problem->geometry.scale;
    check_honest(&summary, fabs(drag / cube_drag - 1), problem->tolerance);
}

TEST(the_box_has_the_drag_of_the_cube)
{
    const hybem_problem problem = problem_on(NULL, 3e-4);
    check_cube(&problem);
    /* The force's own error too, which is below the estimate of the worst output. */
    hybem_solution *solution = NULL;
    CHECK_OK(hybem_solve(&problem, NULL, &solution, &err));
    const hybem_body_result found = *hybem_solution_body(solution, 0);
    hybem_solution_destroy(solution);
    CHECK_BELOW(fabs(found.force[0] + cube_drag), found.errors.force);
}

/* Each face of its own kind; then one face as 24 slivers, which meet the others in T-junctions. */
TEST(the_cube_is_the_same_however_it_is_meshed_turned_and_scaled)
{
    const cube_mesh cubes[] = {{v3(1, 1, 1), false, {3, 6, 10, 4, 8, 9}, 0, 5},
                               {v3(1, 1, 1), false, {3, 3, 3, 3, 3, 3}, 0, 6},
                               {v3(1, 1, 1), false, {3, 4, 3, 4, 3, 3}, 12, 7}};
    for (int k = 0; k < 3; k++) {
        hybem_surface *surface = make_cube(cubes[k]);
        hybem_problem problem = problem_on(surface, 1e-2);
        problem.geometry.scale = k == 1 ? 1e-6 : 1;
        problem.geometry.degrees = 40.0 * k;
        check_cube(&problem);
        hybem_surface_destroy(surface);
    }
}

/* The force of a point force is known on any surface. */
TEST(all_schemes_work_on_every_kind_of_element)
{
    static const int kinds[] = {3, 6, 10, 4, 8, 9};
    static const double bounds[] = {0.1, 0.05, 0.01, 0.03, 0.005};
    for (int k = 0; k < 6; k++) {
        const int kind = kinds[k];
        hybem_surface *surface =
            make_cube((cube_mesh){v3(1, 1, 1), true, {kind, kind, kind, kind, kind, kind}, 0, 0});
        hybem_problem problem = problem_on(surface, 0);
        problem.geometry.level = 0;
        problem.geometry.degree = 3;
        problem.boundary = (hybem_boundary){HYBEM_BOUNDARY_POINT_FORCE, .force = {1, 2, -1}};
        for (int name = HYBEM_SCHEME_G; name <= HYBEM_SCHEME_AUTO; name++) {
            problem.scheme = (hybem_scheme){name, .n0 = 6, .tolerance = 1e-4};
            CHECK_BELOW(solved(&problem).errors.force, bounds[name]);
        }
        hybem_surface_destroy(surface);
    }
}

/* int G n = 0 on a closed surface. The points lie close to their neighbours, so only DGr, which
 * refines those, must do much better than 1 / n0. Adjusted weights are exact for 1 / r alone. */
TEST(the_rules_converge_on_triangles)
{
    hybem_surface *surface = make_cube((cube_mesh){v3(1, 1, 1), true, {6, 6, 6, 6, 6, 6}, 0, 0});
    hybem_geometry geometry = problem_on(surface, 0).geometry;
    geometry.level = 0;
    for (int name = HYBEM_SCHEME_G; name < HYBEM_SCHEME_AUTO; name++) {
        const double coarse = assessed(&geometry, (hybem_scheme){name, .n0 = 4}).mean.single_layer;
        const double fine = assessed(&geometry, (hybem_scheme){name, .n0 = 16}).mean.single_layer;
        CHECK_BELOW(fine, coarse / (name == HYBEM_SCHEME_DGR ? 16 : 3));
    }
    CHECK_BELOW(assessed(&geometry, (hybem_scheme){HYBEM_SCHEME_DGW, .n0 = 4}).mean.single_layer,
                assessed(&geometry, (hybem_scheme){HYBEM_SCHEME_DG, .n0 = 4}).mean.single_layer);
    const hybem_scheme automatic = {HYBEM_SCHEME_AUTO, .tolerance = 1e-8};
    CHECK_BELOW(assessed(&geometry, automatic).mean.single_layer, 1e-8);
    CHECK_BELOW(assessed(&geometry, automatic).mean.double_layer, 1e-8);
    hybem_surface_destroy(surface);
}

/* A disc of radius a has 16 a broadside, 32 a / 3 edgewise and 32 a^3 / 3 about any axis. A
 * thickness t adds about t log(a / t). */
TEST(a_flat_cylinder_is_a_disc)
{
    hybem_problem problem = hybem_problem_default();
    problem.geometry.shape = HYBEM_SHAPE_CYLINDER;
    problem.geometry.size[1] = 1e-4;
    problem.resistance = true;
    problem.tolerance = 3e-3;
    const hybem_solution_summary summary = solved(&problem);
    for (int i = 0; i < 6; i++)
        check_honest(&summary,
                     max2(0, fabs(summary.resistance[i][i] / (i == 2 ? 16 : 32.0 / 3) - 1) - 1e-3),
                     3e-3);
}

static hybem_problem forced_box(double tolerance)
{
    static const double probes[] = {0.55, 0.55, 0.1, 0.2, 0.1, 0.5};
    hybem_problem problem = problem_on(NULL, tolerance);
    problem.boundary = (hybem_boundary){HYBEM_BOUNDARY_POINT_FORCE, .force = {1, 2, -1}};
    problem.probes = probes;
    problem.probe_count = 2;
    return problem;
}

static double flow_error(const hybem_solution_summary *s)
{
    return max2(s->errors.force, max2(s->errors.velocity, s->errors.pressure));
}

TEST(a_point_force_in_a_box_gives_its_flow_beside_an_edge)
{
    SKIP_IF_SANITIZED();
    const hybem_problem problem = forced_box(3e-2);
    const hybem_solution_summary s = solved(&problem);
    check_honest(&s, flow_error(&s), 3e-2);
}

TEST(the_estimate_covers_that_flow_on_a_small_mesh)
{
    hybem_problem problem = forced_box(3e-2);
    problem.solver.max_unknowns = 2000;
    const hybem_solution_summary s = solved(&problem);
    CHECK_BELOW(flow_error(&s), s.estimate.error);
}

RUN_TESTS(CASE(the_box_has_the_drag_of_the_cube),
          CASE(the_cube_is_the_same_however_it_is_meshed_turned_and_scaled),
          CASE(all_schemes_work_on_every_kind_of_element), CASE(the_rules_converge_on_triangles),
          CASE(a_flat_cylinder_is_a_disc),
          CASE(a_point_force_in_a_box_gives_its_flow_beside_an_edge),
          CASE(the_estimate_covers_that_flow_on_a_small_mesh))
