#include "jobs/result.h"

#include "base/text.h"

json_t *result_vector(const double vector[3])
{
    return json_pack("[fff]", vector[0], vector[1], vector[2]);
}

json_t *result_mesh(const hybem_mesh_summary *mesh, int unknowns, const hybem_surface *surface)
{
    return json_pack("{s:i, s:i, s:o*, s:i, s:o*, s:o*, s:o*}", "elements", mesh->elements, "nodes",
                     mesh->nodes, "unknowns", unknowns ? json_integer(unknowns) : NULL, "degree",
                     mesh->degree, "area", json_real(mesh->area), "volume", json_real(mesh->volume),
                     "repairs", surface ? result_repairs(surface) : NULL);
}

json_t *result_point_count(const hybem_point_count *count)
{
    return json_pack("{s:I, s:f}", "total_points", (json_int_t)count->total_points, "mean_points",
                     count->mean_points);
}

json_t *result_append_text(json_t *array, const char *text)
{
    if (json_array_append_new(array, text_to_json(text)) == 0)
        return array;
    json_decref(array);
    return NULL;
}

json_t *result_repairs(const hybem_surface *surface)
{
    json_t *repairs = json_array();
    for (int i = 0; hybem_surface_repair(surface, i); i++)
        repairs = result_append_text(repairs, hybem_surface_repair(surface, i));
    return repairs;
}
