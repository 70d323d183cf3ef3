#include "study/measure.h"

#include <math.h>
#include <string.h>

#include "kinds/table.h"

const measure cost_measures[] = {
    {"nodes", "nodes", "mesh", "nodes"},
    {"points", "quadrature points", "quadrature", "total_points"},
    {"time", "seconds", "seconds", "total"},
    {"least_distance", "least distance", NULL, "least_distance"},
    {0},
};

static const measure estimate = {"estimate", "estimated error", "estimate", "error"};

static void add_error(error_list *errors, const measure *error)
{
    size_t k = 0;
    while (errors->at[k] && strcmp(errors->at[k]->name, error->name) != 0)
        k++;
    if (k < MOST_ERRORS)
        errors->at[k] = error;
}

error_list error_measures(void)
{
    error_list errors = {0};
    for (int k = 0; kinds_plottable(k); k++)
        for (const measure *error = kinds_plottable(k)->errors; error && error->name; error++)
            add_error(&errors, error);
    add_error(&errors, &estimate);
    return errors;
}

const refinement refinements[] = {
    {"geometry.level", "nodes"},
    {"geometry.degree", "nodes"},
    {"scheme.n0", "points"},
    {"scheme.tolerance", "points"},
    {"n", "points"},
    {0},
};

const measure *measure_find(const measure *list, const char *name)
{
    for (; name && list->name; list++)
        if (strcmp(list->name, name) == 0)
            return list;
    return NULL;
}

static const json_t *result_member(const json_t *entry, const char *group, const char *member)
{
    const json_t *result = json_object_get(entry, "result");
    return json_object_get(group ? json_object_get(result, group) : result, member);
}

double measure_case(const measure *which, const json_t *entry)
{
    const json_t *value = result_member(entry, which->group, which->member);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

bool measure_occurs(const measure *which, const json_t *cases)
{
    for (size_t k = 0; k < json_array_size(cases); k++)
        if (!isnan(measure_case(which, json_array_get(cases, k))))
            return true;
    return false;
}

bool case_unconverged(const json_t *entry)
{
    return json_is_false(result_member(entry, "solver", "converged")) ||
           json_is_false(result_member(entry, "estimate", "converged"));
}
