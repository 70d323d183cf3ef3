#include "operators/sampling.h"

#include <cblas.h>

#include "base/fail.h"
#include "quadrature/gauss.h"

int hybem_sample_count(hybem_sample_grade grade, int degree)
{
    if (grade == HYBEM_SAMPLE_LEAN && degree == 0)
        return 2;
    return grade == HYBEM_SAMPLE_FINE ? 2 * degree + 3 : degree + 3 + (grade == HYBEM_SAMPLE_ROUGH);
}

hybem_sample_rule hybem_sample_rule_for(hybem_sample_grade grade, int degree)
{
    /* With few points to spare, a high degree bears less moving. */
    const double strength = grade == HYBEM_SAMPLE_FINE    ? 0.9
                            : grade == HYBEM_SAMPLE_ROUGH ? 0.8
                                                          : 0.8 / sqrt(max2(1, degree / 3.0));
    const double angle = strength * HYBEM_PI / 2;
    hybem_sample_rule rule = {.count = hybem_sample_count(grade, degree)};
    const hybem_gauss gauss = hybem_gauss_kept(rule.count);
    for (int k = 0; k < gauss.count; k++) {
        rule.nodes[k] = sin(angle * gauss.nodes[k]) / sin(angle);
        rule.weights[k] = gauss.weights[k] * angle * cos(angle * gauss.nodes[k]) / sin(angle);
    }
    return rule;
}

/* Bit 0 for the low end of the direction, and bit 1 for the high one. */
static int collapsed_ends(const hybem_element *element, int d)
{
    const int low = d ? 0 : 3, high = d ? 2 : 1;
    return (element->collapsed >> low & 1) | (element->collapsed >> high & 1) << 1;
}

static bool tabulate(hybem_sampling *sampling, const hybem_sample_rule *rule, int degree, int ends)
{
    if (sampling->shares[degree][ends])
        return true;
    double *shares = HYBEM_NEW(sampling->shares[degree][ends], (degree + 1) * rule->count);
    double totals[HYBEM_SIDE] = {0};
    for (int k = 0; shares && k < rule->count; k++) {
        const double s = rule->nodes[k], taper = (ends & 1 ? 1 + s : 1) * (ends & 2 ? 1 - s : 1);
        double lagrange[HYBEM_SIDE] = {0};
        hybem_lagrange(degree, s, lagrange);
        for (int i = 0; i <= degree; i++)
            totals[i] += shares[i * rule->count + k] = rule->weights[k] * taper * lagrange[i];
    }
    for (int k = 0; shares && k < (degree + 1) * rule->count; k++)
        shares[k] /= totals[k / rule->count];
    return shares != NULL;
}

hybem_status hybem_sampling_init(hybem_sampling *sampling, const hybem_space *space,
                                 hybem_sample_grade grade, hybem_error *err)
{
    *sampling = (hybem_sampling){.space = space, .grade = grade};
    const int elements = space->mesh->count;
    if (!HYBEM_NEW(sampling->first, elements + 1))
        return HYBEM_NO_MEMORY(err);
    for (int e = 0; e < elements; e++)
        sampling->first[e + 1] = sampling->count +=
            hybem_sample_count(grade, space->shapes[e].degree[0]) *
            hybem_sample_count(grade, space->shapes[e].degree[1]);
    if (!HYBEM_NEW(sampling->targets, sampling->count) ||
        !HYBEM_NEW(sampling->hosts, sampling->count))
        return HYBEM_NO_MEMORY(err);
    for (int e = 0, k = 0; e < elements; e++) {
        const hybem_element *element = &space->mesh->elements[e];
        hybem_sample_rule rules[2];
        for (int d = 0; d < 2; d++) {
            const int degree = space->shapes[e].degree[d];
            rules[d] = hybem_sample_rule_for(grade, degree);
            if (!tabulate(sampling, &rules[d], degree, collapsed_ends(element, d)))
                return HYBEM_NO_MEMORY(err);
        }
        for (int j = 0; j < rules[1].count; j++)
            for (int i = 0; i < rules[0].count; i++, k++) {
                hybem_host *host = &sampling->hosts[k];
                *host = (hybem_host){e, {rules[0].nodes[i], rules[1].nodes[j]}};
                sampling->targets[k] =
                    (hybem_target){hybem_element_point(element, host->at), host, 1};
            }
    }
    return HYBEM_OK;
}

void hybem_sampling_free(hybem_sampling *sampling)
{
    free(sampling->first);
    free(sampling->targets);
    free(sampling->hosts);
    for (int k = 0; k < 4 * HYBEM_SIDE; k++)
        free(sampling->shares[k / 4][k % 4]);
    *sampling = (hybem_sampling){0};
}

void hybem_sampling_shares(const hybem_sampling *sampling, int element, int local, double *shares)
{
    const int *degree = sampling->space->shapes[element].degree;
    const int index[2] = {local % (degree[0] + 1), local / (degree[0] + 1)};
    const double *along[2];
    int count[2];
    for (int d = 0; d < 2; d++) {
        const int ends = collapsed_ends(&sampling->space->mesh->elements[element], d);
        count[d] = hybem_sample_count(sampling->grade, degree[d]);
        along[d] = sampling->shares[degree[d]][ends] + index[d] * count[d];
    }
    for (int j = 0; j < count[1]; j++)
        for (int i = 0; i < count[0]; i++)
            *shares++ = along[0][i] * along[1][j];
}

void hybem_sampling_means(const hybem_sampling *sampling, int components, const double *values,
                          double *means)
{
    const hybem_space *space = sampling->space;
#pragma omp parallel for schedule(dynamic, 64)
    for (int node = 0; node < space->count; node++) {
        const int e = space->targets[node].hosts->element, *first = sampling->first + e;
        double shares[HYBEM_MOST_SAMPLES * HYBEM_MOST_SAMPLES];
        hybem_sampling_shares(sampling, e, node - (int)space->shapes[e].first, shares);
        for (int c = 0; c < components; c++)
            means[(size_t)c * space->count + node] = cblas_ddot(
                first[1] - first[0], shares, 1, values + (size_t)c * sampling->count + *first, 1);
    }
}
