#include "stokes/residual.h"

#include "base/fail.h"
#include "operators/potential.h"
#include "operators/sampling.h"
#include "solvers/lu.h"

enum { MOST_POINTS = HYBEM_MOST_SAMPLES, ROWS = 1 + HYBEM_MODES };

typedef struct {
    int count;
    double nodes[MOST_POINTS], weights[MOST_POINTS];
    double legendre[MOST_POINTS][HYBEM_SIDE];
} outer_rule;

/* The share of the residual's first-order effect that the rule leaves in the loads. The constants
 * are the greatest seen on needles and discs. */
static double leak_of(hybem_sample_grade grade, int degree)
{
    const int count = hybem_sample_count(grade, degree);
    return grade == HYBEM_SAMPLE_FINE ? min2(0.005, 3e5 * pow(count, -8)) : 0.12 / (count * count);
}

static void outer_rule_init(outer_rule *rule, hybem_sample_grade grade, int degree)
{
    const hybem_sample_rule plain = hybem_sample_rule_for(grade, degree);
    rule->count = plain.count;
    for (int k = 0; k < plain.count; k++) {
        rule->nodes[k] = plain.nodes[k];
        rule->weights[k] = plain.weights[k];
        hybem_legendre(degree, rule->nodes[k], rule->legendre[k]);
    }
}

typedef struct {
    hybem_residuals *residuals;
    const hybem_solution *solution;
    hybem_far far;
    hybem_sampling points;
    double *values; /* r: each component of each set at all points */
    double *dipole;
    /* By element: the corrections of the loads, and the energy products of the modes. */
    double (*corrections)[HYBEM_MAX_SETS][HYBEM_MODES], (*products)[HYBEM_MODES][HYBEM_MODES];
} sampling;

/* r = v + (int G q - [pv int (T n) v + 4 pi v]) / (8 pi); the bracket is zero for a rigid motion.
 */
static hybem_status evaluate(sampling *s, double tolerance, hybem_stage stage, hybem_error *err)
{
    const hybem_solution *solution = s->solution;
    const hybem_space *space = &solution->body.space;
    const int count = s->points.count, last = solution->sets - 1;
    const hybem_dirichlet forced = {.sets = 1, .motions = &solution->motions[last]};
    const bool rigid = forced.motions->rigid;
    if (!HYBEM_NEW(s->values, 3 * (size_t)solution->sets * count) ||
        !HYBEM_NEW(s->dipole, 3 * (size_t)count))
        return HYBEM_NO_MEMORY(err);
    HYBEM_TRY(hybem_far_init(
        &s->far, space, &(hybem_scheme){HYBEM_SCHEME_AUTO, .tolerance = tolerance},
        hybem_motion_integrand(forced.motions), hybem_stage_part(stage, NULL, 0, 0), err));
    const hybem_potential single = {
        HYBEM_STOKESLET,   {solution->sets, NULL, solution->traction.fields},
        s->points.targets, count,
        s->values,         NULL};
    HYBEM_TRY(hybem_potential_evaluate(&s->far, &single,
                                       hybem_stage_part(stage, NULL, 0, rigid ? 1 : 0.4), err));
    const hybem_function velocity = hybem_dirichlet_velocities(&forced);
    const hybem_potential dipole = {
        HYBEM_STRESSLET, {1, &velocity, NULL}, s->points.targets, count, s->dipole, NULL};
    if (!rigid)
        HYBEM_TRY(
            hybem_potential_evaluate(&s->far, &dipole, hybem_stage_part(stage, NULL, 0.4, 1), err));
    for (int set = 0; set <= last; set++)
        for (int k = 0; k < count; k++) {
            const vec3 v = hybem_motion_velocity(&solution->motions[set], s->points.targets[k].x);
            for (int c = 0; c < 3; c++) {
                double *r = &s->values[(size_t)(3 * set + c) * count + k];
                const double bracket =
                    solution->motions[set].rigid
                        ? 0
                        : s->dipole[(size_t)c * count + k] + 4 * HYBEM_PI * v.at[c];
                *r = v.at[c] + (*r - bracket) / (8 * HYBEM_PI);
            }
        }
    return HYBEM_OK;
}

/* One element's points, xi fastest. Row 0 is the motion, and the others are the modes. */
typedef struct {
    outer_rule rule[2];
    int degree[2], count;
    double areas[MOST_POINTS * MOST_POINTS];
    double wavenumbers[2][MOST_POINTS * MOST_POINTS];
    /* The part of r beyond the element's degree in xi; the part of the rest beyond it in eta; what
     * is left, which collocation and quadrature cause. */
    vec3 parts[3][ROWS][MOST_POINTS * MOST_POINTS];
} element_sample;

static void gather(const sampling *s, int e, element_sample *own)
{
    const hybem_solution *solution = s->solution;
    const hybem_space *space = &solution->body.space;
    const size_t total = (size_t)s->points.count;
    hybem_element_residual *out = &s->residuals->elements[e];
    for (int k = 0; k < own->count; k++) {
        const int point = s->points.first[e] + k,
                  index[2] = {k % own->rule[0].count, k / own->rule[0].count};
        const hybem_host *host = &s->points.hosts[point];
        const hybem_frame frame = hybem_element_frame(&space->mesh->elements[e], host->at);
        const double weight = own->rule[0].weights[index[0]] * own->rule[1].weights[index[1]];
        const double jacobian = v3_norm(hybem_frame_area(&frame));
        out->area += own->areas[k] = weight * jacobian;
        for (int d = 0; d < 2; d++) {
            /* That of the first Legendre polynomial left out; on a thin body, at least its girth's.
             */
            const double order = own->degree[d] + 1.5,
                         height = jacobian / v3_norm(frame.tangent[1 - d]);
            own->wavenumbers[d][k] =
                order / (height * sqrt(1 - pow(host->at[d], 2) + pow(order, -2))) +
                0.5 * v3_norm(frame.tangent[d]) / jacobian;
            out->length[d] += weight / 4 * v3_norm(frame.tangent[d]);
        }
        double q[3 * HYBEM_MAX_SETS];
        hybem_space_evaluate(space, host, &frame, solution->traction.fields, 3 * solution->sets, q);
        for (int row = 0; row < ROWS; row++)
            own->parts[2][row][k] = v3(0, 0, 0);
        for (int set = 0; set < solution->sets; set++) {
            const double *value = s->values + 3 * set * total + point;
            const vec3 r = v3(value[0], value[total], value[2 * total]);
            for (int m = 0; m < HYBEM_MODES; m++)
                s->corrections[e][set][m] += own->areas[k] * v3_dot(v3_load(q + 3 * m), r);
            for (int row = 0; row < ROWS; row++) {
                const hybem_mix *mix = row ? &s->residuals->modes[row - 1] : &solution->mix;
                own->parts[2][row][k] = v3_step(own->parts[2][row][k], mix->share[set], r);
            }
        }
        out->peak = max2(out->peak, v3_norm(own->parts[2][0][k]));
    }
}

static void legendre_terms(const outer_rule *rule, int degree, const vec3 *line, int step,
                           vec3 *terms)
{
    for (int i = 0; i <= degree; i++) {
        terms[i] = v3(0, 0, 0);
        for (int k = 0; k < rule->count; k++)
            terms[i] = v3_step(terms[i], (i + 0.5) * rule->weights[k] * rule->legendre[k][i],
                               line[k * step]);
    }
}

/* Moves what lies beyond the degree in direction d out of the last part. */
static void split_off(element_sample *own, int d, int row)
{
    const outer_rule *rule = &own->rule[d];
    const int step[2] = {1, own->rule[0].count};
    for (int line = 0; line < own->rule[1 - d].count; line++) {
        vec3 *rest = own->parts[2][row] + line * step[1 - d], terms[HYBEM_SIDE];
        legendre_terms(rule, own->degree[d], rest, step[d], terms);
        for (int k = 0; k < rule->count; k++) {
            vec3 low = v3(0, 0, 0);
            for (int i = 0; i <= own->degree[d]; i++)
                low = v3_step(low, rule->legendre[k][i], terms[i]);
            own->parts[d][row][line * step[1 - d] + k * step[d]] = v3_sub(rest[k * step[d]], low);
            rest[k * step[d]] = low;
        }
    }
}

static void bound_terms(const element_sample *own, hybem_element_residual *out)
{
    vec3 along[MOST_POINTS][HYBEM_SIDE] = {{{.at = {0}}}}, terms[HYBEM_SIDE];
    for (int j = 0; j < own->rule[1].count; j++)
        legendre_terms(&own->rule[0], own->degree[0], own->parts[2][0] + j * own->rule[0].count, 1,
                       along[j]);
    for (int i = 0; i <= own->degree[0]; i++) {
        legendre_terms(&own->rule[1], own->degree[1], (const vec3 *)along + i, HYBEM_SIDE, terms);
        for (int j = 0; j <= own->degree[1]; j++)
            out->terms[max_int(i, j)] += v3_norm(terms[j]) / sqrt((2 * i + 1) * (2 * j + 1));
    }
}

static void weigh(const sampling *s, int e, const element_sample *own)
{
    hybem_element_residual *out = &s->residuals->elements[e];
    double rest[HYBEM_GROUPS] = {0}, squares = 0;
    for (int part = 0; part < 3; part++)
        for (int k = 0; k < own->count; k++) {
            const double weight = 4 * own->areas[k] *
                                  (part < 2 ? own->wavenumbers[part][k]
                                            : min2(own->wavenumbers[0][k], own->wavenumbers[1][k]));
            squares += own->areas[k] * pow(v3_norm(own->parts[part][0][k]), 2);
            for (int row = 0; row < ROWS; row++) {
                const vec3 r = own->parts[part][row][k];
                const double energy = weight * v3_dot(r, r);
                for (int other = 1; row > 0 && other < ROWS; other++)
                    s->products[e][row - 1][other - 1] +=
                        weight * v3_dot(r, own->parts[part][other][k]);
                if (part == 2) {
                    rest[row > 0] += energy;
                    continue;
                }
                out->group[row > 0].energy[part] += energy;
                const double place = s->points.hosts[s->points.first[e] + k].at[part];
                out->group[row > 0].ends[part][place > 0] += fabs(place) > 0.8 ? energy : 0;
            }
        }
    for (int g = 0; g < HYBEM_GROUPS; g++) {
        hybem_element_energy *group = &out->group[g];
        const double both = group->energy[0] + group->energy[1];
        for (int d = 0; d < 2 && both > 0; d++) {
            for (int end = 0; end < 2; end++)
                group->ends[d][end] /= group->energy[d] + 1e-30 * both;
            group->energy[d] *= 1 + rest[g] / both;
        }
    }
    const double *energy = out->group[HYBEM_OF_MOTION].energy;
    out->wavenumber = squares > 0 ? (energy[0] + energy[1]) / (4 * squares) : 0;
}

static hybem_status examine_element(void *shared, void *scratch, int e, hybem_error *err)
{
    (void)err;
    const sampling *s = shared;
    const hybem_space *space = &s->solution->body.space;
    element_sample *own = scratch;
    own->count = s->points.first[e + 1] - s->points.first[e];
    for (int d = 0; d < 2; d++) {
        own->degree[d] = space->shapes[e].degree[d];
        outer_rule_init(&own->rule[d], s->points.grade, own->degree[d]);
    }
    gather(s, e, own);
    bound_terms(own, &s->residuals->elements[e]);
    for (int row = 0; row < ROWS; row++)
        for (int d = 0; d < 2; d++)
            split_off(own, d, row);
    weigh(s, e, own);
    return HYBEM_OK;
}

static hybem_status find(sampling *s, hybem_solution *solution, double tolerance, hybem_stage stage,
                         hybem_error *err)
{
    const int count = solution->body.mesh.count;
    hybem_residuals *residuals = s->residuals;
    if (!HYBEM_NEW(residuals->elements, count) || !HYBEM_NEW(s->corrections, count) ||
        !HYBEM_NEW(s->products, count))
        return HYBEM_NO_MEMORY(err);
    HYBEM_TRY(hybem_sampling_init(&s->points, &solution->body.space,
                                  tolerance >= 2e-5 ? HYBEM_SAMPLE_ROUGH : HYBEM_SAMPLE_FINE, err));
    HYBEM_TRY(evaluate(s, tolerance, stage, err));
    HYBEM_TRY(hybem_loop_run(&(hybem_loop){count, s, sizeof(element_sample), examine_element, NULL},
                             (hybem_stage){0}, err));
    double products[HYBEM_MODES][HYBEM_MODES] = {{0}};
    for (int e = 0; e < count; e++) {
        const double *energy = residuals->elements[e].group[HYBEM_OF_MOTION].energy;
        residuals->motion_energy += energy[0] + energy[1];
        for (int k = 0; k < 2 * HYBEM_GROUPS; k++)
            residuals->leak[k / 2] =
                hypot(residuals->leak[k / 2],
                      leak_of(s->points.grade, solution->body.space.shapes[e].degree[k % 2]) *
                          sqrt(residuals->elements[e].group[k / 2].energy[k % 2]));
        for (int set = 0; set < solution->sets; set++)
            for (int m = 0; m < HYBEM_MODES; m++) {
                solution->loads[set][m] += s->corrections[e][set][m];
                if (set < HYBEM_MODES)
                    products[set][m] += s->products[e][set][m];
            }
    }
    residuals->mode_energy = hybem_matrix_norm(HYBEM_MODES, HYBEM_MODES, (double *)products);
    return HYBEM_OK;
}

hybem_status hybem_residuals_find(hybem_residuals *residuals, hybem_solution *solution,
                                  double tolerance, hybem_stage stage, hybem_error *err)
{
    sampling s = {.residuals = residuals, .solution = solution};
    const hybem_status status = find(&s, solution, tolerance, stage, err);
    hybem_far_free(&s.far);
    hybem_sampling_free(&s.points);
    free(s.values);
    free(s.dipole);
    free(s.corrections);
    free(s.products);
    return status;
}
