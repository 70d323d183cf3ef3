/* The inner integral runs along a chart's line, which borders cut at places known in closed form.
 * The outer one is split where the pattern of those cuts changes. */
#include "quadrature.h"

#include <string.h>

enum { MAX_SUMS = EXACT_MAX_REGIONS * EXACT_MAX_VALUES, MAX_DEPTH = 30, SCAN_STEPS = 2048 };

exact_gauss exact_gauss_rule(void)
{
    const int n = EXACT_GAUSS_POINTS;
    exact_gauss rule;
    for (int k = 0; k < n; k++) {
        long double x = cos(HYBEM_PI * (k + 0.75) / (n + 0.5)), slope = 1;
        for (int step = 0; step < 6; step++) {
            long double before = 1, legendre = x;
            for (int j = 2; j <= n; j++) {
                const long double next = ((2 * j - 1) * x * legendre - (j - 1) * before) / j;
                before = legendre;
                legendre = next;
            }
            slope = n * (x * legendre - before) / (x * x - 1);
            x -= legendre / slope;
        }
        rule.nodes[k] = (double)((1 - x) / 2);
        rule.weights[k] = (double)(1 / ((1 - x * x) * slope * slope));
    }
    return rule;
}

int exact_region_at(const exact_partition *partition, vec3 x, vec3 normal)
{
    const double level = v3_dot(partition->direction, partition->by_normal ? normal : x);
    int region = 0;
    while (region < partition->borders && level > partition->levels[region])
        region++;
    return region;
}

typedef struct {
    const exact_shape *shape;
    const exact_partition *partition;
    exact_integrand integrand;
    exact_gauss gauss;
    double tolerance;
    int chart;
    double low, high; /* the range of v */
    exact_line line;
} integration;

/* A function of one variable, with `count` values. */
typedef struct {
    void (*evaluate)(integration *work, double at, double *values);
    int count;
} function;

typedef struct {
    double sums[MAX_SUMS], gross;
} estimate;

static estimate apply_rule(integration *work, function f, double low, double high)
{
    estimate result = {0};
    for (int k = 0; k < EXACT_GAUSS_POINTS; k++) {
        const double weight = (high - low) * work->gauss.weights[k];
        double values[MAX_SUMS], greatest = 0;
        f.evaluate(work, low + (high - low) * work->gauss.nodes[k], values);
        for (int c = 0; c < f.count; c++) {
            result.sums[c] += weight * values[c];
            greatest = max2(greatest, fabs(values[c]));
        }
        result.gross += weight * greatest;
    }
    return result;
}

static void refine(integration *work, function f, double low, double high, const estimate *whole,
                   double least_gross, int depth, double *sums)
{
    const double middle = (low + high) / 2;
    const estimate left = apply_rule(work, f, low, middle),
                   right = apply_rule(work, f, middle, high);
    double change = 0;
    for (int c = 0; c < f.count; c++)
        change = max2(change, fabs(left.sums[c] + right.sums[c] - whole->sums[c]));
    if (change > work->tolerance * (whole->gross + least_gross) && depth < MAX_DEPTH) {
        refine(work, f, low, middle, &left, least_gross, depth + 1, sums);
        refine(work, f, middle, high, &right, least_gross, depth + 1, sums);
        return;
    }
    for (int c = 0; c < f.count; c++)
        sums[c] += left.sums[c] + right.sums[c];
}

/* A share of the whole is allowed to each interval, so that rounding cannot keep it halving. */
static void add_integral(integration *work, function f, double low, double high, double *sums)
{
    const estimate whole = apply_rule(work, f, low, high);
    refine(work, f, low, high, &whole, 0.02 * whole.gross, 0, sums);
}

typedef struct {
    double at[2 * EXACT_MAX_REGIONS]; /* rising from 0 to 1 */
    int count;
    int pattern; /* for each border, on which side the line's two extremes are */
} cuts;

static void insert_cut(cuts *found, double u)
{
    int k = found->count++;
    for (; k > 0 && found->at[k - 1] > u; k--)
        found->at[k] = found->at[k - 1];
    found->at[k] = u;
}

static cuts find_cuts(const exact_partition *partition, const exact_line *line)
{
    cuts found = {{0, 1}, 2, 0};
    const double b = v3_dot(partition->direction, line->x[1]),
                 c = v3_dot(partition->direction, line->x[2]), swing = hypot(b, c);
    for (int k = 0; k < partition->borders && !partition->by_normal; k++) {
        const double a = v3_dot(partition->direction, line->x[0]) - partition->levels[k];
        const bool first = line->closed ? a > swing : a > 0,
                   second = line->closed ? a > -swing : a > -b;
        found.pattern = 4 * found.pattern + 2 * first + second;
        if (first != second && !line->closed)
            insert_cut(&found, -a / b);
        for (int side = -1; side <= 1 && first != second && line->closed; side += 2) {
            const double u = (atan2(c, b) + side * acos(-a / swing)) / (2 * HYBEM_PI);
            insert_cut(&found, u - floor(u));
        }
    }
    return found;
}

static void at_point(integration *work, double u, double *values)
{
    const exact_point point = exact_line_point(work->shape, &work->line, u);
    work->integrand.evaluate(work->integrand.user, &point, values);
    for (int c = 0; c < work->integrand.count; c++)
        values[c] *= point.area;
}

/* v follows 3 s^2 - 2 s^3, which removes the square roots where a line touches a border. */
static void along_line(integration *work, double s, double *values)
{
    const int count = work->integrand.count, total = count * (work->partition->borders + 1);
    const double width = work->high - work->low;
    work->line =
        exact_shape_line(work->shape, work->chart, work->low + width * s * s * (3 - 2 * s));
    const cuts found = find_cuts(work->partition, &work->line);
    memset(values, 0, (size_t)total * sizeof *values);
    for (int k = 0; k + 1 < found.count; k++) {
        const double low = found.at[k], high = found.at[k + 1];
        const exact_point middle = exact_line_point(work->shape, &work->line, (low + high) / 2);
        add_integral(work, (function){at_point, count}, low, high,
                     values + count * exact_region_at(work->partition, middle.x, middle.normal));
    }
    for (int c = 0; c < total; c++)
        values[c] *= 6 * width * s * (1 - s);
}

static int pattern_at(const integration *work, double v)
{
    const exact_line line = exact_shape_line(work->shape, work->chart, v);
    return find_cuts(work->partition, &line).pattern;
}

/* The first v past `low` with another pattern of cuts, or 1. */
static double next_change(const integration *work, double low)
{
    if (work->partition->borders == 0)
        return 1;
    low = min2(1, low + 1e-14); /* past the rounding at the last change */
    const int pattern = pattern_at(work, low);
    double high = low;
    while (high < 1 && pattern_at(work, high) == pattern) {
        low = high;
        high = min2(1, high + 1.0 / SCAN_STEPS);
    }
    for (int step = 0; step < 50; step++) {
        const double middle = (low + high) / 2;
        *(pattern_at(work, middle) == pattern ? &low : &high) = middle;
    }
    return high;
}

void exact_integrate(const exact_shape *shape, const exact_partition *partition,
                     exact_integrand integrand, double tolerance,
                     double sums[EXACT_MAX_REGIONS][EXACT_MAX_VALUES])
{
    integration work = {shape, partition, integrand, exact_gauss_rule(), .tolerance = tolerance};
    const function lines = {along_line, integrand.count * (partition->borders + 1)};
    double all[MAX_SUMS] = {0};
    for (; work.chart < exact_shape_charts(shape); work.chart++)
        for (work.high = 0; work.high < 1;) {
            work.low = work.high;
            work.high = next_change(&work, work.low);
            add_integral(&work, lines, 0, 1, all);
        }
    for (int region = 0; region < EXACT_MAX_REGIONS; region++)
        memcpy(sums[region], all + region * integrand.count, (size_t)integrand.count * sizeof *all);
}
