#include "request/source.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "geometry/cad.h"
#include "geometry/load.h"
#include "geometry/msms.h"
#include "geometry/zones.h"
#include "hybem/build.h"
#include "request/field/value.h"

enum { LARGEST_FILE = 1 << 30 };

static char *read_file(const char *path, size_t *size, const char *pointer, failure *why)
{
    char *bytes = file_read(path, LARGEST_FILE, size);
    if (!bytes)
        failure_set(why, 422, pointer, "Cannot read the geometry file \"%s\": %s.", path,
                    strerror(errno));
    return bytes;
}

char *source_read(const char *path, size_t *size, const char *pointer, failure *why)
{
    char partner[PATH_MAX], *bytes = read_file(path, size, pointer, why);
    const msms_half half = msms_partner(path, partner);
    if (!bytes || half == MSMS_NEITHER)
        return bytes;
    size_t other_size = 0;
    char *other = read_file(partner, &other_size, pointer, why);
    if (!other) {
        free(bytes);
        return NULL;
    }
    if (!(bytes = msms_join(half, bytes, size, other, other_size)))
        failure_out_of_memory(why);
    return bytes;
}

json_t *source_groups(const hybem_surface *surface)
{
    json_t *groups = json_array();
    for (int k = 0; k < SOURCE_MOST_GROUPS && hybem_surface_group(surface, k); k++)
        groups = text_list_add(groups, hybem_surface_group(surface, k));
    return groups;
}

static bool refuse_unknown(const char *id, const char *pointer, failure *why)
{
    return field_refuse(why, pointer,
                        "%s is not known here. Upload the file with POST /api/v1/meshes.", id);
}

static bool refuse_lost(const char *id, const char *pointer, failure *why)
{
    return field_refuse(
        why, pointer,
        "%s has a stored copy that is lost or damaged. Upload the file again with POST "
        "/api/v1/meshes, which restores it.",
        id);
}

/* The path of an uploaded mesh is the service's own affair, so no message has it. */
static char *read_source(request_geometry *geometry, const char *path, size_t *size,
                         const char *pointer, failure *why)
{
    char *bytes = geometry->mesh ? file_read(path, LARGEST_FILE, size)
                                 : source_read(path, size, pointer, why);
    if (bytes)
        hash_bytes(bytes, *size, geometry->content);
    if (!geometry->mesh || (bytes && strcmp(geometry->content, geometry->mesh) == 0))
        return bytes;
    if (bytes || errno == ENOENT || errno == EIO)
        refuse_lost(geometry->mesh, pointer, why);
    else
        failure_set(why, 500, pointer, "Cannot read the stored mesh: %s.", strerror(errno));
    free(bytes);
    return NULL;
}

static bool names_option(const failure *reason)
{
    return strncmp(reason->pointer, "/geometry/", strlen("/geometry/")) == 0;
}

/* The option is a sibling of the member at `source`, which may be in a list of bodies. */
static bool refuse_option(const failure *reason, const char *source, failure *why)
{
    *why = *reason;
    snprintf(why->pointer, sizeof why->pointer, "%.*s%s", (int)(strrchr(source, '/') - source),
             source, reason->pointer + strlen("/geometry"));
    return false;
}

static bool has_options(const request_geometry *geometry)
{
    return geometry->options.atom_radius > 0 || geometry->options.hydration > 0 ||
           geometry->options.has_threshold || geometry->has_spacing;
}

/* An upload's report is of its surface without options. With them, a defect is for the worker to
 * find, and so is whether a few spheres are apart. */
static bool check_stored(request_geometry *geometry, const char *pointer, failure *why)
{
    hybem_error err = {0};
    if (hybem_read_options_check(&geometry->options, &geometry->info, &err) != HYBEM_OK) {
        failure reason;
        failure_from_core(&reason, &err);
        return refuse_option(&reason, pointer, why);
    }
    if (has_options(geometry))
        geometry->info.defect[0] = '\0';
    if (geometry->options.atom_radius > 0 && geometry->info.spheres <= HYBEM_MAX_EXACT_SPHERES)
        geometry->info.spheres = 0;
    return true;
}

static bool load_surface(request_geometry *geometry, const char *path, const char *pointer,
                         failure *why)
{
    size_t size = 0;
    char *bytes = read_source(geometry, path, &size, pointer, why);
    if (!bytes)
        return false;
    failure reason;
    geometry->surface = geometry_load(bytes, size, &geometry->options, (hybem_demands){0},
                                      &geometry->info, &reason);
    if (geometry->surface && hybem_surface_is_measured(geometry->surface)) {
        geometry->cad = bytes;
        geometry->cad_size = size;
    } else {
        free(bytes);
    }
    geometry->core.surface = geometry->surface;
    if (!geometry->surface && names_option(&reason))
        return refuse_option(&reason, pointer, why);
    if (!geometry->surface)
        return failure_set(why, reason.status, pointer, "%s: %s",
                           geometry->file ? path : "The mesh", reason.detail);
    geometry->groups = source_groups(geometry->surface);
    return geometry->groups || failure_out_of_memory(why);
}

static bool resolve_file(request_geometry *geometry, const request_site *site, const char *pointer,
                         failure *why)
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
                         failure *why)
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
        const mesh_presence found =
            site->find_mesh(site->user, id, &geometry->info, &geometry->groups);
        return found == MESH_PRESENT
                   ? check_stored(geometry, pointer, why)
                   : (found == MESH_LOST ? refuse_lost : refuse_unknown)(id, pointer, why);
    }
    char path[PATH_MAX];
    struct stat link;
    if (!path_join(path, site->mesh_folder, id))
        return failure_set(why, 500, pointer, "The path of the job's folder is too long.");
    return lstat(path, &link) == 0 ? load_surface(geometry, path, pointer, why)
                                   : refuse_unknown(id, pointer, why);
}

/* The daemon's check makes no finer surface than an upload does. */
static bool resolve_spheres(request_geometry *geometry, const request_site *site,
                            const char *pointer, failure *why)
{
    hybem_read_options options = geometry->options;
    options.tolerance =
        site->find_mesh ? fmax(options.tolerance, HYBEM_DEFAULT_TOLERANCE) : options.tolerance;
    hybem_error err = {0};
    if (hybem_surface_from_spheres(geometry->spheres.xyz, geometry->spheres.count, &options,
                                   &geometry->surface, &err) != HYBEM_OK) {
        failure reason;
        failure_from_core(&reason, &err);
        return names_option(&reason)
                   ? refuse_option(&reason, pointer, why)
                   : failure_set(why, reason.status, pointer, "%s", reason.detail);
    }
    geometry->core.surface = geometry->surface;
    geometry->info = *hybem_surface_describe(geometry->surface);
    geometry->groups = source_groups(geometry->surface);
    return geometry->groups || failure_out_of_memory(why);
}

/* If that fails, the first mesh stays, and the estimate shows what it is worth. */
hybem_surface *source_mesh_for_gaps(request_geometry *geometry, const hybem_problem *problem)
{
    hybem_demands demands = {0};
    hybem_surface *finer = NULL;
    hybem_surface_info info;
    hybem_error err = {0};
    failure why;
    if (geometry->cad &&
        hybem_problem_demands(problem, geometry->surface,
                              CAD_SHARE_OF_TOLERANCE * problem->tolerance, &demands,
                              &err) == HYBEM_OK &&
        zones_excess(geometry->surface, &demands) > 1)
        finer = geometry_load(geometry->cad, geometry->cad_size, &geometry->options, demands, &info,
                              &why);
    free(demands.items);
    if (finer && hybem_surface_is_measured(finer)) {
        geometry->info = info;
        return finer;
    }
    hybem_surface_destroy(finer);
    return NULL;
}

json_t *source_identity(const request_geometry *geometry)
{
    const hybem_read_options *options = &geometry->options;
    if (geometry->spheres.count > 0) {
        char hash[HASH_TEXT_SIZE];
        hash_bytes(geometry->spheres.xyz, 4 * sizeof(double) * (size_t)geometry->spheres.count,
                   hash);
        return json_sprintf("%a spheres %s", options->hydration, hash);
    }
    return json_sprintf("%a %a %d %a %a %a %a %s %s", options->atom_radius, options->hydration,
                        options->has_threshold, options->threshold, options->spacing[0],
                        options->spacing[1], options->spacing[2], geometry->mesh ? "mesh" : "file",
                        geometry->mesh ? geometry->mesh : geometry->file);
}

void source_share(request_geometry *geometry, const request_geometry *first)
{
    geometry->core.surface = first->core.surface;
    geometry->core.surface_info = first->core.surface_info;
    geometry->groups = json_incref(first->groups);
    memcpy(geometry->content, first->content, HASH_TEXT_SIZE);
}

bool source_resolve(request_geometry *geometry, const request_site *site, const char *pointer,
                    failure *why)
{
    if (geometry->core.shape != HYBEM_SHAPE_SURFACE)
        return true;
    geometry->core.surface_info = &geometry->info;
    char member[POINTER_SIZE];
    pointer_join(member, pointer, geometry->mesh ? "mesh" : geometry->file ? "file" : "spheres");
    return (geometry->mesh   ? resolve_mesh
            : geometry->file ? resolve_file
                             : resolve_spheres)(geometry, site, member, why);
}
