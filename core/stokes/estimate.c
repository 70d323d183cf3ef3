#include "stokes/estimate.h"

#include <cblas.h>

#include "base/fail.h"
#include "stokes/resistance.h"

/* Adds the total of one set's unknown field's Legendre terms along a panel's direction d. */
static void add_spectrum(const hybem_solution *solution, int set, int e, int d, double *spectrum)
{
    const hybem_space *space = solution->loaded[e] ? &solution->plain : &solution->body.space;
    const double *field =
        hybem_field_of(solution, solution->loaded[e] ? solution->slips : solution->tractions, set);
    const hybem_shapes *shapes = &space->shapes[e];
    const hybem_gauss along = hybem_gauss_kept(shapes->degree[d] + 1),
                      across = hybem_gauss_kept(shapes->degree[1 - d] + 1);
    const int step[2] = {1, shapes->degree[0] + 1};
    double legendre[HYBEM_SIDE][HYBEM_SIDE] = {{0}};
    for (int i = 0; i < along.count; i++)
        hybem_legendre(shapes->degree[d], along.nodes[i], legendre[i]);
    for (int c = 0; c < 3; c++)
        for (int j = 0; j < across.count; j++) {
            double terms[HYBEM_SIDE] = {0};
            for (int i = 0; i < along.count; i++) {
                const size_t node = shapes->first + (size_t)(i * step[d] + j * step[1 - d]);
                const double value = field[(size_t)c * space->count + node];
                for (int k = 0; k < along.count; k++)
                    terms[k] += along.weights[i] * legendre[i][k] * value * space->scales[node];
            }
            for (int k = 0; k < along.count; k++)
                spectrum[k] += across.weights[j] * (k + 0.5) * terms[k] * terms[k];
        }
}

/* Terms are taken in pairs, since a symmetric field lacks every other one. */
static double decay_of(const hybem_solution *solution, hybem_range sets, int e, int d)
{
    const int p = solution->body.space.shapes[e].degree[d];
    if (p < 3 || !solution->body.space.panels)
        return 3;
    double spectrum[HYBEM_SIDE] = {0};
    for (int set = sets.first; set < sets.first + sets.count; set++)
        add_spectrum(solution, set, e, d, spectrum);
    const int back = p >= 7 ? 4 : 2;
    const double tail = spectrum[p] + spectrum[p - 1],
                 before = spectrum[p - back] + spectrum[p - back - 1];
    return tail > 0 ? clamp(pow(before / tail, 0.5 / back), 1, 10) : 10;
}

static void describe_elements(hybem_estimate *estimate, const hybem_solution *solution,
                              const hybem_element_residual *residuals)
{
    const int count = 2 * solution->body.mesh.count;
    double totals[HYBEM_GROUPS] = {0};
    for (int k = 0; k < HYBEM_GROUPS * count; k++)
        totals[k / count] += residuals[k % count / 2].group[k / count].energy[k % 2];
    for (int k = 0; k < count; k++) {
        const hybem_element_residual *residual = &residuals[k / 2];
        const int d = k % 2;
        estimate->traction =
            max2(estimate->traction, hybem_share_of(4 * residual->wavenumber * residual->peak,
                                                    solution->peak_traction));
        const bool modes =
            solution->resistance || hybem_share_of(residual->group[1].energy[d], totals[1]) >
                                        hybem_share_of(residual->group[0].energy[d], totals[0]);
        const hybem_range sets = solution->resistance
                                     ? (hybem_range){0, solution->sets}
                                     : (hybem_range){modes, modes ? solution->sets - 1 : 1};
        const double *ends = residual->group[modes].ends[d];
        estimate->indicators[k] =
            residual->split ? (hybem_indicator){.decay = 1}
                            : (hybem_indicator){.decay = decay_of(solution, sets, k / 2, d),
                                                .ends = {ends[0], ends[1]}};
    }
}

/* A resistance has each mode's own traction at hand, so int q . r corrects its loads. */
static hybem_status correct(hybem_equations *equations, const hybem_layers *layers, double *tested,
                            double tolerance, hybem_stage stage, hybem_error *err)
{
    const hybem_solution *solution = equations->solution;
    const int length = 3 * solution->body.space.count, sets = solution->sets;
    double *products = NULL;
    if (!solution->resistance) {
        for (int i = 0; i < length; i++)
            tested[i] /= hybem_field_of(solution, tested, sets)[i];
        return hybem_equations_correct(equations, layers, tested, tolerance, stage, err);
    }
    if (!HYBEM_NEW(products, sets * sets))
        return HYBEM_NO_MEMORY(err);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, sets, sets, length, 1, tested, length,
                solution->tractions, length, 0, products, sets);
    for (int k = 0; k < sets * sets; k++)
        *hybem_set_load(solution, k / sets, k % sets) += products[k];
    free(products);
    return HYBEM_OK;
}

typedef struct {
    hybem_layers layers;
    hybem_residuals residuals;
} workshop;

static hybem_status estimate_with(workshop *shop, hybem_estimate *estimate,
                                  hybem_equations *equations, const hybem_problem *problem,
                                  hybem_precision precision, hybem_stage stage, hybem_error *err)
{
    hybem_solution *solution = equations->solution;
    HYBEM_TRY(hybem_layers_init(&shop->layers, solution, precision.integrals, err));
    HYBEM_TRY(hybem_residuals_find(&shop->residuals, &shop->layers, precision.grade,
                                   !equations->settings.means && !solution->resistance,
                                   hybem_stage_part(stage, "estimating the error", 0, 0.7), err));
    HYBEM_TRY(correct(equations, &shop->layers, shop->residuals.tested, precision.correction,
                      hybem_stage_part(stage, "correcting", 0.7, 0.9), err));
    HYBEM_TRY(hybem_equations_level(equations, &shop->layers, err));
    hybem_equations_free(equations);
    HYBEM_TRY(hybem_solution_conclude(solution, problem, precision.integrals,
                                      hybem_stage_part(stage, NULL, 0.9, 1), err));
    if (!HYBEM_NEW(estimate->indicators, 2 * (size_t)solution->body.mesh.count))
        return HYBEM_NO_MEMORY(err);
    describe_elements(estimate, solution, shop->residuals.elements);
    HYBEM_TRY(hybem_estimate_loads(estimate, solution, &shop->residuals, err));
    return hybem_estimate_probes(estimate, solution, problem, shop->residuals.elements, err);
}

hybem_status hybem_estimate_init(hybem_estimate *estimate, hybem_equations *equations,
                                 const hybem_problem *problem, hybem_precision precision,
                                 hybem_stage stage, hybem_error *err)
{
    *estimate = (hybem_estimate){0};
    workshop shop = {0};
    const hybem_status status =
        estimate_with(&shop, estimate, equations, problem, precision, stage, err);
    hybem_layers_free(&shop.layers);
    hybem_residuals_free(&shop.residuals);
    return status;
}

void hybem_estimate_free(hybem_estimate *estimate)
{
    free(estimate->indicators);
    free(estimate->scales);
    *estimate = (hybem_estimate){0};
}
