/* Calls every function of version 0.1.0, through its headers and names. Later versions must compile
 * and run this file as it is. Structs are also filled by position, as a program may have done. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <hybem/assess.h>
#include <hybem/build.h>
#include <hybem/cad.h>
#include <hybem/experiment.h>
#include <hybem/gzip.h>
#include <hybem/stokes.h>

static const double pi = 3.14159265358979323846;
static hybem_error err;

static void require(bool holds, int line)
{
    if (holds)
        return;
    fprintf(stderr, "line %d failed; the last error was \"%s\"\n", line, err.message);
    exit(1);
}

#define REQUIRE(condition) require(condition, __LINE__)
#define OK(call) REQUIRE((call) == HYBEM_OK)
#define NEAR(value, exact, tolerance) REQUIRE(fabs((value) - (exact)) <= (tolerance))

static FILE *scratch_file(void)
{
    FILE *file = tmpfile();
    REQUIRE(file);
    return file;
}

static void close_written(FILE *file)
{
    REQUIRE(ftell(file) > 100);
    fclose(file);
}

static void rules(void)
{
    hybem_rule_spec spec = {HYBEM_RULE_GAUSS, 3, 0, 0, 0, 0};
    hybem_rule *rule = NULL;
    OK(hybem_rule_check(&spec, &err));
    OK(hybem_rule_create(&spec, &rule, &err));
    NEAR(rule->weights[4], 64.0 / 81, 1e-15);
    char key[HYBEM_RULE_KEY_SIZE];
    hybem_rule_key(&spec, key);
    hybem_rule_cache *cache = hybem_rule_cache_create();
    OK(hybem_rule_cache_put(cache, key, rule, &err));
    REQUIRE(hybem_rule_cache_entry(cache, 0).rule->count == 9);
    const hybem_rule *adjusted = NULL;
    OK(hybem_rule_adjusted_type(1, &spec, &err));
    OK(hybem_rule_cache_get(cache, &spec, &adjusted, &err));
    REQUIRE(hybem_rule_cache_count(cache) == 2);
    hybem_rule_cache_destroy(cache);
    hybem_rule_destroy(rule);
}

static void experiments(void)
{
    const hybem_rule_trial trial = {
        HYBEM_RULE_DUFFY, HYBEM_REGION_SINGULAR, HYBEM_AT_CORNER, 12, {2, 2}};
    hybem_rule_outcome outcome;
    double bytes = 0;
    OK(hybem_rule_trial_check(&trial, &bytes, &err));
    OK(hybem_rule_trial_run(&trial, NULL, &outcome, &err));
    NEAR(outcome.value, 2 * log(1 + sqrt(2)), 1e-10);

    const hybem_kernel_trial approach = {HYBEM_ALONG_SPHERE, 1e-4, 1e-2, 5};
    hybem_kernel_sample samples[5];
    hybem_kernel_slopes slopes;
    OK(hybem_kernel_trial_check(&approach, &err));
    OK(hybem_kernel_trial_run(&approach, samples, &slopes, &err));
    NEAR(slopes.clean[HYBEM_NORM_G], -1, 1e-3);
}

/* The corner of the unit cube, as a file and as arrays. */
static void tetrahedra(void)
{
    static const char file[] =
        "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n";
    static const double nodes[4][3] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    static const int faces[4][3] = {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}};
    const void *bytes = file;
    size_t size = strlen(file);
    void *owned = NULL;
    hybem_cad cad;
    hybem_surface *read = NULL, *built = NULL;
    OK(hybem_gunzip(&bytes, &size, &owned, &err));
    OK(hybem_surface_cad_kind(bytes, size, &cad, &err));
    REQUIRE(!owned && cad.kind == HYBEM_CAD_NONE);
    OK(hybem_surface_read(bytes, size, &read, &err));
    NEAR(hybem_surface_describe(read)->volume, 1.0 / 6, 1e-14);
    OK(hybem_surface_add_repair(read, "none", &err));
    REQUIRE(strcmp(hybem_surface_repair(read, 0), "none") == 0 && !hybem_surface_fold(read, 0));
    hybem_surface_set_error(read, 1e-6);

    hybem_builder *builder = NULL;
    OK(hybem_builder_create(&builder, &err));
    for (int k = 0; k < 4; k++)
        OK(hybem_builder_add_node(builder, nodes[k], &err));
    for (int k = 0; k < 4; k++)
        OK(hybem_builder_add_element(builder, 3, faces[k], "skin", &err));
    OK(hybem_builder_finish(builder, "arrays", &built, &err));
    REQUIRE(strcmp(hybem_surface_group(built, 0), "skin") == 0);
    double distance = 1;
    OK(hybem_surface_distance(read, built, &distance, &err));
    NEAR(distance, 0, 1e-6);
    hybem_builder_destroy(builder);
    hybem_surface_destroy(read);
    hybem_surface_destroy(built);
}

/* Two unit squares side by side. */
static void patches(void)
{
    static const double points[] = {-1, 0, 0, -1, 1, 0, 0, 0, 0, 0, 1, 0};
    const hybem_nurbs nurbs = {{1, 1}, {2, 2}, {NULL, NULL}, points, NULL};
    hybem_hermite_node corners[4];
    for (int k = 0; k < 4; k++)
        corners[k] = (hybem_hermite_node){{{k == 1 || k == 2, k >= 2, 0}, {1, 0, 0}, {0, 1, 0}}};
    hybem_builder *builder = NULL;
    hybem_surface *surface = NULL;
    OK(hybem_builder_create(&builder, &err));
    OK(hybem_builder_add_nurbs(builder, &nurbs, NULL, &err));
    OK(hybem_builder_add_hermite(builder, corners, NULL, &err));
    OK(hybem_builder_finish(builder, "arrays", &surface, &err));
    NEAR(hybem_surface_describe(surface)->area, 2, 1e-12);
    hybem_builder_destroy(builder);
    hybem_surface_destroy(surface);
}

static bool count_element(void *user, const hybem_element_report *report)
{
    *(int *)user += report->count > 0;
    return true;
}

static void assessment(void)
{
    hybem_geometry sphere = hybem_geometry_default();
    sphere.level = 1;
    const hybem_scheme scheme = {HYBEM_SCHEME_AUTO, 0, 1e-8, HYBEM_WEIGHTS_FLAT, 0};
    hybem_assessment *result = NULL;
    double bytes = 0;
    int level = -1, visited = 0;
    OK(hybem_assess_check(&sphere, &scheme, 0, &bytes, &err));
    OK(hybem_assess(&sphere, &scheme, NULL, &result, &err));
    NEAR(hybem_assessment_describe(result)->max.single_layer, 0, 1e-6);
    const int node = hybem_assessment_nearest_node(result, (const double[]){0, 0, 2});
    REQUIRE(hybem_assessment_node(result, node).position[2] > 0.9);
    OK(hybem_assessment_inspect(result, node, NULL, count_element, &visited, &err));
    REQUIRE(visited == hybem_assessment_describe(result)->mesh.elements);
    FILE *picture = scratch_file(), *preview = scratch_file();
    OK(hybem_assessment_write_surface(result, (hybem_picture_files){picture, NULL}, &err));
    OK(hybem_geometry_write_preview(&sphere, preview, &level, &err));
    close_written(picture);
    close_written(preview);
    hybem_assessment_destroy(result);
}

static double upper_half(const void *user, const double place[6])
{
    (void)user;
    return place[2] > 0;
}

static bool count_report(void *user, const char *stage, double fraction)
{
    *(int *)user += stage && fraction >= 0;
    return true;
}

/* A sphere that rises at unit speed has the uniform traction -3/2, which is given on one half. */
static void flow(void)
{
    const hybem_region region = {NULL, {upper_half, NULL}, true, {.constant = {0, 0, -1.5}}};
    const hybem_problem_body body = {hybem_geometry_default(),
                                     {.velocity = {0, 0, 1}, .regions = &region, .region_count = 1},
                                     false};
    hybem_problem problem = hybem_problem_default();
    problem.bodies = &body;
    problem.body_count = 1;
    problem.probes = (const double[]){0, 0, 2};
    problem.probe_count = 1;
    problem.tolerance = 1e-3;
    int reports = 0;
    const hybem_context context = {count_report, &reports, NULL, hybem_memory_limit(0)};
    hybem_solution *solution = NULL;
    double bytes = 0;
    OK(hybem_problem_check(&problem, 0, &bytes, &err));
    REQUIRE(hybem_problem_size(&problem).unknowns > 0);
    OK(hybem_solve(&problem, &context, &solution, &err));
    REQUIRE(reports > 0 && !hybem_solution_warning(solution, 100));
    NEAR(hybem_solution_body(solution, 0)->force[2], -6 * pi, 6e-3 * pi);
    NEAR(hybem_solution_probe(solution, 0)->velocity[2], 11.0 / 16, 1e-3);
    REQUIRE(hybem_solution_probe(solution, 0)->location == HYBEM_IN_FLUID);
    const hybem_flow_grid grid = {{-2, -2, 0}, {2, 2, 0}, {4, 4, 1}};
    FILE *surface = scratch_file(), *field = scratch_file();
    OK(hybem_flow_grid_check(&grid, 0, &bytes, &err));
    OK(hybem_solution_write_surface(solution, (hybem_picture_files){surface, NULL}, &err));
    OK(hybem_solution_write_field(solution, &grid, NULL, (hybem_picture_files){NULL, field}, &err));
    close_written(surface);
    close_written(field);
    hybem_solution_destroy(solution);
}

static void resistance(void)
{
    hybem_problem problem = hybem_problem_default();
    hybem_solution *solution = NULL;
    const double *matrix = NULL, *mobility = NULL;
    problem.viscosity = -1;
    REQUIRE(hybem_solve(&problem, NULL, &solution, &err) == HYBEM_ERR_ARGUMENT);
    REQUIRE(strcmp(err.field, "/viscosity") == 0);
    problem.viscosity = 2;
    problem.resistance = true;
    OK(hybem_solve(&problem, NULL, &solution, &err));
    REQUIRE(hybem_solution_resistance(solution, &matrix, &mobility) == 6);
    NEAR(matrix[35], 16 * pi, 16e-3 * pi);
    NEAR(hybem_solution_describe(solution)->hydrodynamic_radius, 1, 1e-3);
    hybem_solution_destroy(solution);
}

int main(void)
{
    hybem_set_threads(2);
    hybem_prepare_process();
    REQUIRE(hybem_threads() == 2 && hybem_version()[0] && hybem_simd_name()[0]);
    rules();
    experiments();
    tetrahedra();
    patches();
    assessment();
    flow();
    resistance();
    return HYBEM_NUMERICS_VERSION > 0 ? 0 : 1;
}
