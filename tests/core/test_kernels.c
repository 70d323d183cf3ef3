/* Every vector build that this CPU runs, against the scalar reference. */
#include "check.h"
#include "operators/integrate.h"
#include "spaces/discretisation.h"

enum { SOURCES = 151, TARGETS = 2 * HYBEM_PADDING, SETS = HYBEM_MAX_RHS };

static void check_sum(hybem_isa isa, const hybem_kernel *kernel, int sets, bool rough)
{
    uint64_t seed = 2;
    hybem_source sources[SOURCES] = {0};
    double density[SOURCES][3 * SETS], y[3][TARGETS], out[3 * SETS][TARGETS] = {{0}};
    for (int s = 0; s < SOURCES; s++) {
        v3_store(sources[s].x, random_vector(&seed));
        v3_store(sources[s].normal, v3_unit(random_vector(&seed)));
        for (int c = 0; c < 3 * SETS; c++)
            density[s][c] = random_between(&seed, -1, 1);
    }
    for (int k = 0; k < 3 * TARGETS; k++)
        y[k % 3][k / 3] = random_between(&seed, -1, 1);
    const hybem_sum job = {sources, SOURCES, density[0], 3 * SETS,    sets, {y[0], y[1], y[2]},
                           TARGETS, out[0],  TARGETS,    {.level = 0}};
    if (rough)
        HYBEM_SIMD_PICK(hybem_rough_code, isa)->sum(&job, 2);
    else
        HYBEM_SIMD_PICK(hybem_kernel_table, isa)->kernel[kernel->id].sum(&job);
    /* The rows beyond `sets` must stay exactly zero. */
    for (int k = 0; k < SETS * kernel->rows; k++)
        for (int t = 0; t < TARGETS; t++) {
            double sum = 0, scale = 0;
            for (int s = 0; k < sets * kernel->rows && s < SOURCES; s++)
                for (int j = 0; j < kernel->columns; j++) {
                    const vec3 r = v3_sub(v3_load(sources[s].x), v3(y[0][t], y[1][t], y[2][t]));
                    const double term =
                        hybem_kernel_reference(kernel->id, r, v3_load(sources[s].normal),
                                               k % kernel->rows, j) *
                        density[s][k / kernel->rows * kernel->columns + j];
                    sum += term;
                    scale += fabs(term);
                }
            CHECK_NEAR(out[k][t], sum, (rough ? 5e-7 : 1e-14) * scale);
        }
}

TEST(sums_match_the_reference)
{
    for (int isa = 0; isa <= (int)hybem_isa_best(); isa++)
        for (int id = 0; id < HYBEM_STOKESLET_IMAGE; id++)
            for (int sets = 1; sets <= SETS; sets++)
                check_sum((hybem_isa)isa, &hybem_kernels[id], sets, false);
}

TEST(the_rough_sum_matches_it_to_single_precision)
{
    for (int isa = 0; isa <= (int)hybem_isa_best(); isa++)
        check_sum((hybem_isa)isa, &hybem_kernels[HYBEM_STOKESLET], 10, true);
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
                       hybem_kernel_reference(kernel->id, r, n, row, column);
            for (int j = 0; j < kernel->columns; j++)
                sums[1] += weight * v3_norm(area) * (frame.x.at[j] + n.at[j]) *
                           hybem_kernel_reference(kernel->id, r, n, row, j);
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
        for (int id = 0; id < HYBEM_STOKESLET_IMAGE; id++)
            check_integrals((hybem_isa)isa,
                            &(hybem_integral){&hybem_kernels[id], body.mesh.elements, 0, &lines,
                                              v3(0.2, 0.1, 0.4), false});
    free(lines.items);
    hybem_rule_destroy(duffy);
    hybem_discretisation_free(&body);
}

RUN_TESTS(CASE(sums_match_the_reference), CASE(the_rough_sum_matches_it_to_single_precision),
          CASE(element_integrals_match_the_reference))
