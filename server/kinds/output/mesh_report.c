#include "kinds/output/mesh_report.h"

#include <math.h>
#include <stdio.h>

#include "base/text.h"
#include "geometry/load.h"
#include "kinds/output/extent_report.h"
#include "kinds/output/result.h"
#include "request/source.h"

/* Appends each, after the prefix, to the array, which it takes and gives back. */
static json_t *add_repairs(json_t *repairs, const char *prefix, const hybem_surface *surface)
{
    for (int i = 0; hybem_surface_repair(surface, i); i++) {
        char line[1024];
        snprintf(line, sizeof line, "%s%s", prefix, hybem_surface_repair(surface, i));
        repairs = text_list_add(repairs, line);
    }
    return repairs;
}

/* A file that several bodies share is named by the first of them. */
static json_t *all_repairs(const request *req, const hybem_solution *solution)
{
    json_t *repairs = json_array();
    for (int k = 0; k < req->source_count; k++) {
        char prefix[32] = "";
        if (req->bodies.count)
            snprintf(prefix, sizeof prefix, "Body %d: ", req->sources[k]);
        repairs =
            add_repairs(repairs, prefix, solved_geometry(req, solution, req->sources[k]).surface);
    }
    return repairs;
}

/* NULL unless a body comes from a file. Faces that share an element count as one. */
static json_t *solved_faces(const hybem_mesh_summary *mesh, const request *req,
                            const hybem_solution *solution)
{
    json_int_t faces = 0;
    for (int k = 0; k < request_body_count(req); k++) {
        const hybem_surface *surface = solved_geometry(req, solution, k).surface;
        faces += surface ? hybem_surface_describe(surface)->elements : 0;
    }
    return faces > 0 ? json_integer(faces < mesh->elements ? faces : mesh->elements) : NULL;
}

json_t *mesh_report_for_result(const hybem_mesh_summary *mesh, int unknowns, const request *req,
                               const hybem_solution *solution)
{
    json_t *report =
        json_pack("{s:i, s:o*, s:i, s:o*, s:i, s:o*, s:o*, s:o*}", "elements", mesh->elements,
                  "solved_faces", solution ? solved_faces(mesh, req, solution) : NULL, "nodes",
                  mesh->nodes, "unknowns", unknowns ? json_integer(unknowns) : NULL, "degree",
                  mesh->degree, "area", json_real(mesh->area), "volume", json_real(mesh->volume),
                  "repairs", req->source_count ? all_repairs(req, solution) : NULL);
    return extent_report_add_all(report, req, solution);
}

static json_t *image_report(const hybem_image_info *image)
{
    const int *size = image->size;
    const double *spacing = image->spacing;
    return json_pack("{s:[iii], s:[fff], s:[ff], s:f}", "size", size[0], size[1], size[2],
                     "spacing", spacing[0], spacing[1], spacing[2], "range", image->range[0],
                     image->range[1], "threshold", image->threshold);
}

static hybem_image_info image_info(json_t *report)
{
    hybem_image_info image = {0};
    int *size = image.size;
    double *spacing = image.spacing;
    json_unpack(report, "{s:[iii], s:[FFF], s:[FF], s:F}", "size", size, size + 1, size + 2,
                "spacing", spacing, spacing + 1, spacing + 2, "range", image.range, image.range + 1,
                "threshold", &image.threshold);
    return image;
}

json_t *mesh_report_create(const void *bytes, size_t size, hybem_read_options options, failure *why)
{
    hybem_surface_info found;
    const hybem_surface_info *info = &found;
    options.may_guess = true;
    hybem_surface *surface = geometry_load(bytes, size, &options, (hybem_demands){0}, &found, why);
    if (!surface)
        return NULL;
    char id[HASH_TEXT_SIZE];
    hash_bytes(bytes, size, id);
    json_t *report = json_pack(
        "{s:s, s:s, s:i, s:i, s:i, s:i, s:b, s:b, s:f, s:o?, s:o?, s:o, s:o, s:s*, s:o*, s:o*}",
        "id", id, "format", info->format, "patches", info->patches, "elements", info->elements,
        "degree", info->degree, "components", info->components, "closed", info->closed, "faceted",
        info->faceted, "area", info->area, "volume", json_real(info->volume), "defect",
        info->defect[0] ? text_to_json(info->defect) : NULL, "groups", source_groups(surface),
        "repairs", add_repairs(json_array(), "", surface), "needs",
        info->needs[0] ? info->needs : NULL, "image",
        info->image.size[0] ? image_report(&info->image) : NULL, "spheres",
        info->spheres ? json_integer(info->spheres) : NULL);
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
    const char *needs = json_string_value(json_object_get(report, "needs"));
    info->image = image_info(json_object_get(report, "image"));
    info->closed = closed;
    info->spheres = (int)json_integer_value(json_object_get(report, "spheres"));
    info->faceted = json_is_true(json_object_get(report, "faceted"));
    info->volume = json_is_number(volume) ? json_number_value(volume) : NAN;
    snprintf(info->format, sizeof info->format, "%s", format);
    snprintf(info->defect, sizeof info->defect, "%s", defect ? defect : "");
    snprintf(info->needs, sizeof info->needs, "%s", needs ? needs : "");
    return true;
}
