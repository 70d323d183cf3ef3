#include "operators/sampling.h"

#include <cblas.h>
#include <lapack.h>

#include "base/fail.h"

int hybem_sample_count(hybem_sample_grade grade, int degree)
{
    if (grade == HYBEM_SAMPLE_LEAN && degree == 0)
        return 2;
    if (grade < HYBEM_SAMPLE_FINE)
        return degree + 3 + (grade == HYBEM_SAMPLE_COARSE);
    return min_int(HYBEM_MOST_SAMPLES,
                   max_int(2 * degree + 3, 4) + 6 * ((int)grade - HYBEM_SAMPLE_FINE));
}

/* Jacobi's sn is the sine for the complementary modulus k' = 1. For a small k' it is tanh with
 * rounded ends, 1 - sn(K - u) = (k' sinh u)^2 / 2, which spreads points evenly over the logarithm
 * of the distance from the end. It comes from the arithmetic-geometric mean. */
enum { MEAN_STEPS = 7 };

typedef struct {
    double complement, quarter_period, ratios[MEAN_STEPS];
} elliptic_sine;

static elliptic_sine elliptic_sine_for(double complement)
{
    elliptic_sine map = {.complement = complement};
    double a = 1, b = complement;
    for (int n = 0; n < MEAN_STEPS; n++) {
        const double mean = (a + b) / 2;
        map.ratios[n] = (a - b) / (a + b);
        b = sqrt(a * b);
        a = mean;
    }
    map.quarter_period = HYBEM_PI / (2 * a);
    return map;
}

static double elliptic_sine_at(const elliptic_sine *map, double u, double *slope)
{
    double angle = ldexp(HYBEM_PI / 2 * u / map->quarter_period, MEAN_STEPS);
    for (int n = MEAN_STEPS - 1; n >= 0; n--)
        angle = (angle + asin(map->ratios[n] * sin(angle))) / 2;
    *slope = cos(angle) * hypot(cos(angle), map->complement * sin(angle));
    return sin(angle);
}

static void lay_points(hybem_sample_rule *rule, hybem_sample_grade grade, int degree, int grading)
{
    /* How far each grade moves its points, from 0 (Gauss) to 1 (the whole sine). The lean rule has
     * no points to spare, so it moves them less at high degrees. Empirical; bench_hunt checks the
     * error estimates that rest on them. */
    static const double strengths[] = {0.8, 0.8, 0.9, 0.95, 0.98};
    const double strength =
        strengths[grade] /
        (grade == HYBEM_SAMPLE_LEAN && !grading ? sqrt(max2(1, degree / 3.0)) : 1);
    const elliptic_sine map = elliptic_sine_for(ldexp(1, -grading));
    const double reach = map.quarter_period - (1 - strength) * HYBEM_PI / 2;
    /* Grading lengthens the map's period by this share, and the points grow with it. */
    const double stretch = 2 * map.quarter_period / HYBEM_PI - 1;
    const double added = stretch * (degree + 3 + 2 * (int)grade);
    rule->count =
        (int)min2(HYBEM_MOST_SAMPLES, ceil(hybem_sample_count(grade, degree) + added - 1e-9));
    const hybem_gauss gauss = hybem_gauss_kept(rule->count);
    double slope = 0;
    const double end = elliptic_sine_at(&map, reach, &slope);
    for (int k = 0; k < gauss.count; k++) {
        rule->nodes[k] = elliptic_sine_at(&map, reach * gauss.nodes[k], &slope) / end;
        rule->weights[k] = gauss.weights[k] * reach * slope / end;
    }
}

static void tabulate(hybem_sample_rule *rule, int degree, int ends)
{
    const int size = degree + 1, leading = HYBEM_SIDE;
    double gram[HYBEM_SIDE][HYBEM_SIDE] = {{0}}, tested[HYBEM_SIDE][HYBEM_MOST_SAMPLES];
    for (int k = 0; k < rule->count; k++) {
        const double s = rule->nodes[k], taper = (ends & 1 ? 1 + s : 1) * (ends & 2 ? 1 - s : 1);
        double lagrange[HYBEM_SIDE] = {0};
        hybem_lagrange(degree, s, lagrange);
        for (int i = 0; i < size; i++) {
            tested[i][k] = rule->weights[k] * taper * lagrange[i];
            for (int j = 0; j < size; j++)
                gram[i][j] += tested[i][k] * lagrange[j];
        }
    }
    double *inverse = (double *)rule->inverse_gram[ends];
    for (int i = 0; i < size; i++)
        rule->inverse_gram[ends][i][i] = 1;
    /* There are more points than polynomials, so the matrix is positive definite. */
    lapack_int info = 0;
    LAPACK_dposv("L", &size, &size, (double *)gram, &leading, inverse, &leading, &info);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, size, rule->count, size, 1, inverse,
                leading, (double *)tested, HYBEM_MOST_SAMPLES, 0, (double *)rule->shares[ends],
                HYBEM_MOST_SAMPLES);
}

static int grading_of(const hybem_sampling *sampling, int element, int d)
{
    return sampling->gradings ? sampling->gradings[element].along[d] : 0;
}

const hybem_sample_rule *hybem_sampling_rule(const hybem_sampling *sampling, int element, int d)
{
    return sampling
        ->rules[sampling->space->shapes[element].degree[d]][grading_of(sampling, element, d)];
}

/* Gives its count of points, or 0 when out of memory. */
static int provide_rule(hybem_sampling *sampling, int element, int d)
{
    const int degree = sampling->space->shapes[element].degree[d],
              grading = grading_of(sampling, element, d);
    hybem_sample_rule **rule = &sampling->rules[degree][grading];
    if (*rule)
        return (*rule)->count;
    if (!HYBEM_NEW(*rule, 1))
        return 0;
    lay_points(*rule, sampling->grade, degree, grading);
    for (int ends = 0; ends < 4; ends++)
        tabulate(*rule, degree, ends);
    return (*rule)->count;
}

hybem_status hybem_sampling_init(hybem_sampling *sampling, const hybem_space *space,
                                 hybem_sample_grade grade, const hybem_grading *gradings,
                                 hybem_error *err)
{
    *sampling = (hybem_sampling){.space = space, .grade = grade, .gradings = gradings};
    const int elements = space->mesh->count;
    if (!HYBEM_NEW(sampling->first, elements + 1))
        return HYBEM_NO_MEMORY(err);
    for (int e = 0; e < elements; e++) {
        const int count = provide_rule(sampling, e, 0) * provide_rule(sampling, e, 1);
        if (count == 0)
            return HYBEM_NO_MEMORY(err);
        sampling->first[e + 1] = sampling->count += count;
    }
    if (!HYBEM_NEW(sampling->targets, sampling->count) ||
        !HYBEM_NEW(sampling->hosts, sampling->count))
        return HYBEM_NO_MEMORY(err);
    for (int e = 0, k = 0; e < elements; e++) {
        const hybem_sample_rule *u = hybem_sampling_rule(sampling, e, 0),
                                *v = hybem_sampling_rule(sampling, e, 1);
        for (int j = 0; j < v->count; j++)
            for (int i = 0; i < u->count; i++, k++) {
                hybem_host *host = &sampling->hosts[k];
                *host = (hybem_host){e, {u->nodes[i], v->nodes[j]}};
                sampling->targets[k] = (hybem_target){
                    hybem_element_point(&space->mesh->elements[e], host->at), host, 1};
            }
    }
    return HYBEM_OK;
}

void hybem_sampling_free(hybem_sampling *sampling)
{
    HYBEM_FREE_ALL(sampling->first, sampling->targets, sampling->hosts);
    for (int degree = 0; degree < HYBEM_SIDE; degree++)
        for (int grading = 0; grading <= HYBEM_MOST_GRADING; grading++)
            free(sampling->rules[degree][grading]);
    *sampling = (hybem_sampling){0};
}

void hybem_sampling_shares(const hybem_sampling *sampling, int element, int local, double *shares)
{
    const int columns = sampling->space->shapes[element].degree[0] + 1;
    const int index[2] = {local % columns, local / columns};
    const double *along[2];
    int count[2];
    for (int d = 0; d < 2; d++) {
        const hybem_sample_rule *rule = hybem_sampling_rule(sampling, element, d);
        const int ends = hybem_collapsed_ends(&sampling->space->mesh->elements[element], d);
        count[d] = rule->count;
        along[d] = rule->shares[ends][index[d]];
    }
    for (int j = 0; j < count[1]; j++)
        for (int i = 0; i < count[0]; i++)
            *shares++ = along[0][i] * along[1][j];
}

void hybem_sampling_density(const hybem_sampling *sampling, int components, const double *weights,
                            double *field)
{
    const hybem_space *space = sampling->space;
#pragma omp parallel for schedule(dynamic, 4)
    for (int e = 0; e < space->mesh->count; e++) {
        const hybem_shapes *shapes = &space->shapes[e];
        const int columns = shapes->degree[0] + 1, rows = shapes->degree[1] + 1;
        const double *inverse[2];
        for (int d = 0; d < 2; d++)
            inverse[d] = (const double *)hybem_sampling_rule(sampling, e, d)
                             ->inverse_gram[hybem_collapsed_ends(&space->mesh->elements[e], d)];
        for (size_t c = 0; c < (size_t)components; c++) {
            double half[HYBEM_SIDE * HYBEM_SIDE], *own = field + c * space->count + shapes->first;
            cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, rows, columns, columns, 1,
                        weights + c * space->count + shapes->first, columns, inverse[0], HYBEM_SIDE,
                        0, half, columns);
            cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, rows, columns, rows, 1,
                        inverse[1], HYBEM_SIDE, half, columns, 0, own, columns);
            for (int k = 0; k < rows * columns; k++)
                own[k] /= space->scales[shapes->first + k];
        }
    }
}

void hybem_sampling_project(const hybem_sampling *sampling, int components, const double *values,
                            double *projected)
{
    const hybem_space *space = sampling->space;
#pragma omp parallel for schedule(dynamic, 64)
    for (int node = 0; node < space->count; node++) {
        const int e = space->targets[node].hosts->element, *first = sampling->first + e;
        double shares[HYBEM_MOST_SAMPLES * HYBEM_MOST_SAMPLES];
        hybem_sampling_shares(sampling, e, node - (int)space->shapes[e].first, shares);
        for (int c = 0; c < components; c++)
            projected[(size_t)c * space->count + node] = cblas_ddot(
                first[1] - first[0], shares, 1, values + (size_t)c * sampling->count + *first, 1);
    }
}

void hybem_sampling_spread(const hybem_sampling *sampling, int components, const double *projected,
                           double *values)
{
    const hybem_space *space = sampling->space;
#pragma omp parallel for schedule(dynamic, 4)
    for (int e = 0; e < space->mesh->count; e++) {
        const int *first = sampling->first + e;
        double shares[HYBEM_MOST_SAMPLES * HYBEM_MOST_SAMPLES];
        for (int k = 0; k < hybem_shapes_count(&space->shapes[e]); k++) {
            hybem_sampling_shares(sampling, e, k, shares);
            for (size_t c = 0; c < (size_t)components; c++)
                cblas_daxpy(first[1] - first[0],
                            projected[c * space->count + space->shapes[e].first + k], shares, 1,
                            values + c * sampling->count + *first, 1);
        }
    }
}
