
#include "study/plot.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/dump.h"
#include "base/text.h"
#include "kinds/output/plot.h"
#include "request/field/value.h"
#include "study/axes.h"
#include "study/measure.h"
#include "study/response.h"

enum { NAME_SIZE = 1024, LONGEST_VALUE = 200 };

static const char *const scheme_colours[][2] = {
    {"G", "#0072b2"},   {"DG", "#d55e00"},   {"DGr", "#009e73"},
    {"DGw", "#cc79a7"}, {"auto", "#e69f00"},
};

typedef struct {
    const json_t *asked, *cases;
    study_axes axes;
    const study_axis *swept; /* NULL: each case is a series */
    const measure *x, *y;    /* y is NULL where the response is shown instead */
    char response[RESPONSE_SIZE];
    const study_axis *own_x; /* if set, its values stand in for x */
} chart;

static const char *plot_choice(const json_t *asked, const char *axis)
{
    return json_string_value(json_object_get(json_object_get(asked, "plot"), axis));
}

static bool all_numbers_above(const study_axis *axis, double least)
{
    for (size_t k = 0; k < axis->size; k++) {
        const json_t *value = json_array_get(axis->values, k);
        if (!json_is_number(value) || json_number_value(value) <= least)
            return false;
    }
    return true;
}

static bool check_choice(const json_t *asked, const char *axis, failure *why)
{
    const json_t *given = json_object_get(json_object_get(asked, "plot"), axis);
    const char *names[64] = {0};
    size_t count = 0;
    const bool is_x = axis[0] == 'x';
    if (!is_x && response_is_path(json_string_value(given)))
        return true;
    const study_axes axes = axes_of(asked);
    const error_list errors = error_measures();
    for (const measure *const *error = errors.at; !is_x && *error; error++)
        names[count++] = (*error)->name;
    for (const measure *entry = cost_measures; entry->name; entry++)
        names[count++] = entry->name;
    for (int k = 0; is_x && k < axes.count; k++)
        if (all_numbers_above(&axes.at[k], -INFINITY))
            names[count++] = axes.at[k].path;
    text_guess guess = {.given = json_is_string(given) ? json_string_value(given) : ""};
    for (size_t k = 0; k < count; k++) {
        if (!given || strcmp(names[k], guess.given) == 0)
            return true;
        text_guess_offer(&guess, names[k]);
    }
    char expected[NAME_SIZE];
    snprintf(expected, sizeof expected, "%sone of %s",
             is_x ? "" : "a path in the result, such as bodies.0.force.2, or ", guess.all);
    return field_refuse_value(why, is_x ? "/plot/x" : "/plot/y", expected, given);
}

bool study_plot_check(const json_t *asked, failure *why)
{
    static const field fields[] = {{.name = "x"}, {.name = "y"}, {0}};
    const json_t *plot = json_object_get(asked, "plot");
    if (plot && !json_is_object(plot))
        return field_refuse_value(why, "/plot", "an object, {\"x\": ..., \"y\": ...}", plot);
    return field_check_names(plot, "/plot", fields, "", why) && check_choice(asked, "x", why) &&
           check_choice(asked, "y", why);
}

/* The first refinement that varies, and its axis; with a cost, only one that raises it. */
static const refinement *varied_refinement(const study_axes *axes, const char *cost,
                                           const study_axis **found)
{
    for (const refinement *way = refinements; way->path; way++)
        for (const study_axis *axis = axes->at; axis < axes->at + axes->count; axis++)
            if (axis_is(axis, way->path) && axis->size > 1 &&
                (!cost || strcmp(way->cost, cost) == 0)) {
                *found = axis;
                return way;
            }
    return NULL;
}

static const study_axis *varied_tolerance(const study_axes *axes)
{
    const study_axis *axis = axes_find(axes, "tolerance");
    return axis && axis->size > 1 ? axis : NULL;
}

static void choose_x(chart *self)
{
    const char *name = plot_choice(self->asked, "x");
    self->x = measure_find(cost_measures, name ? name : "points");
    self->swept = self->own_x = name ? axes_find(&self->axes, name) : NULL;
    if (self->swept)
        return;
    const bool on_one_mesh = name && strcmp(name, "least_distance") == 0;
    const refinement *way =
        varied_refinement(&self->axes, on_one_mesh ? "points" : name, &self->swept);
    if (way || (way = varied_refinement(&self->axes, NULL, &self->swept))) {
        self->x = measure_find(cost_measures, name ? name : way->cost);
        return;
    }
    for (const study_axis *axis = self->axes.at; axis < self->axes.at + self->axes.count; axis++)
        if (axis->size > 1 && all_numbers_above(axis, -INFINITY))
            self->swept = axis;
    if (varied_tolerance(&self->axes))
        self->swept = varied_tolerance(&self->axes);
    if (!name)
        self->own_x = self->swept;
}

/* Whether to plot a response: x is a physical parameter, and no case has a true error. */
static bool wants_response(const chart *self)
{
    static const char *const numerics[] = {"tolerance", "level", "degree", "scheme", "solver"};
    for (size_t k = 0; k < sizeof numerics / sizeof *numerics; k++)
        if (strstr(self->own_x->path, numerics[k]))
            return false;
    const error_list errors = error_measures();
    for (const measure *const *error = errors.at; *error; error++)
        if (strcmp((*error)->group, "errors") == 0 && measure_occurs(*error, self->cases))
            return false;
    return true;
}

/* NULL if it is self->response. */
static const measure *choose_y(chart *self)
{
    const char *name = plot_choice(self->asked, "y");
    if (response_is_path(name))
        snprintf(self->response, sizeof self->response, "%s", name);
    else if (!name && self->own_x && wants_response(self))
        response_choose(json_object_get(self->asked, "base"), self->own_x->path, self->cases,
                        self->response);
    if (self->response[0])
        return NULL;
    /* A tolerance says nothing of the traction's error, which would otherwise come first. */
    if (!name && varied_tolerance(&self->axes))
        name = "estimate";
    const error_list errors = error_measures();
    for (const measure *const *error = errors.at; *error; error++)
        if (name ? strcmp((*error)->name, name) == 0 : measure_occurs(*error, self->cases))
            return *error;
    return measure_find(cost_measures, name ? name : "time");
}

/* Appends "DGr" for text, and "n0 = 3" for anything else. */
static void append_parameter(char text[NAME_SIZE], const study_axis *axis, size_t index)
{
    const json_t *value = json_array_get(axis->values, axis_place(axis, index));
    text_append(text, NAME_SIZE, "%s", text[0] ? ", " : "");
    char *written = dump_to_text(value, DUMP_SPACED);
    const char *shown = json_is_string(value) ? json_string_value(value) : written;
    const char *dot = strrchr(axis->path, '.');
    if (!json_is_string(value) && !json_is_object(value))
        text_append(text, NAME_SIZE, "%s = ", dot && dot[1] > '9' ? dot + 1 : axis->path);
    if (shown && strlen(shown) <= LONGEST_VALUE)
        text_append(text, NAME_SIZE, "%s", shown);
    else
        text_append(text, NAME_SIZE, "value %zu", axis_place(axis, index));
    free(written);
}

/* NULL where the request names no scheme. */
static const char *const *scheme_of(const chart *self, const json_t *entry)
{
    const json_t *parameters = json_object_get(entry, "parameters");
    const json_t *scheme = json_object_get(parameters, "scheme");
    const json_t *name = json_object_get(parameters, "scheme.name");
    if (!scheme)
        scheme = json_object_get(json_object_get(self->asked, "base"), "scheme");
    const char *text = json_string_value(name ? name : json_object_get(scheme, "name"));
    for (size_t k = 0; text && k < sizeof scheme_colours / sizeof *scheme_colours; k++)
        if (strcasecmp(text, scheme_colours[k][0]) == 0)
            return scheme_colours[k];
    return NULL;
}

/* Notes in `colours` the colour of the case's series, or null. */
static bool add_case(const chart *self, size_t index, json_t *plot, json_t *colours)
{
    const json_t *entry = json_array_get(self->cases, index);
    if (!json_object_get(entry, "result"))
        return true;
    const char *const *scheme = scheme_of(self, entry);
    char series[NAME_SIZE] = "";
    char note[NAME_SIZE] = "";
    for (const study_axis *axis = self->axes.at; axis < self->axes.at + self->axes.count; axis++)
        append_parameter(axis == self->swept ? note : series, axis, index);
    if (!series[0])
        text_append(series, sizeof series, "%s", scheme ? scheme[0] : "all cases");
    const study_axis *own = self->own_x;
    const double x = own ? json_number_value(json_array_get(own->values, axis_place(own, index)))
                         : measure_case(self->x, entry);
    const double y = self->y ? measure_case(self->y, entry) : response_value(self->response, entry);
    json_t *name = text_to_json(series);
    const bool added = json_object_set_new(colours, json_string_value(name),
                                           scheme ? json_string(scheme[1]) : json_null()) == 0;
    json_decref(name);
    return added &&
           plot_add(plot, series, x, case_unconverged(entry) ? NAN : y, note[0] ? note : NULL);
}

/* Schemes keep their colours, and dashes tell the lines of one scheme apart. Several lines that
 * all have the same scheme get the usual palette instead. */
static bool apply_colours(json_t *plot, json_t *colours)
{
    json_t *scale = json_pack("{s:[], s:[]}", "domain", "range");
    json_t *distinct = json_object();
    bool all_named = true;
    const char *series = NULL;
    json_t *colour = NULL;
    json_object_foreach(colours, series, colour)
    {
        all_named &= json_object_set(distinct, json_string_value(colour), colour) == 0;
        json_array_append_new(json_object_get(scale, "domain"), json_string(series));
        json_array_append(json_object_get(scale, "range"), colour);
    }
    const size_t lines = json_object_size(colours);
    const size_t schemes = json_object_size(distinct);
    json_t *encoding = json_object_get(plot, "encoding");
    json_t *channel = json_object_get(encoding, "color");
    bool ok = true;
    if (all_named && (schemes > 1 || lines == 1))
        ok = (lines == schemes ||
              json_object_set_new(encoding, "strokeDash", json_deep_copy(channel)) == 0) &&
             json_object_set(channel, "scale", scale) == 0;
    json_decref(distinct);
    json_decref(scale);
    return ok;
}

static plot_axis x_axis(const chart *self)
{
    const study_axis *own = self->own_x;
    if (!own)
        return (plot_axis){self->x->title, true};
    return (plot_axis){own->path, !axis_is(own, "geometry.level") && all_numbers_above(own, 0)};
}

json_t *study_plot(const json_t *asked, const json_t *cases)
{
    chart self = {.asked = asked, .cases = cases, .axes = axes_of(asked)};
    choose_x(&self);
    self.y = choose_y(&self);
    json_t *plot =
        plot_create(&(plot_layout){.title = json_string_value(json_object_get(asked, "label")),
                                   .x = x_axis(&self),
                                   .y = {self.y ? self.y->title : self.response, self.y != NULL}});
    json_t *colours = json_object();
    bool ok = plot != NULL;
    for (size_t k = 0; ok && k < json_array_size(cases); k++)
        ok = add_case(&self, k, plot, colours);
    ok = ok && apply_colours(plot, colours);
    json_decref(colours);
    if (ok)
        return plot;
    json_decref(plot);
    return NULL;
}
