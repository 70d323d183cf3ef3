#include "study/rates.h"

#include <math.h>
#include <stdlib.h>

#include "study/axes.h"
#include "study/measure.h"

/* Errors are relative, and sums of thousands of terms: below this they are rounding. */
static const double rounding_level = 1e-13;

typedef struct {
    double x, y; /* log cost, -log error */
} sample;

typedef struct {
    const study_axes *axes;
    const study_axis *axis;
    const json_t *cases;
    const measure *cost;
    sample *samples; /* room for a line */
} sweep;

static int by_cost(const void *a, const void *b)
{
    const sample *left = a;
    const sample *right = b;
    return left->x != right->x ? (left->x > right->x) - (left->x < right->x)
                               : (left->y > right->y) - (left->y < right->y);
}

/* The line's usable cases by rising cost, each cost once. */
static size_t gather(const sweep *along, size_t first, const measure *error)
{
    size_t count = 0;
    for (size_t k = 0; k < along->axis->size; k++) {
        const json_t *entry = json_array_get(along->cases, first + k * along->axis->stride);
        const double cost = measure_case(along->cost, entry);
        const double value = measure_case(error, entry);
        if (cost > 0 && value > rounding_level && !case_unconverged(entry))
            along->samples[count++] = (sample){log(cost), -log(value)};
    }
    qsort(along->samples, count, sizeof(sample), by_cost);
    size_t kept = 0;
    for (size_t k = 0; k < count; k++)
        if (kept == 0 || along->samples[k].x > along->samples[kept - 1].x)
            along->samples[kept++] = along->samples[k];
    return kept;
}

static double fitted_slope(const sample *samples, size_t count)
{
    sample mean = {0, 0};
    for (size_t k = 0; k < count; k++) {
        mean.x += samples[k].x / (double)count;
        mean.y += samples[k].y / (double)count;
    }
    double xy = 0;
    double xx = 0;
    for (size_t k = 0; k < count; k++) {
        xy += (samples[k].x - mean.x) * (samples[k].y - mean.y);
        xx += (samples[k].x - mean.x) * (samples[k].x - mean.x);
    }
    return xy / xx;
}

static json_t *step_slopes(const sample *samples, size_t count)
{
    json_t *steps = json_array();
    for (size_t k = 1; k < count; k++) {
        if (json_array_append_new(steps, json_real(fitted_slope(samples + k - 1, 2))) != 0) {
            json_decref(steps);
            return NULL;
        }
    }
    return steps;
}

static bool add_line(json_t *rates, const sweep *along, size_t first)
{
    const error_list errors = error_measures();
    for (const measure *const *error = errors.at; *error; error++) {
        const size_t count = gather(along, first, *error);
        if (count < 2)
            continue;
        json_t *rate = json_pack("{s:o, s:s, s:s, s:s, s:f, s:o}", "parameters",
                                 axes_parameters(along->axes, first, along->axis), "over",
                                 along->axis->path, "error", (*error)->name, "x", along->cost->name,
                                 "rate", fitted_slope(along->samples, count), "steps",
                                 step_slopes(along->samples, count));
        if (json_array_append_new(rates, rate) != 0)
            return false;
    }
    return true;
}

json_t *study_rates(const json_t *asked, const json_t *cases)
{
    const study_axes axes = axes_of(asked);
    sample *samples = calloc(json_array_size(cases) + 1, sizeof *samples);
    json_t *rates = json_array();
    bool ok = samples != NULL;
    for (const refinement *way = refinements; ok && way->path; way++)
        for (const study_axis *axis = axes.at; axis < axes.at + axes.count; axis++) {
            const sweep along = {&axes, axis, cases, measure_find(cost_measures, way->cost),
                                 samples};
            for (size_t k = 0; ok && axis_is(axis, way->path) && k < json_array_size(cases); k++)
                ok = axis_place(along.axis, k) > 0 || add_line(rates, &along, k);
        }
    free(samples);
    if (ok)
        return rates;
    json_decref(rates);
    return NULL;
}
