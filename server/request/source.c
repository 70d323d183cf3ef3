#include "request/source.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "geometry/load.h"
#include "request/field_value.h"

enum { LARGEST_FILE = 1 << 30 };

char *source_read(const char *path, size_t *size, const char *pointer, problem *why)
{
    char *bytes = file_read(path, LARGEST_FILE, size);
    if (!bytes)
        problem_set(why, 422, pointer, "Cannot read the geometry file \"%s\": %s.", path,
                    strerror(errno));
    return bytes;
}

json_t *source_groups(const hybem_surface *surface)
{
    json_t *groups = json_array();
    for (int k = 0; k < SOURCE_MOST_GROUPS && hybem_surface_group(surface, k); k++)
        groups = text_list_add(groups, hybem_surface_group(surface, k));
    return groups;
}

static bool load_surface(request_geometry *geometry, const char *path, const char *pointer,
                         problem *why)
{
    size_t size = 0;
    char *bytes = source_read(path, &size, pointer, why);
    if (!bytes)
        return false;
    hash_bytes(bytes, size, geometry->content);
    problem reason;
    geometry->surface = geometry_load(bytes, size, geometry->tolerance, &geometry->info, &reason);
    free(bytes);
    geometry->core.surface = geometry->surface;
    if (!geometry->surface)
        return problem_set(why, reason.status, pointer, "%s: %s",
                           geometry->file ? path : "The mesh", reason.detail);
    geometry->groups = source_groups(geometry->surface);
    return geometry->groups || problem_out_of_memory(why);
}

static bool resolve_file(request_geometry *geometry, const request_site *site, const char *pointer,
                         problem *why)
{
    if (site->find_mesh || site->mesh_folder)
        return field_refuse(why, pointer,
                            "works only in hybem run. Upload the file with POST /api/v1/meshes, "
                            "and give its id as \"mesh\".");
    char beside[PATH_MAX];
    const bool use_beside =
        site->file_folder && geometry->file[0] != '/' && access(geometry->file, F_OK) != 0 &&
        path_join(beside, site->file_folder, geometry->file) && access(beside, F_OK) == 0;
    return load_surface(geometry, use_beside ? beside : geometry->file, pointer, why);
}

static bool resolve_mesh(request_geometry *geometry, const request_site *site, const char *pointer,
                         problem *why)
{
    const char *id = geometry->mesh;
    if (!site->find_mesh && !site->mesh_folder)
        return field_refuse(why, pointer,
                            "names an upload to the service. In hybem run, give a path as "
                            "\"file\".");
    const size_t digits = strspn(id, "0123456789abcdef");
    if (digits != HASH_TEXT_SIZE - 1 || id[digits])
        return field_refuse(why, pointer,
                            "must be the id that POST /api/v1/meshes gave: 64 lower-case "
                            "hexadecimal digits.");
    if (site->find_mesh) {
        memcpy(geometry->content, id, HASH_TEXT_SIZE);
        return site->find_mesh(site->user, id, &geometry->info, &geometry->groups) ||
               field_refuse(why, pointer,
                            "%s is not known here. Upload the file with POST /api/v1/meshes.", id);
    }
    char path[PATH_MAX];
    if (!path_join(path, site->mesh_folder, id))
        return problem_set(why, 500, pointer, "The path of the job's folder is too long.");
    return load_surface(geometry, path, pointer, why) &&
           (strcmp(geometry->content, id) == 0 ||
            problem_set(why, 500, pointer,
                        "The stored copy of mesh %s is damaged. Delete it and upload it again.",
                        id));
}

void source_share(request_geometry *geometry, const request_geometry *first)
{
    geometry->core.surface = first->core.surface;
    geometry->core.surface_info = first->core.surface_info;
    geometry->groups = json_incref(first->groups);
    memcpy(geometry->content, first->content, HASH_TEXT_SIZE);
}

bool source_resolve(request_geometry *geometry, const request_site *site, const char *pointer,
                    problem *why)
{
    if (geometry->core.shape != HYBEM_SHAPE_SURFACE)
        return true;
    geometry->core.surface_info = &geometry->info;
    char member[POINTER_SIZE];
    pointer_join(member, pointer, geometry->mesh ? "mesh" : "file");
    return (geometry->mesh ? resolve_mesh : resolve_file)(geometry, site, member, why);
}
