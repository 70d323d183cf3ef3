#include "discretisation/spectrum.h"

#include "quadrature/gauss.h"

/* No faster decay is reported; a field that is a polynomial already gets this one. */
static const double fastest_decay = 10;

mat3 hybem_panel_axes(const hybem_element *element, int components)
{
    if (components < 3)
        return (mat3){{v3(1, 0, 0), v3(0, 1, 0), v3(0, 0, 1)}};
    const hybem_frame middle = hybem_element_frame(element, (double[]){0, 0});
    const vec3 first = v3_unit(middle.tangent[0]), normal = v3_unit(hybem_frame_area(&middle));
    return (mat3){{first, v3_cross(normal, first), normal}};
}

/* At the Gauss point (i, j), where a panel has its node. */
static vec3 value_at(const hybem_space *space, int e, const double *field, int components, int i,
                     int j)
{
    const hybem_shapes *shapes = &space->shapes[e];
    if (space->panels) {
        const size_t node = shapes->first + (size_t)(j * (shapes->degree[0] + 1) + i);

        return v3_scale(space->scales[node],
                        hybem_field_get(field, components, (size_t)space->count, node));
    }
    const hybem_host host = {e,
                             {hybem_gauss_kept(shapes->degree[0] + 1).nodes[i],
                              hybem_gauss_kept(shapes->degree[1] + 1).nodes[j]}};
    const hybem_element *element = &space->mesh->elements[e];
    const hybem_frame frame = hybem_element_frame(element, host.at);
    vec3 value = {0};
    hybem_space_evaluate(space, &host, &frame, field, components, value.at);
    return v3_scale(v3_norm(hybem_frame_area(&frame)) / hybem_element_taper(element, host.at),
                    value);
}

/* shares[k][i] takes the value at Gauss point i to the k-th coefficient. */
static void fill_transform(int degree, double shares[HYBEM_SIDE][HYBEM_SIDE])
{
    const hybem_gauss gauss = hybem_gauss_kept(degree + 1);
    for (int i = 0; i <= degree; i++) {
        double legendre[HYBEM_SIDE];
        hybem_legendre(degree, gauss.nodes[i], legendre);
        for (int k = 0; k <= degree; k++)
            shares[k][i] = gauss.weights[i] * sqrt(k + 0.5) * legendre[k];
    }
}

void hybem_terms_find(hybem_terms *terms, const hybem_space *space, int element,
                      const double *field, int components)
{
    const int *degree = space->shapes[element].degree;
    const mat3 axes = hybem_panel_axes(&space->mesh->elements[element], components);
    double shares[2][HYBEM_SIDE][HYBEM_SIDE];
    vec3 lines[HYBEM_SIDE][HYBEM_SIDE];
    for (int d = 0; d < 2; d++)
        fill_transform(degree[d], shares[d]);
    for (int j = 0; j <= degree[1]; j++) {
        for (int k = 0; k <= degree[0]; k++)
            lines[k][j] = v3(0, 0, 0);
        for (int i = 0; i <= degree[0]; i++) {
            const vec3 value = m3_apply(&axes, value_at(space, element, field, components, i, j));
            for (int k = 0; k <= degree[0]; k++)
                lines[k][j] = v3_step(lines[k][j], shares[0][k][i], value);
        }
    }
    for (int k = 0; k <= degree[0]; k++)
        for (int m = 0; m <= degree[1]; m++) {
            terms->at[k][m] = v3(0, 0, 0);
            for (int j = 0; j <= degree[1]; j++)
                terms->at[k][m] = v3_step(terms->at[k][m], shares[1][m][j], lines[k][j]);
        }
}

void hybem_spectrum_add(hybem_spectrum *spectrum, const hybem_space *space, int element,
                        const double *fields, int components, int count)
{
    const size_t step = (size_t)components * space->count;
    const int *degree = space->shapes[element].degree;
    for (const double *field = fields; field < fields + count * step; field += step) {
        hybem_terms terms;
        hybem_terms_find(&terms, space, element, field, components);
        for (int k = 0; k <= degree[0]; k++)
            for (int m = 0; m <= degree[1]; m++)
                for (int c = 0; c < 3; c++) {
                    const double square = terms.at[k][m].at[c] * terms.at[k][m].at[c];
                    spectrum->power[0][c][k] += square;
                    spectrum->power[1][c][m] += square;
                }
    }
}

vec3 hybem_spectrum_norm(const hybem_spectrum *spectrum)
{
    vec3 norm;
    for (int c = 0; c < 3; c++) {
        double sum = 0;
        for (int k = 0; k < HYBEM_SIDE; k++)
            sum += spectrum->power[0][c][k];
        norm.at[c] = sqrt(sum);
    }
    return norm;
}

/* Terms are taken in pairs, since a symmetric field lacks every other one. */
double hybem_spectrum_decay(const hybem_spectrum *spectrum, int d, int degree)
{
    if (degree < 3)
        return 0;
    const int back = degree >= 7 ? 4 : 2;
    double tail = 0, before = 0;
    for (int c = 0; c < 3; c++) {
        const double *top = spectrum->power[d][c] + degree;
        tail += top[0] + top[-1];
        before += top[-back] + top[-back - 1];
    }
    return tail > 0 ? clamp(pow(before / tail, 0.5 / back), 1, fastest_decay) : fastest_decay;
}
