#include "jobs/result.h"

#include <stdio.h>

#include "base/text.h"
#include "jobs/extent_report.h"

json_t *result_vector(const double vector[3])
{
    return json_pack("[fff]", vector[0], vector[1], vector[2]);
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

/* A file that several bodies share is named by the first of them. */
static json_t *all_repairs(const request *req)
{
    json_t *repairs = json_array();
    for (int k = 0; k < req->source_count; k++) {
        char prefix[32] = "";
        if (req->bodies.count)
            snprintf(prefix, sizeof prefix, "Body %d: ", req->sources[k]);
        repairs =
            result_repairs(repairs, prefix, request_bodies(req)[req->sources[k]].geometry.surface);
    }
    return repairs;
}

json_t *result_mesh(const hybem_mesh_summary *mesh, int unknowns, const request *req)
{
    json_t *report =
        json_pack("{s:i, s:i, s:o*, s:i, s:o*, s:o*, s:o*}", "elements", mesh->elements, "nodes",
                  mesh->nodes, "unknowns", unknowns ? json_integer(unknowns) : NULL, "degree",
                  mesh->degree, "area", json_real(mesh->area), "volume", json_real(mesh->volume),
                  "repairs", req->source_count ? all_repairs(req) : NULL);
    return extent_report_add_all(report, req);
}

json_t *result_point_count(const hybem_point_count *count)
{
    return json_pack("{s:I, s:f}", "total_points", (json_int_t)count->total_points, "mean_points",
                     count->mean_points);
}

json_t *result_repairs(json_t *repairs, const char *prefix, const hybem_surface *surface)
{
    for (int i = 0; hybem_surface_repair(surface, i); i++) {
        char line[1024];
        snprintf(line, sizeof line, "%s%s", prefix, hybem_surface_repair(surface, i));
        repairs = text_list_add(repairs, line);
    }
    return repairs;
}
