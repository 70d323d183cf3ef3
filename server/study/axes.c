#include "study/axes.h"

#include <string.h>

study_axes axes_of(const json_t *asked)
{
    study_axes axes = {0};
    const char *path = NULL;
    json_t *values = NULL;
    json_t *vary = json_object_get(asked, "vary");
    json_object_foreach(vary, path, values)
    {
        for (int k = 0; k < axes.count; k++)
            axes.at[k].stride *= json_array_size(values);
        axes.at[axes.count++] = (study_axis){path, values, json_array_size(values), 1};
    }
    return axes;
}

const study_axis *axes_find(const study_axes *axes, const char *path)
{
    for (int k = 0; k < axes->count; k++)
        if (strcmp(axes->at[k].path, path) == 0)
            return &axes->at[k];
    return NULL;
}

bool axis_is(const study_axis *axis, const char *field)
{
    static const char bodies[] = "bodies";
    const char *path = axis->path;
    if (strncmp(path, bodies, sizeof bodies - 1) == 0) {
        path += sizeof bodies - 1;
        path += strspn(path, ".[]0123456789");
    }
    return strcmp(path, field) == 0;
}

json_t *axes_parameters(const study_axes *axes, size_t index, const study_axis *except)
{
    json_t *parameters = json_object();
    for (const study_axis *axis = axes->at; axis < axes->at + axes->count; axis++) {
        json_t *value = json_array_get(axis->values, axis_place(axis, index));
        if (axis != except && json_object_set(parameters, axis->path, value) != 0) {
            json_decref(parameters);
            return NULL;
        }
    }
    return parameters;
}
