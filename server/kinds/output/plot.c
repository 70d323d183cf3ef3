#include "kinds/output/plot.h"

#include <math.h>
#include <string.h>

#include "base/text.h"

static json_t *text_or_null(const char *text)
{
    return text ? text_to_json(text) : json_null();
}

static json_t *describe_axis(const char *name, const plot_axis *axis)
{
    json_t *scale = axis->log ? json_pack("{s:s, s:b}", "type", "log", "nice", false)
                              : json_pack("{s:s, s:b}", "type", "linear", "zero", false);
    return json_pack("{s:s, s:s, s:o, s:o, s:{s:s, s:i}}", "field", name, "type", "quantitative",
                     "title", text_or_null(axis->title), "scale", scale, "axis", "format", ".4~g",
                     "tickCount", 8);
}

static json_t *describe_series(const char *title)
{
    return json_pack("{s:s, s:s, s:o, s:n, s:{s:i}}", "field", "series", "type", "nominal", "title",
                     text_or_null(title), "sort", "legend", "labelLimit", 320);
}

static json_t *describe_tooltip(const plot_layout *layout)
{
    return json_pack("[{s:s}, {s:s, s:s, s:o, s:s}, {s:s, s:s, s:o, s:s}]", "field", "series",
                     "field", "x", "type", "quantitative", "title", text_or_null(layout->x.title),
                     "format", ".6~g", "field", "y", "type", "quantitative", "title",
                     text_or_null(layout->y.title), "format", ".6~g");
}

json_t *plot_create(const plot_layout *layout)
{
    json_t *encoding =
        json_pack("{s:o, s:o, s:o, s:o}", "x", describe_axis("x", &layout->x), "y",
                  describe_axis("y", &layout->y), "color", describe_series(layout->legend),
                  "tooltip", describe_tooltip(layout));
    return json_pack("{s:s, s:{s:o}, s:i, s:i, s:{s:s, s:b}, s:o, s:{s:i}, s:{s:[]}}", "$schema",
                     "https://vega.github.io/schema/vega-lite/v6.json", "title", "text",
                     text_to_json(layout->title ? layout->title : ""), "width", 480, "height", 320,
                     "mark", "type", "line", "point", true, "encoding", encoding, "usermeta",
                     "left_out", 0, "data", "values");
}

static json_t *member(const json_t *object, const char *outer, const char *inner)
{
    return json_object_get(json_object_get(object, outer), inner);
}

static bool fits_axis(const json_t *plot, const char *axis, double value)
{
    const char *type = json_string_value(member(member(plot, "encoding", axis), "scale", "type"));
    return isfinite(value) && (value > 0 || strcmp(type, "log") != 0);
}

static bool leave_out(json_t *plot)
{
    json_t *counter = member(plot, "usermeta", "left_out");
    const int count = (int)json_integer_value(counter) + 1;
    json_integer_set(counter, count);
    return json_object_set_new(json_object_get(plot, "title"), "subtitle",
                               json_sprintf("Not shown: %d point%s at zero or without a value",
                                            count, count == 1 ? "" : "s")) == 0;
}

static bool show_notes(json_t *plot)
{
    enum { LINES_WITHOUT_NOTE = 3 };
    json_t *tooltip = member(plot, "encoding", "tooltip");
    return json_array_size(tooltip) > LINES_WITHOUT_NOTE ||
           json_array_append_new(tooltip, json_pack("{s:s}", "field", "note")) == 0;
}

bool plot_add(json_t *plot, const char *series, double x, double y, const char *note)
{
    if (!plot)
        return false;
    if (!fits_axis(plot, "x", x) || !fits_axis(plot, "y", y))
        return leave_out(plot);
    json_t *datum = json_pack("{s:o, s:f, s:f, s:o*}", "series", text_to_json(series), "x", x, "y",
                              y, "note", note ? text_to_json(note) : NULL);
    return json_array_append_new(member(plot, "data", "values"), datum) == 0 &&
           (!note || show_notes(plot));
}
