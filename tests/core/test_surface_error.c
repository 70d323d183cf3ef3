/* A surface's own error counts against the gap where it is. */
#include "bodies/shapes.h"
#include "check.h"
#include "discretisation/mesh_plan.h"
#include "hybem/cad.h"
#include "physics/table.h"
#include "repair/repair.h"

/* The unit sphere's six patches. The inner points of the one about +z are raised by `bump`, and
 * those of one of its sides by `crack`. */
static hybem_surface *sphere_with(double bump, double crack)
{
    hybem_patches patches = {0};
    hybem_surface *surface = NULL;
    CHECK_OK(hybem_shape_tiled_sphere(&patches, &err));
    for (int j = 0; j < 4; j++)
        for (int i = 1; i < 4; i++) {
            double *point = patches.items[0].net[5 * j + i].at;
            point[2] += point[3] * (j > 0 ? bump : crack);
        }
    CHECK_OK(hybem_surface_create(&patches, "test", &surface, &err));
    hybem_patches_free(&patches);
    return surface;
}

/* With a wall at a gap of 1e-3, above the sphere or below it. */
static double error_at_wall(const hybem_surface *surface, bool above)
{
    hybem_problem problem = hybem_problem_default();
    problem.geometry.shape = HYBEM_SHAPE_SURFACE;
    problem.geometry.surface = surface;
    problem.wall = (hybem_wall){{0, 0, above ? 1.001 : -1.001}, {0, 0, above ? -1 : 1}};
    hybem_model *model = NULL;
    hybem_mesh_plan plan;
    CHECK_OK(hybem_model_create(&problem, &model, &err));
    CHECK_OK(hybem_mesh_plan_init(&plan, model, &err));
    const double error = hybem_mesh_plan_surface_error(&plan);
    hybem_mesh_plan_free(&plan);
    hybem_model_destroy(model);
    return error;
}

/* The bump narrows the gap by 0.77e-6, and the drag goes as 1 / gap (Taylor). */
TEST(a_deviation_counts_only_at_its_own_gap)
{
    hybem_surface *bumped = sphere_with(1e-6, 0), *exact = sphere_with(0, 0);
    double relative = 0;
    CHECK_OK(hybem_surface_measure_error(bumped, exact, &relative, &err));
    CHECK_BETWEEN(error_at_wall(bumped, true), 0.77e-3, 6e-3);
    CHECK_BETWEEN(error_at_wall(bumped, false), relative, 1e-5);
    hybem_surface_destroy(bumped);
    hybem_surface_destroy(exact);
}

TEST(a_welded_seam_counts_only_at_its_own_gap)
{
    hybem_surface *cracked = sphere_with(0, 1e-6);
    CHECK_BETWEEN(error_at_wall(cracked, true), 1e-3, 1e-2);
    CHECK_BETWEEN(error_at_wall(cracked, false), 1e-6, 3e-5);
    hybem_surface_set_error(cracked, 3e-6);
    CHECK_BETWEEN(error_at_wall(cracked, false), 1e-3, 1e-2);
    hybem_surface_destroy(cracked);
}

RUN_TESTS(CASE(a_deviation_counts_only_at_its_own_gap),
          CASE(a_welded_seam_counts_only_at_its_own_gap))
