/* Every solvable file of ../shared/geometry that needs no Gmsh: its resistance and a point force to
 * 1e-3, and the drags that are known. */
#include "../core/shared_files.h"
#include "bench.h"

static hybem_problem problem_on(const hybem_surface *surface, double tolerance)
{
    hybem_problem problem = hybem_problem_default();
    problem.geometry.shape = HYBEM_SHAPE_SURFACE;
    problem.geometry.surface = surface;
    problem.tolerance = tolerance;
    return problem;
}

static vec3 inside_point(const hybem_geometry *geometry)
{
    hybem_discretisation discretisation;
    vec3 points[2];
    MUST(hybem_discretisation_init(&discretisation, geometry, &err));
    if (discretisation.mesh.components > 2)
        exit(1);
    MUST(hybem_mesh_inside_points(&discretisation.mesh, points, &err));
    const vec3 point = hybem_to_world(&discretisation.mesh.placement, points[0]);
    hybem_discretisation_free(&discretisation);
    return point;
}

static void check_known_drag(const char *name, const hybem_surface *surface)
{
    static const struct {
        const char *name;
        double drag, tolerance;
    } known[] = {{"gismo/sphere_u6p.xml", 6 * HYBEM_PI, 1e-8},
                 {"gismo/sphere_u8p.xml", 6 * HYBEM_PI, 1e-8},
                 {"gismo/torus_u4p.xml", 51.298955508169, 1e-8},
                 {"geopdes/cube.dat", 12.7165, 1e-4},
                 {"vtk/hexahedron_zlib.vtu", 12.7165, 1e-4}};
    for (size_t k = 0; k < sizeof known / sizeof *known; k++) {
        if (strcmp(name, known[k].name) != 0)
            continue;
        hybem_problem problem = problem_on(surface, known[k].tolerance);
        hybem_solution_summary summary;
        problem.boundary.velocity[2] = 1;
        solve_seconds(&problem, 1, &summary);
        report("  error of its known drag", fabs(summary.force[2] / known[k].drag + 1),
               "<=", known[k].tolerance);
    }
}

static void solve_file(const char *name, const hybem_surface *surface)
{
    hybem_problem problem = problem_on(surface, 1e-3);
    hybem_solution_summary summary;
    problem.resistance = true;
    double seconds = solve_seconds(&problem, 1, &summary);
    printf("%s: %d unknowns, estimate %.1e\n", name, summary.unknowns, summary.estimate.error);
    report("  seconds for its resistance", summary.estimate.converged ? seconds : INFINITY,
           "<=", 60);
    problem.resistance = false;
    problem.boundary = (hybem_boundary){HYBEM_BOUNDARY_POINT_FORCE, .force = {1, 2, -1}};
    v3_store(problem.boundary.position, inside_point(&problem.geometry));
    seconds = solve_seconds(&problem, 1, &summary);
    printf("  a point force: %.1f s, estimate %.1e\n", seconds, summary.estimate.error);
    report("  error of its force", summary.estimate.converged ? summary.errors.force : INFINITY,
           "<=", 1e-3);
    check_known_drag(name, surface);
}

/* An argument picks the files whose names hold it. */
int main(int count, char **arguments)
{
    hybem_prepare_process();
    size_t size = 0;
    char *index = read_sample("index.json", &size), name[128];
    if (!index)
        puts("skipped: ../shared/geometry is absent");
    for (const char *entry = index; entry && (entry = value_of(entry, "file"));) {
        snprintf(name, sizeof name, "%.*s", (int)strcspn(entry, "\""), entry);
        char *bytes = read_sample(name, &size);
        hybem_surface *surface = NULL;
        if (bytes && says(entry, "expect", "solve") && (count < 2 || strstr(name, arguments[1])) &&
            hybem_surface_read(bytes, size, &surface, NULL) == HYBEM_OK)
            solve_file(name, surface);
        hybem_surface_destroy(surface);
        free(bytes);
    }
    free(index);
    return 0;
}
