/* Computes each finding of web/report/findings.json from the rows, and gives its verdict. */
#include <math.h>
#include <string.h>

#include "paper/paper.h"

enum { MOST_POINTS = 128 };

typedef struct {
    int count, lowest, highest; /* the last two are levels, or 0 */
    double x[MOST_POINTS], y[MOST_POINTS];
} series;

static double number(const json_t *object, const char *name, double otherwise)
{
    const json_t *value = name ? json_object_get(object, name) : NULL;
    return json_is_number(value) ? json_number_value(value) : otherwise;
}

static const char *text(const json_t *object, const char *name)
{
    return json_string_value(json_object_get(object, name));
}

/* A condition is a value, a list of values, or {min, max}. */
static bool meets(const json_t *value, const json_t *condition)
{
    if (json_is_object(condition))
        return json_is_number(value) &&
               json_number_value(value) >= number(condition, "min", -INFINITY) &&
               json_number_value(value) <= number(condition, "max", INFINITY);
    for (size_t i = 0; i < json_array_size(condition); i++)
        if (json_equal(value, json_array_get(condition, i)))
            return true;
    return json_equal(value, condition);
}

static bool matches(const json_t *row, json_t *where)
{
    const char *name = NULL;
    json_t *condition = NULL;
    json_object_foreach(where, name, condition)
    {
        if (!meets(json_object_get(row, name), condition))
            return false;
    }
    return true;
}

/* y, or its distance from the paper's table. NaN unless the case is done. */
static double row_value(const json_t *row, const json_t *finding)
{
    if (strcmp(text(row, "state"), "done") != 0)
        return NAN;
    const json_t *cell = json_object_get(row, text(finding, "y"));
    const double y =
        json_is_boolean(cell) ? json_is_true(cell) : number(row, text(finding, "y"), NAN);
    const json_t *table = json_object_get(finding, "table");
    if (!table)
        return y;
    const json_t *line =
        json_object_get(json_object_get(table, "values"), text(row, text(table, "line")));
    const json_t *entry = json_array_get(line, (size_t)number(row, text(table, "column"), 1) - 1);
    return entry ? fabs(y - json_number_value(entry)) : NAN;
}

/* The first row from *index on that matches; moves *index past it. */
static const json_t *next_match(const json_t *rows, json_t *where, size_t *index)
{
    while (*index < json_array_size(rows)) {
        const json_t *row = json_array_get(rows, (*index)++);
        if (matches(row, where))
            return row;
    }
    return NULL;
}

static void note_level(series *points, const json_t *row)
{
    const int level = (int)number(row, "geometry.level", 0);
    if (level && (!points->lowest || level < points->lowest))
        points->lowest = level;
    if (level > points->highest)
        points->highest = level;
}

/* With "over", the k-th row is divided by the k-th that meets those other conditions. */
static series collect(const json_t *finding, const json_t *rows)
{
    series points = {0};
    json_t *where = json_object_get(finding, "where"), *over = json_object_get(finding, "over");
    json_t *below = json_copy(where);
    json_object_update(below, over);
    size_t index = 0, other = 0;
    for (const json_t *row;
         points.count < MOST_POINTS && (row = next_match(rows, where, &index));) {
        const json_t *divisor = over ? next_match(rows, below, &other) : NULL;
        if (over && !divisor)
            break;
        const double y = row_value(row, finding) / (over ? row_value(divisor, finding) : 1);
        if (isnan(y))
            continue;
        points.x[points.count] = number(row, text(finding, "x"), NAN);
        points.y[points.count++] = y;
        note_level(&points, row);
        note_level(&points, divisor);
    }
    json_decref(below);
    return points;
}

/* The least-squares line of log y over log x: its slope, and its y at x = at. */
static double fit(const series *points, double at, double *value)
{
    double mean_x = 0, mean_y = 0, xx = 0, xy = 0;
    for (int k = 0; k < points->count; k++) {
        mean_x += log(points->x[k]) / points->count;
        mean_y += log(points->y[k]) / points->count;
    }
    for (int k = 0; k < points->count; k++) {
        xx += (log(points->x[k]) - mean_x) * (log(points->x[k]) - mean_x);
        xy += (log(points->x[k]) - mean_x) * (log(points->y[k]) - mean_y);
    }
    *value = exp(mean_y + xy / xx * (log(at) - mean_x));
    return xy / xx;
}

/* NaN if there are too few points. */
static double reduce(const series *points, const char *take, double at)
{
    double least = NAN, most = NAN, first = points->count ? INFINITY : NAN, logs = 0, line = NAN;
    for (int k = 0; k < points->count; k++) {
        least = fmin(least, points->y[k]);
        most = fmax(most, points->y[k]);
        logs += log(points->y[k]);
        if (points->y[k] <= at)
            first = fmin(first, points->x[k]);
    }
    const double slope = fit(points, at, &line);
    const struct {
        const char *name;
        double value;
    } ways[] = {{"min", least},   {"max", most},    {"mean", exp(logs / points->count)},
                {"rate", -slope}, {"slope", slope}, {"line", line},
                {"first", first}};
    for (size_t k = 0; k < sizeof ways / sizeof *ways; k++)
        if (strcmp(ways[k].name, take) == 0)
            return ways[k].value;
    return NAN;
}

static json_t *describe_band(double low, double high)
{
    if (low == high)
        return json_sprintf("exactly %g", low);
    if (isinf(low) || isinf(high))
        return isinf(low) ? json_sprintf("at most %g", high) : json_sprintf("at least %g", low);
    return json_sprintf("%.4g to %.4g", low, high);
}

static void judge(json_t *finding, const json_t *rows, int max_level)
{
    const json_t *band = json_object_get(finding, "agrees");
    const double low = number(band, "min", -INFINITY), high = number(band, "max", INFINITY);
    json_object_set_new(finding, "criterion", describe_band(low, high));
    const series points = collect(finding, rows);
    const double ours = reduce(&points, text(finding, "take"), number(finding, "at", 1));
    const char *verdict = ours >= low && ours <= high ? "agrees" : "differs";
    if (max_level < number(finding, "needs", 1)) {
        verdict = "not run at this level";
    } else if (isnan(ours)) {
        verdict = "no result";
    } else {
        json_object_set_new(finding, "ours", isinf(ours) ? json_string("never") : json_real(ours));
        if (points.highest)
            json_object_set_new(finding, "levels",
                                points.lowest == points.highest
                                    ? json_sprintf("%d", points.lowest)
                                    : json_sprintf("%d to %d", points.lowest, points.highest));
    }
    json_object_set_new(finding, "verdict", json_string(verdict));
    if (strcmp(verdict, "differs") != 0)
        json_object_del(finding, "why");
}

void paper_judge(json_t *findings, const json_t *rows, int max_level)
{
    for (size_t i = 0; i < json_array_size(findings); i++)
        judge(json_array_get(findings, i), rows, max_level);
}
