#include "kinds/output/extent_report.h"

#include <math.h>

#include "kinds/output/result.h"

static json_t *add_members(json_t *report, const hybem_extent *extent)
{
    char unit[HYBEM_UNIT_NAME_SIZE];
    hybem_unit_name(extent->unit, unit);
    json_t *members =
        json_pack("{s:o, s:[oo], s:s?}", "centroid", result_vector(extent->centroid), "bounds",
                  result_vector(extent->bounds[0]), result_vector(extent->bounds[1]), "unit",
                  extent->unit > 0 ? unit : NULL);
    const bool added = json_object_update(report, members) == 0;
    json_decref(members);
    if (added)
        return report;
    json_decref(report);
    return NULL;
}

json_t *extent_report_add(json_t *report, const hybem_geometry *geometry)
{
    hybem_extent extent;
    if (hybem_geometry_extent(geometry, &extent, NULL) == HYBEM_OK)
        return add_members(report, &extent);
    json_decref(report);
    return NULL;
}

/* A body whose volume is 0 adds only to the bounds. */
static void unite(hybem_extent *all, const hybem_extent *body)
{
    all->volume += body->volume;
    for (int c = 0; c < 3; c++) {
        if (body->volume > 0)
            all->centroid[c] += body->volume / all->volume * (body->centroid[c] - all->centroid[c]);
        all->bounds[0][c] = fmin(all->bounds[0][c], body->bounds[0][c]);
        all->bounds[1][c] = fmax(all->bounds[1][c], body->bounds[1][c]);
    }
}

hybem_geometry solved_geometry(const request *req, const hybem_solution *solution, int body)
{
    hybem_geometry geometry = request_bodies(req)[body].geometry.core;
    if (solution)
        geometry.surface = hybem_solution_surface(solution, body);
    return geometry;
}

json_t *extent_report_add_all(json_t *report, const request *req, const hybem_solution *solution)
{
    hybem_extent all = {0};
    double unit = 0;
    bool agreed = true;
    for (int k = 0; k < request_body_count(req); k++) {
        const request_body *body = &request_bodies(req)[k];
        const hybem_surface_info *file = body->geometry.core.surface_info;
        const hybem_geometry geometry = solved_geometry(req, solution, k);
        hybem_extent extent;
        if (hybem_geometry_extent(&geometry, &extent, NULL) != HYBEM_OK) {
            json_decref(report);
            return NULL;
        }
        if (body->container || isnan(extent.volume))
            extent.volume = 0;
        if (k == 0)
            all = extent;
        else
            unite(&all, &extent);
        if (file && file->unit > 0) {
            unit = unit > 0 ? unit : file->unit;
            agreed &= fabs(extent.unit / unit - 1) < 1e-9;
        }
    }
    all.unit = agreed ? unit : 0;
    return add_members(report, &all);
}
