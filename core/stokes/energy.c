#include "stokes/energy.h"

#include <string.h>

#include "geometry/gaps.h"

/* A gap g resists a wave of number k as 1 / g along it, and as 12 / (k^2 g^3) across. The residual
 * is much the same on its two sides, so only a share of that counts. */
static void weigh_point(hybem_meter *meter, const hybem_mesh *mesh, int e, int k,
                        const double wavenumbers[2])
{
    const double least = min2(wavenumbers[0], wavenumbers[1]);
    double width = INFINITY;
    if (hybem_mesh_has_gaps(mesh)) {
        const hybem_gap gap = hybem_gap_at(mesh, e, meter->frames[k].x, 2 / least);
        width = gap.other == HYBEM_NOTHING ? INFINITY : max2(gap.width, mesh->tolerance);
    }
    for (int part = 0; part < 3; part++) {
        const double wavenumber = part < 2 ? wavenumbers[part] : least,
                     closeness = 1 / (wavenumber * width);
        const double open = 4 * wavenumber * meter->areas[k];
        meter->roots[part][k][0] = sqrt(open * (1 + closeness / 4));
        meter->roots[part][k][1] = sqrt(open * (1 + closeness * closeness * closeness / 2));
    }
}

void hybem_meter_init(hybem_meter *meter, const hybem_sampling *sampling, int element,
                      hybem_element_residual *out)
{
    const hybem_space *space = sampling->space;
    meter->grade = sampling->grade;
    meter->count = sampling->first[element + 1] - sampling->first[element];
    for (int d = 0; d < 2; d++) {
        meter->degree[d] = space->shapes[element].degree[d];
        meter->rule[d] = hybem_sample_rule_for(sampling->grade, meter->degree[d]);
        for (int k = 0; k < meter->rule[d].count; k++)
            hybem_legendre(meter->degree[d], meter->rule[d].nodes[k], meter->legendre[d][k]);
    }
    for (int k = 0; k < meter->count; k++) {
        const double *at = sampling->hosts[sampling->first[element] + k].at;
        const hybem_frame frame = meter->frames[k] =
            hybem_element_frame(&space->mesh->elements[element], at);
        const double weight = meter->rule[0].weights[k % meter->rule[0].count] *
                              meter->rule[1].weights[k / meter->rule[0].count];
        const double jacobian = v3_norm(hybem_frame_area(&frame));
        double wavenumbers[2];
        out->area += meter->areas[k] = weight * jacobian;
        for (int d = 0; d < 2; d++) {
            /* That of the first Legendre polynomial left out; on a thin body, at least its girth's.
             */
            const double order = meter->degree[d] + 1.5,
                         height = jacobian / v3_norm(frame.tangent[1 - d]);
            wavenumbers[d] = order / (height * sqrt(1 - at[d] * at[d] + 1 / (order * order))) +
                             0.5 * v3_norm(frame.tangent[d]) / jacobian;
            out->length[d] += weight / 4 * v3_norm(frame.tangent[d]);
        }
        weigh_point(meter, space->mesh, element, k, wavenumbers);
    }
}

static void legendre_terms(const hybem_meter *meter, int d, const vec3 *line, int step, vec3 *terms)
{
    const hybem_sample_rule *rule = &meter->rule[d];
    for (int i = 0; i <= meter->degree[d]; i++) {
        vec3 sum = v3(0, 0, 0);
        for (int k = 0; k < rule->count; k++)
            sum = v3_step(sum, rule->weights[k] * meter->legendre[d][k][i], line[k * step]);
        terms[i] = v3_scale(i + 0.5, sum);
    }
}

void hybem_meter_describe(const hybem_meter *meter, const vec3 *r, hybem_element_residual *out)
{
    vec3 along[HYBEM_MOST_SAMPLES][HYBEM_SIDE] = {{{.at = {0}}}}, terms[HYBEM_SIDE];
    for (int k = 0; k < meter->count; k++)
        out->peak = max2(out->peak, v3_norm(r[k]));
    for (int j = 0; j < meter->rule[1].count; j++)
        legendre_terms(meter, 0, r + j * meter->rule[0].count, 1, along[j]);
    for (int i = 0; i <= meter->degree[0]; i++) {
        legendre_terms(meter, 1, (const vec3 *)along + i, HYBEM_SIDE, terms);
        for (int j = 0; j <= meter->degree[1]; j++)
            out->terms[max_int(i, j)] += v3_norm(terms[j]) / sqrt((2 * i + 1) * (2 * j + 1));
    }
}

/* Moves what lies beyond the degree in direction d out of the last part. */
static void split_off(hybem_meter *meter, int d)
{
    const int step[2] = {1, meter->rule[0].count};
    for (int line = 0; line < meter->rule[1 - d].count; line++) {
        vec3 *rest = meter->parts[2] + line * step[1 - d], terms[HYBEM_SIDE];
        legendre_terms(meter, d, rest, step[d], terms);
        for (int k = 0; k < meter->rule[d].count; k++) {
            vec3 low = v3(0, 0, 0);
            for (int i = 0; i <= meter->degree[d]; i++)
                low = v3_step(low, meter->legendre[d][k][i], terms[i]);
            meter->parts[d][line * step[1 - d] + k * step[d]] = v3_sub(rest[k * step[d]], low);
            rest[k * step[d]] = low;
        }
    }
}

void hybem_meter_add(hybem_meter *meter, const vec3 *r, hybem_element_energy *sum, vec3 *roots)
{
    memcpy(meter->parts[2], r, (size_t)meter->count * sizeof *r);
    split_off(meter, 0);
    split_off(meter, 1);
    double energies[3] = {0}, ends[2][2] = {{0}};
    for (int k = 0; k < meter->count; k++) {
        const double at[2] = {meter->rule[0].nodes[k % meter->rule[0].count],
                              meter->rule[1].nodes[k / meter->rule[0].count]};
        for (int part = 0; part < 3; part++, roots++) {
            const double *root = meter->roots[part][k];
            *roots = v3_scale(root[0], meter->parts[part][k]);
            if (root[1] != root[0]) {
                const vec3 normal = v3_unit(hybem_frame_area(&meter->frames[k]));
                *roots = v3_step(
                    *roots, (root[1] - root[0]) * v3_dot(meter->parts[part][k], normal), normal);
            }
            energies[part] += v3_dot(*roots, *roots);
            if (part < 2 && fabs(at[part]) > 0.8)
                ends[part][at[part] > 0] += v3_dot(*roots, *roots);
        }
    }
    const double both = energies[0] + energies[1], scale = both > 0 ? 1 + energies[2] / both : 0;
    for (int d = 0; d < 2; d++) {
        sum->energy[d] += scale * energies[d];
        for (int end = 0; end < 2; end++)
            sum->ends[d][end] += scale * ends[d][end];
    }
}

void hybem_meter_finish(const hybem_meter *meter, bool collocated, hybem_element_energy *sum)
{
    for (int d = 0; d < 2; d++) {
        /* The share of the residual's first-order effect that the rule leaves in the loads. The
         * constants are the greatest seen on needles and discs. */
        const int count = meter->rule[d].count;
        const double leak = meter->grade == HYBEM_SAMPLE_FINE ? min2(0.005, 3e5 * pow(count, -8))
                                                              : 0.12 / (count * count);
        /* Collocation is Gauss's rule for the means, and the terms d log d leave it n^-4. */
        const double gauss_leak = collocated * 0.6 / pow(meter->degree[d] + 1, 4);
        sum->leak2 += pow(max2(leak, gauss_leak), 2) * sum->energy[d];
        for (int end = 0; end < 2 && sum->energy[d] > 0; end++)
            sum->ends[d][end] /= sum->energy[d];
    }
}
