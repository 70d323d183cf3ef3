/* Every kernel of the table and its image, in every vector build that this CPU runs, against the
 * scalar reference. */
#include "check.h"
#include "kernels/elasticity.h"
#include "kernels/laplace.h"
#include "kernels/stokes.h"
#include "operators/integrate.h"
#include "spaces/discretisation.h"

enum { SOURCES = 151, TARGETS = 2 * HYBEM_PADDING, STEP = HYBEM_MOST_WIDTH };

/* Random sources, targets and densities, with the reference for each pair. */
typedef struct {
    const hybem_kernel *kernel;
    hybem_plane wall;
    hybem_source sources[SOURCES];
    double y[3][TARGETS], density[SOURCES][STEP], values[STEP][TARGETS];
    double matrix[SOURCES][TARGETS][3][3];
    double accuracy; /* of the reference */
} cloud;

static void fill_cloud(cloud *c, const hybem_kernel *kernel)
{
    uint64_t seed = 2;
    c->kernel = kernel;
    c->wall = (hybem_plane){v3_unit(v3(0.3, -0.5, 1)), 1.2};
    c->accuracy = kernel->is_image ? 1e-9 : 1e-14;
    for (int k = 0; k < 3 * TARGETS; k++)
        c->y[k % 3][k / 3] = random_between(&seed, -1, 1);
    for (int k = 0; k < STEP * TARGETS; k++)
        c->values[k % STEP][k / STEP] = random_between(&seed, -1, 1);
    for (int s = 0; s < SOURCES; s++) {
        const vec3 x = random_vector(&seed), n = v3_unit(random_vector(&seed));
        c->sources[s] = (hybem_source){{x.x, x.y, x.z}, 0, {n.x, n.y, n.z}, 0};
        for (int k = 0; k < STEP; k++)
            c->density[s][k] = random_between(&seed, -1, 1);
        for (int t = 0; t < TARGETS; t++) {
            const vec3 y = v3(c->y[0][t], c->y[1][t], c->y[2][t]);
            const hybem_pair at = {kernel->parameters, v3_sub(x, y), n, c->wall.normal,
                                   -hybem_plane_height(&c->wall, y)};
            for (int i = 0; i < kernel->rows; i++)
                for (int j = 0; j < kernel->columns; j++)
                    c->matrix[s][t][i][j] = kernel->reference(&at, i, j);
        }
    }
}

static void check_sum(const cloud *c, hybem_isa isa, int rhs_count, bool single)
{
    const hybem_kernel *kernel = c->kernel;
    double out[STEP][TARGETS] = {{0}};
    const hybem_sum job = {
        c->sources, SOURCES, c->density[0], STEP,   rhs_count, {c->y[0], c->y[1], c->y[2]},
        TARGETS,    out[0],  TARGETS,       c->wall};
    if (single)
        kernel->code[isa]->single_sum(&job, 2);
    else
        kernel->code[isa]->sum(kernel->parameters, &job);
    /* The rows beyond the right-hand sides must stay exactly zero. */
    for (int k = 0; k < STEP; k++)
        for (int t = 0; t < TARGETS; t++) {
            double sum = 0, scale = 0;
            for (int s = 0; k < rhs_count * kernel->rows && s < SOURCES; s++)
                for (int j = 0; j < kernel->columns; j++) {
                    const double term = c->matrix[s][t][k % kernel->rows][j] *
                                        c->density[s][k / kernel->rows * kernel->columns + j];
                    sum += term;
                    scale += fabs(term);
                }
            CHECK_NEAR(out[k][t], sum, (single ? 5e-7 : c->accuracy) * scale);
        }
}

static void check_transposed_sum(const cloud *c, hybem_isa isa, int rhs_count)
{
    const hybem_kernel *kernel = c->kernel;
    const int width = rhs_count * kernel->columns;
    double out[SOURCES * STEP];
    const hybem_transposed_sum job = {c->sources,   SOURCES, {c->y[0], c->y[1], c->y[2]},
                                      c->values[0], TARGETS, rhs_count,
                                      out,          c->wall};
    kernel->code[isa]->transposed_sum(kernel->parameters, &job);
    for (int k = 0; k < SOURCES * width; k++) {
        double sum = 0, scale = 0;
        for (int t = 0; t < TARGETS; t++)
            for (int i = 0; i < kernel->rows; i++) {
                const double term = c->matrix[k / width][t][i][k % kernel->columns] *
                                    c->values[k % width / kernel->columns * kernel->rows + i][t];
                sum += term;
                scale += fabs(term);
            }
        CHECK_NEAR(out[k], sum, c->accuracy * scale);
    }
}

/* The moments of a rule of one point are the kernel's values there, times the weight. */
static void check_values(const cloud *c, hybem_isa isa)
{
    const hybem_kernel *kernel = c->kernel;
    const double weight = 0.5;
    static hybem_far_block block;
    for (int s = 0; s < SOURCES; s += 10) {
        double values[TARGETS][HYBEM_MAX_ENTRIES] = {{0}}, *moments[TARGETS];
        for (int t = 0; t < TARGETS; t++)
            moments[t] = values[t];
        block = (hybem_far_block){kernel,
                                  &c->sources[s],
                                  &weight,
                                  {1, 1},
                                  {1, 1},
                                  {{{1}}, {{1}}},
                                  .moments = moments,
                                  .target = {c->y[0], c->y[1], c->y[2]},
                                  .target_count = TARGETS,
                                  .wall = c->wall};
        HYBEM_SIMD_PICK(hybem_tensor_code, isa)->far_block(&block);
        for (int t = 0; t < TARGETS; t++) {
            double scale = 0;
            for (int k = 0; k < kernel->entries; k++)
                scale += fabs(values[t][k]);
            for (int i = 0; i < kernel->rows; i++)
                for (int j = 0; j < kernel->columns; j++)
                    CHECK_NEAR(values[t][kernel->entry[i][j]], weight * c->matrix[s][t][i][j],
                               100 * c->accuracy * scale);
        }
    }
}

static void check_kernel(const hybem_kernel *kernel)
{
    static cloud c;
    print_message("%s\n", kernel->name);
    fill_cloud(&c, kernel);
    for (hybem_isa isa = 0; isa <= hybem_isa_best(); isa++) {
        check_values(&c, isa);
        for (int rhs_count = 1; rhs_count <= HYBEM_MAX_RHS; rhs_count += rhs_count < 7 ? 1 : 9) {
            check_sum(&c, isa, rhs_count, false);
            check_transposed_sum(&c, isa, rhs_count);
            if (kernel->code[isa]->single_sum)
                check_sum(&c, isa, rhs_count, true);
        }
    }
}

TEST(vector_code_matches_the_reference)
{
    for (const hybem_kernel *const *kernel = hybem_kernels; *kernel; kernel++) {
        check_kernel(*kernel);
        if ((*kernel)->image)
            check_kernel((*kernel)->image);
    }
}

/* With nu = 1/2, Kelvin's solution is the Stokeslet. */
TEST(a_copy_of_a_kernel_takes_other_parameters)
{
    hybem_kernel incompressible = hybem_kelvin;
    incompressible.parameters[0] = 0.5;
    incompressible.reference = hybem_stokeslet.reference;
    check_kernel(&incompressible);
}

TEST(an_image_cancels_the_flow_on_its_wall)
{
    const hybem_pair at = {NULL, v3(0.3, -0.7, 0.4), v3(0.6, 0, 0.8), v3(0, 0.6, 0.8), 0};
    const hybem_kernel *kernels[] = {&hybem_stokeslet, &hybem_stresslet};
    for (int k = 0; k < 18; k++)
        CHECK_NEAR(kernels[k / 9]->image->reference(&at, k / 3 % 3, k % 3),
                   -kernels[k / 9]->reference(&at, k / 3 % 3, k % 3), 1e-14);
}

TEST(the_gradients_are_taken_in_the_target)
{
    const hybem_kernel *kernels[2][2] = {
        {&hybem_inverse_distance, &hybem_inverse_distance_gradient},
        {&hybem_solid_angle, &hybem_solid_angle_gradient}};
    const vec3 r = v3(0.3, -0.7, 0.4), n = v3(0.6, 0, 0.8);
    for (int k = 0; k < 6; k++) {
        vec3 step = v3(0, 0, 0);
        step.at[k % 3] = 1e-5;
        const double slope = (hybem_kernel_reference(kernels[k / 3][0], v3_sub(r, step), n, 0, 0) -
                              hybem_kernel_reference(kernels[k / 3][0], v3_add(r, step), n, 0, 0)) /
                             2e-5;
        CHECK_NEAR(hybem_kernel_reference(kernels[k / 3][1], r, n, k % 3, 0), slope, 1e-8);
    }
}

static void position(const void *user, int element, vec3 x, vec3 normal, double *values)
{
    (void)element;
    (void)user;
    v3_store(values, v3_add(x, normal));
}

/* One moment of one entry, and one row applied to x + n. */
static void integrate_plainly(const hybem_integral *integral, const int mode[2], int row,
                              int column, double sums[2])
{
    const hybem_lines *lines = integral->lines;
    const hybem_kernel *kernel = integral->kernel;
    for (const hybem_line *line = lines->items; line < lines->items + lines->count; line++)
        for (int k = 0; k < line->count; k++) {
            double at[2], a[HYBEM_SIDE] = {0}, b[HYBEM_SIDE] = {0};
            const double weight = hybem_line_point(line, k, at);
            const hybem_frame frame = hybem_element_frame(integral->element, at);
            const vec3 area = hybem_frame_area(&frame), n = v3_unit(area);
            const vec3 r = v3_sub(frame.x, v3_add(integral->element->anchor, integral->y));
            hybem_lagrange(3, at[0], a);
            hybem_lagrange(5, at[1], b);
            sums[0] += weight * v3_norm(area) / frame.weight * a[mode[0]] * b[mode[1]] *
                       hybem_kernel_reference(kernel, r, n, row, column);
            for (int j = 0; j < kernel->columns; j++)
                sums[1] += weight * v3_norm(area) * (frame.x.at[j] + n.at[j]) *
                           hybem_kernel_reference(kernel, r, n, row, j);
        }
}

static void check_integrals(hybem_isa isa, const hybem_integral *integral)
{
    const hybem_kernel *kernel = integral->kernel;
    const int degree[2] = {3, 5};
    double moments[4 * 6 * HYBEM_MAX_ENTRIES], applied[3] = {0};
    HYBEM_SIMD_PICK(hybem_integrator, isa)->moments(integral, degree, moments);
    HYBEM_SIMD_PICK(hybem_integrator, isa)
        ->apply(integral, &(hybem_function){1, position, NULL}, applied);
    for (int k = 0; k < 24; k += 23)
        for (int i = 0; i < kernel->rows; i++)
            for (int j = 0; j < kernel->columns; j++) {
                double sums[2] = {0};
                integrate_plainly(integral, (int[]){k % 4, k / 4}, i, j, sums);
                CHECK_NEAR(moments[k * kernel->entries + kernel->entry[i][j]], sums[0], 2e-12);
                CHECK_NEAR(applied[i], sums[1], 2e-12);
            }
}

/* Lines of both directions and of several lengths, more than are held at once. */
TEST(element_integrals_match_the_reference)
{
    const hybem_geometry geometry = ellipsoid(1, 0.7, 1.4, 0, 0);
    hybem_discretisation body;
    hybem_rule *duffy = NULL;
    hybem_lines lines = {0};
    CHECK_OK(hybem_discretisation_init(&body, &geometry, &err));
    CHECK_OK(
        hybem_rule_create(&(hybem_rule_spec){HYBEM_RULE_DUFFY, 25, 0, 0, 0.3, -0.2}, &duffy, &err));
    assert_true(hybem_lines_add_rule(&lines, duffy) &&
                hybem_lines_add_gauss(&lines, (int[]){4, 3}));
    for (int isa = 0; isa <= (int)hybem_isa_best(); isa++)
        for (const hybem_kernel *const *kernel = hybem_kernels; *kernel; kernel++)
            check_integrals((hybem_isa)isa, &(hybem_integral){*kernel, body.mesh.elements, 0,
                                                              &lines, v3(0.2, 0.1, 0.4), false});
    free(lines.items);
    hybem_rule_destroy(duffy);
    hybem_discretisation_free(&body);
}

RUN_TESTS(CASE(vector_code_matches_the_reference), CASE(a_copy_of_a_kernel_takes_other_parameters),
          CASE(an_image_cancels_the_flow_on_its_wall), CASE(the_gradients_are_taken_in_the_target),
          CASE(element_integrals_match_the_reference))
