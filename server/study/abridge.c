/* Results can have millions of numbers, and a study thousands of results. */
#include <stdlib.h>
#include <string.h>

#include "study/axes.h"
#include "study/report.h"
#include "study/table.h"

enum { AXES_OF_SPACE = 3, DECIMAL = 10 };

static bool names_index(const char *path, size_t index)
{
    while (path && *(path += strcspn(path, "0123456789"))) {
        char *end = NULL;
        if (strtoull(path, &end, DECIMAL) == index)
            return true;
        path = end;
    }
    return false;
}

/* The plot shows the number that it is given, or one of the body that varies, or one of the first
 * entries of a matrix. */
static bool plot_may_show(const json_t *asked, const study_axes *axes, size_t index)
{
    const json_t *given = json_object_get(json_object_get(asked, "plot"), "y");
    bool shown = index < AXES_OF_SPACE || names_index(json_string_value(given), index);
    for (int k = 0; k < axes->count && !shown; k++)
        shown = names_index(axes->at[k].path, index);
    return shown;
}

static void abridge(const json_t *asked, const study_axes *axes, study_use use, json_t *value)
{
    for (void *at = json_object_iter(value); at; at = json_object_iter_next(value, at))
        if (strcmp(json_object_iter_key(at), "warnings") != 0 || use != STUDY_RATES)
            abridge(asked, axes, use, json_object_iter_value(at));
    if (!json_is_array(value))
        return;
    if (use == STUDY_RATES || (use == STUDY_TABLE && json_array_size(value) > STUDY_LONGEST_ARRAY))
        json_array_clear(value);
    for (size_t k = json_array_size(value); k-- > 0;) {
        if (use != STUDY_PLOT || plot_may_show(asked, axes, k))
            abridge(asked, axes, use, json_array_get(value, k));
        else if (k + 1 == json_array_size(value))
            json_array_remove(value, k);
        else
            json_array_set(value, k, json_null());
    }
}

json_t *study_abridge(const json_t *asked, study_use use, json_t *result)
{
    const study_axes axes = axes_of(asked);
    abridge(asked, &axes, use, result);
    /* An array that has shrunk keeps its room, but its copy does not. */
    json_t *copy = json_deep_copy(result);
    json_decref(result);
    return copy;
}
