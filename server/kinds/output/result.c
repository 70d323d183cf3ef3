#include "kinds/output/result.h"

#include <math.h>

json_t *result_vector(const double vector[3])
{
    return json_pack("[fff]", vector[0], vector[1], vector[2]);
}

json_t *result_number(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *result_location(hybem_location location)
{
    static const char *const names[] = {
        [HYBEM_IN_MEDIUM] = "fluid", [HYBEM_ON_SURFACE] = "surface", [HYBEM_IN_BODY] = "body"};
    return json_string(names[location]);
}

json_t *result_matrix(const double *entries, int size)
{
    json_t *rows = json_array();
    bool whole = true;
    for (size_t i = 0; whole && i < (size_t)size; i++) {
        json_t *row = json_array();
        whole = json_array_append_new(rows, row) == 0;
        for (size_t j = 0; whole && j < (size_t)size; j++)
            whole = json_array_append_new(row, json_real(entries[i * (size_t)size + j])) == 0;
    }
    if (whole)
        return rows;
    json_decref(rows);
    return NULL;
}

json_t *result_point_count(const hybem_point_count *count)
{
    return json_pack("{s:I, s:f}", "total_points", (json_int_t)count->total_points, "mean_points",
                     count->mean_points);
}
