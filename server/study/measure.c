#include "study/measure.h"

#include <math.h>
#include <string.h>

const measure cost_measures[] = {
    {"nodes", "nodes", "mesh", "nodes"},
    {"points", "quadrature points", "quadrature", "total_points"},
    {"time", "seconds", "seconds", "total"},
    {"least_distance", "least distance", NULL, "least_distance"},
    {0},
};

const measure error_measures[] = {
    {"resistance", "resistance error", "errors", "resistance"},
    {"traction_l2", "traction error (L2)", "errors", "traction_l2"},
    {"traction_max", "traction error (largest)", "errors", "traction_max"},
    {"force", "force error", "errors", "force"},
    {"torque", "torque error", "errors", "torque"},
    {"velocity", "velocity error", "errors", "velocity"},
    {"pressure", "pressure error", "errors", "pressure"},
    {"single_layer", "single-layer error", "errors", "single_layer"},
    {"single_layer_max", "single-layer error (largest)", "errors", "single_layer_max"},
    {"double_layer", "double-layer error", "errors", "double_layer"},
    {"double_layer_max", "double-layer error (largest)", "errors", "double_layer_max"},
    {"inverse_distance", "error of the integral of 1/r", "errors", "inverse_distance"},
    {"inverse_distance_max", "error of the integral of 1/r (largest)", "errors",
     "inverse_distance_max"},
    {"radius", "radius error", "errors", "radius"},
    {"estimate", "estimated error", "estimate", "error"},
    {0},
};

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
