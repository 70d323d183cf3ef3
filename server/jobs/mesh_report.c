#include "jobs/mesh_report.h"

#include <math.h>
#include <stdio.h>

#include "base/text.h"
#include "geometry/load.h"
#include "jobs/extent_report.h"
#include "jobs/result.h"
#include "request/source.h"

json_t *mesh_report_create(const void *bytes, size_t size, failure *why)
{
    hybem_surface_info found;
    const hybem_surface_info *info = &found;
    hybem_surface *surface = geometry_load(bytes, size, 0, (hybem_demands){0}, &found, why);
    if (!surface)
        return NULL;
    char id[HASH_TEXT_SIZE];
    hash_bytes(bytes, size, id);
    json_t *report =
        json_pack("{s:s, s:s, s:i, s:i, s:i, s:i, s:b, s:b, s:f, s:o?, s:o?, s:o, s:o}", "id", id,
                  "format", info->format, "patches", info->patches, "elements", info->elements,
                  "degree", info->degree, "components", info->components, "closed", info->closed,
                  "faceted", info->faceted, "area", info->area, "volume", json_real(info->volume),
                  "defect", info->defect[0] ? text_to_json(info->defect) : NULL, "groups",
                  source_groups(surface), "repairs", result_repairs(json_array(), "", surface));
    hybem_geometry as_read = hybem_geometry_default();
    as_read.shape = HYBEM_SHAPE_SURFACE;
    as_read.surface = surface;
    report = extent_report_add(report, &as_read);
    if (!report)
        failure_set(why, 422, "", "The surface's area is not a finite number. Check its units.");
    hybem_surface_destroy(surface);
    return report;
}

bool mesh_report_info(const json_t *report, hybem_surface_info *info)
{
    const char *format = NULL;
    int closed = 0;
    *info = (hybem_surface_info){0};
    if (json_unpack((json_t *)report, "{s:s, s:i, s:i, s:i, s:i, s:b, s:F}", "format", &format,
                    "patches", &info->patches, "elements", &info->elements, "degree", &info->degree,
                    "components", &info->components, "closed", &closed, "area", &info->area))
        return false;
    const json_t *volume = json_object_get(report, "volume");
    const char *defect = json_string_value(json_object_get(report, "defect"));
    info->closed = closed;
    info->faceted = json_is_true(json_object_get(report, "faceted"));
    info->volume = json_is_number(volume) ? json_number_value(volume) : NAN;
    snprintf(info->format, sizeof info->format, "%s", format);
    snprintf(info->defect, sizeof info->defect, "%s", defect ? defect : "");
    return true;
}
