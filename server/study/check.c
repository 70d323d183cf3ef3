#include "study/check.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "kinds/kind.h"
#include "request/part.h"
#include "request/request.h"
#include "study/axes.h"
#include "study/path.h"
#include "study/plot.h"

/* Of all the cases' requests together. */
enum { MOST_MEBIBYTES = 32 };

bool study_is_request(const json_t *document)
{
    const json_t *kind = json_object_get(document, "kind");
    if (!kind)
        return json_object_get(document, "base") != NULL;
    return json_is_string(kind) && strcmp(json_string_value(kind), study_kind.name) == 0;
}

static bool check_object(const json_t *value, const char *pointer, const char *example,
                         failure *why)
{
    if (!value)
        return field_refuse(why, pointer, "is missing. Add it, such as %s.", example);
    return json_is_object(value) || field_refuse_value(why, pointer, "an object, {...}", value);
}

static bool check_axis(const json_t *vary, const char *path, failure *why)
{
    const json_t *values = json_object_get(vary, path);
    char blame[POINTER_SIZE];
    char pointer[POINTER_SIZE];
    pointer_join(blame, "/vary", path);
    if (!path_to_pointer(path, pointer))
        return field_refuse(why, blame,
                            "is not a path. Join names with dots, as in \"geometry.level\" or "
                            "\"boundary.velocity.2\".");
    if (!json_is_array(values))
        return field_refuse_value(why, blame, "an array of the values to try", values);
    if (json_array_size(values) == 0)
        return field_refuse(why, blame, "is empty. Give at least one value.");
    const char *earlier = NULL;
    json_object_foreach((json_t *)vary, earlier, values)
    {
        char other[POINTER_SIZE];
        if (strcmp(earlier, path) == 0)
            break;
        path_to_pointer(earlier, other);
        if (pointer_within(pointer, other) || pointer_within(other, pointer))
            return field_refuse(why, blame, "overlaps \"%s\". Vary only one of the two.", earlier);
    }
    return true;
}

static double text_size(const json_t *value)
{
    return (double)json_dumpb(value, NULL, 0, JSON_COMPACT);
}

static bool check_vary(const json_t *vary, const json_t *base, size_t *cases, failure *why)
{
    if (json_object_size(vary) == 0)
        return field_refuse(why, "/vary",
                            "is empty. Give a path and its values, such as "
                            "\"geometry.level\": [1, 2, 3].");
    if (json_object_size(vary) > MOST_AXES)
        return field_refuse(why, "/vary", "has %zu paths; at most %d are allowed.",
                            json_object_size(vary), MOST_AXES);
    double count = 1;
    double bytes = text_size(base);
    const char *path = NULL;
    json_t *values = NULL;
    json_object_foreach((json_t *)vary, path, values)
    {
        if (!check_axis(vary, path, why))
            return false;
        count *= (double)json_array_size(values);
        bytes += text_size(values) / (double)json_array_size(values);
    }
    if (count > STUDY_MOST_CASES)
        return field_refuse(why, "/vary",
                            "gives %.15g cases; the limit is %d. Split the study, or use fewer "
                            "values.",
                            count, STUDY_MOST_CASES);
    *cases = (size_t)count;
    const double mebibytes = count * bytes / (1 << 20);
    return mebibytes <= MOST_MEBIBYTES ||
           field_refuse(why, "/vary",
                        "gives %.0f MiB of requests; the limit is %d MiB. Split the study, or "
                        "shorten the lists in base.",
                        mebibytes, MOST_MEBIBYTES);
}

json_t *study_check(const json_t *document, size_t *cases, failure *why)
{
    static const char hint[] = " of a study; what the cases share goes in \"base\"";
    json_t *label = json_object_get(document, "label");
    json_t *base = json_object_get(document, "base");
    json_t *vary = json_object_get(document, "vary");
    if (!field_check_names(document, "", study_kind.fields, hint, why) ||
        !request_check_label(label, why) ||
        !check_object(base, "/base", "{\"kind\": \"quadrature\", \"geometry\": {...}}", why) ||
        !check_object(vary, "/vary", "{\"geometry.level\": [1, 2, 3]}", why) ||
        !check_vary(vary, base, cases, why) || !study_plot_check(document, why))
        return NULL;
    json_t *asked = json_pack("{s:s, s:O*, s:o, s:o, s:o*}", "kind", study_kind.name, "label",
                              label, "base", json_deep_copy(base), "vary", json_deep_copy(vary),
                              "plot", json_deep_copy(json_object_get(document, "plot")));
    if (!asked)
        failure_out_of_memory(why);
    return asked;
}
