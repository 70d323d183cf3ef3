/* A rule's error in int 1/r. Lengths here are those of the master element, whose side is 2. */
#include "base/fail.h"
#include "base/memory.h"
#include "base/vec3.h"
#include "base/work.h"
#include "hybem/experiment.h"
#include "quadrature/gauss.h"
#include "quadrature/rule.h"

enum { MOST_CACHED_ORDER = 64, MOST_ELEMENTS = 12 };

static const double places[HYBEM_AT_ALL][2] = {{-1, -1}, {0, -1}, {0, 0}};

/* The terms' sum is high + low: low gathers what rounding drops from high (Knuth's two-sum). */
typedef struct {
    double high, low;
    double points, least_distance;
} tally;

static const tally empty_tally = {.least_distance = INFINITY};

static inline void add_term(tally *sum, double term)
{
    const double total = sum->high + term, taken = total - sum->high;
    sum->low += (sum->high - (total - taken)) + (term - taken);
    sum->high = total;
}

static inline void add_point(tally *sum, double dx, double dy, double weight)
{
    const double distance = sqrt(dx * dx + dy * dy);
    sum->points++;
    sum->least_distance = min2(sum->least_distance, distance);
    if (distance > 0)
        add_term(sum, weight / distance);
}

static void add_tally(tally *sum, const tally *part)
{
    add_term(sum, part->high);
    sum->low += part->low;
    sum->points += part->points;
    sum->least_distance = min2(sum->least_distance, part->least_distance);
}

/* int 1/r over [0, x] x [0, y], odd in each. */
static long double corner_integral(long double x, long double y)
{
    return x == 0 || y == 0 ? 0 : x * asinhl(y / fabsl(x)) + y * asinhl(x / fabsl(y));
}

static long double exact_integral(const double point[2])
{
    const double xi = point[0], eta = point[1];
    return corner_integral(1 - xi, 1 - eta) + corner_integral(1 + xi, 1 - eta) +
           corner_integral(1 - xi, 1 + eta) + corner_integral(1 + xi, 1 + eta);
}

/* The point in the coordinates of each element of the region. */
static int list_elements(hybem_rule_region region, const double place[2], double points[][2])
{
    const int reach = region == HYBEM_REGION_RING ? 2 : 0;
    int count = 0;
    for (int j = -reach; j <= reach; j++)
        for (int i = -reach; i <= reach; i++) {
            const double xi = place[0] - 2 * i, eta = place[1] - 2 * j;
            const double away = max2(fabs(xi), fabs(eta));
            if (reach == 0 || (away > 1 && away <= 3)) {
                points[count][0] = xi;
                points[count++][1] = eta;
            }
        }
    return count;
}

static hybem_rule_spec choose_rule(const hybem_rule_trial *trial, const double point[2])
{
    /* Off the element, modified Gauss has its p x q cells, as for a corner. */
    const bool follows =
        trial->region == HYBEM_REGION_SINGULAR || trial->rule == HYBEM_RULE_ADJUSTED;
    return (hybem_rule_spec){trial->rule,
                             trial->n,
                             trial->degree[0],
                             trial->degree[1],
                             follows ? point[0] : -1,
                             follows ? point[1] : -1};
}

static hybem_status add_table(const hybem_rule_spec *spec, const double point[2],
                              const hybem_context *context, tally *sum, hybem_error *err)
{
    hybem_rule *own = NULL;
    const hybem_rule *rule = NULL;
    if (context && context->rules && spec->n <= MOST_CACHED_ORDER) {
        HYBEM_TRY(hybem_rule_cache_get(context->rules, spec, &rule, err));
    } else {
        HYBEM_TRY(hybem_rule_create(spec, &own, err));
        rule = own;
    }
    for (size_t i = 0; i < (size_t)rule->count; i++)
        add_point(sum, rule->points[2 * i] - point[0], rule->points[2 * i + 1] - point[1],
                  rule->weights[i]);
    hybem_rule_destroy(own);
    return HYBEM_OK;
}

/* One direction of a tensor rule that is too large for a table: equal cells of one Gauss rule. */
typedef struct {
    int cells, order;
    double nodes[HYBEM_MAX_TRIAL_ORDER + HYBEM_MAX_DEGREE];
    double weights[HYBEM_MAX_TRIAL_ORDER + HYBEM_MAX_DEGREE];
} long_axis;

typedef struct {
    long_axis axes[2];
    const double *point;
    tally lines[HYBEM_MAX_TRIAL_ORDER + HYBEM_MAX_DEGREE];
} tensor_sum;

static void spread_axis(long_axis *axis, int cells, int order)
{
    axis->cells = cells;
    axis->order = order;
    hybem_gauss_compute(order, axis->nodes, axis->weights);
    for (int cell = cells - 1; cell >= 0; cell--)
        for (int i = 0; i < order; i++) {
            axis->nodes[cell * order + i] = (axis->nodes[i] + (2 * cell + 1 - cells)) / cells;
            axis->weights[cell * order + i] = axis->weights[i] / cells;
        }
}

static bool axis_is(const long_axis *axis, int cells, int order)
{
    return axis->cells == cells && axis->order == order;
}

/* The cells of hybem/rule.h. An axis that is right already is kept: finding its nodes is slow. */
static void prepare_axes(const hybem_rule_spec *spec, long_axis axes[2])
{
    const hybem_rule_spec same = hybem_rule_canonical(spec);
    const bool cut_at_point = same.xi != -1 || same.eta != -1;
    for (int d = 0; d < 2; d++) {
        const int degree = max_int(1, d ? same.q : same.p);
        const int parts = cut_at_point ? 2 : degree;
        const int cells = cut_at_point && (d ? same.eta : same.xi) == -1 ? 1 : parts;
        const int order = (spec->n + parts - 1) / parts;
        if (axis_is(&axes[1 - d], cells, order))
            axes[d] = axes[1 - d];
        else if (!axis_is(&axes[d], cells, order))
            spread_axis(&axes[d], cells, order);
    }
}

static hybem_status sum_line(void *shared, void *scratch, int index, hybem_error *err)
{
    (void)scratch;
    (void)err;
    tensor_sum *tensor = shared;
    const long_axis *along = &tensor->axes[0], *across = &tensor->axes[1];
    const double dy = across->nodes[index] - tensor->point[1];
    tally line = empty_tally;
    for (int i = 0; i < along->cells * along->order; i++)
        add_point(&line, along->nodes[i] - tensor->point[0], dy,
                  along->weights[i] * across->weights[index]);
    tensor->lines[index] = line;
    return HYBEM_OK;
}

static hybem_status add_tensor(const hybem_rule_spec *spec, const double point[2],
                               tensor_sum *tensor, hybem_stage stage, tally *sum, hybem_error *err)
{
    prepare_axes(spec, tensor->axes);
    tensor->point = point;
    const hybem_loop loop = {
        .count = tensor->axes[1].cells * tensor->axes[1].order, .shared = tensor, .step = sum_line};
    HYBEM_TRY(hybem_loop_run(&loop, stage, err));
    for (int j = 0; j < loop.count; j++)
        add_tally(sum, &tensor->lines[j]);
    return HYBEM_OK;
}

/* Adds one place's numbers to *out, and its elements to *elements. */
static hybem_status add_place(const hybem_rule_trial *trial, const double place[2],
                              tensor_sum *tensor, hybem_stage stage, hybem_rule_outcome *out,
                              int *elements, hybem_error *err)
{
    double points[MOST_ELEMENTS][2];
    const int count = list_elements(trial->region, place, points);
    tally sum = empty_tally;
    long double exact = 0;
    for (int e = 0; e < count; e++) {
        const hybem_rule_spec spec = choose_rule(trial, points[e]);
        const hybem_stage part = hybem_stage_part(stage, NULL, 1.0 * e / count, (e + 1.0) / count);
        HYBEM_TRY(hybem_stage_report(part, 0, err));
        HYBEM_TRY(tensor ? add_tensor(&spec, points[e], tensor, part, &sum, err)
                         : add_table(&spec, points[e], stage.context, &sum, err));
        exact += exact_integral(points[e]);
    }
    const long double value = (long double)sum.high + sum.low;
    *elements += count;
    out->quadrature.total_points += sum.points;
    out->least_distance = min2(out->least_distance, sum.least_distance / 2);
    out->value += (double)(value / 2);
    out->exact += (double)(exact / 2);
    out->error += (double)(fabsl(value - exact) / exact);
    return HYBEM_OK;
}

static hybem_status run_places(const hybem_rule_trial *trial, tensor_sum *tensor,
                               const hybem_context *context, hybem_rule_outcome *out,
                               hybem_error *err)
{
    const bool all = trial->place == HYBEM_AT_ALL;
    const int count = all ? HYBEM_AT_ALL : 1;
    int elements = 0;
    *out = (hybem_rule_outcome){.least_distance = INFINITY};
    for (int k = 0; k < count; k++) {
        const hybem_stage stage = {context, "integrating", 1.0 * k / count, (k + 1.0) / count};
        HYBEM_TRY(add_place(trial, places[all ? k : (int)trial->place], tensor, stage, out,
                            &elements, err));
    }
    out->quadrature.mean_points = out->quadrature.total_points / elements;
    out->hits_singularity = out->least_distance == 0;
    out->exact /= count;
    out->value = out->hits_singularity ? NAN : out->value / count;
    out->error = out->hits_singularity ? NAN : out->error / count;
    return HYBEM_OK;
}

static hybem_status check_order(const hybem_rule_trial *trial, hybem_error *err)
{
    const int n = trial->n, p = trial->degree[0], q = trial->degree[1];
    if (trial->rule == HYBEM_RULE_ADJUSTED)
        return n == 0 || (n == p + 1 && n == q + 1)
                   ? HYBEM_OK
                   : HYBEM_REFUSE(err, HYBEM_ERR_UNSUPPORTED, "/n",
                                  "adjusted weights of degree %d, %d have %d x %d points, not %d "
                                  "a side; leave n out, and set degree",
                                  p, q, p + 1, q + 1, n);
    const int most =
        trial->rule == HYBEM_RULE_DUFFY ? HYBEM_MAX_TRIAL_DUFFY_ORDER : HYBEM_MAX_TRIAL_ORDER;
    if (n < 1 || n > most)
        return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/n",
                            "this rule needs n, the points a side, from 1 to %d", most);
    return HYBEM_OK;
}

hybem_status hybem_rule_trial_check(const hybem_rule_trial *trial, double *bytes, hybem_error *err)
{
    const bool ring = trial->region == HYBEM_REGION_RING, duffy = trial->rule == HYBEM_RULE_DUFFY;
    if (duffy && ring)
        return HYBEM_REFUSE(err, HYBEM_ERR_UNSUPPORTED, "/region",
                            "a Duffy rule needs the point on the element; use the region "
                            "\"singular\", or another rule");
    if (trial->rule == HYBEM_RULE_ADJUSTED && !ring)
        return HYBEM_REFUSE(err, HYBEM_ERR_UNSUPPORTED, "/region",
                            "adjusted weights need the point outside the element; use the region "
                            "\"ring\", or another rule");
    for (int d = 0; d < 2; d++)
        if (trial->degree[d] < 1 || trial->degree[d] > HYBEM_MAX_DEGREE)
            return HYBEM_REFUSE(err, HYBEM_ERR_ARGUMENT, "/degree",
                                "degree is %d; give a whole number from 1 to %d", trial->degree[d],
                                HYBEM_MAX_DEGREE);
    HYBEM_TRY(check_order(trial, err));
    /* A Duffy table has up to 8 n^2 points, of three numbers each. */
    *bytes = sizeof(tensor_sum) + (duffy ? 24.0 * sizeof(double) * trial->n * trial->n : 0);
    return HYBEM_OK;
}

hybem_status hybem_rule_trial_run(const hybem_rule_trial *trial, const hybem_context *context,
                                  hybem_rule_outcome *out, hybem_error *err)
{
    double bytes = 0;
    HYBEM_TRY(hybem_rule_trial_check(trial, &bytes, err));
    tensor_sum *tensor = NULL;
    if (trial->rule != HYBEM_RULE_DUFFY && trial->n > MOST_CACHED_ORDER && !HYBEM_NEW(tensor, 1))
        return HYBEM_NO_MEMORY(err);
    const hybem_status status = run_places(trial, tensor, context, out, err);
    free(tensor);
    return status;
}
